"""Clinical joint angles from joint positions. Each is 0 when standing straight, arms hanging."""

import math

import numpy as np

from analysis.body.skeleton import JOINT, SIDES, cross, unit
from foundation.arrays import Floats

MOVEMENTS = (
    "shoulder_flexion",
    "shoulder_abduction",
    "elbow_flexion",
    "hip_flexion",
    "hip_abduction",
    "knee_flexion",
    "ankle_dorsiflexion",
)
ANGLES = tuple(f"{side}_{movement}" for side in SIDES for movement in MOVEMENTS)
# The toe joint lies this far below the ankle's level when the foot is flat.
_FOOT_SLOPE = math.radians(19)


def joint_angles(joints: Floats) -> Floats:
    """`ANGLES` in radians, from (`JOINTS`, 3). Shoulders and hips are relative to the trunk."""
    up = unit(joints[JOINT["neck"]] - joints[JOINT["pelvis"]])
    left, right = (joints[JOINT[f"{side}_shoulder"] :][:7] for side in SIDES)
    angles = []
    for own, other, sign in ((left, right, 1), (right, left, -1)):
        upper_arm, forearm, _, thigh, shin, foot = unit(np.diff(own, axis=0))
        across_shoulders, across_hips = unit(own[[0, 3]] - other[[0, 3]])
        angles += [
            *_swing(upper_arm, up, across_shoulders, sign),
            _between(upper_arm, forearm),
            *_swing(thigh, up, across_hips, sign),
            _between(thigh, shin),
            _between(shin, foot) - math.pi / 2 + _FOOT_SLOPE,
        ]
    return np.array(angles)


def _between(one: Floats, other: Floats) -> float:
    return math.acos(min(max(float(one @ other), -1.0), 1.0))


def _swing(limb: Floats, up: Floats, outward: Floats, sign: int) -> tuple[float, float]:
    """The angle from hanging, split into its forward and outward parts.

    Unlike angles projected on two planes, these stay steady with the limb held level.
    """
    forward = unit(cross(sign * outward, up))
    bearing = math.atan2(limb @ (sign * cross(up, forward)), limb @ forward)
    lift = _between(limb, -up)
    return lift * math.cos(bearing), lift * math.sin(bearing)
