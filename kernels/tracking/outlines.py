"""Outlines of silhouettes as rays in the world."""

import math

import numpy as np

from foundation.arrays import Bytes, Ints, Longs, Records, Singles
from kernels.grades import BACKGROUND, LIKELY, UNLIKELY
from kernels.jit import kernel
from kernels.projection import pixel_ray
from kernels.runs import changes

# Contours run through the centres of the outermost pixels.
_TO_THE_EDGE_PX = 0.45
# A ray's columns: its direction, its outward normal, and how firmly it draws the body out to it
# and keeps the body within it. The first needs sure person inside it, and the second sure
# backdrop outside it. `CLAIMED` is how near the ray is to something else that may have cast it.
NORMAL, ATTRACTS, REPELS, CLAIMED, RAY_COLUMNS = 3, 6, 7, 8, 9
UNCLAIMED_M = 9.0
_GUESS_WEIGHT = 0.1
_BESIDE_PX = 2.5


@kernel
def contours(mask: Bytes) -> tuple[Ints, Longs]:
    """The points (N, 2) of `cv2.findContours`, and where each contour ends, at a third of its cost.

    It walks along the cracks between pixels, with the outside on its right.
    """
    rows, columns = mask.shape
    edges = changes(mask, 1, 255, 1)
    most = 2 * (len(edges) + len(changes(mask, 1, 255, columns)) + rows + columns)
    points, ends = np.empty((most, 2), np.int32), np.empty(len(edges) + rows, np.int64)
    passed, count, found = np.zeros(mask.shape, np.bool_), 0, 0

    def is_set(row: int, x: int) -> bool:
        return 0 <= row < rows and 0 <= x < columns and mask[np.uint64(row), np.uint64(x)] > 0

    for edge in range(len(edges) + rows):
        # A row can also begin inside, with no change from the row before.
        row, x = (
            divmod(np.int64(edges[edge]), columns) if edge < len(edges) else (edge - len(edges), 0)
        )
        if passed[row, x] or not is_set(row, x) or is_set(row, x - 1):
            continue
        down, right, first = 1, 0, count
        while not (down == 1 and passed[row, x]):
            passed[row, x] |= down == 1
            if is_set(row + down + right, x + right - down):
                row, x, down, right = row + down + right, x + right - down, right, -down
            elif is_set(row + down, x + right):
                row, x = row + down, x + right
            else:
                down, right = -right, down
                continue
            points[count, 0], points[count, 1] = x, row
            count += 1
        if count > first:
            ends[found], found = count, found + 1
    return points[:count], ends[:found]


@kernel
def outline_rays(
    camera: Records, mask: Bytes, grades: Bytes, left: int, top: int, spacing_px: float, most: int
) -> Singles:
    """(N, `RAY_COLUMNS`): unit rays that graze the person, with normals and weights.

    `mask` and its `grades` start at (`left`, `top`). Where the picture cuts the person off there
    is no outline.
    """
    lens, (points, ends) = camera[0], contours(mask)
    rows, columns = mask.shape

    def grade_at(u: float, v: float) -> int:
        row, x = round(v) - top, round(u) - left
        return grades[row, x] if 0 <= row < rows and 0 <= x < columns else BACKGROUND

    for at in range(len(points)):
        points[at, 0] += left
        points[at, 1] += top
    spacing_px = max(spacing_px, len(points) / most, 1.0)
    rays = np.empty((int(len(points) / spacing_px) + len(ends), RAY_COLUMNS), np.float32)
    count = start = 0
    reach = max(int(0.4 * spacing_px), 2)
    for end in ends:
        contour, start = points[start:end], end
        length = len(contour)
        samples = int(length / spacing_px)
        for sample in range(samples if samples > 3 else 0):
            at = sample * length // samples
            before, here, after = contour[at - 1], contour[at], contour[(at + 1) % length]
            if not (0 < here[0] < lens.width - 1 and 0 < here[1] < lens.height - 1):
                continue
            behind, ahead = contour[(at - reach) % length], contour[(at + reach) % length]
            along_u, along_v = ahead[0] - behind[0], ahead[1] - behind[1]
            span = math.hypot(along_u, along_v)
            if span == 0:
                continue
            along_u, along_v = along_u / span, along_v / span
            u = (before[0] + here[0] + after[0]) / 3 - _TO_THE_EDGE_PX * along_v
            v = (before[1] + here[1] + after[1]) / 3 + _TO_THE_EDGE_PX * along_u
            ray, next_ray = pixel_ray(lens, u, v), pixel_ray(lens, u + 4 * along_u, v + 4 * along_v)
            normal = (
                ray[1] * next_ray[2] - ray[2] * next_ray[1],
                ray[2] * next_ray[0] - ray[0] * next_ray[2],
                ray[0] * next_ray[1] - ray[1] * next_ray[0],
            )
            size = math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2)
            if size > 0:
                for axis in range(3):
                    rays[count, axis], rays[count, NORMAL + axis] = ray[axis], normal[axis] / size
                out_u, out_v = -_BESIDE_PX * along_v, _BESIDE_PX * along_u
                sure_inside = grade_at(u - out_u, v - out_v) != LIKELY
                sure_outside = grade_at(u + out_u, v + out_v) != UNLIKELY
                rays[count, ATTRACTS] = 1.0 if sure_inside else _GUESS_WEIGHT
                rays[count, REPELS] = 1.0 if sure_outside else _GUESS_WEIGHT
                rays[count, CLAIMED] = UNCLAIMED_M
                count += 1
    return rays[:count]
