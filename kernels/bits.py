"""Sets held as bits: small ones in an integer, and silhouettes with a bit for each pixel."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from foundation.arrays import Bools
from kernels.jit import kernel

# (rows, words). A pixel is bit `column % 64` of word `column // 64`.
Bits: TypeAlias = NDArray[np.uint64]
_PAIRS, _NIBBLES = np.uint64(0x5555_5555_5555_5555), np.uint64(0x3333_3333_3333_3333)
_BYTES, _ONES = np.uint64(0x0F0F_0F0F_0F0F_0F0F), np.uint64(0x0101_0101_0101_0101)


def packed(mask: Bools) -> Bits:
    padded = np.pad(mask, ((0, 0), (0, -mask.shape[1] % 64)))
    return np.packbits(padded, axis=1, bitorder="little").view("<u8")


def unpacked(bits: Bits, columns: int) -> Bools:
    return np.unpackbits(bits.view(np.uint8), axis=1, count=columns, bitorder="little").view(bool)


@kernel
def count_bits(bits: int | np.uint64) -> int:
    """The compiler knows this pattern, and makes one instruction of it."""
    word = np.uint64(bits)
    word -= word >> np.uint64(1) & _PAIRS
    word = (word & _NIBBLES) + (word >> np.uint64(2) & _NIBBLES)
    return int(np.int64(((word + (word >> np.uint64(4))) & _BYTES) * _ONES >> np.uint64(56)))


@kernel
def count_different(one: Bits, other: Bits) -> int:
    total, others = 0, other.reshape(-1)
    for at, word in enumerate(one.reshape(-1)):
        total += count_bits(word ^ others[at])
    return total
