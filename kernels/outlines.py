"""Outlines of silhouettes as rays in the world."""

import math

import numpy as np

from kernels.jit import Ints, Longs, Records, Singles, kernel
from kernels.projection import pixel_ray

# OpenCV's contours run through the centres of the outermost pixels.
_TO_THE_EDGE_PX = 0.45


@kernel
def outline_rays(camera: Records, points: Ints, ends: Longs, spacing_px: float) -> Singles:
    """(N, 6): unit rays that graze the person, each with its outward normal.

    `points` (M, 2) are closed contours one after another, which stop at `ends`. Where the picture
    cuts the person off there is no outline.
    """
    lens = camera[0]
    rays, count, start = np.empty((int(len(points) / spacing_px) + len(ends), 6), np.float32), 0, 0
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
                    rays[count, axis], rays[count, 3 + axis] = ray[axis], normal[axis] / size
                count += 1
    return rays[:count]
