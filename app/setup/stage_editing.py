"""Reshaping a stage by a few handles on its outline."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from calibration.stage import StageArea
from foundation.arrays import Floats

_HANDLES = 8
_ON_OUTLINE_M = 0.01


@dataclass(frozen=True, eq=False)
class StageHandles:
    """A stage and its `corners` (8, 2). Once one is moved, the stage is their convex hull."""

    stage: StageArea
    corners: Floats

    @classmethod
    def of(cls, stage: StageArea) -> Self:
        """Drop the corners that hold the least area, or split the longest edges."""
        corners = stage.outline
        while len(corners) > _HANDLES:
            before, after = (np.roll(corners, step, axis=0) - corners for step in (1, -1))
            areas = np.abs(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0])
            corners = np.delete(corners, areas.argmin(), axis=0)
        while len(corners) < _HANDLES:
            edges = np.roll(corners, -1, axis=0) - corners
            at = int(np.hypot(*edges.T).argmax())
            corners = np.insert(corners, at + 1, corners[at] + edges[at] / 2, axis=0)
        return cls(stage, corners)

    def with_corner_moved(self, number: int, step_m: Floats) -> Self:
        corners = self.corners.copy()
        corners[number] += step_m
        return self._spanning(corners, self.stage.middle)

    def moved(self, step_m: Floats) -> Self:
        return self._spanning(self.corners + step_m, self.stage.middle + step_m)

    def with_middle_moved(self, step_m: Floats) -> Self:
        stage = self.moved(np.zeros(2)).stage
        return replace(self, stage=replace(stage, middle=self.stage.middle + step_m))

    def settled(self) -> Self:
        """With every handle on the outline again, after one was left inside it."""
        inside = self.stage.outside_m(self.corners).min() < -_ON_OUTLINE_M
        return self.of(self.stage) if inside else self

    def _spanning(self, corners: Floats, middle: Floats) -> Self:
        """A middle that would be left off the stage goes to its centroid."""
        stage = StageArea.around(corners)
        if stage.outside_m(middle[None])[0] < 0:
            stage = replace(stage, middle=middle)
        return replace(self, stage=stage, corners=corners)
