"""An input that FFmpeg has opened, as frames."""

import time
from collections.abc import Iterator
from contextlib import suppress

import av
from av.video.reformatter import VideoReformatter

from capture.display import picture_of
from capture.live.clock import DeviceClock
from capture.live.device import Grab
from capture.live.jpeg import JpegDecoder
from capture.packets import JPEG, packet_of

_POLL_S, _LONGEST_NAP_S = 0.002, 0.03


def grabs_of(
    container: av.container.InputContainer, silence_s: float, clock: DeviceClock | None = None
) -> Iterator[Grab]:
    """Until the input ends or has given no usable frame for `silence_s`.

    With no `clock`, a frame's time is that of its arrival.
    """
    codec = container.streams.video[0].codec_context
    codec.thread_count = 1
    jpegs, reformatter = JpegDecoder() if codec.name == JPEG else None, VideoReformatter()
    heard_s = time.perf_counter()
    for number, (packet, time_s) in enumerate(_timed_packets(container, silence_s, clock)):
        if jpegs is not None:
            if not packet.is_corrupt and (jpeg := jpegs.frame(bytes(packet))):
                yield Grab(jpeg, time_s, number)
                heard_s = time.perf_counter()
        else:
            # Each of these frames may depend on the one before, so none can be passed over.
            with suppress(av.InvalidDataError):  # one damaged frame is no reason to reconnect
                frames = codec.decode(packet)
                kept = packet_of(packet, frames, codec, number)
                for frame in frames:
                    yield Grab(picture_of(frame, reformatter, packet=kept), time_s, number)
                    heard_s = time.perf_counter()
        if time.perf_counter() - heard_s > 3 * silence_s:  # it may take long to send a key frame
            return


def _timed_packets(
    container: av.container.InputContainer, silence_s: float, clock: DeviceClock | None
) -> Iterator[tuple[av.Packet, float]]:
    """Cameras are polled, because FFmpeg would wait for ever for one that has stopped."""
    last_s, period_s, empty_since_s = time.perf_counter(), 0.0, None
    while True:
        try:
            for packet in container.demux(video=0):
                if packet.size:
                    time_s = time.perf_counter()
                    if clock is not None and packet.pts is not None and packet.time_base:
                        stamp_s = float(packet.pts * packet.time_base)
                        time_s = clock.time_of(stamp_s, time_s, empty_since_s is not None)
                    empty_since_s = None
                    # The shortest recent gap, so that a lost frame does not cause a longer nap.
                    period_s, last_s = min(time_s - last_s, period_s + _POLL_S), time_s
                    yield packet, time_s
            return
        except BlockingIOError:
            now_s = time.perf_counter()
            empty_since_s = empty_since_s or now_s
            if now_s - empty_since_s > silence_s:
                return
            time.sleep(min(max(last_s + period_s - now_s, _POLL_S), _LONGEST_NAP_S))
