"""Joints from a labelled skeleton: the last step of the graph method.

Elbows and knees are corners of the polylines that Table 1's counts give. A straight limb's corners
fall anywhere, and shoulders and hips lie off the centre line, so those come from proportions.

See Tanaka et al., section 2.4 (docs/references.md).
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.body.skeleton import JOINT, JOINTS, SIDES, unit
from analysis.graph_method.branches import CurveSkeleton
from analysis.graph_method.curves import arc_lengths, off_chord, points_along
from analysis.graph_method.facing import Facing
from analysis.graph_method.labels import Label
from analysis.graph_method.limbs import Route, find_limbs
from analysis.motion.joints import Joints
from foundation.arrays import Floats

# Shares of the stature, from the body model: along the spine from the crown, then across and along.
_HEAD, _NECK, _SHOULDERS, _CHEST, _PELVIS = 0.09, 0.15, 0.2, 0.255, 0.475
_HALF_SHOULDERS, _HALF_HIPS = 0.103, 0.058
_UPPER_ARM, _FOREARM, _HAND = 0.155, 0.145, 0.05
_THIGH, _SHIN, _FOOT = 0.24, 0.24, 0.075
# The line from crown to toe, as a share of the stature.
_CENTRE_LINE = 1.05
_LEAST_BEND, _REACH = 0.015, 0.06
_TRACED, _PLACED, _MERGED = 0.8, 0.6, 0.2
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class _Leg:
    knee: Floats
    ankle: Floats
    toe: Floats
    forward: Floats


class JointFinder:
    """Each frame is solved alone; only the stature and the facing are remembered."""

    def __init__(self) -> None:
        self._statures: deque[float] = deque(maxlen=90)
        self._facing = Facing()

    @property
    def stature_m(self) -> float:
        return float(np.median(self._statures))

    def find(self, skeleton: CurveSkeleton, labels: Sequence[Label]) -> Joints:
        limbs, cloud = find_limbs(skeleton, labels), skeleton.hull.points
        lines = [_from_crown(leg.curve, cloud) for leg in limbs.legs]
        self._statures.append(max(max(arc_lengths(line)[-1] for line in lines) / _CENTRE_LINE, 0.3))
        size = self.stature_m
        marks = size * np.array([_HEAD, _NECK, _SHOULDERS, _CHEST, _PELVIS, _PELVIS + 0.1])
        on_lines = np.array([points_along(line, marks) for line in lines])
        head, neck, shoulders, chest, pelvis, _ = on_lines.mean(axis=0)
        up = unit(neck - pelvis) if np.any(neck != pelvis) else _UP
        legs = [
            _leg(line, route.corners, pelvis, cloud, size)
            for line, route in zip(lines, limbs.legs, strict=True)
        ]
        thighs = on_lines[:, -1]
        armpits = np.array([points_along(arm.curve, 0.14 * size) for arm in limbs.arms]).reshape(
            -1, 3
        )
        forward = sum(leg.forward for leg in legs) + 8 * (head - shoulders) / size
        forward += sum(3 * (arm.curve[-1] - chest) / size for arm in limbs.arms)
        left = self._facing.left(cloud, shoulders, up, size, [thighs, armpits], forward)

        found = Joints(np.empty((len(JOINTS), 3)), np.full(len(JOINTS), _PLACED))
        found.positions[:4] = pelvis, chest, neck, head
        leg_of, arm_of = _by_side(thighs - pelvis, left), _by_side(armpits - shoulders, left)
        for side, outward in zip(SIDES, (left, -left), strict=True):
            at = JOINT[f"{side}_shoulder"]
            shoulder = shoulders + _HALF_SHOULDERS * size * outward
            arm = limbs.arms[arm_of[side]] if side in arm_of else None
            hanging = unit(0.2 * outward - up)
            found.positions[at : at + 3] = shoulder, *_arm(arm, shoulder, hanging, size)
            found.confidence[at + 1 : at + 3] = _MERGED if arm is None else _TRACED
            # Legs that have merged share one line, and stand either side of it.
            leg, apart = legs[leg_of.get(side, 0)], (len(legs) == 1) * 0.04 * size * outward
            found.positions[at + 3] = pelvis + _HALF_HIPS * size * outward
            found.positions[at + 4 : at + 7] = np.array([leg.knee, leg.ankle, leg.toe]) + apart
            found.confidence[at + 4 : at + 7] = _MERGED if len(legs) == 1 else _TRACED
        return found


def _by_side(offsets: Floats, left: Floats) -> dict[str, int]:
    """Which of up to two limbs is on which side."""
    leftness = offsets @ left
    if len(offsets) == 2:
        return {"left": int(leftness[1] > leftness[0]), "right": int(leftness[1] <= leftness[0])}
    return {"left" if value > 0 else "right": 0 for value in leftness}


def _from_crown(curve: Floats, cloud: Floats) -> Floats:
    """The curve carried on to the top of the head, which thinning has worn away."""
    direction = unit(curve[0] - points_along(curve, 0.2))
    offsets = cloud - curve[0]
    ahead = offsets @ direction
    beside = np.einsum("ij,ij->i", offsets, offsets) - ahead**2
    reach = ahead[(beside < 0.07**2) & (ahead < 0.4)].max(initial=0.0)
    return np.vstack([curve[0] + reach * direction, curve])


def _bend(
    curve: Floats, corners: Floats, start: Floats, end: Floats, share: float, size: float
) -> Floats:
    """A limb's middle joint: a sharp corner near `share` of the way along, or else that place."""
    whole = np.vstack([start, curve, end])
    along = arc_lengths(whole)
    expected = points_along(whole, share * along[-1])
    near = np.vstack(
        [expected, corners[np.linalg.norm(corners - expected, axis=1) < _REACH * size]]
    )
    corner = near[off_chord(near, start, end).argmax()]
    sharpness = off_chord(corner[None], start, end)[0] / size
    return expected + np.clip(sharpness / _LEAST_BEND - 1, 0, 4) / 5 * (corner - expected)


def _leg(line: Floats, corners: Floats, pelvis: Floats, cloud: Floats, size: float) -> _Leg:
    along = arc_lengths(line)
    hip = points_along(line, _PELVIS * size)
    ankle_at = min((_PELVIS + _THIGH + _SHIN + 0.01) * size, along[-1] - 0.02 * size)
    ankle = points_along(line, ankle_at)
    between = line[(along > (_PELVIS + 0.1) * size) & (along < ankle_at)]
    knee = _bend(between, corners, hip, ankle, _THIGH / (_THIGH + _SHIN), size)
    shin = unit(ankle - knee)
    offsets = cloud - ankle
    foot = offsets[
        (np.einsum("ij,ij->i", offsets, offsets) < (0.13 * size) ** 2) & (offsets @ shin > 0)
    ]
    # The foot's mass lies ahead of the shin's line, and a bent knee points forwards.
    ahead = foot.mean(axis=0) if len(foot) else np.zeros(3)
    ahead = ahead - (ahead @ shin) * shin
    toe = ankle + size * (_FOOT * unit(ahead) + 0.025 * shin)
    bend = unit(knee - pelvis) - shin
    return _Leg(knee, ankle, toe, 25 * ahead / size + 1.5 * bend)


def _arm(
    arm: Route | None, shoulder: Floats, hanging: Floats, size: float
) -> tuple[Floats, Floats]:
    """Elbow and wrist. An arm with no branch of its own lies along the body."""
    elbow = shoulder + _UPPER_ARM * size * hanging
    if arm is None:
        return elbow, elbow + _FOREARM * size * hanging
    inward = arm.curve[::-1]
    along = arc_lengths(inward)
    wrist = points_along(inward, _HAND * size)
    # Near the trunk the line leaves the arm for the spine.
    free = (along > _HAND * size) & (
        along < min((_HAND + _FOREARM + 0.06) * size, along[-1] - 0.09 * size)
    )
    if along[-1] < (_HAND + _FOREARM + 0.08) * size:
        towards = (
            elbow - wrist + unit(inward[free][-1] - wrist) * 0.1 * size
            if free.any()
            else elbow - wrist
        )
        return (elbow + wrist + _FOREARM * size * unit(towards)) / 2, wrist
    return _bend(
        inward[free], arm.corners, wrist, shoulder, _FOREARM / (_FOREARM + _UPPER_ARM), size
    ), wrist
