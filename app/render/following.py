"""A camera that keeps a person in the picture, and otherwise stands still."""

import math

import numpy as np

from app.render.showroom import viewpoint
from calibration.camera import Camera, Size
from foundation.arrays import Floats

# The person may roam this share of the picture's half width before the camera follows.
_FREE_SHARE, _MOST_FREE_M, _GLIDE_S = 0.45, 0.7, 0.35
_AT_REST = 0.002
_ELBOW_ROOM_M = 1.4


def span_for(places: Floats, span_m: float, size: Size) -> float:
    """The height of picture that holds people at `places` (N, 2), if one needs `span_m`."""
    reach_m = np.linalg.norm(places - places.mean(axis=0), axis=1).max()
    return float(
        max(
            span_m + 0.5 * reach_m,
            (2 * reach_m + _ELBOW_ROOM_M) * size[1] / size[0] * bool(reach_m),
        )
    )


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

    def keep_in_view(self, places: Floats, size: Size) -> None:
        """Of one or more people (N, 2). A group has less room to roam."""
        free_m = min(_FREE_SHARE * self._now[3] / 2 * size[0] / size[1], _MOST_FREE_M)
        away, free_m = places.mean(axis=0) - self._aim[:2], free_m / len(places) ** 2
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
