"""From cells to pixels: each pixel near the outline goes to the side whose colour it is nearer."""

import numpy as np

from kernels.jit import Bytes, Ints, kernel

_REACH = 2
_CHROMA_WEIGHT = 0.5


@kernel
def _count_neighbours(inside: Bytes) -> Bytes:
    """How many of the 3×3 cells around each are inside; the border repeats."""
    rows, columns = inside.shape
    counts = np.empty_like(inside)
    stacked = np.empty(columns + 2, np.uint8)
    for row in range(rows):
        above, below = inside[max(row - 1, 0)], inside[min(row + 1, rows - 1)]
        for x in range(columns):
            stacked[x + 1] = above[x] + inside[row, x] + below[x]
        stacked[0], stacked[-1] = stacked[1], stacked[-2]
        for x in range(columns):
            counts[row, x] = stacked[x] + stacked[x + 1] + stacked[x + 2]
    return counts


@kernel
def _gather_sides(
    luma: Bytes, u: Bytes, v: Bytes, counts: Bytes, at: tuple[int, int, int, int], sums: Ints
) -> None:
    """Weight, Y, U and V sums near a cell: row 0 for the backdrop, row 1 for the person.

    Cells on the outline are mixtures, so a cell weighs more the deeper it lies in its side.
    """
    top, left, row, x = at
    sums[:] = 0
    for near_row in range(max(row - _REACH, 0), min(row + _REACH + 1, counts.shape[0])):
        for near_x in range(max(x - _REACH, 0), min(x + _REACH + 1, counts.shape[1])):
            count = counts[near_row, near_x]
            side = 1 if count > 4 else 0
            weight = 32 if count == 9 or count == 0 else 1
            r, c = top + near_row, left + near_x
            sums[side, 0] += weight
            sums[side, 1] += weight * (luma[2 * r, 2 * c] + luma[2 * r + 1, 2 * c + 1])
            sums[side, 2] += weight * u[r, c]
            sums[side, 3] += weight * v[r, c]


@kernel
def _chroma_at(plane: Bytes, row: int, x: int) -> float:
    """The chroma of a pixel, interpolated between the four nearest cells."""
    r, c = row // 2, x // 2
    r2 = min(max(r + 2 * (row % 2) - 1, 0), plane.shape[0] - 1)
    c2 = min(max(c + 2 * (x % 2) - 1, 0), plane.shape[1] - 1)
    return (9 * plane[r, c] + 3 * (plane[r2, c] + plane[r, c2]) + plane[r2, c2]) / 16


@kernel
def refine_edges(luma: Bytes, u: Bytes, v: Bytes, inside: Bytes, top: int, left: int) -> Bytes:
    """The mask (0 or 255) in pixels of a box of cells (0 or 1) at cell (`top`, `left`)."""
    rows, columns = inside.shape
    counts = _count_neighbours(inside)
    mask = np.zeros((2 * rows, 2 * columns), np.uint8)
    sums = np.empty((2, 4), np.int32)
    for row in range(rows):
        for x in range(columns):
            if counts[row, x] == 0:
                continue
            if inside[row, x]:
                mask[2 * row, 2 * x] = mask[2 * row, 2 * x + 1] = 255
                mask[2 * row + 1, 2 * x] = mask[2 * row + 1, 2 * x + 1] = 255
            if counts[row, x] == 9:
                continue
            _gather_sides(luma, u, v, counts, (top, left, row, x), sums)
            if sums[0, 0] == 0 or sums[1, 0] == 0:
                continue
            per_back, per_person = 1 / sums[0, 0], 1 / sums[1, 0]
            back_y, back_u = 0.5 * sums[0, 1] * per_back, sums[0, 2] * per_back
            back_v = sums[0, 3] * per_back
            dy = 0.5 * sums[1, 1] * per_person - back_y
            du, dv = sums[1, 2] * per_person - back_u, sums[1, 3] * per_person - back_v
            # Chroma has half the resolution, so luma decides wherever it can.
            contrast = dy * dy + _CHROMA_WEIGHT * (du * du + dv * dv)
            if contrast < 36:
                continue
            for pixel_row in range(2 * row, 2 * row + 2):
                for pixel_x in range(2 * x, 2 * x + 2):
                    r, c = 2 * top + pixel_row, 2 * left + pixel_x
                    towards = (luma[r, c] - back_y) * dy + _CHROMA_WEIGHT * (
                        (_chroma_at(u, r, c) - back_u) * du + (_chroma_at(v, r, c) - back_v) * dv
                    )
                    mask[pixel_row, pixel_x] = 255 if towards > 0.5 * contrast else 0
    return mask
