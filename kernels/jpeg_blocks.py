"""Reading a baseline JPEG's scan (ITU-T T.81), so that only some of its blocks need be decoded.

A *unit* is an MCU: 16 pixels wide, with two or four blocks of Y, then one of U and one of V.
Numba checks no bounds, so every read of the scan is kept inside its padding, whatever it holds.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from foundation.arrays import Bools, Bytes, Ints, Singles
from kernels.jit import kernel

UNIT_COLUMNS = 16
# A table of this many bits holds nearly every code that occurs, and stays in the cache.
SHORT_BITS = 11
# No block is longer than 64 codes of 16 bits, each with a value of 15.
_PADDING_BYTES = 512
_u = np.uint64
_SHORT, _LONG = _u(64 - SHORT_BITS), _u(64 - 16)


class Codes(NamedTuple):
    """Huffman tables, by the scan's next bits. Rows 0 and 1 are DC and AC for Y, and 2 and 3 for
    U and V.

    `long` (4, 2¹⁶) has a code's length, with its symbol in the next byte. `short` is the same for
    `SHORT_BITS`, or 0 where the code is longer. `leaps` passes over all the AC codes that so many
    bits hold. Its bytes are the bits that they take with their values, the coefficients that they
    pass, and the coefficients before the last of them. The end of a block passes 64.
    """

    long: NDArray[np.uint16]
    short: NDArray[np.uint16]
    leaps: NDArray[np.uint32]


class Blocks(NamedTuple):
    """`dc` (units, blocks) is quantised, and `starts` is the bit of `bits` where each AC begins."""

    bits: Bytes
    dc: Ints
    starts: Ints


@kernel
def _unstuffed(scan: Bytes) -> tuple[Bytes, int]:
    """The scan without its stuffed zeros and markers, padded; and its length in bits."""
    bits, count, at = np.empty(len(scan) + _PADDING_BYTES, np.uint8), _u(0), _u(0)
    while at < _u(len(scan)):
        bits[count] = scan[at]
        if scan[at] != 0xFF:
            count += _u(1)
        elif at + _u(1) < _u(len(scan)) and scan[at + _u(1)] != 0xFF:
            at += _u(1)
            count += _u(scan[at] == 0)
            if scan[at] == 0xD9:
                break
        at += _u(1)
    for spare in range(_PADDING_BYTES):
        bits[count + _u(spare)] = 0
    return bits, 8 * int(count)


@kernel
def _peek(bits: Bytes, at: np.uint64) -> np.uint64:
    """At least 57 bits from `at` on, in the top of a word. LLVM makes one load of it."""
    word, first = _u(0), at >> _u(3)
    for byte in range(8):
        word |= _u(bits[first + _u(byte)]) << _u(56 - 8 * byte)
    return word << (at & _u(7))


@kernel
def _read(entry: np.uint64, word: np.uint64) -> tuple[np.uint64, np.uint64, int]:
    """The bits that a code takes with its value, how far it moves along the block, and the value.

    It is given a table's entry and not the table, whose references would be counted at each call.
    """
    length, size, zeros = entry & _u(255), entry >> _u(8) & _u(15), entry >> _u(12)
    raw, span = np.int64(word << length >> _u(1) >> (_u(63) - size)), np.int64(_u(1) << size)
    value = raw if 2 * raw >= span else raw - span + 1
    return length + size, zeros + _u(1) if size or zeros == 15 else _u(64), int(value)


@kernel
def find_blocks(scan: Bytes, codes: Codes, units: int, blocks: int, interval: int) -> Blocks:
    """Each block's mean and place. There are none if the scan does not end with its last block.

    The means start again from 0 after every `interval` units, unless that is 0.
    """
    bits, end = _unstuffed(scan)
    dc, starts = np.empty((units, blocks), np.int32), np.empty((units, blocks), np.int32)
    (long, short, leaps), means, at = codes, np.zeros(3, np.int64), _u(0)
    for unit in range(units):
        if interval and unit % interval == 0:
            at, means[:] = (at + _u(7)) >> _u(3) << _u(3), 0
        for block in range(blocks):
            if at > _u(end):
                return Blocks(bits, dc[:0], starts[:0])
            plane = _u(max(block + 3 - blocks, 0))
            table, word = _u(2 * (plane > 0)), _peek(bits, at)
            entry = short[table, word >> _SHORT] or long[table, word >> _LONG]
            taken, _, difference = _read(_u(entry), word)
            means[plane] += difference
            at, word, passed = at + taken, word << taken, _u(1)
            dc[unit, block], starts[unit, block] = means[plane], at
            while passed < _u(64):
                # Loaded beside the table's entry, so that the loop waits for only one of them.
                ahead = _peek(bits, at)
                leap = _u(leaps[table + _u(1), word >> _SHORT])
                taken, moved = leap & _u(255), leap >> _u(8) & _u(255)
                if passed + (leap >> _u(16)) > _u(63):
                    taken, moved, _ = _read(_u(long[table + _u(1), ahead >> _LONG]), ahead)
                at, word, passed = at + taken, ahead << taken, passed + moved
    # Some cameras fill a frame up with zeros, and leave its end marker out.
    is_whole = at <= _u(end) and not bits[(at + _u(7)) >> _u(3) : end // 8].any()
    return Blocks(bits, dc, starts) if is_whole else Blocks(bits, dc[:0], starts[:0])


@kernel
def mean_changes(dc: Ints, steps: Singles, shown: Singles) -> Singles:
    """For each unit, the most levels by which a block's mean differs from `shown`."""
    changes, blocks = np.zeros(len(dc), np.float32), dc.shape[1]
    for unit in range(len(dc)):
        for block in range(blocks):
            mean = np.float32(dc[unit, block]) * steps[int(block >= blocks - 2), 0]
            changes[unit] = max(changes[unit], abs(mean - shown[unit, block]))
    return changes / np.float32(8)


@kernel
def draw_units(
    found: Blocks,
    codes: Codes,
    steps: Singles,
    waves: Singles,
    chosen: Bools,
    shown: Singles,
    planes: tuple[Bytes, Bytes, Bytes],
) -> None:
    """Decode the `chosen` units (rows, columns) into limited-range planes, and note their means.

    For Y and for colour, `steps` (2, 64) are the quantisers and `waves` (2, 64, 64) is what each
    coefficient adds to the block's samples. Most coefficients are 0, so adding up the others is
    quicker than a fast transform.
    """
    blocks, samples = found.dc.shape[1], np.empty(64, np.float32)
    (long, short, _), tall, levels = codes, blocks // 2 - 1, np.empty(64, np.uint8)
    # A block's row is stored as one word.
    lines, luma = levels.view(np.uint64), planes[0].view(np.uint64)
    u, v = planes[1].view(np.uint64), planes[2].view(np.uint64)
    for unit in np.flatnonzero(chosen):
        row, column = divmod(unit, chosen.shape[1])
        for block in range(blocks):
            plane = max(block + 3 - blocks, 0)
            kind, at, passed = _u(plane > 0), _u(found.starts[unit, block]), _u(0)
            shown[unit, block] = mean = np.float32(found.dc[unit, block]) * steps[kind, 0]
            mean = mean * waves[kind, 0, 0] + np.float32(128.5 if plane else 126.43)
            for sample in range(waves.shape[2]):  # A constant count would not be vectorised.
                samples[sample] = mean
            while passed < _u(63):
                table, word = _u(2) * kind + _u(1), _peek(found.bits, at)
                entry = short[table, word >> _SHORT] or long[table, word >> _LONG]
                taken, moved, value = _read(_u(entry), word)
                at, passed = at + taken, passed + moved
                if passed < _u(64):
                    amount = np.float32(value) * steps[kind, passed]
                    for sample in range(64):
                        samples[sample] += amount * waves[kind, passed, sample]
            most = np.int32(240 if plane else 235)
            for sample in range(len(levels)):
                levels[sample] = min(max(np.int32(samples[sample]), np.int32(16)), most)
            top = 4 * tall * row if plane else 8 * (tall * row + block // 2)
            for y in range(min(4 * tall, len(u) - top) if plane else min(8, len(luma) - top)):
                if plane == 0:
                    luma[top + y, 2 * column + block % 2] = lines[y]
                elif plane == 1:
                    u[top + y, column] = lines[y]
                else:
                    v[top + y, column] = lines[y]
