"""Fitting a stick figure with bones of fixed lengths to a labelled hull, by Gauss-Newton steps."""

import math
from typing import NamedTuple

import numpy as np

from foundation.arrays import Bytes, Floats, Longs
from kernels.jit import kernel

# Beyond this gap a point is mostly given up as somebody else's, in metres.
_ROBUST_M = 0.07
# A point goes to a bone that its label does not name only if that is this much nearer.
_MISLABELLED_M = 0.03
# A thick bone outside the hull is worse than a thin one, by its section against this radius's.
_USUAL_RADIUS_M = 0.04
_SAMPLES, _DAMPING = 4, 0.25


class Sticks(NamedTuple):
    """A figure of one unit's height. Each bone is a capsule whose ends are mixtures of its points.

    `ends` (bones, 2, points) has those mixtures, and `parts` each bone's body part as a bit.
    `pairs` (N, 2) of points are held between two `lengths` (N, 2) apart, each with its `stiffness`.
    """

    ends: Floats
    radii: Floats
    parts: Longs
    pairs: Longs
    lengths: Floats
    stiffness: Floats


class Cloud(NamedTuple):
    """What is to be explained. `points` (5, N) is x, y, z, a weight, and a share of a radius.

    A point is content within that share of the radius: a voxel's is large, and a curve's is 0.
    `parts` has the bits of the body parts that each point's label names. `grid`, `origin` and
    `voxel_m` are the hull, in which the bones must stay.

    `views` (V, 3, 4) take the world to each camera, with depth in units of the hull's own distance,
    and `planes` (V, 3, N) are the points as seen there. Gaps in space count by `solid_share`.
    """

    points: Floats
    parts: Longs
    grid: Bytes
    origin: Floats
    voxel_m: float
    views: Floats
    planes: Floats
    solid_share: float


@kernel
def _robust(gap: float) -> tuple[float, float]:
    """Geman and McClure's loss, and the weight that it gives the gap."""
    share = _ROBUST_M**2 / (gap * gap + _ROBUST_M**2)
    return gap * gap * share, share * share


@kernel
def _pull(
    sums: Floats, b: int, along: float, x: float, y: float, z: float, gap: float, weight: float
) -> None:
    """Add to a bone's normal equations (6, 7) a pull along (x, y, z), at a share of its length."""
    row = ((1 - along) * x, (1 - along) * y, (1 - along) * z, along * x, along * y, along * z)
    for i in range(6):
        for j in range(6):
            sums[b, i, j] += weight * row[i] * row[j]
        sums[b, i, 6] += weight * gap * row[i]


@kernel
def _off_bone(
    bones: Floats, b: int, x: float, y: float, z: float
) -> tuple[float, float, float, float]:
    """How far along a bone the nearest point is, and the way from there."""
    x, y, z, sx, sy, sz = (
        x - bones[b, 0],
        y - bones[b, 1],
        z - bones[b, 2],
        bones[b, 3],
        bones[b, 4],
        bones[b, 5],
    )
    along = min(max((x * sx + y * sy + z * sz) / (sx * sx + sy * sy + sz * sz + 1e-9), 0.0), 1.0)
    return along, x - along * sx, y - along * sy, z - along * sz


@kernel
def surface_gaps(bones: Floats, places: Floats) -> Floats:
    """How far each of `places` (N, 3) lies outside the nearest of the bones, as in `fit_step`."""
    gaps = np.full(len(places), np.inf)
    for b in range(len(bones)):
        for n in range(len(places)):
            _, x, y, z = _off_bone(bones, b, places[n, 0], places[n, 1], places[n, 2])
            gaps[n] = min(gaps[n], math.sqrt(x * x + y * y + z * z) - bones[b, 6])
    return gaps


@kernel
def _assign(
    places: Floats, cloud: Cloud, parts: Longs, bones: Floats, owners: Longs, least: Floats
) -> None:
    """Give each of `places` (3, N) its nearest bone, and its gap. The inner loop vectorises."""
    xs, ys, zs, shares, named = places[0], places[1], places[2], cloud.points[4], cloud.parts
    least[:] = np.inf
    for b in range(len(bones)):
        x0, y0, z0, radius = bones[b, 0], bones[b, 1], bones[b, 2], bones[b, 6]
        sx, sy, sz = bones[b, 3], bones[b, 4], bones[b, 5]
        per_square, part = 1 / (sx * sx + sy * sy + sz * sz + 1e-9), parts[b]
        for n in range(len(owners)):
            x, y, z = xs[n] - x0, ys[n] - y0, zs[n] - z0
            along = min(max((x * sx + y * sy + z * sz) * per_square, 0.0), 1.0)
            x, y, z = x - along * sx, y - along * sy, z - along * sz
            gap = math.sqrt(x * x + y * y + z * z) - shares[n] * radius
            gap += _MISLABELLED_M * ((named[n] & part) == 0)
            nearer = gap < least[n]
            owners[n] = b if nearer else owners[n]
            least[n] = gap if nearer else least[n]


@kernel
def _explain(
    cloud: Cloud, parts: Longs, bones: Floats, owners: Longs, sums: Floats, gaps: Floats
) -> float:
    """Pull each bone towards those of its points that are not content."""
    energy, points = 0.0, cloud.points
    _assign(points, cloud, parts, bones, owners, gaps)
    for n, owner in enumerate(owners):
        along, x, y, z = _off_bone(bones, owner, points[0, n], points[1, n], points[2, n])
        distance = math.sqrt(x * x + y * y + z * z) + 1e-9
        gap, gaps[n] = distance - points[4, n] * bones[owner, 6], distance - bones[owner, 6]
        if gap > 0:
            loss, firmness = _robust(gap)
            weight = cloud.solid_share * points[3, n]
            energy += weight * loss
            _pull(
                sums, owner, along, x / distance, y / distance, z / distance, gap, weight * firmness
            )
    return energy


@kernel
def _seen_from(view: Floats, bones: Floats) -> Floats:
    """The bones on a view's plane, where a point has no depth. See `Cloud` for `view`."""
    flat, place = np.zeros_like(bones), np.empty(3)
    for b in range(len(bones)):
        for end in range(2):
            for i in range(3):
                place[i] = view[i, 3]
                for j in range(3):
                    place[i] += view[i, j] * (bones[b, j] + end * bones[b, 3 + j])
            scale = 1 / max(place[2], 0.05)
            for i in range(2):
                flat[b, 3 * end + i] = scale * place[i] - end * flat[b, i]
            flat[b, 6] += scale * bones[b, 6] / 2
    return flat


@kernel
def _explain_outlines(cloud: Cloud, bones: Floats, sums: Floats) -> float:
    """The same for the view in which each point is furthest from the figure.

    A ghost hides behind some real limb in every view, so here it pulls on nothing.
    """
    energy, points, (views, _, count) = 0.0, cloud.points, cloud.planes.shape
    owners, gaps = np.zeros((views, count), np.int64), np.empty((views, count))
    flat, any_part = np.empty((views, len(bones), 7)), np.full(len(bones), -1)
    for v in range(views):
        flat[v] = _seen_from(cloud.views[v], bones)
        _assign(cloud.planes[v], cloud, any_part, flat[v], owners[v], gaps[v])
    for v in range(views):
        seen, plane, right, down = flat[v], cloud.planes[v], cloud.views[v, 0], cloud.views[v, 1]
        for n in range(count):
            gap = widest = gaps[v, n]
            for other in range(views):
                widest = max(widest, gaps[other, n])
            if gap > 0 and gap == widest:
                along, x, y, _ = _off_bone(seen, owners[v, n], plane[0, n], plane[1, n], 0.0)
                (loss, firmness), per_m = _robust(gap), 1 / math.sqrt(x * x + y * y + 1e-18)
                x, y = x * per_m, y * per_m
                wx, wy, wz = (
                    x * right[0] + y * down[0],
                    x * right[1] + y * down[1],
                    x * right[2] + y * down[2],
                )
                energy += points[3, n] * loss
                _pull(sums, owners[v, n], along, wx, wy, wz, gap, points[3, n] * firmness)
    return energy


@kernel
def _keep_inside(cloud: Cloud, bones: Floats, sums: Floats, outside: Floats) -> float:
    """Pull the parts of bones that are outside the hull to its nearest point."""
    energy, outside[:] = 0.0, 0.0
    for b in range(len(bones)):
        for sample in range(_SAMPLES):
            along = sample / (_SAMPLES - 1)
            x, y = bones[b, 0] + along * bones[b, 3], bones[b, 1] + along * bones[b, 4]
            z = bones[b, 2] + along * bones[b, 5]
            i, j = (
                round((x - cloud.origin[0]) / cloud.voxel_m),
                round((y - cloud.origin[1]) / cloud.voxel_m),
            )
            k, (ni, nj, nk) = round((z - cloud.origin[2]) / cloud.voxel_m), cloud.grid.shape
            if 0 <= i < ni and 0 <= j < nj and 0 <= k < nk and cloud.grid[i, j, k]:
                continue
            least, towards = np.inf, (0.0, 0.0, 0.0)
            for n in range(cloud.points.shape[1]):
                dx, dy, dz = cloud.points[0, n] - x, cloud.points[1, n] - y, cloud.points[2, n] - z
                if dx * dx + dy * dy + dz * dz < least:
                    least, towards = dx * dx + dy * dy + dz * dz, (dx, dy, dz)
            gap = math.sqrt(least) + 1e-9
            loss, firmness = _robust(gap)
            weight = (bones[b, 6] / _USUAL_RADIUS_M) ** 2
            energy += weight * loss
            outside[b] = max(outside[b], gap)
            dx, dy, dz = towards
            _pull(sums, b, along, dx / gap, dy / gap, dz / gap, gap, weight * firmness)
    return energy


@kernel
def _hold_lengths(sticks: Sticks, state: Floats, hessian: Floats, gradient: Floats) -> float:
    energy, size = 0.0, len(state) - 1
    columns, row = np.empty(7, np.int64), np.empty(7)
    for pair in range(len(sticks.pairs)):
        a, b, length = 3 * sticks.pairs[pair, 0], 3 * sticks.pairs[pair, 1], 1e-9
        for i in range(3):
            length += (state[b + i] - state[a + i]) ** 2
        length = math.sqrt(length)
        for i in range(3):
            way = (state[b + i] - state[a + i]) / length
            columns[i], columns[3 + i], row[i], row[3 + i] = a + i, b + i, -way, way
        wanted = min(max(length / state[size], sticks.lengths[pair, 0]), sticks.lengths[pair, 1])
        columns[6], row[6] = size, -wanted
        short = state[size] * wanted - length
        weight = sticks.stiffness[pair] * (abs(short) > 1e-9)
        energy += weight * short * short
        for i in range(7):
            gradient[columns[i]] += weight * short * row[i]
            for j in range(7):
                hessian[columns[i], columns[j]] += weight * row[i] * row[j]
    return energy


@kernel
def _spread(ends: Floats, sums: Floats, hessian: Floats, gradient: Floats) -> None:
    """Hand each bone's normal equations on to the points that its ends are mixed from."""
    for b in range(len(ends)):
        which, points = np.nonzero(ends[b])
        for one in range(len(points)):
            e, p = which[one], points[one]
            for i in range(3):
                gradient[3 * p + i] += ends[b, e, p] * sums[b, 3 * e + i, 6]
                for other in range(len(points)):
                    f, q = which[other], points[other]
                    share = ends[b, e, p] * ends[b, f, q]
                    for j in range(3):
                        hessian[3 * p + i, 3 * q + j] += share * sums[b, 3 * e + i, 3 * f + j]


@kernel
def fit_step(
    stick_fields: tuple,
    cloud_fields: tuple,
    state: Floats,
    hessian: Floats,
    gradient: Floats,
    owners: Longs,
    gaps: Floats,
    outside: Floats,
) -> float:
    """The energy of `state`, which is the points' coordinates and then the stature.

    It fills the normal equations of a step that lowers it, each point's bone and its gap beyond
    that bone's surface, and how far each bone strays `outside` the hull. `Sticks` and `Cloud`
    come as plain tuples, since numba takes longer to recognise a named one than this takes to run.
    """
    sticks, cloud = Sticks(*stick_fields), Cloud(*cloud_fields)
    # A row of `bones` is a start, the way to the end, and a radius.
    bones, sums = np.zeros((len(sticks.radii), 7)), np.zeros((len(sticks.radii), 6, 7))
    for b in range(len(bones)):
        bones[b, 6] = state[-1] * sticks.radii[b]
        for p in range(sticks.ends.shape[2]):
            for i in range(3):
                bones[b, i] += sticks.ends[b, 0, p] * state[3 * p + i]
                bones[b, 3 + i] += (sticks.ends[b, 1, p] - sticks.ends[b, 0, p]) * state[3 * p + i]
    hessian[:], gradient[:] = 0.0, 0.0
    for i in range(len(state)):
        hessian[i, i] = _DAMPING
    energy = _explain(cloud, sticks.parts, bones, owners, sums, gaps)
    energy += _explain_outlines(cloud, bones, sums)
    energy += _keep_inside(cloud, bones, sums, outside)
    _spread(sticks.ends, sums, hessian, gradient)
    return energy + _hold_lengths(sticks, state, hessian, gradient)
