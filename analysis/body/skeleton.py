"""The one humanoid skeleton, and the joints that Hullbooth reports.

With every rotation at identity the person stands upright with straight arms hanging, facing -Y,
their left at +X. Each bone is named after its segment and turns about the joint at its top.
"""

from dataclasses import dataclass

import numpy as np

from foundation.arrays import Floats

SIDES = ("left", "right")
# From Y up and facing +Z, as glTF, BVH and MakeHuman are, to our Z up and facing -Y.
Y_UP_TO_Z_UP = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
_LIMB_PARENTS = {
    "collar": "chest",
    "upper_arm": "collar",
    "forearm": "upper_arm",
    "hand": "forearm",
    "thigh": "pelvis",
    "shin": "thigh",
    "foot": "shin",
    "toes": "foot",
}
_SPINE = ("pelvis", "waist", "spine", "chest", "neck", "head")
BONES = (*_SPINE, *(f"{side}_{limb}" for side in SIDES for limb in _LIMB_PARENTS))
BONE = {name: number for number, name in enumerate(BONES)}
PARENTS = np.array(
    [*range(-1, len(_SPINE) - 1)]
    + [BONE.get(f"{side}_{up}", BONE.get(up)) for side in SIDES for up in _LIMB_PARENTS.values()],
    np.int32,
)

_LIMB_JOINTS = {
    "shoulder": "upper_arm",
    "elbow": "forearm",
    "wrist": "hand",
    "hip": "thigh",
    "knee": "shin",
    "ankle": "foot",
    "toe": "toes",
}
_BONE_OF_JOINT = {name: name for name in ("pelvis", "chest", "neck", "head")} | {
    f"{side}_{joint}": f"{side}_{bone}" for side in SIDES for joint, bone in _LIMB_JOINTS.items()
}
JOINTS = tuple(_BONE_OF_JOINT)
JOINT = {name: number for number, name in enumerate(JOINTS)}
JOINT_BONES = np.array([BONE[bone] for bone in _BONE_OF_JOINT.values()])
# Indexing bones or joints with these swaps left and right.
MIRRORED_BONES = np.array([*range(6), *range(14, 22), *range(6, 14)])
MIRRORED_JOINTS = np.array([*range(4), *range(11, 18), *range(4, 11)])


@dataclass(frozen=True, eq=False)
class Pose:
    """Where the pelvis is, and each bone's rotation (bones, 3, 3) relative to its parent."""

    root: Floats
    rotations: Floats


def place_bones(offsets: Floats, pose: Pose) -> tuple[Floats, Floats]:
    """World positions (bones, 3) and rotations (bones, 3, 3), from offsets in parents' frames."""
    positions, rotations = np.empty((len(BONES), 3)), pose.rotations.copy()
    positions[0] = pose.root
    for bone, parent in enumerate(PARENTS[1:], 1):
        positions[bone] = positions[parent] + rotations[parent] @ offsets[bone]
        rotations[bone] = rotations[parent] @ rotations[bone]
    return positions, rotations


def place_all(offsets: Floats, rotations: Floats) -> tuple[Floats, Floats]:
    """`place_bones` for many poses' rotations (N, bones, 3, 3), with the pelvis at the origin."""
    positions, rotations = np.zeros((len(rotations), len(BONES), 3)), rotations.copy()
    for bone, parent in enumerate(PARENTS[1:], 1):
        positions[:, bone] = positions[:, parent] + rotations[:, parent] @ offsets[bone]
        rotations[:, bone] = rotations[:, parent] @ rotations[:, bone]
    return positions, rotations


def unit(vectors: Floats) -> Floats:
    """The directions of vectors (..., 3); zero stays zero."""
    return vectors / np.maximum(np.sqrt((vectors * vectors).sum(axis=-1, keepdims=True)), 1e-12)


def local_rotations(world: Floats) -> Floats:
    """Each bone's rotation relative to its parent, from those (..., bones, 3, 3) in the world."""
    local = world[..., PARENTS, :, :].swapaxes(-1, -2) @ world
    local[..., 0, :, :] = world[..., 0, :, :]
    return local


def with_y_up(rotations: Floats) -> Floats:
    return Y_UP_TO_Z_UP.T @ rotations @ Y_UP_TO_Z_UP


def nearest_axis(direction: Floats) -> Floats:
    return np.sign(direction) * np.eye(3)[np.abs(direction).argmax()]


def limb_frame(direction: Floats, hinge: Floats) -> Floats:
    """The rotation of a bone that points along `direction` and bends about `hinge`."""
    z = -unit(direction)
    x = unit(hinge - (hinge @ z) * z)
    return np.column_stack([x, cross(z, x), z])


def cross(a: Floats, b: Floats) -> Floats:
    """`numpy.cross` for two plain vectors, at a tenth of its cost."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])
