"""Voting on voxels: which lie inside every silhouette that could show them.

Space is split as an octree, and a cube is given up as soon as its outline misses the silhouettes,
so the cost follows the person and not the room. The leaves are blocks of 4×4×4 voxels, across
which a projection is linear to well under a pixel.
"""

import math

import numpy as np

from foundation.arrays import Bytes, Floats, Ints, Record, Records, Singles
from kernels.grades import BACKGROUND, LIKELY
from kernels.jit import kernel
from kernels.projection import project_point, project_rows, to_camera

BLOCK = 4
# Where one view's crop lies in its picture, and where it starts in the packed buffers.
CROP = np.dtype([(name, np.int64) for name in ("left", "top", "width", "height", "at", "sums_at")])
OUTSIDE, DISPUTED, GLIMPSED, AGREED = 0, 1, 2, 3
# With fewer views than this, a lone veto cannot be told from the truth.
VIEWS_TO_OVERRULE = 4
_TILE = 4
_UNSEEN, _MISSES, _TOUCHES = 0, 1, 2


def pack_silhouettes(crops: list[tuple[Bytes, int, int]]) -> tuple[Records, Bytes, Ints]:
    """`CROP` records, pixels, and summed-area tables for crops given with their left and top."""
    records = np.zeros(len(crops), CROP)
    at = sums_at = 0
    for view, (pixels, left, top) in enumerate(crops):
        height, width = pixels.shape
        records[view] = (left, top, width, height, at, sums_at)
        at += pixels.size
        sums_at += (height // _TILE + 2) * (width // _TILE + 2)
    # A spare pixel, so that even an empty last crop has a first one to read.
    packed = np.concatenate([*(pixels.ravel() for pixels, _, _ in crops), np.zeros(1, np.uint8)])
    sums = np.zeros(sums_at, np.int32)
    _sum_tiles(records, packed, sums)
    return records, packed, sums


@kernel
def _sum_tiles(crops: Records, pixels: Bytes, sums: Ints) -> None:
    for crop in crops:
        columns = crop.width // _TILE + 2
        merged = np.zeros(columns * _TILE, np.uint8)
        for tile_row in range(crop.height // _TILE + 1):
            merged[:] = 0
            for row in range(tile_row * _TILE, min((tile_row + 1) * _TILE, crop.height)):
                line = pixels[crop.at + row * crop.width : crop.at + (row + 1) * crop.width]
                for x in range(len(line)):
                    merged[x] |= line[x]
            above, running = crop.sums_at + tile_row * columns, 0
            for tile, filled in enumerate(merged.view(np.uint32)[:-1]):
                running += filled != 0
                sums[above + columns + tile + 1] = sums[above + tile + 1] + running


@kernel
def _test_ball(
    camera: Record, crop: Record, sums: Ints, centre: tuple[float, float, float], radius: float
) -> int:
    """Whether a ball may touch the silhouette, surely misses it, or is partly out of view."""
    x, y, depth = to_camera(camera, *centre)
    if depth < 1.5 * radius:
        return _TOUCHES if depth > -radius and max(abs(x), abs(y)) < 6 * radius else _UNSEEN
    u, v, depth = project_point(camera, *centre)
    if depth == 0:
        return _UNSEEN
    slant = math.sqrt(1 + (x * x + y * y) / (depth * depth))
    reach = max(camera.fx, camera.fy) * slant * radius / (depth - radius) + 1
    left, right = max(u - reach - crop.left, 0), min(u + reach - crop.left, crop.width - 1)
    top, bottom = max(v - reach - crop.top, 0), min(v + reach - crop.top, crop.height - 1)
    if left <= right and top <= bottom:
        columns = crop.width // _TILE + 2
        first, last = int(left) // _TILE, int(right) // _TILE + 1
        upper = crop.sums_at + int(top) // _TILE * columns
        lower = crop.sums_at + (int(bottom) // _TILE + 1) * columns
        if sums[lower + last] - sums[lower + first] > sums[upper + last] - sums[upper + first]:
            return _TOUCHES
    in_view = reach <= u < camera.width - reach and reach <= v < camera.height - reach
    return _MISSES if in_view else _UNSEEN


@kernel
def find_blocks(
    cameras: Records,
    crops: Records,
    sums: Ints,
    low: Floats,
    counts: Ints,
    voxel: float,
    min_views: int,
    out: Ints,
) -> int:
    """List in `out` (limit, 3) the blocks that may hold the person. -1 if there are too many.

    The grid has `counts` blocks a side, from the corner `low`.
    """
    vetoes_allowed = 1 if len(cameras) >= VIEWS_TO_OVERRULE else 0
    span = 1
    while span < counts.max():
        span *= 2
    stack = [(0, 0, 0, span)]
    found = 0
    while stack:
        i, j, k, span = stack.pop()
        side = BLOCK * voxel
        half = span / 2
        centre = (
            low[0] + (i + half) * side,
            low[1] + (j + half) * side,
            low[2] + (k + half) * side,
        )
        radius = math.sqrt(3) * (span * side - voxel) / 2
        touches = misses = 0
        for view in range(len(cameras)):
            verdict = _test_ball(cameras[view], crops[view], sums, centre, radius)
            touches += verdict == _TOUCHES
            misses += verdict == _MISSES
            if misses > vetoes_allowed:
                break
        if misses > vetoes_allowed or touches < max(min_views, misses * (VIEWS_TO_OVERRULE - 1)):
            continue
        if span == 1:
            if found == len(out):
                return -1
            out[found, 0], out[found, 1], out[found, 2] = i, j, k
            found += 1
            continue
        span //= 2
        for child in range(8):
            ci, cj, ck = (
                i + span * (child & 1),
                j + span * (child >> 1 & 1),
                k + span * (child >> 2),
            )
            if ci < counts[0] and cj < counts[1] and ck < counts[2]:
                stack.append((ci, cj, ck, span))
    return found


@kernel
def linearise(cameras: Records, blocks: Ints, low: Floats, voxel: float) -> Singles:
    """(blocks, views, 2, 4): column and row of a block's first voxel, and their steps per axis.

    Half a pixel is added, so that truncating rounds. An unseen block maps outside the picture.
    """
    maps = np.zeros((len(blocks), len(cameras), 2, 4), np.float32)
    middle = (BLOCK - 1) / 2
    # Each block's centre, and then one voxel further along each axis.
    probes = np.empty((4 * len(blocks), 3))
    for at in range(len(probes)):
        for axis in range(3):
            along = (blocks[at // 4, axis] + 0.5) * BLOCK + (at % 4 == axis + 1)
            probes[at, axis] = low[axis] + along * voxel
    for view in range(len(cameras)):
        for axis, pixels in enumerate(project_rows(cameras[view], probes)):
            for b in range(len(blocks)):
                centre = pixels[4 * b]
                dx, dy = pixels[4 * b + 1] - centre, pixels[4 * b + 2] - centre
                dz = pixels[4 * b + 3] - centre
                if np.isnan(dx + dy + dz):
                    maps[b, view, axis, 0] = -1
                    continue
                maps[b, view, axis, 0] = centre + 0.5 - middle * (dx + dy + dz)
                maps[b, view, axis, 1], maps[b, view, axis, 2], maps[b, view, axis, 3] = dx, dy, dz
    return maps


@kernel
def voxel_pixel(maps: Singles, block: int, view: int, voxel: int) -> tuple[np.float32, np.float32]:
    """Where voxel 0 to 63 of a block lands."""
    i, j, k = np.float32(voxel >> 4), np.float32(voxel >> 2 & 3), np.float32(voxel & 3)
    b, w = block, view
    return (
        maps[b, w, 0, 0] + i * maps[b, w, 0, 1] + j * maps[b, w, 0, 2] + k * maps[b, w, 0, 3],
        maps[b, w, 1, 0] + i * maps[b, w, 1, 1] + j * maps[b, w, 1, 2] + k * maps[b, w, 1, 3],
    )


@kernel
def vote(
    cameras: Records, crops: Records, pixels: Bytes, maps: Singles, min_views: int
) -> tuple[Bytes, Floats]:
    """Each voxel's verdict (blocks, 64), and each block's weight as evidence of a person.

    With no objection from the views that see it, a voxel is `AGREED`, or `GLIMPSED` if they are
    only two. It is `DISPUTED` if one of many objects.
    """
    verdicts = np.zeros((len(maps), BLOCK**3), np.uint8)
    weights = np.zeros(len(maps))
    ayes, noes = np.empty(BLOCK**3, np.int32), np.empty(BLOCK**3, np.int32)
    places, lit = np.empty(BLOCK**3, np.int32), np.empty(BLOCK**3, np.uint8)
    for block in range(len(maps)):
        ayes[:], noes[:] = 0, 0
        for view in range(len(cameras)):
            crop = crops[view]
            width, height = np.float32(cameras[view].width), np.float32(cameras[view].height)
            left, top = np.int32(crop.left), np.int32(crop.top)
            columns, rows = np.int32(crop.width), np.int32(crop.height)
            for voxel in range(BLOCK**3):
                u, v = voxel_pixel(maps, block, view, voxel)
                seen = (u >= 0) & (u < width) & (v >= 0) & (v < height)
                x, y = np.int32(np.int32(u) - left), np.int32(np.int32(v) - top)
                in_crop = seen & (x >= 0) & (x < columns) & (y >= 0) & (y < rows)
                places[voxel] = np.int32(y * columns + x) if in_crop else np.int32(-1)
                noes[voxel] += seen
            # No branch on the outline, which a processor cannot predict.
            for voxel in range(BLOCK**3):
                lit[voxel] = pixels[np.uint64(crop.at + max(places[voxel], 0))]
            standing = np.int32(0)
            for voxel in range(BLOCK**3):
                ayes[voxel] += (places[voxel] >= 0) & (lit[voxel] >= LIKELY)
                noes[voxel] -= (places[voxel] >= 0) & (lit[voxel] != BACKGROUND)
                standing = np.int32(standing + (noes[voxel] < 2))
            if not standing:
                break
        weight = 0
        for voxel in range(BLOCK**3):
            aye, no = ayes[voxel], noes[voxel]
            verdict = (no == 0) * (AGREED if aye > 2 else GLIMPSED)
            verdict += ((no == 1) & (aye + 1 >= VIEWS_TO_OVERRULE)) * DISPUTED
            verdict *= aye >= min_views
            verdicts[block, voxel] = verdict
            # Ghosts lie where few cameras look, so each further witness counts sixteenfold.
            weight += (verdict != OUTSIDE) << 4 * max(aye - no, 0)
        weights[block] = weight
    return verdicts, weights
