"""Where the body is expected next, and how firmly."""

import numpy as np

from analysis.body.skeleton import BONE, BONES, JOINT_BONES, SIDES
from analysis.tracking.sphere_body import POSE, POSITION, ROTVECS, sphere_body
from foundation.arrays import Floats
from kernels.tracking.body_terms import Leads
from kernels.tracking.kinematics import place, stepped

# The figures below are for frames this far apart, and are scaled for others.
FRAME_S = 1 / 30
_JOINT_SPREAD_M, _TURN_SPREAD = 0.03, 0.2
_GIVES_WAY_M = 0.06
_FEET = np.array([BONE[f"{side}_{bone}"] for side in SIDES for bone in ("foot", "toes")])
_PLANTED_HEIGHTS_M = np.array([0.11, 0.05] * 2)
_PLANTED_M_S, _PLANTED_SPREAD_M = 0.15, 0.008
_ENDS = [BONE[f"{side}_{bone}"] for side in SIDES for bone in ("hand", "foot")]
_WALKING_M_S, _SAME_SIDE_M2, _SAME_SIDE_COST = 0.6, 0.03, 20.0


def difference(later: Floats, earlier: Floats) -> Floats:
    """The step in the pose that leads from one state to another."""
    return stepped(-earlier, later)[POSE]


def motion_leads(
    expected: Floats, before: Floats, elapsed_s: float, firmness: float = 1.0
) -> Leads:
    """Leads to an expected state. A foot that is down and slow is held where it was in `before`."""
    looseness = max(elapsed_s / FRAME_S, 0.7)
    joints = place(sphere_body(), expected).joints
    joint_weights, state_weights = np.zeros(len(BONES)), np.zeros(len(expected))
    joint_weights[JOINT_BONES] = firmness / (looseness * _JOINT_SPREAD_M) ** 2
    state_weights[ROTVECS] = firmness / (looseness * _TURN_SPREAD) ** 2
    moved = joints[_FEET] - before[_FEET]
    slow = (moved * moved).sum(axis=1) < (_PLANTED_M_S * looseness * FRAME_S) ** 2
    planted = _FEET[slow & (before[_FEET, 2] < _PLANTED_HEIGHTS_M)]
    joints[planted] = before[planted]
    joint_weights[planted] = np.maximum(joint_weights[planted], _PLANTED_SPREAD_M**-2)
    return Leads(joints, joint_weights, looseness * _GIVES_WAY_M, expected, state_weights)


def same_side_swing_cost(joints: Floats, velocity: Floats) -> float:
    """Penalises the arm and leg of one side swinging forward together: people rarely walk so.

    Seen from the side, arms that pass the trunk look the same as arms that turn back behind it.
    """
    way = velocity[POSITION][:2]
    if (speed := float(np.hypot(*way))) < _WALKING_M_S:
        return 0.0
    hands_m, feet_m = np.subtract(*(joints[_ENDS, :2] @ way / speed).reshape(2, 2))
    return _SAME_SIDE_COST * min(max(float(hands_m * feet_m) / _SAME_SIDE_M2, 0), 1)
