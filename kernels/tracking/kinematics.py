"""A body of spheres on a skeleton: where it is for a state, and how that changes with the state.

A state is a position (3), a rotation vector for each bone, and shape coefficients. A step in the
root's rotation is a turn in the world, so that it never meets the wrap of its rotation vector.
"""

import math
from typing import NamedTuple

import numpy as np

from foundation.arrays import Floats, Ints
from kernels.jit import kernel


class SphereBody(NamedTuple):
    """Bones follow their parents, and spheres are sorted by bone.

    `spheres` (S, 4) is centre in the bone's frame and radius; `offsets` (B, 3) is each joint in its
    parent's frame. `sphere_moves` (S, 4, K) and `offset_moves` (B, 3, K) are per shape coefficient.
    """

    parents: Ints
    middles: Floats
    bones: Ints
    spheres: Floats
    sphere_moves: Floats
    offsets: Floats
    offset_moves: Floats


class Placed(NamedTuple):
    """In the world: `joints` (B, 3), `rotations` (B, 3, 3) and `spheres` (S, 4).

    `twists` (pose numbers, 6) is the spin, and the velocity at the root, that each number causes.
    """

    joints: Floats
    rotations: Floats
    spheres: Floats
    twists: Floats


@kernel
def _series(x: float, y: float, z: float, first: float, second: float, out: Floats) -> None:
    """I + first K + second K², where K takes the cross product with (x, y, z)."""
    out[0, 0], out[1, 1] = 1 - second * (y * y + z * z), 1 - second * (x * x + z * z)
    out[2, 2] = 1 - second * (x * x + y * y)
    out[0, 1], out[1, 0] = second * x * y - first * z, second * x * y + first * z
    out[0, 2], out[2, 0] = second * x * z + first * y, second * x * z - first * y
    out[1, 2], out[2, 1] = second * y * z - first * x, second * y * z + first * x


@kernel
def _multiply(a: Floats, b: Floats, out: Floats) -> None:
    for i in range(3):
        for j in range(3):
            out[i, j] = a[i, 0] * b[0, j] + a[i, 1] * b[1, j] + a[i, 2] * b[2, j]


@kernel
def _shaped(base: Floats, moves: Floats, shape: Floats) -> Floats:
    shaped = base.copy()
    for item in range(len(base)):
        for axis in range(base.shape[1]):
            total = 0.0
            for k in range(moves.shape[2]):
                total += moves[item, axis, k] * shape[k]
            shaped[item, axis] += total
    return shaped


@kernel
def with_fixed_shape(body: SphereBody, shape: Floats) -> SphereBody:
    """Quicker to place, since it no longer reads the state's shape."""
    return SphereBody(
        body.parents,
        body.middles,
        body.bones,
        _shaped(body.spheres, body.sphere_moves, shape),
        np.empty((len(body.bones), 4, 0)),
        _shaped(body.offsets, body.offset_moves, shape),
        np.empty((len(body.parents), 3, 0)),
    )


@kernel
def place(body: SphereBody, state: Floats) -> Placed:
    count = len(body.parents)
    shape = state[3 + 3 * count :]
    offsets = _shaped(body.offsets, body.offset_moves, shape)
    joints, rotations = np.empty((count, 3)), np.empty((count, 3, 3))
    twists = np.zeros((3 + 3 * count, 6))
    frame, turn, axes = np.empty((3, 3)), np.empty((3, 3)), np.empty((3, 3))
    for axis in range(3):
        joints[0, axis] = state[axis]
        twists[axis, 3 + axis] = twists[3 + axis, axis] = 1
    for bone in range(count):
        at, parent = 3 + 3 * bone, body.parents[bone]
        x, y, z = state[at], state[at + 1], state[at + 2]
        angle = max(math.sqrt(x * x + y * y + z * z), 1e-4)
        sine, versine = math.sin(angle) / angle, (1 - math.cos(angle)) / angle**2
        if parent < 0:
            _series(x, y, z, sine, versine, rotations[0])
            continue
        _multiply(rotations[parent], body.middles[bone], frame)
        _series(x, y, z, sine, versine, turn)
        _multiply(frame, turn, rotations[bone])
        for i in range(3):
            joints[bone, i] = joints[parent, i]
            for j in range(3):
                joints[bone, i] += rotations[parent, i, j] * offsets[bone, j]
        # The left Jacobian of the rotation vector gives the axis that each of its numbers turns.
        _series(x, y, z, versine, (1 - sine) / angle**2, turn)
        _multiply(frame, turn, axes)
        for number in range(3):
            for i in range(3):
                j, k = (i + 1) % 3, (i + 2) % 3
                twists[at + number, i] = axes[i, number]
                twists[at + number, 3 + i] = (joints[bone, j] - state[j]) * axes[k, number] - (
                    joints[bone, k] - state[k]
                ) * axes[j, number]
    spheres = _shaped(body.spheres, body.sphere_moves, shape)
    for s, bone in enumerate(body.bones):
        x, y, z = spheres[s, 0], spheres[s, 1], spheres[s, 2]
        for i in range(3):
            turned = (
                rotations[bone, i, 0] * x + rotations[bone, i, 1] * y + rotations[bone, i, 2] * z
            )
            spheres[s, i] = joints[bone, i] + turned
        spheres[s, 3] = max(spheres[s, 3], 0.005)
    return Placed(joints, rotations, spheres, twists)


@kernel
def _quaternion(x: float, y: float, z: float) -> tuple[float, float, float, float]:
    angle = max(math.sqrt(x * x + y * y + z * z), 1e-9)
    scale = math.sin(angle / 2) / angle
    return math.cos(angle / 2), scale * x, scale * y, scale * z


@kernel
def stepped(state: Floats, step: Floats) -> Floats:
    """The state after a step in its leading numbers."""
    moved = state.copy()
    for number in range(len(step)):
        moved[number] += step[number]
    a, b, c, d = _quaternion(step[3], step[4], step[5])
    e, f, g, h = _quaternion(state[3], state[4], state[5])
    w = a * e - b * f - c * g - d * h
    x, y, z = (
        a * f + b * e + c * h - d * g,
        a * g - b * h + c * e + d * f,
        a * h + b * g - c * f + d * e,
    )
    length = max(math.sqrt(x * x + y * y + z * z), 1e-12)
    scale = math.copysign(2 * math.atan2(length, abs(w)) / length, w)
    moved[3], moved[4], moved[5] = scale * x, scale * y, scale * z
    return moved
