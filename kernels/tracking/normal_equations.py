"""Gauss-Newton equations for the state, from residuals that each depend on one sphere or joint.

Residuals are summed per sphere, spheres per bone, and bones towards the root, as the inertia of a
jointed body is. The cost then hardly grows with the number of residuals.
"""

import math

import numpy as np

from foundation.arrays import Floats
from kernels.jit import kernel
from kernels.tracking.kinematics import Placed, SphereBody


@kernel
def new_residuals(body: SphereBody) -> Floats:
    """Sums (spheres and then joints, 4, 5): the Hessian in centre and radius, then the gradient."""
    return np.zeros((len(body.bones) + len(body.parents), 4, 5))


@kernel
def add_residual(
    residuals: Floats,
    item: int,
    derivative: tuple[float, float, float, float],
    residual: float,
    weight: float,
) -> None:
    """Add a residual with its slope in the item's centre and radius."""
    for i in range(4):
        weighted = weight * derivative[i]
        for j in range(4):
            residuals[item, i, j] += weighted * derivative[j]
        residuals[item, i, 4] += weighted * residual


@kernel
def _shape_motion(body: SphereBody, placed: Placed) -> Floats:
    """(spheres and then joints, 4, K): how each moves in the world with each shape coefficient."""
    spheres, count = len(body.bones), body.offset_moves.shape[2]
    motion = np.zeros((spheres + len(body.parents), 4, count))
    for item in range(1, len(body.parents) + spheres):
        is_joint = item < len(body.parents)
        at = spheres + item if is_joint else item - len(body.parents)
        carrier = body.parents[item] if is_joint else body.bones[at]
        own = body.offset_moves[item] if is_joint else body.sphere_moves[at]
        turn = placed.rotations[carrier]
        for i in range(3):
            for k in range(count):
                turned = turn[i, 0] * own[0, k] + turn[i, 1] * own[1, k] + turn[i, 2] * own[2, k]
                motion[at, i, k] = motion[spheres + carrier, i, k] + turned
        for k in range(0 if is_joint else count):
            motion[at, 3, k] = own[3, k]
    return motion


@kernel
def _add_wrench(rows: Floats, forces: Floats, arm: Floats, columns: int) -> None:
    """Add to six rows the torque and force of each column of `forces` (3, N) acting at `arm`."""
    for i in range(3):
        j, k = (i + 1) % 3, (i + 2) % 3
        for c in range(columns):
            rows[i, c] += arm[j] * forces[k, c] - arm[k] * forces[j, c]
            rows[3 + i, c] += forces[i, c]


@kernel
def _add_shape_residual(
    pull: Floats, moves: Floats, forces: Floats, hessian: Floats, gradient: Floats
) -> None:
    """One item's part in the shape's own equations. Also fills the shape's columns of `forces`."""
    count = moves.shape[1]
    for row in range(4):
        x, y, z, radius, derivative = (
            pull[row, 0],
            pull[row, 1],
            pull[row, 2],
            pull[row, 3],
            pull[row, 4],
        )
        for k in range(count):
            force = x * moves[0, k] + y * moves[1, k] + z * moves[2, k] + radius * moves[3, k]
            forces[row, np.uint64(7 + k)] = force
            gradient[k] += derivative * moves[row, k]
    for k in range(count):
        x, y, z, radius = forces[0, 7 + k], forces[1, 7 + k], forces[2, 7 + k], forces[3, 7 + k]
        for j in range(count):
            hessian[k, j] += (
                x * moves[0, j] + y * moves[1, j] + z * moves[2, j] + radius * moves[3, j]
            )


@kernel
def assemble(
    body: SphereBody, placed: Placed, residuals: Floats, with_shape: bool
) -> tuple[Floats, Floats]:
    """The curvature (N, N) and gradient (N) over the pose's numbers, and the shape's if asked."""
    spheres, poses = len(body.bones), len(placed.twists)
    shapes = body.offset_moves.shape[2] if with_shape else 0
    hessian, gradient = np.zeros((poses + shapes, poses + shapes)), np.zeros(poses + shapes)
    motion = _shape_motion(body, placed) if with_shape else np.zeros((1, 4, 1))
    # Columns: a unit twist in each of six directions, the residuals, each shape coefficient.
    sums = np.zeros((len(body.parents), 6, 7 + shapes))
    forces, arm = np.zeros((4, 7 + shapes)), np.empty(3)
    shape_block = np.zeros((shapes, shapes))
    for item in range(len(residuals)):
        pull = residuals[item]
        if pull[0, 0] + pull[1, 1] + pull[2, 2] == 0:
            continue
        centre = placed.spheres[item] if item < spheres else placed.joints[item - spheres]
        for i in range(3):
            arm[i] = centre[i] - placed.joints[0, i]
        for row in range(4):
            for i in range(3):
                j, k = (i + 1) % 3, (i + 2) % 3
                forces[row, i] = pull[row, k] * arm[j] - pull[row, j] * arm[k]
                forces[row, 3 + i] = pull[row, i]
            forces[row, 6] = pull[row, 4]
        if with_shape:
            _add_shape_residual(pull, motion[item], forces, shape_block, gradient[poses:])
        _add_wrench(
            sums[body.bones[item] if item < spheres else item - spheres], forces, arm, 7 + shapes
        )
    for k in range(shapes):
        for other in range(shapes):
            hessian[poses + k, poses + other] = shape_block[k, other]
    for bone in range(len(body.parents) - 1, 0, -1):
        for i in range(6):
            for c in range(7 + shapes):
                sums[body.parents[bone], i, c] += sums[bone, i, c]
    along = np.empty(7 + shapes)
    for number in range(poses):
        bone = max(number // 3 - 1, 0)
        along[:] = 0
        for i in range(6):
            for c in range(7 + shapes):
                along[c] += placed.twists[number, i] * sums[bone, i, c]
        gradient[number] = along[6]
        for k in range(shapes):
            hessian[number, poses + k] = hessian[poses + k, number] = along[7 + k]
        while bone >= 0:
            for other in range(3 + 3 * bone if bone else 0, 6 + 3 * bone):
                total = 0.0
                for i in range(6):
                    total += along[i] * placed.twists[other, i]
                hessian[number, other] = hessian[other, number] = total
            bone = body.parents[bone]
    return hessian, gradient


@kernel
def cholesky(matrix: Floats) -> Floats:
    """The lower factor. LAPACK would wake its thread pool, which costs more than this does."""
    lower = np.zeros_like(matrix)
    for j in range(len(matrix)):
        per_pivot = 0.0
        # Two rows at a time share the loads and the loop; the last may be done twice.
        for i in range(j, len(matrix), 2):
            next_i = min(i + 1, len(matrix) - 1)
            total, next_total = matrix[i, j], matrix[next_i, j]
            for k in range(j):
                total -= lower[i, k] * lower[j, k]
                next_total -= lower[next_i, k] * lower[j, k]
            if i == j:
                total = max(total, 1e-9)
                per_pivot = 1 / math.sqrt(total)
            lower[next_i, j] = next_total * per_pivot
            lower[i, j] = total * per_pivot
    return lower


@kernel
def solve_lower(lower: Floats, vector: Floats) -> Floats:
    solved = np.empty(len(vector))
    for i in range(len(vector)):
        total, row = vector[i], lower[i]
        for k in range(i):
            total -= row[k] * solved[k]
        solved[i] = total / row[i]
    return solved


@kernel
def solve(matrix: Floats, vector: Floats) -> Floats:
    lower = cholesky(matrix)
    solved = solve_lower(lower, vector)
    for i in range(len(vector) - 1, -1, -1):
        solved[i] /= lower[i, i]
        known, row = solved[i], lower[i]
        for k in range(i):
            solved[k] -= row[k] * known
    return solved


@kernel
def joint_spreads(body: SphereBody, placed: Placed, hessian: Floats) -> Floats:
    """Each joint's standard deviation in metres, for the curvature of the pose's energy."""
    poses = len(placed.twists)
    lower, spreads = cholesky(hessian[:poses, :poses].copy()), np.zeros(len(body.parents))
    for joint in range(len(spreads)):
        for i in range(3):
            j, k = (i + 1) % 3, (i + 2) % 3
            arm_j, arm_k = (
                placed.joints[joint, j] - placed.joints[0, j],
                placed.joints[joint, k] - placed.joints[0, k],
            )
            slopes, bone = np.zeros(poses), joint
            while bone >= 0:
                for n in range(3 + 3 * bone if bone else 0, 6 + 3 * bone):
                    twist = placed.twists[n]
                    slopes[n] = twist[j] * arm_k - twist[k] * arm_j + twist[3 + i]
                bone = body.parents[bone]
            for value in solve_lower(lower, slopes):
                spreads[joint] += value * value
    return np.sqrt(spreads)
