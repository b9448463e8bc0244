"""The rasteriser: triangles to shaded pictures, or to silhouettes with a bit for each pixel."""

import math

import numpy as np

from foundation.arrays import Bytes, Floats, Ints, Singles
from kernels.bits import Bits
from kernels.jit import kernel

_ALL = np.uint64(0xFFFF_FFFF_FFFF_FFFF)
# So that rounding leaves no crack between two triangles.
_OVERLAP_PX = 1e-9
# The top corner, the middle one, and the slopes of the long, the upper and the lower edge.
Edges = tuple[float, float, float, float, float, float, float]


@kernel
def _edges(points: Floats, a: int, b: int, c: int, rows: int) -> tuple[Edges, int, int]:
    """A triangle's edges, and the range of rows whose centres it crosses. None if it has a NaN."""
    a, b = (b, a) if points[b, 1] < points[a, 1] else (a, b)
    b, c = (c, b) if points[c, 1] < points[b, 1] else (b, c)
    a, b = (b, a) if points[b, 1] < points[a, 1] else (a, b)
    ax, ay, bx, by = points[a, 0], points[a, 1], points[b, 0], points[b, 1]
    cx, cy = points[c, 0], points[c, 1]
    sound = abs(ax) + abs(bx) + abs(cx) + abs(ay) + abs(by) + abs(cy) < 1e9
    top, bottom = (max(math.ceil(ay), 0), min(math.ceil(cy), rows)) if sound else (0, 0)
    if top >= bottom:
        return (ax, ay, bx, by, 0.0, 0.0, 0.0), 0, 0
    upper, lower = (bx - ax) / max(by - ay, 1e-12), (cx - bx) / max(cy - by, 1e-12)
    return (ax, ay, bx, by, (cx - ax) / (cy - ay), upper, lower), top, bottom


@kernel
def _span(edges: Edges, row: int, columns: int) -> tuple[int, int]:
    """The first and the last pixel of a row whose centres lie in the triangle."""
    ax, ay, bx, by, long, upper, lower = edges
    one, other = ax + long * (row - ay), bx + (upper if row < by else lower) * (row - by)
    left, right = min(one, other) - _OVERLAP_PX, max(one, other) + _OVERLAP_PX
    return max(math.ceil(left), 0), min(math.floor(right), columns - 1)


@kernel
def draw_triangles(
    points: Floats, faces: Ints, colours: Floats, image: Bytes, depths: Singles
) -> None:
    """Draw the triangles that face the camera, nearest in front, colours blended across each.

    `points` (N, 3) are column, row and depth; a triangle with a NaN corner is left out. `colours`
    is (N, channels) in 0 to 255, `image` (rows, columns, channels), and `depths` starts infinite.
    """
    rows, columns = depths.shape
    for face in range(len(faces)):
        a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
        ax, ay, bx, by = points[a, 0], points[a, 1], points[b, 0], points[b, 1]
        cx, cy = points[c, 0], points[c, 1]
        area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
        if not area < -1e-6:
            continue
        (edges, top, bottom), per_area = _edges(points, a, b, c, rows), 1 / area
        for row in range(top, bottom):
            left, right = _span(edges, row, columns)
            for x in range(left, right + 1):
                of_a = ((bx - x) * (cy - row) - (by - row) * (cx - x)) * per_area
                of_b = ((cx - x) * (ay - row) - (cy - row) * (ax - x)) * per_area
                of_c = 1 - of_a - of_b
                depth = of_a * points[a, 2] + of_b * points[b, 2] + of_c * points[c, 2]
                if depth < depths[row, x]:
                    depths[row, x] = depth
                    for i in range(image.shape[2]):
                        mixed = of_a * colours[a, i] + of_b * colours[b, i] + of_c * colours[c, i]
                        image[row, x, i] = min(mixed + 0.5, 255.0)


@kernel
def fill_triangles(points: Floats, faces: Ints, bits: Bits, columns: int) -> None:
    """Set the pixels in the triangles of `points` (N, 2), whichever way they face."""
    for face in range(len(faces)):
        a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
        edges, top, bottom = _edges(points, a, b, c, len(bits))
        for row in range(top, bottom):
            left, right = _span(edges, row, columns)
            if left <= right:
                span = _ALL << np.uint64(left & 63)
                for word in range(left >> 6, right >> 6):
                    bits[row, word] |= span
                    span = _ALL
                bits[row, right >> 6] |= span & _ALL >> np.uint64(63 - (right & 63))
