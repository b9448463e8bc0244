"""Procedural pictures of floors, walls and shelves, in BGR at `TEXELS_PER_M`."""

import cv2
import numpy as np

from foundation.arrays import Bytes, Floats, Singles

TEXELS_PER_M = 64
Shape = tuple[int, int]


def mottle(rng: np.random.Generator, shape: Shape, across: float, down: float = 0.0) -> Singles:
    """Smooth noise (rows, columns, 1) of about unit spread, with blobs of this size in texels."""
    knots = rng.standard_normal((int(shape[0] / (down or across)) + 2, int(shape[1] / across) + 2))
    smooth = cv2.resize(knots.astype(np.float32), shape[::-1], interpolation=cv2.INTER_CUBIC)
    return smooth[..., None]


def paint(rng: np.random.Generator) -> Floats:
    """A colour for a thing in a room. Most are dull, and a few are loud."""
    return np.clip(rng.uniform(35, 215) + rng.normal(0, rng.choice([10, 25, 60]), 3), 10, 245)


def floor_texture(rng: np.random.Generator, shape: Shape) -> Bytes:
    """Grey tiles, grey carpet or wooden boards."""
    rows, columns = np.indices(shape)
    colour, kind = rng.uniform(100, 165) + rng.normal(0, 5, 3), rng.integers(3)
    if kind == 0:
        side = int(rng.integers(22, 44))
        shade = _slabs(rng, rows, columns, (side, side), 0.045) + 0.025 * mottle(rng, shape, 4)
    elif kind == 1:
        squares = (rows // 32 + columns // 32)[..., None] % 2 - 0.5
        shade = 1 + 0.07 * squares + 0.05 * mottle(rng, shape, 2) + 0.025 * mottle(rng, shape, 9)
    else:
        colour = rng.uniform(0.8, 1.15) * np.array([88, 128, 168]) + rng.normal(0, 5, 3)
        staggered = columns + rng.integers(100, size=shape[0])[rows // 10]
        shade = _slabs(rng, rows, staggered, (10, 100), 0.07) + 0.04 * mottle(rng, shape, 30, 2)
    return _bytes(colour * (shade + 0.03 * mottle(rng, shape, 90)))


def wall_texture(rng: np.random.Generator, shape: Shape, colour: Floats) -> Bytes:
    """A wall with doors, posters and a skirting board. Row 0 is at the floor."""
    wall = _bytes(colour * (1 + 0.035 * mottle(rng, shape, 70) + 0.015 * mottle(rng, shape, 3)))
    wall[:, :: rng.integers(60, 120)] = 0.8 * colour
    # The top rows stand for all that is higher, so they must have no pattern.
    wall[-24:] = 0.9 * colour
    wall[:7] = 0.45 * colour
    for left in rng.integers(shape[1] - 60, size=2):
        wall[:135, left : left + 60] = 0.5 * colour
        wall[:131, left + 4 : left + 56] = paint(rng)
    for _ in range(14):
        bottom, left = rng.integers(40, 150), rng.integers(shape[1] - 70)
        poster = wall[bottom : bottom + rng.integers(20, 65), left : left + rng.integers(18, 70)]
        poster[:] = paint(rng)
        inner = poster[2:-2, 2:-2]
        blobs = mottle(rng, inner.shape[:2], rng.uniform(5, 20), rng.uniform(2, 16))
        inner[:] = np.where(blobs > 0.3, paint(rng), paint(rng))
    return wall


def shelf_texture(rng: np.random.Generator, shape: Shape) -> Bytes:
    """Rows of boxes and books."""
    shelves = np.full((*shape, 3), 45, np.uint8)
    for bottom in range(0, shape[0], 24):
        shelves[bottom : bottom + 3] = (120, 140, 160)
        edges = np.cumsum(rng.integers(3, 26, shape[1] // 12))
        for left, right in zip(edges, edges[1:] - 1, strict=False):
            shelves[bottom + 3 : bottom + rng.integers(12, 24), left:right] = paint(rng)
    return shelves


def _slabs(
    rng: np.random.Generator, rows: np.ndarray, columns: np.ndarray, size: Shape, spread: float
) -> Floats:
    """Rectangles that each have their own shade, with dark joints between them."""
    down, across = rows // size[0], columns // size[1]
    shades = rng.normal(1, spread, (down.max() + 1, across.max() + 1))[down, across]
    joints = (rows % size[0] == 0) | (columns % size[1] == 0)
    return (shades - 0.22 * joints)[..., None]


def _bytes(image: np.ndarray) -> Bytes:
    return np.clip(image, 0, 255).astype(np.uint8)
