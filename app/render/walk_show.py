"""The blended character on show: beside the average walker, or over the visitor's own video."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import cv2
import numpy as np

from analysis.body.outfit import Outfit
from analysis.body.posing import moved
from analysis.gait.blending import Blend
from analysis.gait.features import GaitDiagnostics
from analysis.gait.walker import Walker
from app.render.avatar.character import Avatar
from app.render.floor_marks import footprint
from app.render.showroom import Showroom, viewpoint
from app.render.surfaces import Surface, draw_surface
from calibration.camera import Camera, Size
from foundation.arrays import Bytes, Floats

_GREY = (160, 168, 186)
_AVERAGE = Outfit(_GREY, _GREY, (96, 104, 122), (96, 104, 122), (110, 116, 130), (200, 204, 214))
_RAINBOW = ((255, 107, 107), (255, 200, 80), (111, 224, 122), (79, 216, 232), (201, 155, 255))
PREVIEW_S = 6.0
_APART_M, _PRINTS = 0.9, 4


@cache
def _average() -> tuple[Walker, Avatar]:
    walker = Blend().walker()
    return walker, Avatar.of(walker.body, _AVERAGE)


class WalkPreview:
    """The character leaves rainbow footprints. The average walker keeps abreast of it."""

    def __init__(self, size: Size, walker: Walker) -> None:
        self._size, self._walker, self._avatar = size, walker, Avatar.of(walker.body)
        self._span_m = 1.38 * max(walker.body.height_m, _average()[0].body.height_m)
        self._room = Showroom()

    def draw(self, time_s: float) -> Bytes:
        walker, (usual, its_avatar) = self._walker, _average()
        walked_m = walker.speed_m_s * time_s
        # Its own stride at the visitor's speed, or its feet would slide.
        abreast = moved(usual.pose((walked_m + 0.5) / usual.speed_m_s), -_APART_M)
        surfaces = [self._avatar.posed(walker.pose(time_s)), its_avatar.posed(abreast)]
        focus = np.array([-_APART_M / 2, -0.2 - walked_m])
        eye = viewpoint(self._size, focus, -0.7, self._span_m)
        return self._room.draw(eye, focus, surfaces, self._footprints(time_s))

    def _footprints(self, time_s: float) -> list[Surface]:
        walker, height_m = self._walker, self._walker.body.height_m
        newest = int(np.floor(2 * time_s / walker.period_s - 0.2))
        return [
            footprint(
                walker.prints[n % 2] - (0, n // 2 * walker.stride_m + 0.035 * height_m, 0),
                np.array([0, -1.0]),
                0.16 * height_m,
                _RAINBOW[n % len(_RAINBOW)],
            )
            for n in range(newest - _PRINTS, newest + 1)
        ]


@dataclass(frozen=True, eq=False)
class Film:
    """What one camera saw of a pass, as small JPEG pictures. `camera` is at their size."""

    camera: Camera
    times_s: Floats
    pictures: Sequence[Bytes]


class Overlay:
    """The character in step with the visitor, on their own track."""

    def __init__(self, walker: Walker, diagnostics: GaitDiagnostics, film: Film) -> None:
        self._walker, self._diagnostics, self._film = walker, diagnostics, film
        self._avatar = Avatar.of(walker.body)
        x, y = diagnostics.heading
        self._heading = float(np.arctan2(x, -y))

    def draw(self, time_s: float) -> Bytes:
        walker, shown, film = self._walker, self._diagnostics, self._film
        at_s = shown.times_s[0] + time_s % np.ptp(shown.times_s)
        frame = int(np.abs(film.times_s - at_s).argmin())
        image, at_s = cv2.imdecode(film.pictures[frame], cv2.IMREAD_COLOR), film.times_s[frame]
        pose = walker.pose(at_s - shown.landings_s[int(not shown.left_first)])
        pose = moved(pose, heading=self._heading)
        surface = self._avatar.posed(pose)
        place = [np.interp(at_s, shown.times_s, axis) for axis in shown.track.T]
        centred = surface.vertices - surface.vertices.mean(axis=0) * (1, 1, 0)
        vertices = centred * shown.stature / walker.body.height_m + place
        draw_surface(image, film.camera, replace(surface, vertices=vertices), 0.75)
        return image
