"""Frames as a camera or a file compressed them, which can be stored without encoding."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import av

from calibration.camera import Size

JPEG, H264 = "mjpeg", "h264"
_START = b"\0\0\0\1"
_SEQUENCE_PARAMETERS = re.compile(b"\0\0\1[\x07\x27\x47\x67]")
# The markers that begin a JPEG's frame header, of the kinds that cameras write.
_FRAME_HEADERS = (0xC0, 0xC1, 0xC2)
JPEG_SCAN = 0xDA


@dataclass(frozen=True, eq=False)
class Packet:
    """One frame of `size`, which is shown after `turns` clockwise quarter turns.

    Unless it `is_key`, it can be decoded only after the packet whose `number` is one less.
    `header` is its stream's extradata.
    """

    codec: str
    data: bytes
    size: Size
    is_key: bool = True
    number: int = 0
    header: bytes = b""
    turns: int = 0

    @property
    def shown_size(self) -> Size:
        return self.size[::-1] if self.turns % 2 else self.size

    def turned(self, quarters: int) -> "Packet":
        return replace(self, turns=(self.turns + quarters) % 4)

    def standalone(self) -> bytes:
        """The data, such that a decoder can start at any key frame with no header."""
        if self.codec != H264:
            return self.data
        data, parameters = self.data, self.header
        if self.header[:1] == b"\1":  # MP4's form, in which each unit follows its length
            data = _with_start_codes(data, (self.header[4] & 3) + 1)
            parameters = _parameter_sets(self.header)
        needs_them = self.is_key and not _SEQUENCE_PARAMETERS.search(data, 0, 2000)
        return parameters + data if needs_them else data


def packet_of(
    packet: av.Packet, frames: list[av.VideoFrame], decoder: av.VideoCodecContext, number: int
) -> Packet | None:
    """None unless `packet` gave exactly its own frame, in a codec that takes are recorded in."""
    if decoder.name not in (JPEG, H264) or decoder.has_b_frames or len(frames) != 1:
        return None
    size, header = (frames[0].width, frames[0].height), decoder.extradata or b""
    is_key = decoder.name == JPEG or frames[0].key_frame
    return Packet(decoder.name, bytes(packet), size, is_key, number, header)


def jpeg_segments(data: bytes) -> Iterator[tuple[int, bytes, int]]:
    """Each marker of a JPEG's header with its content and its end, as far as they are sound."""
    at = 2 if data.startswith(b"\xff\xd8") else len(data)
    while at + 4 <= len(data) and data[at] == 0xFF:
        if (marker := data[at + 1]) == 0xFF:
            at += 1
            continue
        start, at = at + 4, at + 2 + int.from_bytes(data[at + 2 : at + 4])
        if at > len(data):
            return
        yield marker, data[start:at], at
        if marker == JPEG_SCAN:
            return


def jpeg_size(data: bytes) -> Size | None:
    """From its header, or None if that is damaged."""
    for marker, content, _ in jpeg_segments(data):
        if marker in _FRAME_HEADERS:
            height, width = int.from_bytes(content[1:3]), int.from_bytes(content[3:5])
            return (width, height) if width and height else None
    return None


def _with_start_codes(data: bytes, length_bytes: int) -> bytes:
    units, at = [], 0
    while at + length_bytes < len(data):
        start = at + length_bytes
        at = start + int.from_bytes(data[at:start])
        units += [_START, data[start:at]]
    return b"".join(units)


def _parameter_sets(header: bytes) -> bytes:
    """An `avcC` record has a counted list of sequence parameters, then one of picture ones."""
    units, at = [], 5
    for mask in (0x1F, 0xFF):
        count, at = int.from_bytes(header[at : at + 1]) & mask, at + 1
        for _ in range(count):
            start = at + 2
            at = start + int.from_bytes(header[at:start])
            units += [_START, header[start:at]]
    return b"".join(units)
