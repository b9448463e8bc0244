"""Avatars for the tracker's bodies, made again only when the build has visibly changed."""

import numpy as np

from analysis.body.outfit import Outfit
from analysis.tracking.sphere_body import body_of
from app.render.avatar.character import Avatar
from foundation.arrays import Floats

# In the shape's own units. A new avatar costs a frame's time, so small changes are gathered.
_VISIBLE_CHANGE, _OTHER_PERSON, _LEAST_FRAMES_APART = 0.12, 1.0, 12


class Tailor:
    """For the person of a group who has this `number`, counted from 0."""

    def __init__(self, number: int = 0) -> None:
        self._number = number
        self._made: tuple[Floats, Avatar] | None = None
        self._frames = 0

    def avatar(self, shape: Floats, outfit: Outfit | None = None) -> Avatar:
        self._frames += 1
        outfit = outfit or Outfit.usual(self._number)
        change = np.abs(shape - self._made[0]).max() if self._made else np.inf
        waited = self._frames >= _LEAST_FRAMES_APART
        if self._made is None or change > (_VISIBLE_CHANGE if waited else _OTHER_PERSON):
            self._made, self._frames = (shape, Avatar.of(body_of(shape), outfit)), 0
        elif outfit != self._made[1].outfit:
            self._made = self._made[0], self._made[1].wearing(outfit)
        return self._made[1]
