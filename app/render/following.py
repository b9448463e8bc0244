"""A camera that keeps a person in the picture, and otherwise stands still."""

import math

import numpy as np

from app.render.showroom import viewpoint
from calibration.camera import Camera, Size
from foundation.arrays import Floats

# The person may roam this share of the picture's half width before the camera follows.
_FREE_SHARE, _MOST_FREE_M, _GLIDE_S = 0.45, 0.7, 0.35
_AT_REST = 0.002


class FollowingCamera:
    """While it rests it gives the same `Camera`, so that the scenery is not painted again."""

    def __init__(self, focus: Floats, azimuth: float, span_m: float, mirrored: bool) -> None:
        self._mirrored = mirrored
        self._now = np.array([*focus, azimuth, span_m])
        self._aim = self._now.copy()
        self._eye: Camera | None = None

    @property
    def focus(self) -> Floats:
        return self._now[:2]

    @property
    def azimuth(self) -> float:
        return float(self._now[2])

    def aim(self, azimuth: float, span_m: float) -> None:
        self._aim[2] = self._now[2] + math.remainder(azimuth - self._now[2], math.tau)
        self._aim[3] = span_m

    def centre_on(self, point: Floats) -> None:
        self._aim[:2] = point

    def keep_in_view(self, point: Floats, size: Size) -> None:
        free_m = min(_FREE_SHARE * self._now[3] / 2 * size[0] / size[1], _MOST_FREE_M)
        away = point - self._aim[:2]
        if (distance_m := np.hypot(*away)) > free_m:
            self._aim[:2] += away * (1 - free_m / distance_m)

    def eye(self, size: Size, elapsed_s: float) -> Camera:
        step = (self._aim - self._now) * (1 - math.exp(-elapsed_s / _GLIDE_S))
        if (
            self._eye is None
            or self._eye.size != size
            or np.abs(step).max() > _AT_REST * elapsed_s * 10
        ):
            self._now += step
            self._eye = viewpoint(size, self._now[:2], self._now[2], self._now[3], self._mirrored)
        return self._eye
