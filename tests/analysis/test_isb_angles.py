import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from analysis.body.isb_angles import ISB_ANGLES, isb_angles
from analysis.body.posing import moved, pose_from_degrees
from analysis.body.skeleton import BONES, MIRRORED_BONES


def degrees_of(pose):
    return dict(zip(ISB_ANGLES, np.degrees(isb_angles(pose.rotations[None]))[0], strict=True))


@pytest.mark.parametrize(
    ("turns", "expected"),
    [
        ({}, {}),
        ({"thigh": (-30, 0, 0)}, {"hip_flexion": 30}),
        ({"thigh": (0, -20, 0)}, {"hip_adduction": -20}),
        ({"thigh": (0, 0, 25)}, {"hip_rotation": -25}),
        ({"shin": (70, 0, 0)}, {"knee_flexion": 70}),
        ({"foot": (-15, 0, 0)}, {"ankle_dorsiflexion": 15}),
        ({"foot": (0, 10, 0)}, {"ankle_inversion": 10}),
        ({"forearm": (-100, 0, 0)}, {"elbow_flexion": 100}),
        ({"upper_arm": (0, -80, 0)}, {"shoulder_elevation": 80}),
        (
            {"upper_arm": (-60, 0, 0)},
            {"shoulder_elevation": 60, "shoulder_plane": 90, "shoulder_rotation": -90},
        ),
        ({"waist": (10, 0, 0), "chest": (15, 0, 0)}, {"trunk_flexion": 25}),
        ({"spine": (0, -12, 0)}, {"trunk_bending": 12}),
        ({"spine": (0, 0, 20)}, {"trunk_rotation": 20}),
        ({"pelvis": (0, -7, 0)}, {"pelvis_list": 7}),
        # The hip is measured against the pelvis, whatever the trunk does.
        (
            {"pelvis": (12, 0, 0), "thigh": (-12, 0, 0), "waist": (30, 0, 0)},
            {"pelvis_tilt": 12, "hip_flexion": 12, "trunk_flexion": 30},
        ),
    ],
)
def test_each_movement_shows_in_its_own_angle_on_both_sides(turns, expected):
    for name, found in degrees_of(moved(pose_from_degrees(**turns), heading=2.0)).items():
        kind = name.removeprefix("left_").removeprefix("right_")
        wanted = np.degrees(2.0) if kind == "pelvis_rotation" else expected.get(kind, 0)
        assert found == pytest.approx(wanted, abs=1e-4), name


@given(st.integers(0, 10_000))
def test_a_mirrored_pose_swaps_the_sides(seed):
    rotvecs = np.random.default_rng(seed).normal(0, 0.4, (len(BONES), 3))
    mirrored = rotvecs[MIRRORED_BONES] * (1, -1, -1)
    one, other = isb_angles(
        np.array([Rotation.from_rotvec(each).as_matrix() for each in (rotvecs, mirrored)])
    )
    assert one[6:16] == pytest.approx(other[16:])
    assert one[:6] == pytest.approx(other[:6] * (1, -1, -1, 1, -1, -1))
