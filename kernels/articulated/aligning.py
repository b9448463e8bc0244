"""Moving every joint at once towards the silhouettes' outlines, by Gauss-Newton."""

import math
from typing import NamedTuple

import numpy as np

from foundation.arrays import Floats, Longs, Record
from kernels.articulated.search import FIRST_ANGLE, SCALE, Tree, Views, place_parts, posed_vertices
from kernels.bits import Bits, count_different
from kernels.drawing.raster import fill_triangles
from kernels.jit import kernel
from kernels.projection import project_point


class Outline(NamedTuple):
    """`points` (N, 4) are a column, a row and the outward normal, from `starts` for each view.
    `signed_px` is each pixel's distance outside the outline, laid out as `Views.inside` is.

    `marks` (M, 5) are points of `marked` parts in the rest frame, each with the pixel of the first
    view at which it is known to be. `size_px` is the root of a silhouette's area.
    """

    points: Floats
    starts: Longs
    signed_px: Floats
    marks: Floats
    marked: Longs
    size_px: float


@kernel
def _world_axes(tree: Tree, state: Floats, moves: Floats) -> tuple[Floats, Floats]:
    """Each part's pivot (P, 3) and axes (P, 3, 3)."""
    pivots, axes = np.zeros((len(moves), 3)), np.zeros((len(moves), 3, 3))
    shrink = math.exp(-state[SCALE])
    for part in range(len(moves)):
        above = moves[max(tree.parents[part], 0)]
        for i in range(3):
            pivots[part, i] = moves[part, i, 3]
            for j in range(3):
                pivots[part, i] += moves[part, i, j] * tree.pivots[part, j]
                first = shrink * above[i, j] if part else tree.frame[i, j]
                axes[part, 0, i] += first * tree.axes[part, 0, j]
                axes[part, 1, i] += first * tree.axes[part, 1, j]
                axes[part, 2, i] += shrink * moves[part, i, j] * tree.axes[part, 2, j]
        # The second axis is turned by the first.
        angle, one, two = state[FIRST_ANGLE + 3 * part], axes[part, 0], axes[part, 1].copy()
        along = (1 - math.cos(angle)) * (one[0] * two[0] + one[1] * two[1] + one[2] * two[2])
        for i in range(3):
            j, k = (i + 1) % 3, (i + 2) % 3
            across = one[j] * two[k] - one[k] * two[j]
            axes[part, 1, i] = math.cos(angle) * two[i] + math.sin(angle) * across + along * one[i]
    return pivots, axes


@kernel
def _fill(pull: Floats, vertex: float, du: float, dv: float, gap: float, weight: float) -> None:
    """A pull is a vertex, a direction in the picture, how far it should go, and a weight."""
    pull[0], pull[1], pull[2], pull[3], pull[4] = vertex, du, dv, gap, weight


@kernel
def _pushes(signed: Floats, soft: float, pixels: Floats, pulls: Floats) -> int:
    """A vertex that is outside is pushed in. Returns how many of `pulls` that fills."""
    count = 0
    for vertex in range(len(pixels)):
        if math.isnan(pixels[vertex, 0]):
            continue
        u = min(max(pixels[vertex, 0], 0.0), signed.shape[1] - 1.001)
        v = min(max(pixels[vertex, 1], 0.0), signed.shape[0] - 1.001)
        x, y = int(u), int(v)
        upper, lower = signed[y, x + 1] - signed[y, x], signed[y + 1, x + 1] - signed[y + 1, x]
        dv = signed[y + 1, x] - signed[y, x] + (u - x) * (lower - upper)
        gap = signed[y, x] + (u - x) * upper + (v - y) * dv
        if gap > 0:
            du = upper + (v - y) * (lower - upper)
            _fill(pulls[count], 1.0 * vertex, du, dv, -gap, soft / (soft + gap))
            count += 1
    return count


@kernel
def _draws(points: Floats, drawn: Bits, soft: float, pixels: Floats, pulls: Floats) -> int:
    """Where the outline is uncovered, it draws the nearest vertex to itself."""
    count = 0
    for point in points:
        u, v, du, dv = point[0], point[1], point[2], point[3]
        x = min(max(int(u - du + 0.5), 0), 64 * drawn.shape[1] - 1)
        y = min(max(int(v - dv + 0.5), 0), len(drawn) - 1)
        if (drawn[y, x >> 6] >> np.uint64(x & 63)) & np.uint64(1):
            continue
        least, nearest, short, aside = math.inf, 0, 0.0, 0.0
        for vertex in range(len(pixels)):
            a, b = u - pixels[vertex, 0], v - pixels[vertex, 1]
            out, side = a * du + b * dv, b * du - a * dv
            # The mesh is coarse, so a vertex a little to one side is as good.
            beyond = max(abs(side) - 0.7 * soft, 0.0)
            if out * out + beyond * beyond < least:
                least, nearest = out * out + beyond * beyond, vertex
                short, aside = out, beyond if side > 0 else -beyond
        if 0 < least < math.inf:
            gap = math.sqrt(least)
            way_u, way_v = (short * du - aside * dv) / gap, (short * dv + aside * du) / gap
            _fill(pulls[count], 1.0 * nearest, way_u, way_v, gap, 2 * soft / (soft + gap))
            count += 1
    return count


@kernel
def _add_pull(
    tree: Tree,
    camera: Record,
    placed: tuple[Floats, Floats],
    point: Floats,
    part: int,
    pull: Floats,
    equations: Floats,
    slopes: Floats,
    numbers: Longs,
) -> None:
    """To the lower triangle of the normal equations, whose right side is their last column."""
    (pivots, axes), x, y, z, step = placed, point[0], point[1], point[2], 1e-4
    u, v, _ = project_point(camera, x, y, z)
    for i in range(3):
        a, b, _ = project_point(
            camera, x + step * (i == 0), y + step * (i == 1), z + step * (i == 2)
        )
        slopes[i], numbers[i] = (pull[1] * (a - u) + pull[2] * (b - v)) / step, i
    gx, gy, gz, count = slopes[0], slopes[1], slopes[2], FIRST_ANGLE
    slopes[SCALE] = gx * (x - pivots[0, 0]) + gy * (y - pivots[0, 1]) + gz * (z - pivots[0, 2])
    numbers[SCALE] = SCALE
    if math.isnan(slopes[SCALE]):
        return
    while part >= 0:
        a, b, c = x - pivots[part, 0], y - pivots[part, 1], z - pivots[part, 2]
        tx, ty, tz = b * gz - c * gy, c * gx - a * gz, a * gy - b * gx
        for k in range(3):
            if tree.limits[part, k, 1] > tree.limits[part, k, 0]:
                slopes[count] = (
                    axes[part, k, 0] * tx + axes[part, k, 1] * ty + axes[part, k, 2] * tz
                )
                numbers[count] = FIRST_ANGLE + 3 * part + k
                count += 1
        part = tree.parents[part]
    for i in range(count):
        weighted = pull[4] * slopes[i]
        equations[numbers[i], -1] += weighted * pull[3]
        for j in range(i + 1):
            row, column = max(numbers[i], numbers[j]), min(numbers[i], numbers[j])
            equations[row, column] += weighted * slopes[j]


@kernel
def _stepped(tree: Tree, state: Floats, equations: Floats, damping: Floats) -> Floats:
    """By Cholesky's method. An angle that presses on its limit stays there."""
    size, limits, step = len(state), tree.limits.reshape(-1, 2), equations[:, -1].copy()
    for i in range(size):
        equations[i, i] += damping[i]
        at = i - FIRST_ANGLE
        if at >= 0 and (state[i] <= limits[at, 0] if step[i] < 0 else state[i] >= limits[at, 1]):
            equations[i, i] += 1e12
        for j in range(i + 1):
            left = equations[i, j]
            for k in range(j):
                left -= equations[i, k] * equations[j, k]
            equations[i, j] = math.sqrt(max(left, 1e-9)) if i == j else left / equations[j, j]
        for k in range(i):
            step[i] -= equations[i, k] * step[k]
        step[i] /= equations[i, i]
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            step[i] -= equations[k, i] * step[k]
        step[i] /= equations[i, i]
    for i in range(size):
        step[i] += state[i]
        if i >= FIRST_ANGLE:
            step[i] = min(max(step[i], limits[i - FIRST_ANGLE, 0]), limits[i - FIRST_ANGLE, 1])
    return step


@kernel
def align(
    tree: Tree, views: Views, outline: Outline, state: Floats, damping: Floats, rounds: int
) -> tuple[float, Floats]:
    """The best state met, after its cost: the area of exclusive-or, and the marks' distances."""
    moves, pixels = np.empty((len(tree.parents), 3, 4)), np.empty((len(tree.vertices), 2))
    pulls, point = np.empty((len(pixels) + len(outline.points), 5)), np.empty(3)
    slopes, numbers = np.empty(len(state)), np.empty(len(state), np.int64)
    owners, soft = np.empty(len(pixels), np.int64), 0.1 * outline.size_px
    for part in range(len(moves)):
        owners[tree.vertex_starts[part] : tree.vertex_starts[part + 1]] = part
    least, best = math.inf, state
    for _ in range(rounds + 1):
        place_parts(tree, state, 0, len(moves), moves)
        posed, placed = posed_vertices(tree, moves), _world_axes(tree, state, moves)
        bits, equations = np.zeros_like(views.inside), np.zeros((len(state), len(state) + 1))
        for view, camera in enumerate(views.cameras):
            for at in range(len(posed)):
                u, v, depth = project_point(camera, posed[at, 0], posed[at, 1], posed[at, 2])
                pixels[at, 0], pixels[at, 1] = (u, v) if depth > 0 else (math.nan, math.nan)
            top, bottom, columns = views.tops[view], views.tops[view + 1], int(camera.width)
            fill_triangles(pixels, tree.faces, bits[top:bottom], columns)
            points = outline.points[outline.starts[view] : outline.starts[view + 1]]
            count = _pushes(outline.signed_px[top:bottom, :columns], 0.4 * soft, pixels, pulls)
            count += _draws(points, bits[top:bottom], 0.4 * soft, pixels, pulls[count:])
            for pull in pulls[:count]:
                at = int(pull[0])
                _add_pull(
                    tree, camera, placed, posed[at], owners[at], pull, equations, slopes, numbers
                )
        cost, camera = float(count_different(bits, views.inside)), views.cameras[0]
        for at, part in enumerate(outline.marked):
            mark, move = outline.marks[at], moves[part]
            for i in range(3):
                point[i] = (
                    move[i, 3] + move[i, 0] * mark[0] + move[i, 1] * mark[1] + move[i, 2] * mark[2]
                )
            u, v, _ = project_point(camera, point[0], point[1], point[2])
            gap = math.hypot(mark[3] - u, mark[4] - v)
            cost += 0.2 * outline.size_px * gap * gap / (gap + soft)
            weight = 8 * soft / (soft + gap)
            _fill(pulls[0], 0.0, 1.0, 0.0, mark[3] - u, weight)
            _fill(pulls[1], 0.0, 0.0, 1.0, mark[4] - v, weight)
            for pull in pulls[:2]:
                _add_pull(tree, camera, placed, point, part, pull, equations, slopes, numbers)
        if cost < least:
            least, best = cost, state
        state = _stepped(tree, state, equations, damping)
    return least, best
