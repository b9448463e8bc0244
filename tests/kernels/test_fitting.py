import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from analysis.body.skeleton import place_bones
from analysis.tracking.motion import difference
from analysis.tracking.sphere_body import (
    POSE,
    SHAPE,
    blank_state,
    body_of,
    offsets_of,
    pose_of,
    sphere_body,
)
from kernels.tracking.kinematics import place, stepped
from kernels.tracking.normal_equations import (
    add_residual,
    assemble,
    joint_spreads,
    new_residuals,
    solve,
)

seeds = st.integers(0, 10_000)


def random_state(rng):
    return rng.normal(0, 0.7, len(blank_state()))


def items_of(state):
    """Centre and radius of the spheres, then of the joints."""
    placed = place(sphere_body(), state)
    return np.vstack([placed.spheres, np.pad(placed.joints, ((0, 0), (0, 1)))])


def numerical_slopes(state):
    steps = 1e-6 * np.eye(len(state))
    moved = [items_of(stepped(state, step)) - items_of(stepped(state, -step)) for step in steps]
    return np.stack(moved, axis=-1) / 2e-6


@settings(max_examples=10)
@given(seeds)
def test_the_normal_equations_are_those_of_numerical_derivatives(seed):
    rng, body = np.random.default_rng(seed), sphere_body()
    state, sums = random_state(rng), new_residuals(body)
    state[SHAPE] *= 0.2  # no radius at its floor
    slopes, rows, residuals = numerical_slopes(state), [], rng.normal(size=400)
    for residual in residuals:
        item, slope = int(rng.integers(len(sums))), rng.normal(size=4)
        add_residual(sums, item, tuple(slope), residual, 2.0)
        rows.append(slope @ slopes[item])
    jacobian = np.array(rows)
    hessian, gradient = assemble(body, place(body, state), sums, True)
    assert np.allclose(hessian, 2 * jacobian.T @ jacobian, atol=1e-3)
    assert np.allclose(gradient, 2 * jacobian.T @ residuals, atol=1e-3)
    assert np.allclose(assemble(body, place(body, state), sums, False)[0], hessian[POSE, POSE])


@settings(max_examples=5)
@given(seeds)
def test_solving_and_spreads_agree_with_numpy(seed):
    rng, body = np.random.default_rng(seed), sphere_body()
    state, root = random_state(rng), rng.normal(size=(200, POSE.stop))
    matrix, vector = root.T @ root, rng.normal(size=POSE.stop)
    assert solve(matrix, vector) == pytest.approx(np.linalg.solve(matrix, vector))
    slopes = numerical_slopes(state)[len(body.bones) :, :3, POSE]
    variances = np.einsum("jan,nm,jam->j", slopes, np.linalg.inv(matrix), slopes)
    assert joint_spreads(body, place(body, state), matrix) == pytest.approx(
        variances**0.5, rel=1e-4
    )


@settings(max_examples=20)
@given(seeds)
def test_the_kernel_the_exported_pose_and_the_mesh_agree_on_the_joints(seed):
    state = random_state(np.random.default_rng(seed))
    joints = place(sphere_body(), state).joints
    assert place_bones(offsets_of(state[SHAPE]), pose_of(state))[0] == pytest.approx(
        joints, abs=1e-6
    )
    assert body_of(state[SHAPE]).posed_joints(pose_of(state)) == pytest.approx(joints, abs=0.012)


@given(seeds)
def test_a_difference_steps_from_one_state_to_the_other(seed):
    rng = np.random.default_rng(seed)
    one, other = 3 * random_state(rng), 3 * random_state(rng)
    reached = stepped(one, difference(other, one))
    assert Rotation.from_rotvec(reached[3:6]).approx_equal(Rotation.from_rotvec(other[3:6]), 1e-6)
    assert reached[6 : POSE.stop] == pytest.approx(other[6 : POSE.stop])
