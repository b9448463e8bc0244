"""One stick figure, followed from frame to frame."""

from dataclasses import replace

import numpy as np

from analysis.graph_method.figure_starts import RECURRING, limbs_from_labels, limbs_to_unexplained
from analysis.graph_method.stick_figure import MIRRORED, Figure, fit_figure
from foundation.arrays import Floats
from kernels.graph_method.stick_fit import Cloud, Sticks

_MOMENTUM, _FASTEST_STEP_M = 0.6, 0.2
_POINT_TRUST, _FIRST_STATURE_TRUST = 0.15, 0.3
_FOLLOWING_STEPS, _CHANGE_STEPS = 6, 4
# A changed pose must pay this for each point that jumps by this much. A young track pays less.
_JUMP_COST, _JUMP_M, _YOUNG_FRAMES = 0.002, 0.15, 8
_RECURRING_PER_FRAME = 2


class FigureTrack:
    """Its stature is held more firmly with each frame, so that the bones' lengths settle."""

    def __init__(self, figure: Figure) -> None:
        self.figure, self.age = figure, 0
        self._velocity = np.zeros_like(figure.points)

    @property
    def expected(self) -> Floats:
        return self.figure.points + _MOMENTUM * self._velocity

    def advance(self, model: Sticks, cloud: Cloud, labelled: Floats) -> None:
        """`labelled` is this frame's own points, from its polylines."""
        expected, trust = self.expected, (_POINT_TRUST, _FIRST_STATURE_TRUST + self.age)

        def fit(start: Floats, steps: int) -> tuple[float, Figure]:
            figure = fit_figure(model, cloud, start, self.figure.stature_m, trust, steps)
            jumps = np.minimum(np.linalg.norm(figure.points - expected, axis=1) / _JUMP_M, 1) ** 2
            return figure.energy + _JUMP_COST * jumps.sum() * min(
                self.age / _YOUNG_FRAMES, 1
            ), figure

        turn = _RECURRING_PER_FRAME * self.age % len(RECURRING)
        best = fit(expected, _FOLLOWING_STEPS)
        for change in (
            *limbs_from_labels(labelled),
            *limbs_to_unexplained(cloud.points[:3]),
            *RECURRING[turn : turn + _RECURRING_PER_FRAME],
        ):
            if (start := change(best[1])) is not None:
                best = min(best, fit(start, _CHANGE_STEPS), key=lambda each: each[0])
        moves = best[1].points - self.figure.points
        smooth = np.linalg.norm(moves, axis=1, keepdims=True) < _FASTEST_STEP_M * (self.age > 0)
        self.figure, self._velocity, self.age = best[1], moves * smooth, self.age + 1

    def mirror(self) -> None:
        """Exchange left and right, which turns the figure round without moving it."""
        self.figure = replace(self.figure, points=self.figure.points[MIRRORED])
        self._velocity = self._velocity[MIRRORED]

    def face_as(self, points: Floats) -> None:
        gaps = [
            np.linalg.norm(own - points, axis=1).sum()
            for own in (self.figure.points, self.figure.points[MIRRORED])
        ]
        if gaps[1] < gaps[0]:
            self.mirror()
