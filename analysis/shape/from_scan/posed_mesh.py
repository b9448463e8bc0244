"""The coarse body model in a pose, and how its surface moves with the pose and the shape."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Self

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.model import body_model
from analysis.body.skeleton import BONES, PARENTS, Pose, local_rotations, place_bones, unit
from foundation.arrays import Floats, Longs
from kernels.drawing.skinning import vertex_normals

POSE_NUMBERS = 3 + 3 * len(BONES)


@dataclass(frozen=True, eq=False)
class CoarseModel:
    """`weights` is (N, bones), and `carried` the same with each bone's descendants counted in."""

    vertices: Floats
    joints: Floats
    vertex_moves: Floats
    joint_moves: Floats
    weights: Floats
    carried: Floats


@cache
def coarse_model() -> CoarseModel:
    model = body_model()
    picked, joints = model.coarse_vertices, slice(-len(BONES), None)
    weights = np.zeros((len(picked), len(BONES)))
    np.add.at(
        weights,
        (np.arange(len(picked))[:, None], model.skin_bones[picked]),
        model.skin_weights[picked],
    )
    carried = weights.copy()
    for bone in range(len(BONES) - 1, 0, -1):
        carried[:, PARENTS[bone]] += carried[:, bone]
    vertices, places = (model.mean[own].astype(float) for own in (picked, joints))
    vertex_moves, joint_moves = (
        model.components[:, own].transpose(1, 2, 0).astype(float, "C") for own in (picked, joints)
    )
    return CoarseModel(vertices, places, vertex_moves, joint_moves, weights, carried)


@dataclass(frozen=True, eq=False)
class Build:
    """A shape at rest."""

    shape: Floats
    vertices: Floats
    normals: Floats
    joints: Floats

    @classmethod
    def of(cls, shape: Floats) -> Self:
        model = coarse_model()
        shape = np.pad(shape, (0, model.vertex_moves.shape[2] - len(shape)))
        vertices = model.vertices + model.vertex_moves @ shape
        normals = vertex_normals(vertices, body_model().coarse_faces)
        return cls(shape, vertices, normals, model.joints + model.joint_moves @ shape)


@dataclass(frozen=True, eq=False)
class PosedMesh:
    """`turns` (bones, 3, 3) take each bone from the A-pose to the world. Only the first `count`
    vertices are posed, which cover the body evenly.
    """

    build: Build
    root: Floats
    turns: Floats
    count: int

    @classmethod
    def posed(cls, build: Build, pose: Pose, count: int) -> Self:
        world = place_bones(np.zeros((len(BONES), 3)), pose)[1]
        return cls(build, pose.root, world @ _rest_rotations().transpose(0, 2, 1), count)

    def pose(self, rest_rotations: Floats | None = None) -> Pose:
        """For the body that has these rest rotations; by default the mean one."""
        world = self.turns @ (_rest_rotations() if rest_rotations is None else rest_rotations)
        return Pose(self.root, local_rotations(world))

    @cached_property
    def joints(self) -> Floats:
        return self.root + self._chained(self.build.joints[..., None])[..., 0]

    @cached_property
    def blends(self) -> Floats:
        """(count, 3, 4): each vertex's own transform."""
        shifts = self.joints - np.einsum("bij,bj->bi", self.turns, self.build.joints)
        transforms = np.concatenate([self.turns, shifts[..., None]], axis=2).reshape(len(BONES), 12)
        return (coarse_model().weights[: self.count] @ transforms).reshape(-1, 3, 4)

    @cached_property
    def vertices(self) -> Floats:
        return (
            np.einsum("nij,nj->ni", self.blends[..., :3], self.build.vertices[: self.count])
            + self.blends[..., 3]
        )

    @cached_property
    def normals(self) -> Floats:
        return unit(np.einsum("nij,nj->ni", self.blends[..., :3], self.build.normals[: self.count]))

    def pose_slopes(self, which: Longs, directions: Floats) -> Floats:
        """(N, `POSE_NUMBERS`): how vertices move along directions with a shift, and with a turn
        in the world about each joint.
        """
        levers = np.cross(self.vertices[which], directions)[:, None] + (
            directions @ _cross_matrices(self.joints)
        ).reshape(len(which), -1, 3)
        return np.column_stack(
            [directions, (coarse_model().carried[which, :, None] * levers).reshape(len(which), -1)]
        )

    def shape_slopes(self, which: Longs, directions: Floats) -> Floats:
        """(N, shape): the same with each shape coefficient."""
        model = coarse_model()
        shifts = self._chained(model.joint_moves) - self.turns @ model.joint_moves
        at_rest = directions[:, None] @ self.blends[which, :, :3]
        by_bone = (model.weights[which, :, None] * directions[:, None]).reshape(len(which), -1)
        return (at_rest @ model.vertex_moves[which])[:, 0] + by_bone @ shifts.reshape(
            by_bone.shape[1], -1
        )

    def stepped(self, step: Floats, build: Build) -> "PosedMesh":
        spins = Rotation.from_rotvec(step[3:].reshape(-1, 3)).as_matrix()
        for bone, parent in enumerate(PARENTS[1:], 1):
            spins[bone] = spins[parent] @ spins[bone]
        return PosedMesh(build, self.root + step[:3], spins @ self.turns, self.count)

    def _chained(self, rest: Floats) -> Floats:
        """Joints, or their changes (bones, 3, K), posed about a pelvis at the origin."""
        placed = self.turns[PARENTS] @ (rest - rest[PARENTS])
        placed[0] = 0
        for bone, parent in enumerate(PARENTS[1:], 1):
            placed[bone] += placed[parent]
        return placed


@cache
def _rest_rotations() -> Floats:
    return body_model().body().rest_rotations


def _cross_matrices(joints: Floats) -> Floats:
    """(3, bones × 3), so that a direction times it is its cross product with each joint."""
    return np.cross(np.eye(3)[:, None], joints).reshape(3, -1)
