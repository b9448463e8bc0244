"""A video file as a source, addressed by presentation time so that variable rates are right."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import av
import numpy as np
from av.video.reformatter import VideoReformatter

from calibration.camera import Size
from capture.crop_tags import read_crop
from capture.display import Display, picture_of
from capture.packets import Packet, packet_of
from capture.picture import Picture
from capture.source import check_size
from foundation.errors import InputError

VIDEO_SUFFIXES = {
    *(".3gp", ".avi", ".flv", ".m2ts", ".m4v", ".mkv", ".mov", ".mp4"),
    *(".mpeg", ".mpg", ".mts", ".mxf", ".ogv", ".ts", ".webm", ".wmv"),
}
# The B-frames just after a key frame may depend on the frames before it.
_SEEK_MARGIN = 4
# Before version 19, which has no such option, PyAV refuses a file whose tags are not UTF-8.
ANY_TAGS: dict[str, Any] = {"metadata_errors": "ignore"} if av.__version__.startswith("18.") else {}


class VideoSource:
    """Reads fastest in order; any other index seeks to the key frame before it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._reformatter = VideoReformatter()
        self.warnings: list[str] = []
        try:
            self._index_packets()
            self._open()
        except (av.FFmpegError, OSError, IndexError) as error:
            raise self._unreadable() from error
        if self._current is None:
            self.close()
            raise self._unreadable()
        stream = self._container.streams.video[0]
        self._display = Display.of(stream, self._current, read_crop(path))
        self.size: Size = picture_of(self._current, self._reformatter, self._display).size
        self.stored_size = self._display.stored_size(self._current)
        # The file's and the video stream's own tags, such as a phone's true rate of capture.
        self.tags = {**self._container.metadata, **stream.metadata}

    def read(self, index: int) -> Picture | None:
        key = int(self._keys[self._keys <= index - _SEEK_MARGIN].max(initial=0))
        if not key <= self._position <= index:
            self._seek(key, index)
        while self._current is not None and self._position < index:
            self._advance()
        if self._current is not None and self._position == index:
            picture = picture_of(self._current, self._reformatter, self._display, self._packet)
            if picture.size != self.size:
                raise InputError(
                    f"{self.path} changes its size at frame {index}. Cut it there, or convert it"
                    " to one size."
                )
            return picture
        warning = f"{self.path} has damaged frames, which are left out."
        if warning not in self.warnings:
            self.warnings.append(warning)
        return None

    def close(self) -> None:
        self._container.close()

    def _unreadable(self) -> InputError:
        return InputError(
            f"{self.path} cannot be read as a video: it is empty, damaged or was never finished. "
            "Copy it again, or leave its camera out with --cameras."
        )

    def _open_file(self) -> av.container.InputContainer:
        # An absolute path, so that FFmpeg takes no part of a name for a protocol.
        return av.open(str(self.path.absolute()), **ANY_TAGS)

    def _index_packets(self) -> None:
        """List the frames' times without decoding, and notice a file that ends early."""
        stamps, keys, reached = [], [], 0
        with self._open_file() as container:
            stream = container.streams.video[0]
            check_size(self.path, (stream.codec_context.width, stream.codec_context.height))
            # AVI stores no presentation times. A frame is known by the packet that releases it,
            # which comes `_delay` packets after its own.
            self._is_avi = container.format.name == "avi"
            self._delay = stream.codec_context.reorder_depth if self._is_avi else 0
            for packet in _packets(container):
                stamp = packet.dts if self._is_avi or packet.pts is None else packet.pts
                if stamp is None or packet.is_corrupt:
                    continue
                reached = stamp + 1 if self._is_avi else reached + 1
                if not packet.is_discard:
                    stamps.append(stamp)
                    if packet.is_keyframe:
                        keys.append(stamp)
            self._stamps = np.unique(stamps)
            self._keys = np.searchsorted(self._stamps, keys)
            times_s = self._stamps * float(stream.time_base or 1)
            period_s = float(np.median(np.diff(times_s))) if len(times_s) > 1 else 0.0
            held_back = times_s[-1] + period_s * np.arange(1, self._delay + 1)
            self.times_s = np.append(times_s, held_back)[self._delay :]
            self.start_s = float(self.times_s[0])
            self.times_s -= self.start_s
            # A frame count is exact; a duration may belong to a longer sound track.
            declared_s = (container.duration or 0) / av.time_base
            if stream.frames > reached if stream.frames else declared_s > times_s[-1] + 0.25:
                self.warnings.append(
                    f"{self.path} is truncated: it is used as far as it goes, "
                    f"{len(self._stamps)} frames."
                )

    def _open(self) -> None:
        self._container = self._open_file()
        # Cameras are decoded side by side, so threads inside one decoder would only compete.
        self._container.streams.video[0].codec_context.thread_count = 1
        self._start_decoding()

    def _seek(self, key: int, wanted: int) -> None:
        """Go to the key frame, or to the start where the container cannot land before `wanted`."""
        if key > 0:
            with suppress(av.FFmpegError):
                stream = self._container.streams.video[0]
                self._container.seek(int(self._stamps[key]), stream=stream)
                self._start_decoding()
                if self._current is not None and self._position <= wanted:
                    return
        self.close()
        try:
            self._open()
        except (av.FFmpegError, OSError) as error:
            raise self._unreadable() from error

    def _start_decoding(self) -> None:
        self._frames = self._decode()
        self._position = -1
        self._advance()

    def _advance(self) -> None:
        frame, packet = next(self._frames, (None, None))
        stamp = None if frame is None else frame.dts if self._is_avi else frame.pts
        if stamp is None:
            self._position += 1
        else:
            self._position = int(np.searchsorted(self._stamps, stamp)) - self._delay
        self._current = frame
        self._packet = packet and replace(packet, number=self._position)

    def _decode(self) -> Iterator[tuple[av.VideoFrame, Packet | None]]:
        decoder = self._container.streams.video[0].codec_context
        for packet in chain(_packets(self._container), [None]):
            with suppress(av.FFmpegError):  # `read` reports the frames that this loses
                frames = decoder.decode(packet)
                kept = None if packet is None else packet_of(packet, frames, decoder, 0)
                yield from ((frame, kept) for frame in frames)


def _packets(container: av.container.InputContainer) -> Iterator[av.Packet]:
    """The video packets up to the end of the file, or to where it breaks off."""
    with suppress(av.FFmpegError):
        for packet in container.demux(container.streams.video[0]):
            if packet.size > 1:  # shorter ones only hold the place of a skipped frame
                yield packet
