"""From cells to pixels: each pixel near the outline goes to the side whose colour it is nearer."""

import numpy as np

from foundation.arrays import Bytes, Longs
from kernels.jit import kernel
from kernels.keying.tiles import count_neighbours
from kernels.runs import flagged, new_flags

_REACH = 2
_DEEP_WEIGHT = 10
_LEAST_CONTRAST = 36
_CHROMA_WEIGHT = 0.5


@kernel
def _pack_sides(luma: Bytes, u: Bytes, v: Bytes, counts: Bytes, top: int, left: int) -> Longs:
    """(2, rows, columns), padded by `_REACH`: the backdrop's cells, then the person's.

    A cell is its weight and its weighted Y, U and V, 16 bits each, so that one addition sums all
    four. Cells on the outline are mixtures, so they weigh less than those deep in their side.
    """
    rows, columns = counts.shape
    packed = np.zeros((2, rows + 2 * _REACH, columns + 2 * _REACH), np.int64)
    for row in range(rows):
        r = top + row
        upper, lower = luma[2 * r, 2 * left :], luma[2 * r + 1, 2 * left :]
        blue, red, around = u[r, left:], v[r, left:], counts[row]
        back, person = packed[0, row + _REACH, _REACH:], packed[1, row + _REACH, _REACH:]
        for x in range(columns):
            y = (np.int64(upper[2 * x]) + np.int64(lower[2 * x + 1]) + 1) >> 1
            cell = y | np.int64(blue[x]) << 16 | np.int64(red[x]) << 32 | 1 << 48
            cell *= _DEEP_WEIGHT if around[x] == 0 or around[x] == 9 else 1
            back[x], person[x] = (0 if around[x] > 4 else cell), (cell if around[x] > 4 else 0)
    return packed


@kernel
def _mean_near(packed: Longs, side: int, row: int, x: int) -> tuple[float, float, float]:
    """A side's mean Y, U and V around a cell; NaN if it has no cell there."""
    total = 0
    for down in range(2 * _REACH + 1):
        for right in range(2 * _REACH + 1):
            total += packed[side, np.uint64(row + down), np.uint64(x) + np.uint64(right)]
    share = 1 / (total >> 48)
    return (total & 0xFFFF) * share, (total >> 16 & 0xFFFF) * share, (total >> 32 & 0xFFFF) * share


@kernel
def _blend(own: float, beside: float, over: float, across: float) -> float:
    """A pixel's chroma, from its own cell and the three others that are nearest."""
    return (9 * own + 3 * (beside + over) + across) / 16


@kernel
def _chroma_along(
    u: Bytes, v: Bytes, row: int, x: int, du: float, dv: float
) -> tuple[float, float, float, float]:
    """`u du + v dv` at a cell's four pixels, in reading order."""
    up, down = max(row - 1, 0), min(row + 1, u.shape[0] - 1)
    left, right = max(x - 1, 0), min(x + 1, u.shape[1] - 1)

    def at(r: int, c: int) -> float:
        return u[np.uint64(r), np.uint64(c)] * du + v[np.uint64(r), np.uint64(c)] * dv

    own = at(row, x)
    return (
        _blend(own, at(row, left), at(up, x), at(up, left)),
        _blend(own, at(row, right), at(up, x), at(up, right)),
        _blend(own, at(row, left), at(down, x), at(down, left)),
        _blend(own, at(row, right), at(down, x), at(down, right)),
    )


@kernel
def refine_edges(luma: Bytes, u: Bytes, v: Bytes, inside: Bytes, top: int, left: int) -> Bytes:
    """The mask (0 or 255) in pixels of a box of cells (0 or 1) at cell (`top`, `left`)."""
    rows, columns = inside.shape
    counts = count_neighbours(inside)
    mask = np.empty((2 * rows, 2 * columns), np.uint8)
    pairs = mask.view(np.uint16)
    for row in range(2 * rows):
        for x in range(columns):
            pairs[row, x] = 0xFFFF if inside[row // 2, x] else 0
    on_rim, around = new_flags(counts.size), counts.ravel()
    for at in range(len(around)):
        on_rim[at] = (around[at] > 0) & (around[at] < 9)
    packed = _pack_sides(luma, u, v, counts, top, left)
    for at in flagged(on_rim):
        row, x = divmod(at, columns)
        back_y, back_u, back_v = _mean_near(packed, 0, row, x)
        person_y, person_u, person_v = _mean_near(packed, 1, row, x)
        dy, du, dv = person_y - back_y, person_u - back_u, person_v - back_v
        # Chroma has half the resolution, so luma decides wherever it can.
        contrast = dy * dy + _CHROMA_WEIGHT * (du * du + dv * dv)
        if not contrast > _LEAST_CONTRAST:
            continue
        du, dv = _CHROMA_WEIGHT * du, _CHROMA_WEIGHT * dv
        halfway = back_y * dy + back_u * du + back_v * dv + 0.5 * contrast
        chroma = _chroma_along(u, v, top + row, left + x, du, dv)
        for pixel in range(4):
            r, c = 2 * row + pixel // 2, 2 * x + pixel % 2
            towards = luma[np.uint64(2 * top + r), np.uint64(2 * left + c)] * dy + chroma[pixel]
            mask[np.uint64(r), np.uint64(c)] = 255 * (towards > halfway)
    return mask
