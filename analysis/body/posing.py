"""Making poses by hand: turning bones, reaching for a point, standing on the floor."""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.model import Body
from analysis.body.skeleton import BONE, BONES, Pose, limb_frame, place_bones, unit
from foundation.arrays import Floats


def pose_from_degrees(**turns: tuple[float, float, float]) -> Pose:
    """A pose at the origin from degrees about X, Y and Z for the named bones.

    A limb's name without a side sets the left and mirrors it to the right. Negative X swings a
    limb forwards, and negative Y takes a left limb outwards.
    """
    degrees = np.zeros((len(BONES), 3))
    for name, turn in turns.items():
        if name in BONE:
            degrees[BONE[name]] = turn
        else:
            degrees[BONE[f"left_{name}"]] = turn
            degrees[BONE[f"right_{name}"]] = np.multiply(turn, (1, -1, -1))
    return Pose(np.zeros(3), Rotation.from_euler("XYZ", degrees, degrees=True).as_matrix())


def reaching(body: Body, pose: Pose, side: str, wrist: Floats, elbow_towards: Floats) -> Pose:
    """The pose with one wrist at a world point, or as near as the arm is long."""
    arm = BONE[f"{side}_upper_arm"]
    positions, world = place_bones(body.offsets, pose)
    upper, fore = np.linalg.norm(body.offsets[arm + 1 : arm + 3], axis=1)
    line = unit(wrist - positions[arm])
    reach = np.clip(np.linalg.norm(wrist - positions[arm]), 0.3 * upper, 0.999 * (upper + fore))
    along = min((upper**2 - fore**2 + reach**2) / (2 * reach), upper)
    outward = unit(elbow_towards - (elbow_towards @ line) * line)
    elbow = along * line + np.sqrt(upper**2 - along**2) * outward
    hinge = np.cross(line, outward)
    upper_frame, fore_frame = limb_frame(elbow, hinge), limb_frame(reach * line - elbow, hinge)
    rotations = pose.rotations.copy()
    rotations[arm], rotations[arm + 1] = world[arm - 1].T @ upper_frame, upper_frame.T @ fore_frame
    return replace(pose, rotations=rotations)


def between(one: Pose, other: Pose, share: float) -> Pose:
    change = Rotation.from_matrix(one.rotations.transpose(0, 2, 1) @ other.rotations).as_rotvec()
    rotations = one.rotations @ Rotation.from_rotvec(share * change).as_matrix()
    return Pose(one.root + share * (other.root - one.root), rotations)


def moved(pose: Pose, x: float = 0.0, y: float = 0.0, heading: float = 0.0) -> Pose:
    """The pose turned about the origin by `heading` radians, then moved by (x, y)."""
    turn = Rotation.from_rotvec([0, 0, heading]).as_matrix()
    rotations = pose.rotations.copy()
    rotations[0] = turn @ rotations[0]
    return Pose(turn @ pose.root + (x, y, 0), rotations)


def placed(body: Body, pose: Pose, x: float = 0.0, y: float = 0.0, heading: float = 0.0) -> Pose:
    """The pose `moved`, and resting on the floor."""
    pose = moved(pose, x, y, heading)
    pose.root[2] -= body.posed_vertices(pose, coarse=True)[:, 2].min()
    return pose
