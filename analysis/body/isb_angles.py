"""Joint angles between the segments' frames, in the ISB's axes and orders of rotation.

Every frame is lined up with the room when the person stands upright with the arms hanging, so each
angle is 0 then. docs/files.md lists the angles.
"""

import warnings

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.skeleton import BONE, BONES, SIDES, place_all
from foundation.arrays import Floats

# Its columns are the ISB's axes in ours: X forwards, Y up and Z to the right.
ISB_AXES = np.array([[0, 0, -1.0], [-1, 0, 0], [0, 1, 0]])
_AXIAL = (
    *("pelvis_tilt", "pelvis_list", "pelvis_rotation"),
    *("trunk_flexion", "trunk_bending", "trunk_rotation"),
)
_OF_A_SIDE = (
    *("hip_flexion", "hip_adduction", "hip_rotation", "knee_flexion"),
    *("ankle_dorsiflexion", "ankle_inversion"),
    *("shoulder_plane", "shoulder_elevation", "shoulder_rotation", "elbow_flexion"),
)
ISB_ANGLES = (*_AXIAL, *(f"{side}_{name}" for side in SIDES for name in _OF_A_SIDE))
# A round segment looks the same however it is turned, so the pose prior mostly sets these.
_ROUGH = (
    *("pelvis_tilt", "trunk_flexion", "trunk_bending", "hip_rotation", "ankle_inversion"),
    *("shoulder_plane", "shoulder_rotation"),
)
_MIRROR = np.diag([1.0, 1, -1])


def is_rough(angle: str) -> bool:
    """Whether silhouettes hardly determine it."""
    return angle.endswith(_ROUGH)


def isb_key(angle: str) -> str:
    """Its name in files, which carries the mark."""
    return f"isb_{angle}_rough" if is_rough(angle) else f"isb_{angle}"


def segment_frames(rotations: Floats) -> Floats:
    """Each bone's frame in the room, both in the ISB's axes, from poses' (N, bones, 3, 3)."""
    return ISB_AXES.T @ place_all(np.zeros((len(BONES), 3)), rotations)[1] @ ISB_AXES


def euler(rotations: Floats, order: str) -> Floats:
    """(3, N) angles about moving axes. Where the first and the last coincide, the last is 0."""
    with warnings.catch_warnings(action="ignore"):
        return Rotation.from_matrix(rotations).as_euler(order).T


def isb_angles(rotations: Floats) -> Floats:
    """`ISB_ANGLES` (N, angles) in radians, from poses' rotations (N, bones, 3, 3).

    Positive are flexion, dorsiflexion, adduction, inversion and inward rotation; a tilt forwards,
    a list or a bend down to the right, and a turn to the left.
    """
    frames = segment_frames(rotations)

    def between(parent: str, child: str, side: str = "right") -> Floats:
        one, other = (frames[:, BONE.get(n, BONE.get(f"{side}_{n}"))] for n in (parent, child))
        turn = one.swapaxes(1, 2) @ other
        return turn if side == "right" else _MIRROR @ turn @ _MIRROR

    # Rotation comes first, so that tilt and list do not depend on which way the person faces.
    heading, listing, back = euler(frames[:, BONE["pelvis"]], "YXZ")
    extension, bending, twist = euler(between("pelvis", "chest"), "ZXY")
    angles = [-back, listing, heading, -extension, bending, twist]
    for side in SIDES:
        plane, elevation, rotation = euler(between("chest", "upper_arm", side), "YXY")
        angles += [
            *euler(between("pelvis", "thigh", side), "ZXY"),
            -euler(between("thigh", "shin", side), "ZXY")[0],
            *euler(between("shin", "foot", side), "ZXY")[:2],
            # The ISB's arm rises by a negative turn about X, which is this half a turn round.
            *np.where(
                elevation > 1e-6,
                [_opposite(plane), elevation, _opposite(rotation)],
                [0 * plane, elevation, plane],
            ),
            euler(between("upper_arm", "forearm", side), "ZXY")[0],
        ]
    return np.column_stack(angles)


def _opposite(angles: Floats) -> Floats:
    return angles % (2 * np.pi) - np.pi
