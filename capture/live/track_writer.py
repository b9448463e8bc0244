"""One camera's video in a take: its own packets where they will do, and encoded ones elsewhere."""

import re
from fractions import Fraction
from pathlib import Path

import av
import cv2

from capture.encoding import RECORDING
from capture.packets import H264, JPEG, Packet
from capture.picture import Picture

_TICK = Fraction(1, RECORDING.ticks_per_s)
# An H.264 frame from which a decoder starts afresh.
_REFRESH = re.compile(b"\0\0\1[\x25\x45\x65]")


def packet_in(frame: Picture | Packet) -> Packet | None:
    return frame if isinstance(frame, Packet) else frame.packet


class TrackWriter:
    """The first frame sets the codec, and the rotation, which is stored as a tag.

    An H.264 packet is useless without those since its key frame. So at the start and after a gap,
    pictures are encoded until the camera's next key frame. Every key frame brings its parameters,
    so that a decoder follows the change.
    """

    def __init__(self, path: Path, first: Picture | Packet, fps: float) -> None:
        packet = packet_in(first)
        self._codec, self._turns = (packet.codec, packet.turns) if packet else (H264, 0)
        self._rate = Fraction(fps).limit_denominator(1001)
        self._encoder: av.VideoCodecContext | None = None
        self._stamp, self._next_number = -1, -1
        self._container = av.open(
            str(path.absolute()), "w", RECORDING.container, RECORDING.container_options
        )
        self._stream = self._add_stream(*(packet.size if packet else first.size))
        self._stream.time_base = _TICK

    def can_write(self, frame: Picture | Packet) -> bool:
        """A bare JPEG cannot join a track that began in another format."""
        return isinstance(frame, Picture) or frame.codec == self._codec

    def write(self, frame: Picture | Packet, time_s: float) -> None:
        self._stamp = max(round(time_s / _TICK), self._stamp + 1)
        data, is_key = self._as_it_came(packet_in(frame)) or self._encoded(frame)
        packet = av.Packet(len(data))
        packet.update(data)
        packet.stream, packet.time_base, packet.is_keyframe = self._stream, _TICK, is_key
        packet.pts = packet.dts = self._stamp
        self._container.mux(packet)

    def close(self) -> None:
        self._container.close()

    def _add_stream(self, width: int, height: int) -> av.stream.Stream:
        if self._codec == H264:
            width, height = width + width % 2, height + height % 2
        if not self._turns:
            return self._container.add_mux_stream(
                self._codec, self._rate, width=width, height=height
            )
        # PyAV tags only a stream that has an encoder, though this one is given no frames.
        stream = self._container.add_stream(
            self._codec, self._rate, RECORDING.codec_options if self._codec == H264 else {}
        )
        assert isinstance(stream, av.VideoStream)
        encoder = stream.codec_context
        encoder.width, encoder.height, encoder.thread_count = width, height, 1
        encoder.pix_fmt = "yuv420p" if self._codec == H264 else "yuvj420p"
        stream.set_display_rotation(-90 * self._turns)
        return stream

    def _as_it_came(self, packet: Packet | None) -> tuple[bytes, bool] | None:
        follows, self._next_number = self._next_number, -1
        if packet is None or (packet.codec, packet.turns) != (self._codec, self._turns):
            return None
        data = packet.standalone()
        is_key = packet.is_key and (packet.codec == JPEG or bool(_REFRESH.search(data)))
        if not is_key and packet.number != follows:
            return None
        self._next_number, self._encoder = packet.number + 1, None
        return data, is_key

    def _encoded(self, frame: Picture | Packet) -> tuple[bytes, bool]:
        assert isinstance(frame, Picture)
        picture = frame.turned(-self._turns)
        if self._codec == JPEG:
            return cv2.imencode(".jpg", picture.to_bgr())[1].tobytes(), True
        if self._encoder is None:
            self._encoder = encoder = av.CodecContext.create("libx264", "w")
            encoder.height, encoder.width = picture.luma.shape
            encoder.pix_fmt, encoder.time_base, encoder.framerate = "yuv420p", _TICK, self._rate
            encoder.options = {**RECORDING.codec_options, "threads": "1"}
        raw = av.VideoFrame.from_ndarray(picture.to_i420(), "yuv420p")
        raw.pts = self._stamp
        (packet,) = self._encoder.encode(raw)
        return bytes(packet), packet.is_keyframe
