"""The margins that a container tells players to hide. PyAV does not pass these tags on."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

# Left, top, right and bottom, in stored pixels.
Margins = tuple[int, int, int, int]
NO_CROP: Margins = (0, 0, 0, 0)

_MATROSKA = b"\x1a\x45\xdf\xa3"
# Segment, Tracks, TrackEntry and Video; then PixelCropLeft, Top, Right and Bottom.
_WAY_TO_VIDEO = (0x18538067, 0x1654AE6B, 0xAE, 0xE0)
_PIXEL_CROPS = (0x54CC, 0x54BB, 0x54DD, 0x54AA)
_WAY_TO_SAMPLES = (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd")
# In a visual sample entry: where its size stands, and where its own boxes begin.
_SIZE_AT, _BOXES_AT = 24, 78
# The tags stand near the start of their parents, so a search never needs more steps.
_MOST_CHILDREN = 64

Span = tuple[int, int]


def read_crop(path: Path) -> Margins:
    """From QuickTime's clean aperture, or Matroska's pixel crop. A damaged tag crops nothing."""
    with suppress(OSError, struct.error, ArithmeticError, IndexError), path.open("rb") as file:
        reader = _pixel_crop if file.read(4) == _MATROSKA else _clean_aperture
        margins = reader(file, (0, path.stat().st_size))
        return margins if min(margins) >= 0 else NO_CROP
    return NO_CROP


def _boxes(file: BinaryIO, span: Span) -> Iterator[tuple[bytes, Span]]:
    at, end = span
    for _ in range(_MOST_CHILDREN):
        if at + 8 > end:
            return
        file.seek(at)
        size, kind = struct.unpack(">I4s", file.read(8))
        size = struct.unpack(">Q", file.read(8))[0] if size == 1 else size or end - at
        yield kind, (file.tell(), min(at + size, end))
        at += size


def _clean_aperture(file: BinaryIO, whole: Span) -> Margins:
    spans = [whole]
    for wanted in _WAY_TO_SAMPLES:
        spans = [inner for span in spans for kind, inner in _boxes(file, span) if kind == wanted]
    entries = [entry for start, end in spans for _, entry in _boxes(file, (start + 8, end))]
    for start, end in entries:
        for kind, (at, _) in _boxes(file, (start + _BOXES_AT, end)):
            if kind == b"clap":
                file.seek(at)
                parts = struct.unpack(">8i", file.read(32))
                kept_x, kept_y, shift_x, shift_y = (parts[n] / parts[n + 1] for n in (0, 2, 4, 6))
                file.seek(start + _SIZE_AT)
                width, height = struct.unpack(">HH", file.read(4))
                left = round((width - kept_x) / 2 + shift_x)
                top = round((height - kept_y) / 2 + shift_y)
                return left, top, round(width - kept_x) - left, round(height - kept_y) - top
    return NO_CROP


def _elements(file: BinaryIO, span: Span) -> Iterator[tuple[int, Span]]:
    def variable_integer() -> tuple[int, int]:
        """With the bit that marks its length, and without."""
        first = file.read(1)
        length = 9 - first[0].bit_length()
        marked = int.from_bytes(first + file.read(length - 1))
        return marked, marked & ~(1 << 7 * length)

    at, end = span
    for _ in range(_MOST_CHILDREN):
        if at >= end:
            return
        file.seek(at)
        kind, size = variable_integer()[0], variable_integer()[1]
        start = file.tell()
        at = min(start + size, end)
        yield kind, (start, at)


def _pixel_crop(file: BinaryIO, whole: Span) -> Margins:
    spans = [whole]
    for wanted in _WAY_TO_VIDEO:
        spans = [inner for span in spans for kind, inner in _elements(file, span) if kind == wanted]
    found = {}
    for kind, (start, end) in _elements(file, spans[0]):
        found[kind] = int.from_bytes(file.read(min(end - start, 8)))
    left, top, right, bottom = (found.get(kind, 0) for kind in _PIXEL_CROPS)
    return left, top, right, bottom
