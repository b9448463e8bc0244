"""Drawing the 3D stage with the software rasteriser, so that it needs no OpenGL."""

from dataclasses import dataclass, replace
from typing import Self

import cv2
import numpy as np

from analysis.body.skeleton import unit
from app.render.colours import ACCENT, CARD, GOOD, MUTED, rgb
from calibration.camera import Camera, Size
from calibration.rig import STANDING_M, Rig
from foundation.arrays import Bytes, Floats

_GRID_M = 0.5
_EDGE_PIECES = 8
_SUBPIXEL_BITS = 4


@dataclass(frozen=True)
class Orbit:
    """A viewpoint on a sphere round a point above the floor."""

    x: float = 0.0
    y: float = 0.0
    azimuth: float = -1.2
    elevation: float = 0.25
    distance_m: float = 3.9

    def turned(self, across: float, up: float) -> Self:
        elevation = min(max(self.elevation + up, -0.1), 1.5)
        return replace(self, azimuth=self.azimuth + across, elevation=elevation)

    def zoomed(self, factor: float) -> Self:
        return replace(self, distance_m=min(max(self.distance_m * factor, 1.6), 25.0))

    def camera(self, size: Size) -> Camera:
        target = np.array([self.x, self.y, 0.88])
        level = np.cos(self.elevation)
        away = [level * np.cos(self.azimuth), level * np.sin(self.azimuth), np.sin(self.elevation)]
        position = target + self.distance_m * np.array(away)
        return Camera.looking_at("stage", size, 1.45 * min(size), position, target)


def draw_set(eye: Camera, rig: Rig, with_volume: bool = False) -> Bytes:
    """What does not move, in RGB: a floor grid that fades away, the stage, and the cameras."""
    image = np.empty((*eye.size[::-1], 3), np.uint8)
    image[:] = rgb(CARD)
    middle = np.append(np.round(rig.centre[:2] / _GRID_M) * _GRID_M, 0)
    reach = max(rig.radius_m + 1.5, 3.0)
    marks = np.arange(-(reach // _GRID_M), reach // _GRID_M + 1) * _GRID_M
    starts = np.stack(np.meshgrid(marks, marks, 0.0), axis=-1).reshape(-1, 3)
    for step in _GRID_M * np.eye(3)[:2]:
        fading = 0.42 * (1 - np.linalg.norm(starts + step / 2, axis=1) / reach)
        _draw_lines(image, eye, middle + starts, middle + starts + step, fading)
    # In pieces, since a line with an end behind the eye is not drawn.
    corners = np.insert(rig.stage.outline, 2, 0.0, axis=1)
    pieces = np.linspace(corners, np.roll(corners, 1, axis=0), _EDGE_PIECES + 1)
    starts, ends = pieces[:-1].reshape(-1, 3), pieces[1:].reshape(-1, 3)
    _draw_lines(image, eye, starts, ends, np.full(len(starts), 0.9 if with_volume else 0.55), GOOD)
    for height_m in (0.0, STANDING_M) if with_volume else ():
        ring = np.column_stack([rig.footprint, np.full(len(rig.footprint), height_m)])
        _draw_lines(image, eye, ring, np.roll(ring, 1, axis=0), np.full(len(ring), 0.9), ACCENT)
        _draw_lines(image, eye, ring, ring * (1, 1, 0), np.full(len(ring), 0.15), ACCENT)
    for camera in rig.cameras:
        if np.linalg.norm(camera.position - eye.position) > 2.0:
            corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * camera.size
            front = camera.position + 0.24 * unit(camera.rays(corners))
            apex = np.tile(camera.position, (4, 1))
            ends = np.vstack([np.roll(front, 1, axis=0), apex, apex[0] * (1, 1, 0)])
            strengths = np.append(np.full(8, 0.8), 0.15)
            _draw_lines(image, eye, np.vstack([front, front, apex[0]]), ends, strengths)
    return image


def _draw_lines(
    image: Bytes, eye: Camera, starts: Floats, ends: Floats, strengths: Floats, colour: str = MUTED
) -> None:
    pixels = np.hstack([eye.project(starts)[:, :2], eye.project(ends)[:, :2]])
    drawn = (np.abs(pixels) < 1e5).all(axis=1) & (strengths > 0)
    colours = rgb(CARD) + np.outer(strengths[drawn], np.subtract(rgb(colour), rgb(CARD)))
    fixed = (pixels[drawn] * (1 << _SUBPIXEL_BITS)).astype(int)
    for line, shade in zip(fixed.tolist(), colours.tolist(), strict=True):
        cv2.line(image, line[:2], line[2:], shade, 1, cv2.LINE_AA, _SUBPIXEL_BITS)
