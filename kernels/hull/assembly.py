"""From voted blocks to one solid person: ghosts out, limbs that one flawed mask cut off back in.

A lone veto is overruled only where the other views show something that the agreed body does not
explain. Overruling it everywhere would fill each gap that just one camera can see through.
"""

import numpy as np

from foundation.arrays import Bytes, Floats, Ints, Longs, Record, Records, Singles
from kernels.hull.carving import AGREED, BLOCK, DISPUTED, GLIMPSED, voxel_pixel
from kernels.hull.voxels import filled_places, flood, mark_largest, steps_6, steps_27
from kernels.jit import kernel

BORDER = 2
_BODY, _NEAR_PIECE = 4, 5
_WITNESSES = 3
_REGROWTH = 4


@kernel
def _empty_grid(blocks: Ints, scale: int, border: int) -> tuple[Bytes, Longs, Longs]:
    """A grid around the blocks, its corner, and the flat index of each block's first cell."""
    corner, shape = np.empty(3, np.int64), np.empty(3, np.int64)
    for axis in range(3):
        corner[axis] = blocks[:, axis].min() * scale - border
        shape[axis] = (blocks[:, axis].max() + 1) * scale + border - corner[axis]
    firsts = np.zeros(len(blocks), np.int64)
    for block in range(len(blocks)):
        for axis in range(3):
            firsts[block] = firsts[block] * shape[axis] + blocks[block, axis] * scale - corner[axis]
    return np.zeros((shape[0], shape[1], shape[2]), np.uint8), corner, firsts


@kernel
def heaviest_cluster(blocks: Ints, weights: Floats) -> Longs:
    """The indices of the touching blocks with the greatest total weight."""
    grid, _, places = _empty_grid(blocks, 1, 1)
    flat, steps = grid.reshape(-1), steps_27(grid)
    number = np.empty(grid.size, np.int32)
    for block, place in enumerate(places):
        flat[place], number[place] = 1, block
    queue = np.empty(len(places), np.int64)
    best, best_weight, end = queue[:0], 0.0, 0
    for place in places:
        if flat[place] == 1:
            queue[end] = place
            start, end = end, flood(flat, steps, queue, end, 1, 2)
            weight = 0.0
            for at in range(start, end):
                queue[at] = number[queue[at]]
                weight += weights[queue[at]]
            if weight > best_weight:
                best, best_weight = queue[start:end], weight
    return best


@kernel
def _cells_hit(
    maps: Singles, view: int, crop: Record, per_px: np.float32, rows: int, columns: int
) -> Ints:
    """Each voxel's flat index in a coarse, bordered image of the crop; one past its end if none."""
    cells = np.empty((len(maps), BLOCK**3), np.int32)
    top, left, border = np.float32(crop.top), np.float32(crop.left), np.float32(1)
    height, width = np.int32(rows), np.int32(columns)
    for block in range(len(maps)):
        for voxel in range(BLOCK**3):
            u, v = voxel_pixel(maps, block, view, voxel)
            row, x = np.int32((v - top) * per_px + border), np.int32((u - left) * per_px + border)
            inside = (row > 0) & (row < height - 1) & (x > 0) & (x < width - 1)
            cells[block, voxel] = row * width + x if inside else height * width
    return cells.reshape(-1)


@kernel
def _count_unexplained(flat: Bytes, places: Longs, maps: Singles, crops: Records) -> Bytes:
    """For each voxel outside the body, the views in which it lands clear of the body's image."""
    counts = np.zeros(places.shape, np.uint8)
    body, others = np.empty(places.size, np.uint32), np.empty(places.size, np.uint32)
    bodies = rest = 0
    for at, place in enumerate(places.reshape(-1)):
        body[bodies] = others[rest] = at
        bodies += flat[place] == _BODY
        rest += 0 < flat[place] < _BODY
    for view in range(len(crops)):
        crop = crops[view]
        voxel_px = np.sqrt((maps[:, view, :, 1:] ** 2).sum() / (2 * len(maps)))
        per_px = 1 / max(voxel_px, 1.0)
        rows, columns = int(crop.height * per_px) + 3, int(crop.width * per_px) + 3
        cells = _cells_hit(maps, view, crop, np.float32(per_px), rows, columns)
        covered = np.zeros(rows * columns + 1, np.uint8)
        covered[-1] = 1
        for at in body[:bodies]:
            covered[np.uint32(cells[at])] = 1
        for at in others[:rest]:
            cell = np.int64(cells[at])
            if not covered[cell]:
                near = 0
                for middle in (cell - columns, cell, cell + columns):
                    near += covered[middle - 1] + covered[middle] + covered[middle + 1]
                counts[at >> 6, at & 63] += near == 0
    return counts


@kernel
def _grow(grid: Bytes, seeds: Longs, old: int, new: int) -> None:
    """Turn `old` to `new` for a few steps around the seeds."""
    flat, steps = grid.reshape(-1), steps_6(grid)
    front = [seed for seed in seeds]  # noqa: C416 (numba has no list of an array)
    for _ in range(_REGROWTH):
        grown = front[:0]
        for place in front:
            for step in steps:
                if flat[place + step] == old:
                    flat[place + step] = new
                    grown.append(place + step)
        front = grown


@kernel
def _attach_pieces(grid: Bytes, filled: Longs, seeds: Longs) -> None:
    """Join the agreed pieces that hold the seeds to the body, by the disputed voxels between."""
    flat, steps = grid.reshape(-1), steps_27(grid)
    body = filled[flat[filled] == _BODY]
    pieces, end = np.empty(len(filled), np.int64), 0
    for seed in seeds:
        if flat[seed] == AGREED:
            pieces[end] = seed
            end = flood(flat, steps, pieces, end, AGREED, _BODY)
    _grow(grid, pieces[:end], DISPUTED, _NEAR_PIECE)
    _grow(grid, body, _NEAR_PIECE, _BODY)
    for place in filled:
        if flat[place] == _NEAR_PIECE:
            flat[place] = DISPUTED


@kernel
def assemble(
    blocks: Ints, verdicts: Bytes, maps: Singles, crops: Records, least: int
) -> tuple[Bytes, Longs]:
    """One connected solid of 0 and 1 with an empty `BORDER`, and its corner in voxels.

    If `least` voxels are agreed, those only glimpsed are doubted too: two views alone make ghosts.
    """
    glimpsed = DISPUTED if (verdicts == AGREED).sum() >= least else AGREED
    grid, corner, firsts = _empty_grid(blocks, BLOCK, BORDER)
    flat = grid.reshape(-1)
    places = np.empty(verdicts.shape, np.int64)
    for block in range(len(blocks)):
        for voxel in range(BLOCK**3):
            inward = ((voxel >> 4) * grid.shape[1] + (voxel >> 2 & 3)) * grid.shape[2] + (voxel & 3)
            places[block, voxel] = firsts[block] + inward
            verdict = verdicts[block, voxel]
            flat[firsts[block] + inward] = glimpsed if verdict == GLIMPSED else verdict
    filled = filled_places(grid)
    mark_largest(grid, filled, steps_6(grid), AGREED, _BODY)
    every, voted = places.reshape(-1), verdicts.reshape(-1)
    unexplained = _count_unexplained(flat, places, maps, crops).reshape(-1)
    severed = every[(unexplained >= 2) & (voted == AGREED)]
    if len(severed):
        _attach_pieces(grid, filled, severed)
        unexplained = _count_unexplained(flat, places, maps, crops).reshape(-1)
    missing = every[unexplained + (voted == GLIMPSED) >= _WITNESSES]
    flat[missing] = _BODY
    _grow(grid, missing, DISPUTED, _BODY)
    for place in filled:
        flat[place] = flat[place] >= AGREED
    mark_largest(grid, filled, steps_27(grid), 1, _BODY)
    for place in filled:
        flat[place] = flat[place] == _BODY
    return grid, corner
