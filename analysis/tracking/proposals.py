"""States to try beside the one that is being followed: a whole new body, or a limb elsewhere."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.skeleton import BONE, JOINT_BONES, MIRRORED_JOINTS, SIDES, limb_frame, unit
from analysis.tracking.landmarks import (
    AGREEMENT_M,
    HIPS,
    LANDMARK_BONES,
    SHOULDERS,
    by_view,
    nearest_points,
    triangulate,
)
from analysis.tracking.priors import pose_prior
from analysis.tracking.sphere_body import HEADING, ROTVECS, SHAPE, sphere_body
from analysis.tracking.subject import LEADS_ALONE, Subject, no_leads
from foundation.arrays import Floats
from kernels.tracking.fitting import Outcome
from kernels.tracking.landmark_terms import WEIGHT
from kernels.tracking.limb_search import rate_limbs
from kernels.tracking.silhouette_terms import Evidence

# Each limb's first bone; its middle and end joints are the next two.
ARMS, LEGS = ([BONE[f"{side}_{bone}"] for side in SIDES] for bone in ("upper_arm", "thigh"))
LIMBS = ARMS + LEGS
_LEAD_WEIGHT = 1 / 0.02**2
_LIBRARY, _SEARCHED = 4096, 96


def limb_rotvecs(limb: int) -> slice:
    """Where a limb's three rotation vectors lie in a state."""
    return slice(3 + 3 * limb, 12 + 3 * limb)


def upright(position: Floats, heading: float, shape: Floats) -> Floats:
    """A body in the commonest pose."""
    prior = pose_prior()
    return np.concatenate([position, [0, 0, heading], prior.means[prior.penalties.argmin()], shape])


@dataclass(frozen=True, eq=False)
class Proposer:
    subject: Subject
    evidence: Evidence

    def from_joints(self, joints: Floats, shape: Floats) -> Floats:
        """A whole state from the positions of `JOINTS`."""
        at = dict(zip(JOINT_BONES.tolist(), joints, strict=True))
        return self._trunk_first(at, at[BONE["pelvis"]], at[BONE["neck"]], shape)

    def _trunk_first(
        self, at: dict[int, Floats], low: Floats, high: Floats, shape: Floats
    ) -> Floats:
        """A state whose bones begin `at` these points, from a trunk laid from `low` to `high`."""
        start = upright(low, 0.0, shape)
        across = sum(at[left] - at[right] for left, right in (ARMS, LEGS))
        frame = limb_frame(low - high, np.asarray(across))
        if np.linalg.det(frame) > 0.5:
            start[HEADING] = Rotation.from_matrix(frame).as_rotvec()
        return self._reaching(start, at)

    def turned_round(self, outcome: Outcome) -> Floats:
        """The same limbs, belonging to a person who faces the other way."""
        return self.from_joints(outcome.joints[JOINT_BONES][MIRRORED_JOINTS], outcome.state[SHAPE])

    def graph_limbs(self, outcome: Outcome, joints: Floats) -> Floats:
        """The limb that the graph method's `JOINTS` put furthest from where it is, moved there."""
        now = outcome.joints[JOINT_BONES]
        found = np.zeros_like(outcome.joints)
        found[JOINT_BONES] = min(
            joints, joints[MIRRORED_JOINTS], key=lambda j: np.abs(j - now).sum()
        )
        limb = max(LIMBS, key=lambda b: np.abs(found - outcome.joints)[b + 1 : b + 3].sum())
        return self._with_limbs_at(outcome, {limb: found[limb + 1 : limb + 3]})

    def from_landmarks(self, shape: Floats) -> Floats | None:
        """A whole state from the network's landmarks, if two views agree on them."""
        if (points := triangulate(self.evidence.landmarks)) is None:
            return None
        at = dict(zip(LANDMARK_BONES.tolist(), points, strict=True))
        return self._trunk_first(
            at, points[HIPS].mean(axis=0), points[SHOULDERS].mean(axis=0), shape
        )

    def by_landmarks(self, outcome: Outcome) -> Floats | None:
        """The limbs that the network sees elsewhere, moved there. None if it sees none so."""
        rays, now = by_view(self.evidence.landmarks), outcome.joints[LANDMARK_BONES]
        points = triangulate(self.evidence.landmarks) if len(rays) > 1 else None
        if points is None:
            points = nearest_points(rays[:1], rays[:1, :, WEIGHT], now)
        astray = LANDMARK_BONES[np.linalg.norm(points - now, axis=1) > AGREEMENT_M]
        if not len(astray):
            return None
        found = outcome.joints.copy()
        found[LANDMARK_BONES] = points
        if np.isin(astray, LIMBS).sum() >= 2:
            at = dict(zip(LANDMARK_BONES.tolist(), points, strict=True))
            ends = points[HIPS].mean(axis=0), points[SHOULDERS].mean(axis=0)
            return self._trunk_first(at, *ends, outcome.state[SHAPE])
        limbs = {b: found[b + 1 : b + 3] for b in LIMBS if b + 1 in astray or b + 2 in astray}
        return self._with_limbs_at(outcome, limbs) if limbs else None

    def swapped(self, outcome: Outcome, *pairs: list[int]) -> Floats:
        """Each limb where its partner is, but on its own side: the same from a side view."""
        joints, limbs = outcome.joints, {}
        for pair in pairs:
            across, middle = unit(joints[pair[0]] - joints[pair[1]]), joints[pair].mean(axis=0)
            for limb, partner in (pair, pair[::-1]):
                points = joints[partner + 1 : partner + 3]
                limbs[limb] = points - 2 * np.outer((points - middle) @ across, across)
        return self._with_limbs_at(outcome, limbs)

    def exchanged(self, outcome: Outcome, pair: list[int]) -> Floats:
        """Each limb exactly where its partner is: crossed if they were not, and the reverse."""
        limbs = {limb: outcome.joints[other + 1 : other + 3] for limb, other in (pair, pair[::-1])}
        return self._with_limbs_at(outcome, limbs)

    def searched(self, outcome: Outcome, limb: int, rng: np.random.Generator) -> Floats:
        """One limb in the best of many likely places."""
        candidates = _limb_library(limb)[rng.integers(_LIBRARY, size=_SEARCHED)]
        state = outcome.state.copy()
        costs = rate_limbs(sphere_body(), self.evidence, state, limb, candidates)
        state[limb_rotvecs(limb)] = candidates[costs.argmin()]
        return state

    def _with_limbs_at(self, outcome: Outcome, limbs: dict[int, Floats]) -> Floats:
        start, usual = outcome.state.copy(), upright(np.zeros(3), 0, outcome.state[SHAPE])
        targets = {bone: outcome.joints[bone] for bone in JOINT_BONES.tolist()}
        for limb, (middle, end) in limbs.items():
            start[limb_rotvecs(limb)] = usual[limb_rotvecs(limb)]
            targets |= {limb + 1: middle, limb + 2: end}
            targets.pop(limb + 3, None)
        return self._reaching(start, targets)

    def _reaching(self, start: Floats, targets: dict[int, Floats]) -> Floats:
        """The likeliest state near `start` whose bones begin at these points."""
        leads = no_leads(start)
        leads.joints[list(targets)] = list(targets.values())
        leads.joint_weights[list(targets)] = _LEAD_WEIGHT
        return self.subject.fit(self.evidence, start, LEADS_ALONE, leads).state


@cache
def _limb_library(limb: int) -> Floats:
    """Turns (N, 9) drawn from every component of the prior alike."""
    prior, rng = pose_prior(), np.random.default_rng(limb)
    own = slice(limb_rotvecs(limb).start - ROTVECS.start, limb_rotvecs(limb).stop - ROTVECS.start)
    each = _LIBRARY // len(prior.means)
    draws = [
        rng.multivariate_normal(mean[own], 0.3 * np.linalg.inv(precision)[own, own], each)
        for mean, precision in zip(prior.means, prior.precisions, strict=True)
    ]
    return np.concatenate(draws).clip(*prior.limits[:, own])
