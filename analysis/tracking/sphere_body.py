"""The body that the tracker fits, and the vector of numbers that says how it stands.

A state is the pelvis's position, a rotation vector for each bone, and the shape. A rotation is
counted from the middle of its joint's range, far from where rotation vectors wrap round.
"""

from functools import cache
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.model import Body, body_model
from analysis.body.posing import pose_from_degrees
from analysis.body.skeleton import BONES, MIRRORED_BONES, PARENTS, Pose
from foundation.arrays import Floats
from kernels.tracking.kinematics import SphereBody

SPHERE_FILE = Path(__file__).with_name("sphere_body.npz")
# The shape is these leading components of the body model, its size, and the ease of its clothes.
SHAPE_COMPONENTS = 12
SIZE_SPREAD = 0.05

POSITION, HEADING = slice(0, 3), slice(3, 6)
ROTVECS = slice(6, 3 + 3 * len(BONES))
POSE, SHAPE = slice(0, ROTVECS.stop), slice(ROTVECS.stop, None)
# The shape ends with the ease of the thighs, the shins and the feet.
LEGS_EASE = slice(-3, -1)

_MIDDLES = pose_from_degrees(upper_arm=(-25, -45, 0)).rotations


@cache
def sphere_body() -> SphereBody:
    with np.load(SPHERE_FILE) as stored:
        arrays = {name: stored[name].astype(float) for name in stored if name != "bones"}
        return SphereBody(PARENTS, _MIDDLES, stored["bones"].astype(np.int32), **arrays)


def blank_state() -> Floats:
    return np.zeros(ROTVECS.stop + sphere_body().sphere_moves.shape[2])


def rotvecs_of(rotations: Floats) -> Floats:
    """The rotation vectors (..., bones × 3) of poses' rotations (..., bones, 3, 3)."""
    relative = (_MIDDLES.transpose(0, 2, 1) @ rotations).reshape(-1, 3, 3)
    return Rotation.from_matrix(relative).as_rotvec().reshape(*rotations.shape[:-3], -1)


def rotations_of(rotvecs: Floats) -> Floats:
    """The inverse of `rotvecs_of`."""
    relative = Rotation.from_rotvec(rotvecs.reshape(-1, 3)).as_matrix()
    return _MIDDLES @ relative.reshape(*rotvecs.shape[:-1], len(BONES), 3, 3)


def pose_of(state: Floats) -> Pose:
    return Pose(state[POSITION].copy(), rotations_of(state[3 : ROTVECS.stop]))


def offsets_of(shape: Floats) -> Floats:
    """Each joint (bones, 3) in its parent bone's frame."""
    return sphere_body().offsets + sphere_body().offset_moves @ shape


def body_of(shape: Floats) -> Body:
    """The mesh body, without clothes, for a state's shape."""
    model = body_model()
    body, growth = model.body(shape[:SHAPE_COMPONENTS]), SIZE_SPREAD * shape[SHAPE_COMPONENTS]
    vertices, joints = np.split(growth * model.mean, [len(body.vertices)])
    return Body(model, body.vertices + vertices, body.joints + joints)


def mirrored_rotvecs(rotvecs: Floats) -> Floats:
    """`ROTVECS` (..., N) with left and right exchanged."""
    by_bone = rotvecs.reshape(*rotvecs.shape[:-1], -1, 3)[..., MIRRORED_BONES[1:] - 1, :]
    return (by_bone * (1, -1, -1)).reshape(rotvecs.shape)
