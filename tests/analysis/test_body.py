import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.body.model import body_model
from analysis.body.posing import placed, pose_from_degrees, reaching
from analysis.body.skeleton import BONE, PARENTS, Pose
from app.studio.performance import LOOP_S, performance


@settings(max_examples=15)
@given(st.lists(st.floats(-2, 2), max_size=8), st.floats(1, 2))
def test_the_rest_pose_skins_to_the_rest_mesh_at_the_height_asked(shape, height_m):
    body = body_model().body(np.array(shape), height_m)
    local = body.rest_rotations[PARENTS].transpose(0, 2, 1) @ body.rest_rotations
    local[0] = body.rest_rotations[0]
    assert np.allclose(body.posed_vertices(Pose(body.joints[0], local)), body.vertices)
    assert body.height_m == pytest.approx(height_m)


def test_the_neutral_pose_stands_facing_minus_y_with_its_left_at_plus_x(studio):
    joints = studio.body.posed_joints(placed(studio.body, pose_from_degrees()))
    assert joints[BONE["left_toes"], 1] < joints[BONE["left_foot"], 1] - 0.08
    assert joints[BONE["left_hand"], 0] > 0.1
    assert joints[BONE["left_hand"], :2] == pytest.approx(joints[BONE["left_upper_arm"], :2])


def test_a_wrist_reaches_its_target(studio):
    target = np.array([-0.1, -0.3, 0.4])
    pose = reaching(studio.body, pose_from_degrees(), "right", target, np.array([-1.0, 0, -1]))
    assert studio.body.posed_joints(pose)[BONE["right_hand"]] == pytest.approx(target)


def test_the_performance_loops_without_a_jump(studio):
    times_s = np.arange(0, LOOP_S + 0.2, 1 / 30)
    joints = np.array([studio.body.posed_joints(performance(studio.body, t)) for t in times_s])
    assert np.linalg.norm(np.diff(joints, axis=0), axis=2).max() < 0.2
