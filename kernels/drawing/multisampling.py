"""Lit triangles with smooth edges: two rows of two samples to a pixel.

The rows are shifted a quarter step each way, so the upright edges of a person get four levels.
A sample is one integer that holds its depth above its red, green and blue. The nearer of two is
then the smaller, and one addition moves all four fields to the next pixel.
"""

import math

import numpy as np

from foundation.arrays import Bytes, Floats, Ints, Longs
from kernels.jit import kernel

# Rows of samples are drawn in bands, so that they stay in the processor's cache.
_BAND = 32
_FIELD_BITS, _FRACTION_BITS = 14, 6
# Rounded steps drift, so every field keeps clear of its ends, where it would spill into the next.
_COLOUR_MARGIN, _DEPTH_MARGIN = 3.0, 1 << 13
_DEPTH_RANGE = (1 << 21) - 2 * _DEPTH_MARGIN
_WHOLE_COLOURS = 255 | 255 << _FIELD_BITS | 255 << 2 * _FIELD_BITS
_COUNTED, _EMPTY = 1 << 3 * _FIELD_BITS, np.iinfo(np.int64).max


@kernel
def soft_light(normals: Floats, colours: Floats, eye_axes: Floats) -> Floats:
    """Colours (N, 3) as lit by the sky, a broad lamp over the viewer's shoulder and a rim light.

    `eye_axes` (3, 3) is the camera's rotation. Its rows point right, down and ahead.
    """
    lit = np.empty_like(normals)
    for n in range(len(normals)):
        x, y, z = normals[n, 0], normals[n, 1], normals[n, 2]
        scale = 1 / max(math.sqrt(x * x + y * y + z * z), 1e-9)
        right = scale * (eye_axes[0, 0] * x + eye_axes[0, 1] * y + eye_axes[0, 2] * z)
        up = -scale * (eye_axes[1, 0] * x + eye_axes[1, 1] * y + eye_axes[1, 2] * z)
        facing = -scale * (eye_axes[2, 0] * x + eye_axes[2, 1] * y + eye_axes[2, 2] * z)
        # The lamp wraps a little way round, as a soft box does.
        lamp = max((-0.48 * right + 0.5 * up + 0.72 * facing + 0.3) / 1.3, 0.0)
        sky = 0.5 + 0.5 * scale * z
        rim = min(1 - facing, 1.0) ** 2 * min(max(0.3 + 0.8 * right + 0.4 * up, 0.0), 1.0)
        for i, (warm, cool) in enumerate(((0.6, 0.4), (0.57, 0.4), (0.52, 0.45))):
            light = warm * lamp + cool + 0.1 * sky + 0.25 * rim
            lit[n, i] = min(colours[n, i] * light + 26 * rim + 7 * lamp**4, 255.0)
    return lit


@kernel
def _fields(points: Floats, colours: Floats) -> Floats:
    """Each vertex's four fields (N, 4). Inverse depth is what varies evenly across a picture."""
    nearest, farthest = 0.0, np.inf
    for depth in points[:, 2]:
        if depth > 0:
            nearest, farthest = max(nearest, 1 / depth), min(farthest, 1 / depth)
    per_depth = _DEPTH_RANGE / max(nearest - farthest, 1e-9)
    fields = np.empty((len(points), 4))
    for n in range(len(points)):
        fields[n, 0] = _DEPTH_MARGIN + (nearest - 1 / points[n, 2]) * per_depth
        for i in range(3):
            colour = min(max(colours[n, i], _COLOUR_MARGIN), 255 - _COLOUR_MARGIN)
            fields[n, i + 1] = (colour + 0.5) * (1 << _FRACTION_BITS)
    return fields


@kernel
def _packed(depth: float, red: float, green: float, blue: float) -> int:
    """A sample, or a step between samples. A sum of these is right if each field ends in range."""
    value = np.int64(np.rint(depth))
    for colour in (red, green, blue):
        value = (value << _FIELD_BITS) + np.int64(np.rint(colour))
    return int(value)


@kernel
def _visible(points: Floats, faces: Ints, winding: float, rows: int, columns: int) -> Ints:
    """(M, 5) for each face to draw: its corners from the top down, and its range of sample rows."""
    found, count = np.empty((len(faces), 5), np.int32), 0
    for face in range(len(faces)):
        a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
        ax, bx, cx = points[a, 0], points[b, 0], points[c, 0]
        area = (bx - ax) * (points[c, 1] - points[a, 1]) - (points[b, 1] - points[a, 1]) * (cx - ax)
        if not -1e12 < winding * area < -1e-4 or max(ax, bx, cx) < -1 or min(ax, bx, cx) > columns:
            continue
        a, b = (b, a) if points[b, 1] < points[a, 1] else (a, b)
        b, c = (c, b) if points[c, 1] < points[b, 1] else (b, c)
        a, b = (b, a) if points[b, 1] < points[a, 1] else (a, b)
        top = math.ceil(max(points[a, 1], 0.0))
        bottom = math.ceil(min(points[c, 1], float(rows)))
        if top < bottom:
            for slot, value in enumerate((np.int64(a), np.int64(b), np.int64(c), top, bottom)):
                found[count, slot] = value
            count += 1
    return found[:count]


@kernel
def _by_band(faces: Ints, bands: int) -> tuple[Ints, Longs]:
    """The faces that reach into each band, one band after another, and where each band starts."""
    starts = np.zeros(bands + 2, np.int64)
    for face in range(len(faces)):
        for band in range(faces[face, 3] // _BAND, (faces[face, 4] - 1) // _BAND + 1):
            starts[band + 2] += 1
    starts = np.cumsum(starts)
    listed = np.empty((starts[-1], 5), np.int32)
    for face in range(len(faces)):
        for band in range(faces[face, 3] // _BAND, (faces[face, 4] - 1) // _BAND + 1):
            for slot in range(5):
                listed[starts[band + 1], slot] = faces[face, slot]
            starts[band + 1] += 1
    return listed, starts


@kernel
def _fill_band(
    points: Floats, fields: Floats, faces: Ints, first: int, samples: Longs
) -> tuple[int, int]:
    """Draw into `samples`, whose top is sample row `first`. Gives the range of columns used."""
    columns, last = samples.shape[1], first + len(samples)
    leftmost, rightmost = columns, 0
    for face in range(len(faces)):
        a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
        ax, ay = points[a, 0], points[a, 1]
        bx, by = points[b, 0] - ax, points[b, 1] - ay
        cx, cy = points[c, 0] - ax, points[c, 1] - ay
        per_area = 1 / (bx * cy - by * cx)
        long, upper, lower = cx / cy, bx / max(by, 1e-12), (cx - bx) / max(cy - by, 1e-12)
        z0, r0, g0, b0 = fields[a, 0], fields[a, 1], fields[a, 2], fields[a, 3]
        zx, zy = _slopes(fields[b, 0] - z0, fields[c, 0] - z0, bx, by, cx, cy, per_area)
        rx, ry = _slopes(fields[b, 1] - r0, fields[c, 1] - r0, bx, by, cx, cy, per_area)
        gx, gy = _slopes(fields[b, 2] - g0, fields[c, 2] - g0, bx, by, cx, cy, per_area)
        ux, uy = _slopes(fields[b, 3] - b0, fields[c, 3] - b0, bx, by, cx, cy, per_area)
        top, bottom = max(faces[face, 3], first), min(faces[face, 4], last)
        y = top - ay
        anchor = int(ax + long * y)
        x = anchor - ax
        depth, red = z0 + zx * x + zy * y, r0 + rx * x + ry * y
        start = _packed(depth, red, g0 + gx * x + gy * y, b0 + ux * x + uy * y)
        across, quarter = _packed(zx, rx, gx, ux), _packed(zx / 4, rx / 4, gx / 4, ux / 4)
        down = _packed(zy, ry, gy, uy)
        for row in range(top, bottom):
            shift, line = 2 * (row & 1) - 1, np.uint64(row - first)
            y, origin = row - ay, ax - shift / 4
            one, other = long * y, bx + (upper if y < by else lower) * (y - by)
            left = min(max(math.ceil(origin + min(one, other) - 1e-9), 0), columns)
            right = min(math.floor(origin + max(one, other) + 1e-9) + 1, columns)
            value = start + (row - top) * down + (left - anchor) * across + shift * quarter
            leftmost, rightmost = min(leftmost, left), max(rightmost, right)
            for column in range(np.uint64(left), np.uint64(max(right, left))):
                samples[line, column] = min(samples[line, column], value)
                value += across
    return leftmost, rightmost


@kernel
def _slopes(
    to_b: float, to_c: float, bx: float, by: float, cx: float, cy: float, per_area: float
) -> tuple[float, float]:
    """How a field changes along a row and down a column, from its changes to two corners."""
    return (to_b * cy - to_c * by) * per_area, (to_c * bx - to_b * cx) * per_area


@kernel
def _blend_row(samples: Longs, left: int, right: int, opacity: float, pixels: Bytes) -> None:
    """Average each pixel's samples (2, 2 × columns) over the picture's row, and empty them."""
    weight, first = round(256 * opacity), np.uint64(left)
    upper, lower = samples[0].reshape(-1, 2), samples[1].reshape(-1, 2)
    for x in range(first, np.uint64(max(right, left))):
        four = upper[x, 0], upper[x, 1], lower[x, 0], lower[x, 1]
        if four[0] & four[1] & four[2] & four[3] == _EMPTY:
            continue
        upper[x, 0] = upper[x, 1] = lower[x, 0] = lower[x, 1] = _EMPTY
        # With the depth and the fractions masked off, the colours and a count add up side by side.
        total = 0
        for value in four:
            total += ((value >> _FRACTION_BITS & _WHOLE_COLOURS) + _COUNTED) * (value != _EMPTY)
        behind = 1024 - weight * (total >> 3 * _FIELD_BITS)
        for i in range(3):
            drawn = total >> (2 - i) * _FIELD_BITS & 1023
            pixels[x, i] = (weight * drawn + behind * pixels[x, i] + 512) >> 10


@kernel
def draw_smooth(
    points: Floats, faces: Ints, colours: Floats, winding: float, opacity: float, image: Bytes
) -> None:
    """Blend the triangles that face the camera into `image` (rows, columns, 3), nearest in front.

    `points` (N, 3) are column, row and depth; a triangle with a NaN corner is left out. `colours`
    (N, 3) run from 0 to 255. `winding` is 1, or -1 for a camera that mirrors.
    """
    rows, columns, fine = 2 * image.shape[0], 2 * image.shape[1], 2 * points + 0.5
    fields, visible = _fields(points, colours), _visible(fine, faces, winding, rows, columns)
    samples, bands = np.full((_BAND, columns), _EMPTY), -(-rows // _BAND)
    listed, starts = _by_band(visible, bands)
    for band in range(bands):
        own, top = listed[starts[band] : starts[band + 1]], band * _BAND
        left, right = _fill_band(fine, fields, own, top, samples)
        for row in range(0, min(_BAND, rows - top) if left < right else 0, 2):
            pixels = image[(top + row) // 2]
            _blend_row(samples[row : row + 2], left // 2, (right + 1) // 2, opacity, pixels)
