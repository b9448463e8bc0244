"""Poses of our skeleton from another's joint positions, which need no rest pose and no axes."""

import re
from pathlib import Path

import numpy as np

from analysis.body.bvh import read_bvh
from analysis.body.skeleton import BONE, BONES, PARENTS, SIDES, local_rotations, unit
from foundation.arrays import Floats
from foundation.errors import InputError

# What other skeletons call the joints of a limb, most telling first.
_NAMES = {
    "shoulder": ("upperarm", "uparm", "arm", "shldr", "shoulder"),
    "elbow": ("forearm", "lowerarm", "lowarm", "elbow"),
    "wrist": ("hand", "wrist"),
    "hip": ("upleg", "upperleg", "thigh", "hip"),
    "knee": ("lowerleg", "lowleg", "leg", "shin", "calf", "knee"),
    "ankle": ("foot", "ankle"),
}
_POSES_A_SECOND = 30


def bvh_poses(path: Path) -> Floats:
    """Rotations (N, bones, 3, 3). The head, hands and feet stay straight."""
    clip = read_bvh(path)
    positions = clip.positions[:: max(round(1 / (_POSES_A_SECOND * clip.frame_s)), 1)]
    plain = [re.sub(r"[^a-z]", "", name.rpartition(":")[2].lower()) for name in clip.names]

    def joint(side: str, kind: str) -> Floats:
        for word in _NAMES[kind]:
            for name in (side + word, side[0] + word, word + side, word + side[0]):
                if name in plain:
                    return positions[:, plain.index(name)]
        raise InputError(
            f"{path} has no joint that is named like a {side} {kind}. Use a human skeleton."
        )

    shoulders, hips = (
        np.array([joint(side, kind) for side in SIDES]) for kind in ("shoulder", "hip")
    )
    down = hips.mean(axis=0) - shoulders.mean(axis=0)
    world = np.repeat(_frames(down, hips[0] - hips[1])[:, None], len(BONES), axis=1)
    upper_body = [BONE[bone] for bone in ("chest", "neck", "head", "left_collar", "right_collar")]
    world[:, upper_body] = _frames(down, shoulders[0] - shoulders[1])[:, None]
    for side in SIDES:
        for bone, kinds, bends in (
            ("upper_arm", ("shoulder", "elbow", "wrist"), -1),
            ("thigh", ("hip", "knee", "ankle"), 1),
        ):
            first = BONE[f"{side}_{bone}"]
            upper, lower = unit(np.diff([joint(side, kind) for kind in kinds], axis=0))
            # A straight limb shows no hinge, and takes that of the trunk.
            hinge = bends * np.cross(upper, lower) + 0.1 * world[:, PARENTS[first], :, 0]
            world[:, first] = _frames(upper, hinge)
            world[:, first + 1 : first + (3 if bends < 0 else 4)] = _frames(lower, hinge)[:, None]
    local = local_rotations(world)
    local[:, 0] = np.eye(3)
    return local[np.abs(np.linalg.det(world) - 1).max(axis=1) < 1e-3]


def _frames(directions: Floats, hinges: Floats) -> Floats:
    """`limb_frame` for many."""
    z = -unit(directions)
    x = unit(hinges - (hinges * z).sum(axis=1, keepdims=True) * z)
    return np.stack([x, np.cross(z, x), z], axis=2)
