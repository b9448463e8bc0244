"""The sky and the floor behind an avatar, and its soft shadow on that floor."""

import numpy as np

from foundation.arrays import Bytes, Singles
from kernels.jit import kernel

_f = np.float32
_TILE_M, _SEAM_M = 0.5, 0.006
_POOL_M, _HAZE_M = 2.3, 7.0
# Less than one level of noise hides the steps of a slow gradient on a large screen.
_DITHER = np.random.default_rng(0).random(4096).astype(np.float32)


@kernel
def _seam(position: np.float32, blur: np.float32) -> np.float32:
    """How much of a pixel that spans `blur` metres lies on a seam between two tiles."""
    tiles = position * _f(1 / _TILE_M)
    gap, width = abs(tiles - np.floor(tiles + _f(0.5))) * _f(_TILE_M), blur + _f(_SEAM_M)
    return max(_f(1) - gap / width, _f(0)) * _f(_SEAM_M) / width


@kernel
def paint_scenery(
    to_rays: Singles, origin: Singles, pool: Singles, colours: Singles, image: Bytes
) -> None:
    """Fill `image` (rows, columns, 3) as a level camera at `origin` (3) sees an endless floor.

    `to_rays` (3, 3) takes (column, row, 1) to a world direction. `pool` (2) is the middle of the
    light. `colours` (5, 3) are of the zenith, the horizon, the floor, the light and the seams.
    """
    rows, columns, _ = image.shape
    # Each pixel's shares of the colours other than the horizon's.
    shares = np.zeros((4, columns), np.float32)
    side = np.linspace(-1, 1, columns).astype(np.float32) ** 2
    tints, line = colours - colours[1], np.empty((3, columns), np.uint8)
    for row in range(rows):
        start = to_rays[:, 1] * _f(row) + to_rays[:, 2]
        if start[2] > -1e-4:
            height = _f(1) - np.exp(_f(-4.5) * start[2])
            shares[0], shares[1:] = height + (_f(1) - height) * _f(0.55) * side, 0
        else:
            reach = -origin[2] / start[2]
            x0, y0 = origin[0] + reach * start[0], origin[1] + reach * start[1]
            dx, dy = reach * to_rays[0, 0], reach * to_rays[1, 0]
            # A pixel spans much more of the floor in depth than across.
            across = np.hypot(dx, dy)
            deep = reach / origin[2]
            blur_x = across * (_f(1) + deep * abs(start[0]))
            blur_y = across * (_f(1) + deep * abs(start[1]))
            for column in range(columns):
                x, y = x0 + dx * _f(column), y0 + dy * _f(column)
                away = (x - pool[0]) * (x - pool[0]) + (y - pool[1]) * (y - pool[1])
                near = _f(1) / (_f(1) + away * _f(_HAZE_M**-2))
                light = _f(1) / (_f(1) + away * away * _f(_POOL_M**-4))
                seam = max(_seam(x, blur_x), _seam(y, blur_y)) * near * near
                shares[0, column] = (_f(1) - near) * _f(0.55) * side[column]
                shares[1, column] = near * (_f(1) - light) * (_f(1) - seam)
                shares[2, column] = near * light * (_f(1) - seam)
                shares[3, column] = seam
        noise = _DITHER[row * 37 % 2048 :]
        for i in range(3):
            base, sky, floor = colours[1, i], tints[0, i], tints[2, i]
            lit, seams = tints[3, i], tints[4, i]
            for column in range(columns):
                value = base + sky * shares[0, column] + floor * shares[1, column]
                value += lit * shares[2, column] + seams * shares[3, column]
                line[i, column] = np.int32(min(max(value + noise[column & 2047], _f(0)), _f(255)))
        pixels = image[row].reshape(-1)
        for column in range(columns):
            for i in range(3):
                pixels[3 * column + i] = line[i, column]


@kernel
def floor_light(spheres: Singles, xs: Singles, ys: Singles) -> Bytes:
    """The share of the sky's light, of 255, that passes spheres (N, 4) to a grid (ys, xs).

    A sphere hides r² z / d³ of a level floor's sky, so the shadow is dark and tight under a foot
    that stands, and fades as the foot lifts. It is made to vanish at the grid's edge.
    """
    light, hidden = np.empty((len(ys), len(xs)), np.uint8), np.empty(len(xs), np.float32)
    edge_x = _f(1) - np.linspace(-1, 1, len(xs)).astype(np.float32) ** 2
    for row, y in enumerate(ys):
        hidden[:] = 0
        for s in range(len(spheres)):
            x, z, radius = spheres[s, 0], max(spheres[s, 2], spheres[s, 3]), spheres[s, 3]
            rest, size = (y - spheres[s, 1]) ** 2 + z * z, radius * radius * z
            for column in range(len(xs)):
                square = (xs[column] - x) * (xs[column] - x) + rest
                hidden[column] += size / (square * np.sqrt(square))
        edge_y = _f(1) - _f(2 * row / (len(ys) - 1) - 1) ** 2
        for column in range(len(xs)):
            dark = hidden[column] / (hidden[column] + _f(0.34)) * edge_x[column] * edge_y
            light[row, column] = np.int32(_f(255.5) - _f(225) * dark)
    return light
