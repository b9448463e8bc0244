"""What stands on the stage: a coarse hull of the tiles that changed, in clusters.

A screen, an onlooker or a reflection changes a picture too, but no place on the stage explains it
in every view.
"""

import numpy as np

from foundation.arrays import Bytes, Floats, Ints, Longs, Record, Records
from kernels.hull.voxels import flood, steps_27
from kernels.jit import kernel
from kernels.keying.floor_light import TileMaps
from kernels.keying.survey import CHANGED, SAME, UNKNOWN
from kernels.projection import project_rows

VOXEL_M = 0.08
BLOCK = 4
# A voxel is tested as a ball of this radius, so that a forearm between two is not missed.
_VOXEL_REACH_M = 0.045
_MARK_REACH_M = 0.06
# The three counts that share one summed-area table.
_BITS = 21
_COUNT = (1 << _BITS) - 1


@kernel
def _summed(maps: TileMaps) -> Longs:
    """For each view, sums of the tiles that differ, that may hide a person, and that changed."""
    sums = np.empty((len(maps.grids), maps.states.shape[1] + maps.grids[:, :2].sum() + 1), np.int64)
    worth = np.ones(CHANGED + 1, np.int64)
    worth[SAME], worth[UNKNOWN] = 0, 1 + (1 << _BITS)
    worth[CHANGED] = worth[UNKNOWN] + (1 << 2 * _BITS)
    for view, (rows, columns, _) in enumerate(maps.grids):
        sums[view, : columns + 1] = 0
        for row in range(rows):
            states = maps.states[view, row * columns :]
            above, line = sums[view, row * (columns + 1) :], sums[view, (row + 1) * (columns + 1) :]
            running = line[0] = 0
            for x in range(columns):
                running += worth[states[x]]
                line[x + 1] = above[x + 1] + running
    return sums


@kernel
def _boxes(camera: Record, grid: Longs, points: Floats, radius_m: float) -> Ints:
    """(4, N): top, bottom, left and right of the tiles whose middle a ball covers, or is nearest.

    The top is -1 where the ball's centre is out of view by more than a voxel would be.
    """
    rows, columns, per_px = grid[0], grid[1], 1 / grid[2]
    us, vs = project_rows(camera, points)
    boxes, axis = np.empty((4, len(points)), np.int32), camera.rotation[2]
    for n in range(len(points)):
        depth = axis[0] * points[n, 0] + axis[1] * points[n, 1] + axis[2] * points[n, 2]
        reach = max(radius_m * camera.fx * per_px / (depth + camera.translation[2]), 0.5)
        x, y = us[n] * per_px, vs[n] * per_px
        seen = (x >= 0) & (x < columns) & (y >= 0) & (y < rows)
        x, y, reach = (x, y, reach) if seen else (0.0, 0.0, 0.0)
        boxes[0, n] = np.int32(max(y - reach + 0.5, 0)) if seen else -1
        boxes[1, n] = np.int32(min(y + reach + 0.5, rows))
        boxes[2, n] = np.int32(max(x - reach + 0.5, 0))
        boxes[3, n] = np.int32(min(x + reach + 0.5, columns))
    return boxes


@kernel
def _witnessed(
    maps: TileMaps, sums: Longs, points: Floats, radius_m: float, min_views: int
) -> tuple[Floats, Ints]:
    """The balls (N, 3) in which no view shows plain backdrop and half show more than light.

    Also for each (N, 2): how many views see it, and how many of those see a known change.
    """
    points, view_stats, count = points.copy(), np.zeros((len(points), 3), np.int32), len(points)
    for view, grid in enumerate(maps.grids):
        if not grid[0]:
            continue
        boxes, table = _boxes(maps.cameras[view], grid, points[:count], radius_m), sums[view]
        stride, kept = grid[1] + 1, 0
        for n in range(count):
            inside = 0
            if boxes[0, n] >= 0:
                upper, lower = table[boxes[0, n] * stride :], table[boxes[1, n] * stride :]
                left, right = np.uint64(boxes[2, n]), np.uint64(boxes[3, n])
                inside = lower[right] - lower[left] - upper[right] + upper[left]
                if not inside:
                    continue
            for axis in range(3):
                points[kept, axis] = points[n, axis]
                view_stats[kept, axis] = view_stats[n, axis] + (inside >> axis * _BITS & _COUNT > 0)
            kept += 1
        count, left_to_ask = kept, np.count_nonzero(maps.grids[view + 1 :, 0])
        kept = 0
        for n in range(count):
            seen, solid = view_stats[n, 0], view_stats[n, 1]
            if seen + left_to_ask >= min_views and 2 * solid + left_to_ask >= seen:
                for axis in range(3):
                    points[kept, axis], view_stats[kept, axis] = (
                        points[n, axis],
                        view_stats[n, axis],
                    )
                kept += 1
        count = kept
    return points[:count], view_stats[:count, ::2].copy()


@kernel
def _clusters(points: Floats) -> Ints:
    """For each voxel's centre, the number of the touching group that it is in."""
    low = np.array([points[:, axis].min() - VOXEL_M for axis in range(3)])
    sides = [round((points[:, axis].max() - low[axis]) / VOXEL_M) + 2 for axis in range(3)]
    grid = np.zeros((sides[0], sides[1], sides[2]), np.uint8)
    flat, steps, numbers = grid.reshape(-1), steps_27(grid), np.empty(grid.size, np.int32)
    places = np.zeros(len(points), np.int64)
    for n in range(len(points)):
        for axis in range(3):
            places[n] = places[n] * sides[axis] + round((points[n, axis] - low[axis]) / VOXEL_M)
        flat[places[n]] = 1
    queue, cluster = np.empty(len(points), np.int64), 0
    for place in places:
        if flat[place] == 1:
            queue[0] = place
            for reached in queue[: flood(flat, steps, queue, 0, 1, 2)]:
                numbers[reached] = cluster
            cluster += 1
    return numbers[places]


@kernel
def occupied_voxels(maps: TileMaps, blocks: Floats, min_views: int) -> tuple[Floats, Ints, Ints]:
    """Their centres (N, 3), their witnesses (N, 2) as `_witnessed` counts them, and their clusters.

    `blocks` (M, 3) are the centres of the cubes of `BLOCK` voxels a side that fill the stage.
    """
    sums = _summed(maps)
    blocks, _ = _witnessed(maps, sums, blocks, 0.65 * BLOCK * VOXEL_M, max(min_views - 1, 2))
    points = np.empty((len(blocks) * BLOCK**3, 3))
    for n in range(len(points)):
        for axis in range(3):
            step = (n >> 2 * axis & 3) - (BLOCK - 1) / 2
            points[n, axis] = blocks[n // BLOCK**3, axis] + step * VOXEL_M
    points, witnesses = _witnessed(maps, sums, points, _VOXEL_REACH_M, min_views)
    return points, witnesses, _clusters(points) if len(points) else np.zeros(0, np.int32)


@kernel
def mark_tiles(camera: Records, tile_px: int, points: Floats, mark: int, out: Bytes) -> None:
    """Set to `mark` the tiles of `out` (rows, columns) that the voxels at `points` cover."""
    grid = np.array([out.shape[0], out.shape[1], tile_px])
    boxes = _boxes(camera[0], grid, points, _MARK_REACH_M)
    for n in range(len(points)):
        for row in range(boxes[0, n], boxes[1, n] if boxes[0, n] >= 0 else -1):
            for x in range(boxes[2, n], boxes[3, n]):
                out[np.uint64(row), np.uint64(x)] = mark
