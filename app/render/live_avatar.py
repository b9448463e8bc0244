"""Whoever is on the stage, in the showroom, with a view that follows them."""

from functools import lru_cache

import numpy as np

from app.render.showroom import Showroom
from app.render.surfaces import Surface
from calibration.camera import Size
from calibration.rig import Rig
from foundation.arrays import Bytes

_SPAN_M, _FOLLOWING, _MOST_LAG_M = 2.9, 0.08, 0.8


class LiveAvatar:
    def __init__(self, rig: Rig | None = None) -> None:
        self._focus = rig.centre[:2].copy() if rig else np.zeros(2)
        self._room_for = lru_cache(maxsize=1)(Showroom)

    def draw(self, size: Size, azimuth: float, avatar: Surface | None) -> Bytes:
        if avatar is not None:
            away = avatar.vertices[:, :2].mean(axis=0) - self._focus
            self._focus += away * max(_FOLLOWING, 1 - _MOST_LAG_M / max(np.hypot(*away), 1e-9))
        return self._room_for(size, azimuth, _SPAN_M).draw([avatar] if avatar else [], self._focus)
