"""A spotlit chequered floor on which figures stand and cast shadows."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from analysis.body.drawing import cast_shadow
from analysis.body.skeleton import unit
from app.render.colours import CARD, rgb
from app.render.surfaces import Colour, Surface, draw_surface
from calibration.camera import Camera, Size
from foundation.arrays import Bytes, Floats

_NIGHT, _GLOW = np.array(rgb(CARD)), np.array([44, 58, 96])
_TILES = np.array([(92, 112, 172), (122, 144, 200)], np.uint8)
_TILE_M, _TILE_PX, _POOL_M = 0.5, 32, 2.6
_CARPET_TILES = 24
_SUN = unit(np.array([0.35, -0.5, 1.0]))


class Showroom:
    """The view follows a point on the floor, so the light and the wall are worked out once."""

    def __init__(self, size: Size, azimuth: float = -0.55, span_m: float = 2.4) -> None:
        """`span_m` is the height that fits into the picture."""
        target = np.array([0, 0, 0.36 * span_m])
        position = target + 2 * span_m * np.array([np.cos(azimuth), np.sin(azimuth), 0.2])
        self.eye = eye = Camera.looking_at(
            "showroom", size, 2.0 * min(size[1], 1.4 * size[0]), position, target
        )
        small = eye.resized((max(size[0] // 4, 2), max(size[1] // 4, 2)))
        rays = small.rays(np.indices(small.size).T.reshape(-1, 2).astype(float))
        floor = position[:2] + rays[:, :2] * position[2] / np.maximum(-rays[:, 2:], 1e-6)
        lit = np.exp(-((np.linalg.norm(floor, axis=1, keepdims=True) / _POOL_M) ** 3))
        glow = np.exp(-12 * (1 - unit(rays) @ eye.rotation[2]))[:, None]
        wall = (1 - lit) * (_NIGHT + glow * (_GLOW - _NIGHT))
        self._light, self._wall = (
            cv2.resize(each.reshape(*small.size[::-1], 3).astype(np.float32), size)
            .round()
            .astype(np.uint8)
            for each in (255 * lit.repeat(3, axis=1), wall)
        )
        self._horizon = int((self._light[..., 0].max(axis=1) > 0).argmax())
        self._carpet = _TILES[
            (np.indices((_CARPET_TILES * _TILE_PX,) * 2) // _TILE_PX).sum(axis=0) % 2
        ]

    def draw(
        self,
        surfaces: Sequence[Surface],
        focus: Floats,
        marks: Sequence[tuple[Floats, Colour]] = (),
    ) -> Bytes:
        """RGB, looking at `focus` (x, y). `marks` are outlines (N, 3) painted on the floor."""
        shift = np.append(focus, 0)
        eye, image, floor = self.eye, self._wall.copy(), self._floor(focus)
        surfaces = [replace(each, vertices=each.vertices - shift) for each in surfaces]
        for outline, colour in marks:
            corners = eye.project(outline - shift)[:, :2] - (0, self._horizon)
            if np.isfinite(corners).all():
                cv2.fillConvexPoly(floor, (16 * corners).astype(np.int32), colour, cv2.LINE_AA, 4)
        lower = image[self._horizon :]
        cv2.add(lower, cv2.multiply(floor, self._light[self._horizon :], scale=1 / 255), lower)
        for surface in surfaces:
            cast_shadow(image, eye, surface.vertices, surface.faces, _SUN, 0.4)
        for surface in sorted(surfaces, key=lambda each: -each.vertices[0] @ eye.rotation[2]):
            draw_surface(image, eye, surface, smooth=True)
        return image

    def _floor(self, focus: Floats) -> Bytes:
        """Below the horizon, unlit."""
        eye, per_m = self.eye, _TILE_PX / _TILE_M
        plane = eye.matrix @ np.column_stack([eye.rotation[:, :2], eye.translation])
        x, y = focus % (2 * _TILE_M) * per_m + _CARPET_TILES * _TILE_PX / 2
        to_carpet = np.array([[per_m, 0, x], [0, per_m, y], [0, 0, 1]]) @ np.linalg.inv(plane)
        to_carpet[:, 2] += self._horizon * to_carpet[:, 1]
        size = (eye.size[0], eye.size[1] - self._horizon)
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        return cv2.warpPerspective(self._carpet, to_carpet, size, flags=flags)
