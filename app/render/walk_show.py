"""The blended character on show: beside the average walker, or over the visitor's own video."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import cv2
import numpy as np

from analysis.body.posing import moved
from analysis.body.skeleton import unit
from analysis.gait.blending import Blend
from analysis.gait.features import GaitDiagnostics
from analysis.gait.walker import Walker
from app.render.showroom import Showroom
from app.render.surfaces import Colour, avatar_surface, draw_surface
from calibration.camera import Camera, Size
from foundation.arrays import Bytes, Floats

VISITOR, AVERAGE = (255, 176, 64), (150, 160, 182)
_RAINBOW = ((255, 107, 107), (255, 200, 80), (111, 224, 122), (79, 216, 232), (201, 155, 255))
PREVIEW_S = 6.0
_APART_M, _PRINTS = 0.9, 4
_ROUND = np.linspace(0, 2 * np.pi, 14, endpoint=False)
_SOLE = np.column_stack([0.028 * np.cos(_ROUND), 0.075 * np.sin(_ROUND) - 0.035, 0 * _ROUND])


@cache
def average_walker() -> Walker:
    return Blend().walker()


class WalkPreview:
    """The character leaves rainbow footprints. The average walker keeps abreast of it."""

    def __init__(self, size: Size, walker: Walker) -> None:
        self._walker = walker
        tallest_m = max(walker.body.height_m, average_walker().body.height_m)
        self._room = Showroom(size, -0.7, 1.38 * tallest_m)

    def draw(self, time_s: float) -> Bytes:
        walker, usual = self._walker, average_walker()
        walked_m = walker.speed_m_s * time_s
        # Its own stride at the visitor's speed, or its feet would slide.
        abreast = moved(usual.pose((walked_m + 0.5) / usual.speed_m_s), -_APART_M)
        surfaces = [
            avatar_surface(walker.body, walker.pose(time_s), VISITOR),
            avatar_surface(usual.body, abreast, AVERAGE),
        ]
        focus = np.array([-_APART_M / 2, -0.2 - walked_m])
        return self._room.draw(surfaces, focus, self._footprints(time_s))

    def _footprints(self, time_s: float) -> list[tuple[Floats, Colour]]:
        walker = self._walker
        newest = int(np.floor(2 * time_s / walker.period_s - 0.2))
        sole = walker.body.height_m * _SOLE
        return [
            (
                sole + walker.prints[n % 2] - (0, n // 2 * walker.stride_m, 0),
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
        x, y, _ = unit(diagnostics.track[-1] - diagnostics.track[0])
        self._heading = float(np.arctan2(x, -y))

    def draw(self, time_s: float) -> Bytes:
        walker, shown, film = self._walker, self._diagnostics, self._film
        at_s = shown.times_s[0] + time_s % np.ptp(shown.times_s)
        frame = int(np.abs(film.times_s - at_s).argmin())
        image, at_s = cv2.imdecode(film.pictures[frame], cv2.IMREAD_COLOR), film.times_s[frame]
        pose = walker.pose(at_s - shown.landings_s[int(not shown.left_first)])
        pose = moved(pose, heading=self._heading)
        surface = avatar_surface(walker.body, pose, VISITOR)
        place = [np.interp(at_s, shown.times_s, axis) for axis in shown.track.T]
        centred = surface.vertices - surface.vertices.mean(axis=0) * (1, 1, 0)
        vertices = centred * shown.stature / walker.body.height_m + place
        draw_surface(image, film.camera, replace(surface, vertices=vertices), 0.75, smooth=True)
        return image
