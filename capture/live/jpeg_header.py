"""What a baseline JPEG's header says of its scan, as the tables that the kernels read."""

from dataclasses import dataclass
from functools import cache, lru_cache

import cv2
import numpy as np

from calibration.camera import Size
from capture.packets import JPEG_SCAN, jpeg_segments
from foundation.arrays import Singles
from kernels.jpeg_blocks import SHORT_BITS, UNIT_COLUMNS, Codes

_BASELINE, _HUFFMAN, _QUANTISERS, _RESTARTS = 0xC0, 0xC4, 0xDB, 0xDD
# Y's sampling in 4:2:2 and 4:2:0, which are what webcams send, and a unit's rows with each.
_UNIT_ROWS = {0x21: 8, 0x22: 16}
_AC = 0x10


@dataclass(frozen=True, eq=False)
class Header:
    """The scan begins at byte `start`. `steps` and `codes` are as `draw_units` takes them."""

    size: Size
    unit_rows: int
    interval: int
    steps: Singles
    codes: Codes
    start: int

    @property
    def grid(self) -> tuple[int, int]:
        """The rows and columns of units."""
        return -(-self.size[1] // self.unit_rows), self.size[0] // UNIT_COLUMNS

    @property
    def blocks(self) -> int:
        """In each unit."""
        return self.unit_rows // 4 + 2


def header_of(data: bytes) -> Header | None:
    """None if it is damaged, or of a kind that the kernels do not read."""
    # Many webcams leave the Huffman tables out, and mean the standard's.
    tables, quantisers, frame, interval = dict(_standard_tables()), dict[int, bytes](), b"", 0
    for marker, content, end in jpeg_segments(data):
        if marker == _HUFFMAN:
            tables |= _huffman_tables(content)
        elif marker == _QUANTISERS:
            quantisers |= {content[n]: content[n + 1 : n + 65] for n in range(0, len(content), 65)}
        elif marker == _RESTARTS:
            interval = int.from_bytes(content)
        elif marker == _BASELINE:
            frame = content
        elif marker == JPEG_SCAN and _is_usual(frame, content):
            size = int.from_bytes(frame[3:5]), int.from_bytes(frame[1:3])
            steps = b"".join(quantisers.get(frame[n], b"") for n in (8, 11))
            named = [key for n in (2, 4) for key in (content[n] >> 4, _AC | content[n] & 15)]
            codes = _codes(*(tables.get(key, b"") for key in named))
            if len(steps) == 128 and codes and not (size[0] % UNIT_COLUMNS or size[1] % 2):
                levels = np.frombuffer(steps, np.uint8).reshape(2, 64).astype(np.float32)
                return Header(size, _UNIT_ROWS[frame[7]], interval, levels, codes, end)
    return None


def _is_usual(frame: bytes, scan: bytes) -> bool:
    """Three planes of 8 bits in one scan, with U and V sampled and coded alike."""
    if (len(frame), len(scan)) != (15, 10) or frame[6::3] != scan[1:7:2]:
        return False
    is_alike = frame[10:12] == frame[13:15] and scan[4] == scan[6]
    return is_alike and frame[0] == 8 and frame[7] in _UNIT_ROWS and frame[10] == 0x11


def _huffman_tables(content: bytes) -> dict[int, bytes]:
    """Each is its count of codes of every length from 1 to 16, and then their symbols."""
    tables, at = {}, 0
    while at < len(content):
        end = at + 17 + sum(content[at + 1 : at + 17])
        tables[content[at]], at = content[at + 1 : end], end
    return tables


@cache
def _standard_tables() -> dict[int, bytes]:
    """libjpeg writes them unless it is told to optimise."""
    sample = cv2.imencode(".jpg", np.zeros((8, 8, 3), np.uint8))[1].tobytes()
    own = [content for marker, content, _ in jpeg_segments(sample) if marker == _HUFFMAN]
    return _huffman_tables(b"".join(own))


@lru_cache(maxsize=8)
def _codes(*tables: bytes) -> Codes | None:
    # Bits that are no code end the block, and the scan is then found not to be whole.
    long = np.full((4, 1 << 16), 16, np.uint16)
    for row, table in zip(long, tables, strict=True):
        counts, symbols = np.split(np.frombuffer(table, np.uint8).astype(np.int64), [16])
        if len(counts) < 16 or counts.sum() != len(symbols):
            return None
        lengths = np.repeat(np.arange(1, 17), counts)
        if (spans := 1 << 16 - lengths).sum() > len(row):
            return None
        row[: spans.sum()] = np.repeat(lengths | symbols << 8, spans)
    short = long[:, :: 1 << 16 - SHORT_BITS]
    short = short * (short & 255 <= SHORT_BITS)
    return Codes(long, short, _leaps(short.astype(np.int64)).astype(np.uint32))


def _leaps(short: np.ndarray) -> np.ndarray:
    taken, passed, before = np.zeros((3, *short.shape), np.int64)
    before[:] = 64  # With no whole code there is no leap.
    for _ in range(SHORT_BITS):
        rest = np.arange(short.shape[1]) << taken & short.shape[1] - 1
        entry = np.take_along_axis(short, rest, 1)
        length, size, zeros = entry & 255, entry >> 8 & 15, entry >> 12
        fits = (entry > 0) & (taken + length <= SHORT_BITS) & (passed < 64)
        before[fits] = passed[fits]
        passed += fits * np.where((size > 0) | (zeros == 15), zeros + 1, 64)
        taken += fits * (length + size)
    return taken | passed << 8 | before << 16
