"""A camera's JPEG frames, each decoded only if somebody looks at it."""

import threading
from contextlib import suppress

import av
import cv2
from av.video.reformatter import VideoReformatter

from calibration.camera import MAX_SIDE_PX, Size
from capture.live.replenishing import Replenisher
from capture.packets import JPEG, Packet, jpeg_size
from capture.picture import Picture
from capture.planes import converted

_END = b"\xff\xd9"
# The replenisher gets so many frames in which to give the picture that FFmpeg gives.
_TRIALS, _SAME_LEVELS = 3, 0.5


class JpegDecoder:
    """One for each camera, since a frame that has no Huffman tables gets the last frame's."""

    def __init__(self) -> None:
        self._codec = av.CodecContext.create("mjpeg", "r")
        self._codec.thread_count = 1
        self._reformatter, self._ends_its_frames = VideoReformatter(), False
        self._replenisher: Replenisher | None = None
        self._trials_left = _TRIALS
        self.lock = threading.Lock()

    def frame(self, data: bytes) -> "Jpeg | None":
        """None for one that has no header or is cut short, as happens on a crowded bus."""
        size, end = jpeg_size(data), data.rfind(_END)
        if size is None or max(size) > MAX_SIDE_PX or (end < 0 and self._ends_its_frames):
            return None
        # Some cameras pad a frame with zeros, and some leave its end marker out.
        is_ended = end > 0 and data.count(0, end + 2) >= len(data) - end - 64
        self._ends_its_frames |= is_ended
        return Jpeg(Packet(JPEG, data[: end + 2] if is_ended else data, size), self)

    def decode(self, packet: Packet) -> Picture | None:
        # The decoder reads a little past the data, so it needs FFmpeg's padded memory.
        padded = av.Packet(len(packet.data))
        padded.update(packet.data)
        with suppress(av.FFmpegError, ValueError):
            (frame,) = self._codec.decode(padded)
            if (frame.width, frame.height) == packet.size:
                return converted(frame, self._reformatter).turned(packet.turns)
        return None

    def replenish(self, packet: Packet) -> Picture | None:
        """As `decode`, but what has hardly changed is taken from the last picture."""
        if self._replenisher and (picture := self._replenisher.picture(packet.data)):
            return picture.turned(packet.turns)
        whole = self.decode(packet)
        if whole and self._trials_left:
            # Some cameras have habits, such as a limited range, that only FFmpeg knows of.
            tried, self._trials_left = Replenisher(), self._trials_left - 1
            if (own := tried.picture(packet.data)) and _are_alike(own.turned(packet.turns), whole):
                self._replenisher, self._trials_left = tried, 0
        return whole


def _are_alike(one: Picture, other: Picture) -> bool:
    pairs = zip(one.planes, other.planes, strict=True)
    return all(cv2.absdiff(ours, theirs).mean() < _SAME_LEVELS for ours, theirs in pairs)


class Jpeg:
    def __init__(self, packet: Packet, decoder: JpegDecoder) -> None:
        self.packet, self._decoder = packet, decoder
        self._picture: Picture | None = None

    @property
    def size(self) -> Size:
        return self.packet.shown_size

    def turned(self, quarters: int) -> "Jpeg":
        return Jpeg(self.packet.turned(quarters), self._decoder) if quarters % 4 else self

    def decoded(self, replenished: bool = False) -> Picture | None:
        """None if it is damaged. Any thread may ask."""
        decode = self._decoder.replenish if replenished else self._decoder.decode
        with self._decoder.lock:
            self._picture = self._picture or decode(self.packet)
        return self._picture
