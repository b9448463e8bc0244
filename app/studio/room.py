"""A furnished rectangular room, and tracing a camera's rays into it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Self

import cv2
import numpy as np

from app.studio.textures import TEXELS_PER_M, floor_texture, shelf_texture, wall_texture
from calibration.camera import Camera
from foundation.arrays import Bytes, Floats, Singles

# Surfaces 0 to 3 are the walls at +X, +Y, -X and -Y.
FURNITURE, FLOOR = 4, 5
# The atlas has a strip for each wall, one for the furniture, and then the floor.
_WIDTH, _STRIP = 14 * TEXELS_PER_M, 4 * TEXELS_PER_M
_MIP_LEVELS = 4


@dataclass(frozen=True, eq=False)
class Hits:
    """For each pixel: the world point (3) that it shows, its surface, and its unlit BGR colour."""

    points: Singles
    surfaces: Bytes
    colours: Singles


@dataclass(frozen=True, eq=False)
class Room:
    """`half_m` (2) reaches from the origin to the walls. `boxes` (N, 2, 3) are the furniture."""

    half_m: Floats
    boxes: Floats
    atlas: Bytes
    floor_colour: Floats
    wall_colour: Floats

    @classmethod
    def random(cls, rng: np.random.Generator) -> Self:
        half_m = rng.uniform(5.8, 6.6, 2)
        floor = floor_texture(rng, (_WIDTH, _WIDTH))
        colour = rng.uniform(150, 205) + rng.normal(0, 9, 3)
        walls = [
            wall_texture(rng, (_STRIP, _WIDTH), colour * rng.uniform(0.9, 1.05)) for _ in range(4)
        ]
        boxes = []
        for wall in [0, 1, 2, 3] * 4:
            along, width, depth = rng.uniform((-5.0, 0.3, 0.3), (5.0, 0.9, 0.6))
            height = rng.uniform(1.5, 2.1) if rng.random() < 0.2 else rng.uniform(0.4, 1.0)
            corners = np.array([[half_m[wall % 2] - depth, along - width, 0.0]] * 2)
            corners[1] += depth, 2 * width, height
            corners[:, 0] *= 1 if wall < 2 else -1
            boxes.append(np.sort(corners[:, [wall % 2, 1 - wall % 2, 2]], axis=0))
        atlas = np.concatenate([*walls, shelf_texture(rng, (_STRIP, _WIDTH)), floor])
        return cls(half_m, np.array(boxes), atlas, floor.mean(axis=(0, 1)), colour)

    def wall_towards(self, direction: Floats) -> tuple[int, float]:
        """The wall that a direction (2) from the origin meets, and the other coordinate there."""
        axis = int(np.argmax(np.abs(direction) / self.half_m))
        along = direction[1 - axis] * self.half_m[axis] / abs(direction[axis])
        return axis + 2 * int(direction[axis] < 0), float(along)

    def trace(self, camera: Camera, mirrored: bool = False) -> Hits:
        """What the camera sees; with `mirrored`, what it would see in a mirror on the floor."""
        flip = np.array([1, 1, -1 if mirrored else 1], np.float32)
        eye, rays = camera.position.astype(np.float32) * flip, _pixel_rays(camera) * flip
        rays[rays == 0] = 1e-9
        to_x, to_y = (
            (np.copysign(np.float32(self.half_m[a]), rays[..., a]) - eye[a]) / rays[..., a]
            for a in (0, 1)
        )
        depths = np.minimum(to_x, to_y)
        surfaces = np.where(to_x < to_y, 2 * (rays[..., 0] < 0), 1 + 2 * (rays[..., 1] < 0))
        if not mirrored:
            to_floor = eye[2] / np.maximum(-rays[..., 2], 1e-9)
            surfaces[to_floor < depths], depths = FLOOR, np.minimum(depths, to_floor)
        for box in self.boxes:
            part = _extent(camera, np.array(list(product(*box.T))) * flip)
            slabs = (box - eye).astype(np.float32)[:, None, None] / rays[part]
            enter, leave = np.minimum(*slabs).max(axis=2), np.maximum(*slabs).min(axis=2)
            hit = (enter > 0) & (enter < leave) & (enter < depths[part])
            surfaces[part][hit], depths[part][hit] = FURNITURE, enter[hit]
        points = eye + rays * depths[..., None]
        return Hits(points, surfaces.astype(np.uint8), self._colours(points, surfaces))

    def _colours(self, points: Singles, surfaces: np.ndarray) -> Singles:
        x, y, z = points.transpose(2, 0, 1) * TEXELS_PER_M
        along = np.where(surfaces == FURNITURE, x + y, np.where(surfaces % 2, x, y))
        columns = (along + _WIDTH / 2) % _WIDTH
        rows = np.where(surfaces == FLOOR, y + _WIDTH / 2, z.clip(2, _STRIP - 12))
        rows += surfaces.astype(np.float32) * _STRIP
        # A pixel that covers many texels takes a smaller picture, or the far floor would alias.
        texels = np.hypot(np.gradient(x, axis=0), np.gradient(y, axis=0))
        levels = np.log2(np.maximum(0.6 * texels, 1)).clip(0, _MIP_LEVELS - 1)
        colours = np.zeros(points.shape, np.float32)
        for level, atlas in enumerate(self._pyramid):
            maps = columns / 2**level, rows / 2**level
            sampled = cv2.remap(atlas, *maps, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
            colours += sampled * np.maximum(1 - np.abs(levels - level), 0)[..., None]
        return colours

    @cached_property
    def _pyramid(self) -> list[Bytes]:
        levels = [self.atlas]
        while len(levels) < _MIP_LEVELS:
            levels.append(cv2.pyrDown(levels[-1]))
        return levels


def _pixel_rays(camera: Camera) -> Singles:
    """(rows, columns, 3): exact on a coarse grid, and smooth enough to interpolate between."""
    width, height = camera.size
    columns, rows = (np.arange(-2, side + 8, 4) - 0.5 for side in camera.size)
    grid = np.stack(np.meshgrid(columns, rows), axis=-1)
    coarse = camera.rays(grid.reshape(-1, 2)).reshape(*grid.shape[:2], 3).astype(np.float32)
    return cv2.resize(coarse, None, fx=4, fy=4)[4 : 4 + height, 4 : 4 + width]


def _extent(camera: Camera, corners: Floats) -> tuple[slice, slice]:
    """The rows and columns that a box may cover, with a margin for its edges' curvature."""
    pixels = camera.project(corners)[:, :2]
    pixels = pixels[np.isfinite(pixels[:, 0])]
    if not len(pixels):
        return np.s_[:0, :0]
    left, top = np.clip(pixels.min(axis=0) - 6, 0, camera.size).astype(int)
    right, bottom = np.clip(pixels.max(axis=0) + 6, 0, camera.size).astype(int)
    return np.s_[top:bottom, left:right]
