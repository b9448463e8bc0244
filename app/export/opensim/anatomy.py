"""The skeleton that Rajagopal's model and its kin share, and markers under OpenCap's names.

Everything is in the ISB's axes, for the right side of a person of `USUAL_HEIGHT_M` who stands
upright.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from foundation.arrays import Floats

USUAL_HEIGHT_M, USUAL_MASS_KG = 1.70, 70.0
Vector = tuple[float, float, float]
_X, _Y, _Z = (1.0, 0, 0), (0, 1.0, 0), (0, 0, 1.0)


@dataclass(frozen=True, eq=False)
class Segment:
    """One of the model's bodies, and the joint above it.

    `bone` is the bone of ours that it follows, `offset_m` its joint in its parent, and `axes` its
    coordinates with their axes, in the order in which they turn it.
    """

    name: str
    parent: str
    joint: str
    bone: str
    offset_m: Floats
    axes: dict[str, Floats]
    mass_share: float


@dataclass(frozen=True, eq=False)
class Marker:
    """It is `offset_m` from the joint of the segment `anchor`, and moves with `segment`.

    On the person it moves with `bone`. `weight` is for inverse kinematics.
    """

    name: str
    segment: str
    anchor: str
    bone: str
    offset_m: Floats
    weight: float

    @property
    def location_m(self) -> Floats:
        """In its segment's frame, on the model before it is scaled."""
        if not self.anchor.startswith("wrist"):
            return _from_pelvis(self.anchor) - _from_pelvis(self.segment) + self.offset_m
        wrist_m = WRIST_M * (1, 1, 1 if self.anchor.endswith("_r") else -1)
        return wrist_m + self.offset_m @ _standing_turn(self.segment)

    @property
    def standing_m(self) -> Floats:
        """From the pelvis of that model, in our standing pose."""
        return _from_pelvis(self.segment) + _standing_turn(self.segment) @ self.location_m


@dataclass(frozen=True, eq=False)
class Measurement:
    """These bodies are scaled along these axes, by the mean ratio of these markers' distances."""

    bodies: list[str]
    axes: str
    pairs: list[tuple[str, ...]]


# With `_r` for a side, and the bone of that side.
_SEGMENTS: list[tuple[str, str, str, str, Vector, dict[str, Vector], float]] = [
    ("pelvis", "ground", "ground_pelvis", "pelvis", (0, 0, 0),
     {"pelvis_tilt": _Z, "pelvis_list": _X, "pelvis_rotation": _Y}, 0.156),
    ("femur_r", "pelvis", "hip_r", "thigh", (-0.06, -0.075, 0.08),
     {"hip_flexion_r": _Z, "hip_adduction_r": _X, "hip_rotation_r": _Y}, 0.123),
    ("tibia_r", "femur_r", "knee_r", "shin", (0, -0.405, 0), {"knee_angle_r": (0, 0, -1)}, 0.05),
    ("talus_r", "tibia_r", "ankle_r", "foot", (0, -0.4, 0),
     {"ankle_angle_r": (-0.1, -0.17, 0.98)}, 0.001),
    ("calcn_r", "talus_r", "subtalar_r", "foot", (-0.05, -0.04, 0.01),
     {"subtalar_angle_r": (0.79, 0.6, -0.12)}, 0.019),
    ("torso", "pelvis", "back", "chest", (-0.1, 0.08, 0),
     {"lumbar_extension": _Z, "lumbar_bending": _X, "lumbar_rotation": _Y}, 0.36),
    ("humerus_r", "torso", "acromial_r", "upper_arm", (0, 0.37, 0.17),
     {"arm_flex_r": _Z, "arm_add_r": _X, "arm_rot_r": _Y}, 0.027),
    ("ulna_r", "humerus_r", "elbow_r", "forearm", (0.01, -0.285, -0.01),
     {"elbow_flex_r": (0.23, 0.02, 0.97)}, 0.008),
    ("radius_r", "ulna_r", "radioulnar_r", "forearm", (-0.005, -0.015, 0.025),
     {"pro_sup_r": (0.06, 1, 0)}, 0.014),
]  # fmt: skip
# The wrist in the radius, which is no joint of the model but anchors two markers.
WRIST_M = np.array([-0.01, -0.235, 0.015])
# Our skeleton stands with the palms inwards, and the model's with them forwards.
STANDING = {"pro_sup_r": np.pi / 2, "pro_sup_l": np.pi / 2}

_MARKERS: list[tuple[str, str, str, str, Vector, float]] = [
    ("r.ASIS_study", "pelvis", "pelvis", "pelvis", (0.025, 0.01, 0.125), 25),
    ("r.PSIS_study", "pelvis", "pelvis", "pelvis", (-0.155, 0.025, 0.05), 25),
    ("RHJC_study", "pelvis", "femur_r", "pelvis", (0, 0, 0), 25),
    ("r_knee_study", "femur_r", "tibia_r", "thigh", (0, 0, 0.055), 30),
    ("r_mknee_study", "femur_r", "tibia_r", "thigh", (0, 0, -0.055), 30),
    ("r_ankle_study", "tibia_r", "talus_r", "shin", (-0.012, 0, 0.045), 30),
    ("r_mankle_study", "tibia_r", "talus_r", "shin", (0.012, 0.008, -0.045), 30),
    ("r_calc_study", "calcn_r", "talus_r", "foot", (-0.075, -0.01, 0), 30),
    ("r_toe_study", "calcn_r", "talus_r", "foot", (0.14, -0.035, 0.01), 30),
    ("r_5meta_study", "calcn_r", "talus_r", "foot", (0.09, -0.038, 0.07), 30),
    ("r_shoulder_study", "torso", "humerus_r", "collar", (0, 0.045, -0.025), 5),
    ("C7_study", "torso", "torso", "chest", (-0.08, 0.425, 0), 5),
    ("r_lelbow_study", "humerus_r", "ulna_r", "upper_arm", (0, 0, 0.045), 5),
    ("r_melbow_study", "humerus_r", "ulna_r", "upper_arm", (-0.005, 0, -0.045), 5),
    # Pose2Sim's own set-up scales the trunk and the arms by these two.
    ("RShoulder", "torso", "humerus_r", "collar", (-0.01, 0, 0.03), 1),
    ("RElbow", "humerus_r", "ulna_r", "upper_arm", (0.01, -0.01, 0), 1),
    # With the palm inwards, the radial styloid is in front.
    ("r_lwrist_study", "radius_r", "wrist_r", "forearm", (0.035, 0, 0), 5),
    ("r_mwrist_study", "radius_r", "wrist_r", "forearm", (-0.035, 0, 0), 5),
]
# Some of these bodies are only in other models.
_MEASUREMENTS = [
    ("pelvis sacrum", "XY", "r.ASIS r.PSIS, L.ASIS L.PSIS"),
    ("pelvis sacrum", "Z", "RHJC LHJC"),
    ("torso head", "XY", "r.PSIS r_shoulder, L.PSIS L_shoulder"),
    ("torso head", "Z", "r_shoulder L_shoulder"),
    ("femur_r patella_r", "XYZ", "RHJC r_knee, RHJC r_mknee"),
    ("tibia_r", "XYZ", "r_knee r_ankle, r_mknee r_mankle"),
    ("talus_r calcn_r toes_r", "XYZ", "r_calc r_toe"),
    ("humerus_r", "XYZ", "r_shoulder r_lelbow, r_shoulder r_melbow"),
    ("ulna_r radius_r hand_r", "XYZ", "r_lelbow r_lwrist, r_melbow r_mwrist"),
]


def _left(name: str) -> str:
    """The left twin of a right marker, segment, joint or coordinate."""
    if name.startswith(("R", "r_", "r.")):
        return f"L{name[1:]}"
    return f"{name[:-1]}l" if name.endswith("_r") else name


def _segments() -> dict[str, Segment]:
    """A left axis is the right one mirrored and reversed, so that the angles keep their meaning."""
    found = {}
    for name, parent, joint, bone, offset, axes, share in _SEGMENTS:
        sides = {"right_": 1, "left_": -1} if name.endswith("_r") else {"": 1}
        for side, sign in sides.items():
            own = _left if sign < 0 else str
            turns = {
                own(c): np.multiply(a, (sign, sign, 1)) / np.linalg.norm(a) for c, a in axes.items()
            }
            place = np.multiply(offset, (1.0, 1, sign))
            found[own(name)] = Segment(
                own(name), own(parent), own(joint), side + bone, place, turns, share
            )
    return found


def _markers() -> list[Marker]:
    found = {}
    for name, segment, anchor, bone, offset, weight in _MARKERS:
        for side, sign, own in (("right_", 1, str), ("left_", -1, _left)):
            sided = bone if bone in ("pelvis", "chest") else side + bone
            place = np.multiply(offset, (1.0, 1, sign))
            found[own(name)] = Marker(own(name), own(segment), own(anchor), sided, place, weight)
    return list(found.values())


def _from_pelvis(name: str) -> Floats:
    segment = SEGMENTS.get(name)
    return segment.offset_m + _from_pelvis(segment.parent) if segment else np.zeros(3)


def _standing_turn(name: str) -> Floats:
    rotvec = sum(STANDING.get(c, 0) * axis for c, axis in SEGMENTS[name].axes.items())
    return np.asarray(Rotation.from_rotvec(rotvec).as_matrix())


def scaled_joints(static_m: Floats) -> dict[str, Floats]:
    """Each segment's joint, once the model is scaled to standing markers and moved among them."""
    found = dict(zip((marker.name for marker in MARKERS), static_m, strict=True))
    usual = {marker.name: marker.standing_m for marker in MARKERS}
    scales: dict[str, Floats] = defaultdict(lambda: np.ones(3))
    for each in MEASUREMENTS:
        ratios = [
            math.dist(found[a], found[b]) / math.dist(usual[a], usual[b]) for a, b in each.pairs
        ]
        for body in each.bodies:
            scales[body][["XYZ".index(axis) for axis in each.axes]] = np.mean(ratios)
    joints = {"ground": np.zeros(3)}
    for name, segment in SEGMENTS.items():
        joints[name] = joints[segment.parent] + scales[segment.parent] * segment.offset_m
    placed = [
        joints[m.segment] + scales[m.segment] * (m.standing_m - _from_pelvis(m.segment))
        for m in MARKERS
    ]
    shift = np.average(static_m - placed, 0, [marker.weight for marker in MARKERS])
    return {name: joints[name] + shift for name in SEGMENTS}


SEGMENTS, MARKERS = _segments(), _markers()
MEASUREMENTS = [
    Measurement(
        [own(body) for body in bodies.split()],
        axes,
        [tuple(own(f"{name}_study") for name in pair.split()) for pair in pairs.split(",")],
    )
    for bodies, axes, pairs in _MEASUREMENTS
    for own in ((str, _left) if bodies.endswith("_r") else (str,))
]
COORDINATES = [name for segment in SEGMENTS.values() for name in segment.axes]
TRANSLATIONS = ["pelvis_tx", "pelvis_ty", "pelvis_tz"]
