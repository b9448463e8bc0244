"""How a body of spheres disagrees with silhouettes.

Every ray of an outline should graze the nearest sphere, and every sphere should lie in every mask.
Both are distances in metres, with Cauchy's loss, since masks have holes and clothes are loose.
"""

import math
from typing import NamedTuple

import numpy as np

from foundation.arrays import Bytes, Floats, Longs, Records, Singles
from kernels.grades import BACKGROUND, PERSON
from kernels.jit import kernel
from kernels.projection import project_rows
from kernels.tracking.normal_equations import add_residual
from kernels.tracking.outlines import ATTRACTS, CLAIMED, NORMAL, RAY_COLUMNS, REPELS

_MISFIT_M, _STRANGER_M = 0.04, 0.2
# A sphere outside a mask weighs as much as this length of outline.
SPHERE_WORTH_M = 0.03
_f = np.float32
# Where a sphere's centre lies in a view.
UNSEEN, OUT_OF_MASK, IN_UNKNOWN, IN_MASK = range(4)
# Columns of the statistics that are kept for each view.
ENERGY, RAYS, MISFITS, STRANGERS, SEEN, OUTSIDE = range(6)
VIEW_STATS = 6
# Columns of `Evidence.boxes`: a mask's corner in pixels, its size in cells, the pixels in a cell,
# and where it starts in `Evidence.masks`.
BOX_LEFT, BOX_TOP, BOX_COLUMNS, BOX_ROWS, BOX_CELL_PX, BOX_START, BOX_FIELDS = range(7)
NUMBER_BITS = np.int32(1023)


class Evidence(NamedTuple):
    """One instant in V views. View v has the rows `starts[v]` to `starts[v + 1]` of `rays`.

    `rays` are as `outline_rays` gives them, `spacing` apart at the person. `boxes` says where
    each view's mask lies, in its picture and in `masks`. An outline farther
    than `reach` from the body belongs to something else. `patches` are as `telling_patches` gives,
    and `landmarks` as `pull_to_landmarks` takes.
    """

    cameras: Records
    origins: Floats
    weights: Floats
    reach: float
    spacing: float
    rays: Singles
    starts: Longs
    masks: Bytes
    boxes: Longs
    patches: Singles
    patch_starts: Longs
    landmarks: Floats


@kernel
def cauchy(residual: float, scale: float) -> tuple[float, float]:
    """The loss, near `residual`² for small ones, and its weight in a least-squares step."""
    ratio = 1 + (residual / scale) ** 2
    return scale * scale * math.log(ratio), 1 / ratio


@kernel
def seen_from(origin: Floats, spheres: Floats) -> Singles:
    """(5, S): x, y, z from the camera, squared distance, radius. In rows, which vectorise."""
    rows = np.empty((5, len(spheres)), np.float32)
    for s in range(len(spheres)):
        x, y, z = spheres[s, 0] - origin[0], spheres[s, 1] - origin[1], spheres[s, 2] - origin[2]
        rows[0, s], rows[1, s], rows[2, s], rows[3, s] = x, y, z, x * x + y * y + z * z
        rows[4, s] = spheres[s, 3]
    return rows


@kernel
def ranked(distance: np.float32, number: int) -> np.int32:
    """A distance over -0.5 m and a number under 1024 in one integer, whose minimum vectorises.

    Positive floats are in the same order as their bits.
    """
    bits = _f(distance + _f(0.5)).view(np.int32)
    return np.int32(np.int32(bits & ~NUMBER_BITS) | np.int32(number))


@kernel
def ray_gap(
    rows: Singles, s: int | np.uint64, x: np.float32, y: np.float32, z: np.float32
) -> np.float32:
    """How far a ray passes outside a sphere; negative through it."""
    along = rows[0, s] * x + rows[1, s] * y + rows[2, s] * z
    return np.sqrt(abs(rows[3, s] - along * along)) - rows[4, s]


@kernel
def _nearest_sphere(rows: Singles, x: np.float32, y: np.float32, z: np.float32) -> int:
    best = np.int32(2**31 - 1)
    for s in range(rows.shape[1]):
        best = min(best, ranked(ray_gap(rows, s, x, y, z), s))
    return int(best & NUMBER_BITS)


@kernel
def _nearest_ray(rows: Singles, s: int, rays: Singles) -> int:
    best, flat = np.int32(2**31 - 1), rays.ravel()
    x, y, z, squared = rows[0, s], rows[1, s], rows[2, s], rows[3, s]
    for r in range(len(rays)):
        at = RAY_COLUMNS * r
        along = x * flat[at] + y * flat[at + 1] + z * flat[at + 2]
        # Magnified, as a square is too small near the ray to be ranked.
        best = min(best, ranked(_f(1000) * abs(squared - along * abs(along)), r))
    return int(best & NUMBER_BITS)


@kernel
def off_ray(rows: Singles, s: int, ray: Singles) -> tuple[float, float, float, float]:
    """The unit direction from a ray to a sphere's centre, and the distance."""
    along = rows[0, s] * ray[0] + rows[1, s] * ray[1] + rows[2, s] * ray[2]
    x, y, z = rows[0, s] - along * ray[0], rows[1, s] - along * ray[1], rows[2, s] - along * ray[2]
    distance = math.sqrt(x * x + y * y + z * z) + 1e-9
    return x / distance, y / distance, z / distance, distance


@kernel
def nearest_spheres(
    origins: Floats, rays: Singles, starts: Longs, spheres: Floats
) -> tuple[Floats, Longs, Floats]:
    """For each ray, which begins with its direction: its gap, to which sphere, and how far along.

    `origins` and `starts` are as in `Evidence`.
    """
    gaps, depths = np.empty(len(rays)), np.empty(len(rays))
    nearest = np.empty(len(rays), np.int64)
    for view, origin in enumerate(origins):
        rows = seen_from(origin, spheres)
        for r in range(starts[view], starts[view + 1]):
            x, y, z = rays[r, 0], rays[r, 1], rays[r, 2]
            s = nearest[r] = _nearest_sphere(rows, x, y, z)
            gaps[r], depths[r] = ray_gap(rows, s, x, y, z), math.sqrt(rows[3, s])
    return gaps, nearest, depths


@kernel
def locate(evidence: Evidence, view: int, spheres: Floats) -> Bytes:
    """Whether each sphere's centre is unseen, outside the mask, where that is unknown, or in it."""
    camera, (left, top, columns, rows, cell, at) = evidence.cameras[view], evidence.boxes[view]
    places, masks, per_cell = np.zeros(len(spheres), np.uint8), evidence.masks, 1 / cell
    us, vs = project_rows(camera, spheres)
    for s in range(len(spheres)):
        u, v = us[s], vs[s]
        if (u >= 0) & (u < camera.width - 1) & (v >= 0) & (v < camera.height - 1):
            x, row = (u - left) * per_cell + 0.5, (v - top) * per_cell + 0.5
            in_box = (x >= 0) & (x < columns) & (row >= 0) & (row < rows)
            grade = masks[np.uint64(at + int(row) * columns + int(x))] if in_box else BACKGROUND
            known = IN_MASK if grade == PERSON else OUT_OF_MASK
            places[s] = IN_UNKNOWN if BACKGROUND < grade < PERSON else known
    return places


@kernel
def pull_to_silhouettes(
    evidence: Evidence,
    spheres: Floats,
    scale: float,
    stride: int,
    residuals: Floats,
    bone_residuals: Floats,
) -> tuple[Floats, Bytes]:
    """Add the residuals of every `stride`th ray to `residuals`, and each sphere's energy to
    `bone_residuals`.

    Returns the statistics (V, `VIEW_STATS`), and where each sphere lies (V, S).
    """
    view_stats = np.zeros((len(evidence.cameras), VIEW_STATS))
    all_places = np.empty((len(evidence.cameras), len(spheres)), np.uint8)
    for view, stats in enumerate(view_stats):
        rays = evidence.rays[evidence.starts[view] : evidence.starts[view + 1]]
        rows, places = seen_from(evidence.origins[view], spheres), locate(evidence, view, spheres)
        for s in range(len(spheres)):
            all_places[view, s] = places[s]
        view_weight = evidence.weights[view] * evidence.spacing * stride
        stats[RAYS] = (len(rays) + stride - 1) // stride
        for r in range(0, len(rays), stride):
            ray = rays[r]
            s = _nearest_sphere(rows, ray[0], ray[1], ray[2])
            x, y, z, distance = off_ray(rows, s, ray)
            outward = x * ray[NORMAL] + y * ray[NORMAL + 1] + z * ray[NORMAL + 2]
            if places[s] == OUT_OF_MASK and outward > 0 and distance < spheres[s, 3]:
                # The centre has crossed the outline, so the way back is against the normal.
                x, y, z, distance = (
                    -float(ray[NORMAL]),
                    -float(ray[NORMAL + 1]),
                    -float(ray[NORMAL + 2]),
                    -outward * distance,
                )
            gap = distance - spheres[s, 3]
            loss, firmness = cauchy(min(gap, evidence.reach, ray[CLAIMED]), scale)
            trust = ray[ATTRACTS] if gap > 0 else ray[REPELS]
            weight = view_weight * trust
            stats[ENERGY] += weight * loss
            if gap > ray[CLAIMED]:
                stats[RAYS] -= 1
                continue
            stats[MISFITS] += trust * (abs(gap) > _MISFIT_M)
            stats[STRANGERS] += trust * (gap > _STRANGER_M)
            if gap < evidence.reach:
                bone_residuals[s] += weight * loss
                add_residual(residuals, s, (x, y, z, -1.0), gap, weight * firmness)
        weight = evidence.weights[view] * SPHERE_WORTH_M
        stats[SEEN] = np.count_nonzero(places)
        for s in range(len(spheres)):
            if places[s] != OUT_OF_MASK:
                continue
            stats[OUTSIDE] += 1
            if not len(rays):
                continue
            x, y, z, distance = off_ray(rows, s, rays[_nearest_ray(rows, s, rays)])
            # The ray is only a sample of the outline, which may pass closer.
            distance = math.sqrt(max(distance**2 - 0.1 * evidence.spacing**2, 0.0))
            gap = distance + min(distance, spheres[s, 3])
            loss, firmness = cauchy(gap, 1.5 * scale)
            stats[ENERGY] += weight * loss
            bone_residuals[s] += weight * loss
            add_residual(residuals, s, (x, y, z, 0.0), gap, weight * firmness)
    return view_stats, all_places
