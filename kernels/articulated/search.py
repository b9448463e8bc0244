"""A tree of parts against silhouettes: trying a part's angles, and polishing a whole pose.

A state is the root's place (3), the logarithm of the scale, and three angles for each part.
"""

import math
from typing import NamedTuple

import numpy as np

from foundation.arrays import Floats, Ints, Longs, Records, Singles
from kernels.bits import Bits, count_bits, count_different
from kernels.drawing.raster import fill_triangles
from kernels.jit import kernel
from kernels.projection import project_point

SCALE, FIRST_ANGLE = 3, 4
SPILL, AREA, RIM = range(3)


class Tree(NamedTuple):
    """Parts in depth-first order, so that part p and all below it are `p:ends[p]`.

    Each turns about its `pivots` (P, 3) and `axes` (P, 3, 3), in the rest frame, within `limits`
    (P, 3, 2). Its vertices and faces start at `vertex_starts` and `face_starts`, and `shares` says
    how far each vertex stays with the parent. `frame` (3, 3) turns the rest frame into the world.
    """

    parents: Longs
    ends: Longs
    pivots: Floats
    axes: Floats
    limits: Floats
    vertices: Floats
    shares: Floats
    vertex_starts: Longs
    faces: Ints
    face_starts: Longs
    frame: Floats


class Views(NamedTuple):
    """Every view's picture, one below another from `tops`. `rim` is the outermost pixels of
    `inside`, and `outside_px` each pixel's distance from it.
    """

    cameras: Records
    tops: Longs
    inside: Bits
    rim: Bits
    outside_px: Singles


@kernel
def _turn_about(axis: Floats, angle: float, move: Floats) -> None:
    """Have `move` (3, 4) first turn by this, by Rodrigues' formula on each of its rows."""
    cos, sin, x, y, z = math.cos(angle), math.sin(angle), axis[0], axis[1], axis[2]
    for row in range(3):
        a, b, c = move[row, 0], move[row, 1], move[row, 2]
        along = (1 - cos) * (a * x + b * y + c * z)
        move[row, 0] = cos * a + sin * (b * z - c * y) + along * x
        move[row, 1] = cos * b + sin * (c * x - a * z) + along * y
        move[row, 2] = cos * c + sin * (a * y - b * x) + along * z


@kernel
def place_parts(tree: Tree, state: Floats, first: int, last: int, moves: Floats) -> None:
    """Fill `moves[first:last]` (P, 3, 4), from the rest frame to the world, after those above."""
    for part in range(first, last):
        move, pivot, above = moves[part], tree.pivots[part], moves[max(tree.parents[part], 0)]
        for i in range(3):
            move[i, 3] = above[i, 3] if part else state[i]
            for j in range(3):
                move[i, j] = above[i, j] if part else math.exp(state[SCALE]) * tree.frame[i, j]
                move[i, 3] += move[i, j] * pivot[j] if part else 0.0
        for axis in range(3):
            _turn_about(tree.axes[part, axis], state[FIRST_ANGLE + 3 * part + axis], move)
        for i in range(3):
            move[i, 3] -= move[i, 0] * pivot[0] + move[i, 1] * pivot[1] + move[i, 2] * pivot[2]


@kernel
def _posed(tree: Tree, moves: Floats, part: int, vertex: int, axis: int) -> float:
    above, share = max(tree.parents[part], 0), tree.shares[vertex]
    own, parent = moves[part, axis, 3], moves[above, axis, 3]
    for i in range(3):
        own += moves[part, axis, i] * tree.vertices[vertex, i]
        parent += moves[above, axis, i] * tree.vertices[vertex, i]
    return own + share * (parent - own)


@kernel
def posed_vertices(tree: Tree, moves: Floats) -> Floats:
    posed = np.empty_like(tree.vertices)
    for part in range(len(moves)):
        for vertex in range(tree.vertex_starts[part], tree.vertex_starts[part + 1]):
            for axis in range(3):
                posed[vertex, axis] = _posed(tree, moves, part, vertex, axis)
    return posed


@kernel
def _draw_part(
    tree: Tree, views: Views, moves: Floats, part: int, reach_px: float, points: Floats, bits: Bits
) -> bool:
    """False, with some views perhaps drawn, as soon as a vertex is `reach_px` outside."""
    faces = tree.faces[tree.face_starts[part] : tree.face_starts[part + 1]]
    for view, camera in enumerate(views.cameras):
        top, bottom, columns = views.tops[view], views.tops[view + 1], int(camera.width)
        for vertex in range(tree.vertex_starts[part + 1] - 1, tree.vertex_starts[part] - 1, -1):
            x, y = _posed(tree, moves, part, vertex, 0), _posed(tree, moves, part, vertex, 1)
            u, v, depth = project_point(camera, x, y, _posed(tree, moves, part, vertex, 2))
            points[vertex, 0], points[vertex, 1] = (u, v) if depth > 0 else (math.nan, math.nan)
            if reach_px < math.inf:
                row, column = (
                    min(max(v + 0.5, 0), bottom - top - 1),
                    min(max(u + 0.5, 0), columns - 1),
                )
                if views.outside_px[top + int(row), int(column)] > reach_px:
                    return False
        fill_triangles(points, faces, bits[top:bottom], columns)
    return True


@kernel
def draw_parts(tree: Tree, views: Views, state: Floats, parts: Longs, bits: Bits) -> None:
    """Add these parts to `bits`."""
    moves, points = np.empty((len(tree.parents), 3, 4)), np.empty((len(tree.vertices), 2))
    place_parts(tree, state, 0, len(moves), moves)
    for part in parts:
        _draw_part(tree, views, moves, part, math.inf, points, bits)


@kernel
def try_angles(
    tree: Tree,
    views: Views,
    state: Floats,
    part: int,
    angles: Floats,
    covered: Bits,
    reach_px: float,
) -> Longs:
    """For each of `angles` (N, 3) the part's `SPILL` outside the silhouette, and the `AREA` and the
    `RIM` that it newly covers. The spill is -1 where a vertex is further outside than `reach_px`.
    """
    moves, points = np.empty((len(tree.parents), 3, 4)), np.empty((len(tree.vertices), 2))
    counts, state, bits = np.zeros((len(angles), 3), np.int64), state.copy(), np.zeros_like(covered)
    drawn, taken = bits.reshape(-1), covered.reshape(-1)
    inside, rim = views.inside.reshape(-1), views.rim.reshape(-1)
    place_parts(tree, state, 0, part, moves)
    for number in range(len(angles)):
        for axis in range(3):
            state[FIRST_ANGLE + 3 * part + axis] = angles[number, axis]
        place_parts(tree, state, part, part + 1, moves)
        whole = _draw_part(tree, views, moves, part, reach_px, points, bits)
        spill = area = edge = 0
        for at in range(len(drawn) if whole or len(views.cameras) > 1 else 0):
            new = drawn[at] & ~taken[at]
            spill += count_bits(drawn[at] & ~inside[at])
            area += count_bits(new & inside[at])
            edge += count_bits(new & rim[at])
            drawn[at] = 0
        counts[number, SPILL], counts[number, AREA], counts[number, RIM] = (
            spill if whole else -1,
            area,
            edge,
        )
    return counts


@kernel
def _misfit_moving(
    tree: Tree, views: Views, state: Floats, part: int, others: Bits, moves: Floats, points: Floats
) -> int:
    """Of the whole pose, given the picture of all that does not hang from this part."""
    bits = others.copy()
    place_parts(tree, state, 0, tree.ends[part], moves)
    for below in range(part, tree.ends[part]):
        _draw_part(tree, views, moves, below, math.inf, points, bits)
    return count_different(bits, views.inside)


@kernel
def _all_but(tree: Tree, views: Views, state: Floats, part: int) -> Bits:
    bits, parts = np.zeros_like(views.inside), np.arange(len(tree.parents))
    draw_parts(tree, views, state, parts[:part], bits)
    draw_parts(tree, views, state, parts[tree.ends[part] :], bits)
    return bits


@kernel
def misfits_of(tree: Tree, views: Views, states: Floats, part: int) -> Longs:
    """The area of exclusive-or for states (N, ...) that differ only in and below this part."""
    moves, points = np.empty((len(tree.parents), 3, 4)), np.empty((len(tree.vertices), 2))
    others, misfits = _all_but(tree, views, states[0], part), np.empty(len(states), np.int64)
    for number in range(len(states)):
        misfits[number] = _misfit_moving(tree, views, states[number], part, others, moves, points)
    return misfits


@kernel
def polish(tree: Tree, views: Views, state: Floats, steps: Floats, parts: Longs) -> Floats:
    """Walk downhill along each of `steps` (N, state), in either sense, while the misfit falls.

    A step moves only `parts[n]` and what hangs from it.
    """
    moves, points = np.empty((len(tree.parents), 3, 4)), np.empty((len(tree.vertices), 2))
    limits, others, least = tree.limits.reshape(-1, 2), views.inside, 0
    for number, part in enumerate(parts):
        if number == 0 or part != parts[number - 1]:
            others = _all_but(tree, views, state, part)
            least = _misfit_moving(tree, views, state, part, others, moves, points)
        sense, gained = 1.0, False
        for _ in range(8):
            trial = state.copy()
            for at in range(len(state)):
                trial[at] += sense * steps[number, at]
            for at in range(len(limits)):
                trial[FIRST_ANGLE + at] = min(
                    max(trial[FIRST_ANGLE + at], limits[at, 0]), limits[at, 1]
                )
            misfit = _misfit_moving(tree, views, trial, part, others, moves, points)
            if misfit < least:
                state, least, gained = trial, misfit, True
            elif gained or sense < 0:
                break
            else:
                sense = -1.0
    return state
