"""What has been learnt of one person, their shape and colours, and fitting a pose with it."""

from collections.abc import Iterable
from copy import copy

import numpy as np

from analysis.body.skeleton import BONES
from analysis.tracking.appearance import Appearance
from analysis.tracking.limbs_shown import LimbsShown
from analysis.tracking.priors import pose_prior
from analysis.tracking.sphere_body import POSE, SHAPE, SHAPE_COMPONENTS, blank_state, sphere_body
from foundation.arrays import Floats
from kernels.tracking.body_terms import Leads
from kernels.tracking.fitting import ODDEST_SHAPE, Outcome, ShapeBelief, fit
from kernels.tracking.silhouette_terms import Evidence

_FINAL_SCALE_M = 0.02


def _schedule(*steps: tuple[float, int]) -> Floats:
    """Steps of a robust scale and a stride through the rays; all are judged at one scale."""
    return np.array([*steps, (_FINAL_SCALE_M, 1)])


POLISH = _schedule((0.03, 1), (_FINAL_SCALE_M, 1))
FOLLOW = _schedule((0.08, 2), (0.05, 2), (0.03, 2), (_FINAL_SCALE_M, 1))
GLIDE = _schedule((0.06, 3), (0.035, 2), (_FINAL_SCALE_M, 1))
SETTLE = _schedule((0.1, 3), (0.07, 3), (0.05, 2), (0.03, 2), (_FINAL_SCALE_M, 1))
START = _schedule(*[(scale, 3) for scale in np.geomspace(0.3, 0.03, 12)])
GLANCE = np.array([(0.12, 7.0)])
LEADS_ALONE = np.array([(1.0, 0.0)] * 6)

_SHAPE_PRECISION, _KNOWN_PRECISION = 2.0, 1e5
# Neighbouring frames repeat each other's errors, so each counts as this part of one.
_FRAME_WORTH = 0.3
_POSE_STIFFNESS = 1.0


def no_leads(state: Floats) -> Leads:
    return Leads(np.zeros((len(BONES), 3)), np.zeros(len(BONES)), 1.0, state, np.zeros(len(state)))


class Subject:
    def __init__(self, known_shape: Floats | None = None) -> None:
        """Given the body model's coefficients, only their clothes are left to learn."""
        mean = blank_state()[SHAPE]
        precisions = np.full(len(mean), _SHAPE_PRECISION)
        if known_shape is not None:
            mean[:SHAPE_COMPONENTS] = known_shape[:SHAPE_COMPONENTS].clip(
                -ODDEST_SHAPE, ODDEST_SHAPE
            )
            precisions[: SHAPE_COMPONENTS + 1] = _KNOWN_PRECISION
        self._prior = ShapeBelief(mean, np.diag(precisions), True)
        self.appearance, self.limbs = Appearance(), LimbsShown()
        self.forget_shape()

    def fit(
        self, evidence: Evidence, start: Floats, schedule: Floats, leads: Leads | None = None
    ) -> Outcome:
        belief = self.belief
        if schedule is LEADS_ALONE or schedule is GLANCE:
            belief = belief._replace(free=False)
        elif not belief.free:
            start = np.concatenate([start[POSE], belief.mean])
        leads, part_colours = leads or no_leads(start), self.appearance.part_colours
        return fit(
            sphere_body(), pose_prior(), belief, part_colours, evidence, leads, start, schedule
        )

    def unshaped(self) -> "Subject":
        """The same person, as before anything was learnt of their shape."""
        other = copy(self)
        other.forget_shape()
        return other

    def forget_shape(self) -> None:
        self.belief = self._prior

    def hold_shape(self) -> None:
        self.belief = self.belief._replace(free=False)

    def learn_shape(self, outcomes: Iterable[Outcome], keep: float) -> None:
        """Add what fits with a free shape say of it, whatever their poses.

        `keep` is the share of the earlier frames' weight that remains.
        """
        mean, precision, _ = self.belief
        new_precision = keep * precision + (1 - keep) * self._prior.precision
        weighted = keep * precision @ mean + (1 - keep) * self._prior.precision @ self._prior.mean
        for outcome in outcomes:
            # The Schur complement: what is left once the pose has taken up all that it can.
            hessian, gradient = outcome.hessian, outcome.gradient
            pose_part = hessian[POSE, POSE] + _POSE_STIFFNESS * np.eye(POSE.stop)
            taken_up = np.linalg.solve(pose_part, hessian[POSE, SHAPE]).T
            gained = hessian[SHAPE, SHAPE] - taken_up @ hessian[POSE, SHAPE]
            slope = gradient[SHAPE] - taken_up @ gradient[POSE]
            new_precision += _FRAME_WORTH * gained
            weighted += _FRAME_WORTH * (gained @ outcome.state[SHAPE] - slope)
        mean = np.linalg.solve(new_precision, weighted).astype(float)
        self.belief = ShapeBelief(mean.clip(-ODDEST_SHAPE, ODDEST_SHAPE), new_precision, True)
