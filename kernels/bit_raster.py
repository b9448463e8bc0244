"""Silhouettes with a bit for each pixel: drawing triangles into them, and counting."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.jit import Bools, Floats, Ints, kernel

# (rows, words). A pixel is bit `column % 64` of word `column // 64`.
Bits: TypeAlias = NDArray[np.uint64]
_ALL = np.uint64(0xFFFF_FFFF_FFFF_FFFF)
_PAIRS, _NIBBLES = np.uint64(0x5555_5555_5555_5555), np.uint64(0x3333_3333_3333_3333)
_BYTES, _ONES = np.uint64(0x0F0F_0F0F_0F0F_0F0F), np.uint64(0x0101_0101_0101_0101)


def packed(mask: Bools) -> Bits:
    padded = np.pad(mask, ((0, 0), (0, -mask.shape[1] % 64)))
    return np.packbits(padded, axis=1, bitorder="little").view("<u8")


def unpacked(bits: Bits, columns: int) -> Bools:
    return np.unpackbits(bits.view(np.uint8), axis=1, count=columns, bitorder="little").view(bool)


@kernel
def ones_in(word: np.uint64) -> int:
    """The compiler knows this pattern, and makes one instruction of it."""
    word -= word >> np.uint64(1) & _PAIRS
    word = (word & _NIBBLES) + (word >> np.uint64(2) & _NIBBLES)
    return int(np.int64(((word + (word >> np.uint64(4))) & _BYTES) * _ONES >> np.uint64(56)))


@kernel
def count_different(one: Bits, other: Bits) -> int:
    total, others = 0, other.reshape(-1)
    for at, word in enumerate(one.reshape(-1)):
        total += ones_in(word ^ others[at])
    return total


@kernel
def fill_triangles(points: Floats, faces: Ints, bits: Bits, columns: int) -> None:
    """Set the pixels whose centres lie in triangles of `points` (N, 2), whichever way they face."""
    for face in range(len(faces)):
        a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
        a, b = (b, a) if points[b, 1] < points[a, 1] else (a, b)
        b, c = (c, b) if points[c, 1] < points[b, 1] else (b, c)
        a, b = (b, a) if points[b, 1] < points[a, 1] else (a, b)
        ax, ay, bx, by = points[a, 0], points[a, 1], points[b, 0], points[b, 1]
        cx, cy = points[c, 0], points[c, 1]
        if not (cy > ay and abs(ax) + abs(bx) + abs(cx) + abs(ay) + abs(cy) < 1e7):
            continue
        long = (cx - ax) / (cy - ay)
        upper, lower = (bx - ax) / max(by - ay, 1e-12), (cx - bx) / max(cy - by, 1e-12)
        for row in range(max(math.ceil(ay), 0), min(math.ceil(cy), len(bits))):
            one = ax + long * (row - ay)
            other = bx + (upper if row < by else lower) * (row - by)
            left = max(math.ceil(min(one, other)), 0)
            right = min(math.floor(max(one, other)), columns - 1)
            if left <= right:
                span = _ALL << np.uint64(left & 63)
                for word in range(left >> 6, right >> 6):
                    bits[row, word] |= span
                    span = _ALL
                bits[row, right >> 6] |= span & _ALL >> np.uint64(63 - (right & 63))
