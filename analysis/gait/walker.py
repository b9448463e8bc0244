"""A body that walks a cycle at a given pace, with feet that stay where they land."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy
from scipy.spatial.transform import Rotation

from analysis.body.model import Body
from analysis.body.posing import between
from analysis.body.skeleton import BONE, BONES, SIDES, Pose, place_all, unit
from foundation.arrays import Bools, Floats

HARMONICS = 6
_SAMPLES = 60
# The part of the cycle after its landing for which a foot bears weight.
_STANCE = (0.03, 0.6)
_ARM_EASE = np.radians(4)
_CLEARANCE_M = 0.012


def harmonics(phases: Floats) -> Floats:
    """(N, 1 + 2 × `HARMONICS`): one, the cosines, then the sines, of phases from 0 to 1."""
    angles = 2 * np.pi * np.outer(phases, np.arange(1, HARMONICS + 1))
    return np.column_stack([np.ones(len(phases)), np.cos(angles), np.sin(angles)])


@dataclass(frozen=True, eq=False)
class Cycle:
    """`coefficients` (harmonics, bones, 3) give each bone's rotation vector by phase.

    The left foot lands at phase 0 and the right at one half, so any two cycles can be blended.
    `limp` is the left step's time less the right's, as a share of the period.
    """

    coefficients: Floats
    limp: float = 0.0

    def phases(self, shares: Floats) -> Floats:
        """The phase at shares of the period."""
        lead = self.limp / 2 / np.cos(np.pi * self.limp / 2) ** 2
        return shares + lead * np.sin(np.pi * shares) ** 2


@dataclass(frozen=True, eq=False)
class Walker:
    """Walks from the origin along -Y. The left foot lands at time 0.

    `roots` and `rotations` are one stride's poses, evenly in time; `stride_m` is added each stride.
    `prints` (2, 3) are where the left and the right foot stand in that stride.
    """

    body: Body
    period_s: float
    stride_m: float
    roots: Floats
    rotations: Floats
    prints: Floats

    @classmethod
    def of(cls, body: Body, cycle: Cycle, period_s: float) -> Self:
        phases = cycle.phases(np.arange(_SAMPLES) / _SAMPLES)
        turns = np.einsum("nh,hbi->nbi", harmonics(phases), cycle.coefficients)
        rotations = _matrices(turns.reshape(-1, 3)).reshape(_SAMPLES, len(BONES), 3, 3)
        _clear_the_hips(body, rotations)
        joints, world = place_all(body.offsets, rotations)
        feet = [
            _Foot(body, side, (phases + n / 2) % 1, joints, world) for n, side in enumerate(SIDES)
        ]
        roots, stride = _carried_by(feet)
        targets = [foot.pinned(roots, stride) for foot in feet]
        overreach = np.max(
            [foot.overreach(own - roots) for foot, own in zip(feet, targets, strict=True)], axis=0
        )
        roots[:, 2] -= scipy.ndimage.gaussian_filter1d(
            scipy.ndimage.maximum_filter1d(1.2 * overreach, 7, mode="wrap"), 1.5, mode="wrap"
        )
        for foot, target in zip(feet, targets, strict=True):
            foot.reach(target - roots, rotations)
        prints = np.array(
            [
                own[np.abs(f.phases - 0.2).argmin()] * (1, 1, 0)
                for f, own in zip(feet, targets, strict=True)
            ]
        )
        return cls(body, period_s, float(-stride[1]), roots, rotations, prints)

    @property
    def speed_m_s(self) -> float:
        return self.stride_m / self.period_s

    def pose(self, time_s: float) -> Pose:
        sample, share = divmod(time_s / self.period_s * _SAMPLES, 1)
        return between(self._sample(int(sample)), self._sample(int(sample) + 1), share)

    def _sample(self, number: int) -> Pose:
        strides, sample = divmod(number, _SAMPLES)
        return Pose(self.roots[sample] - (0, strides * self.stride_m, 0), self.rotations[sample])


class _Foot:
    """One leg through the cycle, with the pelvis held at the origin."""

    def __init__(
        self, body: Body, side: str, phases: Floats, joints: Floats, world: Floats
    ) -> None:
        self.phases, self._thigh, self._world = phases, BONE[f"{side}_thigh"], world
        foot = self._thigh + 2
        self._hips, self.ankles = joints[:, self._thigh], joints[:, foot]
        self._lengths = np.linalg.norm(body.offsets[self._thigh + 1 : foot + 1], axis=1)
        self.standing: Bools = (phases >= _STANCE[0]) & (phases <= _STANCE[1])
        own = body.vertices[body.model.main_bones == foot]
        ankle, ball = body.joints[foot], body.joints[foot + 1]
        heel = np.array([ankle[0], own[:, 1].max() - 0.008 * body.height_m, 0])
        # From the ankle to the heel and to the ball, as the foot is turned.
        soles = (np.array([heel, ball * (1, 1, 0)]) - ankle) @ world[:, foot].transpose(0, 2, 1)
        self._heel_up = np.arcsin(
            (soles[:, 0, 2] - soles[:, 1, 2]) / np.linalg.norm(ball[:2] - heel[:2])
        )
        self.heights = -soles[..., 2].min(axis=1)
        moves = np.roll(soles, -1, axis=0) - soles
        # How the ankle moves to the next sample if the lower of heel and ball stays put.
        self.rolls = -moves[np.arange(_SAMPLES), soles[..., 2].argmin(axis=1)]

    def pinned(self, roots: Floats, stride: Floats) -> Floats:
        """The ankle's path, corrected to stand still in stance and to clear the floor in swing."""
        order = np.argsort(self.phases)
        unwrapped = (roots + self.ankles)[order] + np.outer(order < order[0], stride)
        standing, rolls = self.standing[order], self.rolls[order]
        slips = (np.cumsum(rolls, axis=0) - rolls - unwrapped)[standing]
        slips -= slips.mean(axis=0)
        slips[:, 2] = (self.heights[order] - unwrapped[:, 2])[standing]
        known = self.phases[order][standing]
        fixes = [np.interp(self.phases, known, slip, period=1) for slip in slips.T]
        targets = roots + self.ankles + np.transpose(fixes)
        swing = (self.phases - _STANCE[1]) % 1 / (1 + _STANCE[0] - _STANCE[1])
        floor = self.heights + _CLEARANCE_M * np.sin(np.pi * swing.clip(0, 1))
        targets[:, 2] = np.maximum(targets[:, 2], floor)
        return targets

    def overreach(self, targets: Floats) -> Floats:
        spans = np.linalg.norm(targets - self._hips, axis=1)
        return np.maximum(spans - 0.999 * self._lengths.sum(), 0) * self.standing

    def reach(self, targets: Floats, rotations: Floats) -> None:
        """Bend the knee and turn the hip to put the ankle there. The foot keeps its direction."""
        (upper, lower), thigh, lines = self._lengths, self._thigh, targets - self._hips
        cosines = ((lines**2).sum(axis=1) - upper**2 - lower**2) / (2 * upper * lower)
        knees = _matrices(np.outer(np.arccos(cosines.clip(-1, 1)), (1, 0, 0)))
        straight = np.array([0, 0, -upper]) - lower * knees[..., 2]
        now = unit(np.einsum("nij,nj->ni", self._world[:, thigh], straight))
        thighs = _matrices(np.cross(now, unit(lines))) @ self._world[:, thigh]
        rotations[:, thigh] = self._world[:, 0].transpose(0, 2, 1) @ thighs
        rotations[:, thigh + 1] = knees
        rotations[:, thigh + 2] = (thighs @ knees).transpose(0, 2, 1) @ self._world[:, thigh + 2]
        bent = np.clip((0.75 - self.phases) / (0.75 - _STANCE[1]), 0, 1) * self._heel_up.clip(0)
        rotations[:, thigh + 3] = _matrices(np.outer(-bent, (1, 0, 0)))


def _carried_by(feet: list[_Foot]) -> tuple[Floats, Floats]:
    """The pelvis's smooth path over the feet that bear it, and one stride as a vector."""
    loads = np.array([np.sin(np.pi * np.interp(f.phases, _STANCE, (0, 1))) + 1e-9 for f in feet])
    loads /= loads.sum(axis=0)
    moves = np.array([f.rolls - (np.roll(f.ankles, -1, axis=0) - f.ankles) for f in feet])
    steps = np.einsum("fn,fni->ni", loads, moves)
    even = np.outer(np.arange(_SAMPLES), steps.mean(axis=0))
    sway = np.cumsum(steps, axis=0) - steps - even
    sway -= sway.mean(axis=0)
    sway[:, 2] = (loads * [f.heights - f.ankles[:, 2] for f in feet]).sum(axis=0)
    forward = np.array([0, 1, 0])
    return (
        scipy.ndimage.gaussian_filter1d(sway, 2, axis=0, mode="wrap") + even * forward,
        steps.sum(axis=0) * forward,
    )


def _clear_the_hips(body: Body, rotations: Floats) -> None:
    """A broad body holds its arms further out."""
    hips = np.isin(body.model.main_bones, [BONE["pelvis"], BONE["waist"], BONE["left_thigh"]])
    hips &= body.vertices[:, 2] > 0.45 * body.height_m
    beyond = body.vertices[hips, 0].max() - body.joints[BONE["left_upper_arm"], 0]
    lift = max(beyond / (0.33 * body.height_m), 0) + _ARM_EASE
    for side, sign in zip(SIDES, (-1, 1), strict=True):
        arm = BONE[f"{side}_upper_arm"]
        rotations[:, arm] = _matrices(np.array([0, sign * lift, 0])) @ rotations[:, arm]


def _matrices(turns: Floats) -> Floats:
    return Rotation.from_rotvec(turns).as_matrix()
