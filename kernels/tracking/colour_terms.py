"""Using colour where outlines say nothing, such as for a forearm across the chest.

The person's colours are sorted into a few classes. A patch of one class should show a sphere that
has been seen in that class.
"""

import math

import numpy as np

from foundation.arrays import Bools, Bytes, Floats, Ints, Records, Singles
from kernels.jit import kernel
from kernels.keying.comparison import Planes
from kernels.projection import pixel_ray
from kernels.tracking.normal_equations import add_residual
from kernels.tracking.silhouette_terms import (
    NUMBER_BITS,
    Evidence,
    cauchy,
    off_ray,
    ranked,
    ray_gap,
    seen_from,
)

_f = np.float32
_NO_SPHERE = 2**31 - 1
# Light changes luma far more than it changes hue, so luma counts for little.
_LUMA_WEIGHT = 0.11
# A patch weighs as much as this length of outline.
_PATCH_WORTH_M = 0.009
_PATCH_REACH_M = 0.12
_PATCH_SCALE_M = 0.03
UNCLASSED = -1
# A patch is its ray's direction, and then its class.
PATCH_CLASS, PATCH_COLUMNS = 3, 4


@kernel
def sample_colours(planes: Planes, mask: Bytes, left: int, top: int, step: int) -> Singles:
    """Hue and brightness (rows, columns, 3) every `step` pixels of a crop; NaN off its mask."""
    luma, u, v = planes
    rim = max(step // 3, 2)
    colours = np.full((mask.shape[0] // step, mask.shape[1] // step, 3), np.nan, np.float32)
    for row in range(1, len(colours)):
        for column in range(1, colours.shape[1]):
            y, x = row * step, column * step
            if (
                mask[y - rim, x]
                and mask[y + rim - 1, x]
                and mask[y, x - rim]
                and mask[y, x + rim - 1]
            ):
                y, x = y + top, x + left
                light = luma[y, x] + 20.0
                colours[row, column, 0] = (u[y // 2, x // 2] - 128.0) / light
                colours[row, column, 1] = (v[y // 2, x // 2] - 128.0) / light
                colours[row, column, 2] = _LUMA_WEIGHT * math.log(light)
    return colours


@kernel
def _classify(colours: Singles, palette: Floats, tolerance: float) -> Ints:
    classes = np.full(colours.shape[:2], UNCLASSED, np.int32)
    for row in range(len(colours)):
        for column in range(colours.shape[1]):
            colour, best = colours[row, column], tolerance**2
            for number in range(0 if np.isnan(colour[0]) else len(palette)):
                distance = 0.0
                for axis in range(3):
                    distance += (colour[axis] - palette[number, axis]) ** 2
                if distance < best:
                    classes[row, column], best = number, distance
    return classes


@kernel
def telling_patches(
    camera: Records,
    colours: Singles,
    palette: Floats,
    tolerance: float,
    left: int,
    top: int,
    step: int,
) -> Singles:
    """(N, 4) of ray and class: the samples beside a change of class, and a few of the others."""
    classes = _classify(colours, palette, tolerance)
    patches, count = np.empty((classes.size, PATCH_COLUMNS), np.float32), 0
    for row in range(1, len(classes) - 1):
        for column in range(1, classes.shape[1] - 1):
            own, same, other = classes[row, column], 0, 0
            if own == UNCLASSED:
                continue
            for down, right in ((0, 1), (1, 0), (0, -1), (-1, 0)):
                near = classes[row + down, column + right]
                same += near == own
                other += near != own and near != UNCLASSED
            # A lone sample is a mixture of its neighbours, or a button.
            if same and (other or (row % 4 == 0 and column % 3 == 0)):
                x, y, z = pixel_ray(camera[0], float(left + column * step), float(top + row * step))
                (
                    patches[count, 0],
                    patches[count, 1],
                    patches[count, 2],
                    patches[count, PATCH_CLASS],
                ) = (
                    x,
                    y,
                    z,
                    own,
                )
                count += 1
    return patches[:count]


@kernel
def _front_sphere(rows: Singles, x: np.float32, y: np.float32, z: np.float32) -> int:
    """The first sphere that a ray meets, or -1."""
    best = np.int32(_NO_SPHERE)
    for s in range(rows.shape[1]):
        along = rows[0, s] * x + rows[1, s] * y + rows[2, s] * z
        inside = rows[4, s] * rows[4, s] - (rows[3, s] - along * along)
        entry = ranked(max(along - np.sqrt(abs(inside)), _f(0)), s)
        best = min(best, entry if inside > 0 else np.int32(_NO_SPHERE))
    return -1 if best == _NO_SPHERE else int(best & NUMBER_BITS)


@kernel
def _nearest_wearing(rows: Singles, part_colours: Ints, bit: int, patch: Singles) -> int:
    best, x, y, z = np.int32(_NO_SPHERE), patch[0], patch[1], patch[2]
    for s in range(rows.shape[1]):
        key = ranked(ray_gap(rows, s, x, y, z), s)
        best = min(best, key if part_colours[s] & bit else np.int32(_NO_SPHERE))
    return -1 if best == _NO_SPHERE else int(best & NUMBER_BITS)


@kernel
def pull_to_colours(
    evidence: Evidence,
    part_colours: Ints,
    spheres: Floats,
    stride: int,
    residuals: Floats,
    bone_residuals: Floats,
) -> float:
    """`part_colours` has each sphere's classes as bits. Returns the energy."""
    energy = 0.0
    for view, origin in enumerate(evidence.origins):
        patches = evidence.patches[evidence.patch_starts[view] : evidence.patch_starts[view + 1]]
        if not len(patches):
            continue
        rows, weight = (
            seen_from(origin, spheres),
            evidence.weights[view] * _PATCH_WORTH_M * stride,
        )
        for patch in patches[::stride]:
            bit, front = (
                1 << int(patch[PATCH_CLASS]),
                _front_sphere(rows, patch[0], patch[1], patch[2]),
            )
            if front < 0 or part_colours[front] & bit:
                continue
            wanted = _nearest_wearing(rows, part_colours, bit, patch)
            if wanted < 0:
                continue
            # Either a sphere of this colour must come to the ray, or the one in front must leave.
            x, y, z, distance = off_ray(rows, wanted, patch)
            s, gap = wanted, distance - spheres[wanted, 3]
            if gap <= 0:
                x, y, z, distance = off_ray(rows, front, patch)
                s, gap = front, distance - spheres[front, 3]
            loss, firmness = cauchy(min(abs(gap), _PATCH_REACH_M), _PATCH_SCALE_M)
            energy += weight * loss
            if -0.05 < gap < _PATCH_REACH_M:
                bone_residuals[s] += weight * loss
                add_residual(residuals, s, (x, y, z, 0.0), gap, weight * firmness)
    return energy


@kernel
def count_colours(evidence: Evidence, spheres: Floats, is_arm: Bools, counts: Floats) -> None:
    """Add to `counts` (S, classes) the patches where no arm overlaps the rest of the body."""
    for view, origin in enumerate(evidence.origins):
        rows = seen_from(origin, spheres)
        for patch in evidence.patches[
            evidence.patch_starts[view] : evidence.patch_starts[view + 1]
        ]:
            x, y, z = patch[0], patch[1], patch[2]
            front, rivals = _front_sphere(rows, x, y, z), 0
            if front < 0:
                continue
            for s in range(len(spheres)):
                rivals += (is_arm[s] != is_arm[front]) & (ray_gap(rows, s, x, y, z) < _f(0.02))
            counts[front, int(patch[PATCH_CLASS])] += rivals == 0
