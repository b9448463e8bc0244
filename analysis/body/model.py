"""One rigged mesh with a linear shape space."""

from dataclasses import dataclass, fields
from functools import cache, cached_property
from pathlib import Path

import numpy as np

from analysis.body.skeleton import BONE, BONES, PARENTS, SIDES, Pose, limb_frame, place_bones
from foundation.arrays import Floats, Ints, Singles
from kernels.drawing.skinning import skin

MODEL_FILE = Path(__file__).with_name("body_model.npz")


@dataclass(frozen=True, eq=False)
class BodyModel:
    """`mean` (N + bones, 3) is the vertices and then the joints, in an A-pose with soles at z = 0.

    `components` (K, N + bones, 3) are each one standard deviation long. `coarse_vertices` picks
    a light mesh for `coarse_faces`, in an order whose every beginning covers the body evenly.
    """

    mean: Singles
    components: Singles
    faces: Ints
    skin_bones: Ints
    skin_weights: Floats
    coarse_vertices: Ints
    coarse_faces: Ints

    def body(self, shape: Floats | None = None, height_m: float | None = None) -> "Body":
        """The body with these leading shape coefficients, scaled to a height if one is given."""
        shape = np.zeros(0) if shape is None else shape
        points = self.mean + np.einsum(
            "k,kvi->vi", shape.astype(np.float32), self.components[: len(shape)]
        ).astype(float)
        points[:, 2] -= points[:, 2].min()
        if height_m is not None:
            points *= height_m / points[:, 2].max()
        return Body(self, points[: -len(BONES)], points[-len(BONES) :])

    def shape_of(self, vertices: Floats) -> Floats:
        """The nearest shape to a mesh of this topology in the A-pose, wherever it stands."""
        offsets = vertices - self.mean[: len(vertices)]
        return self._inverse_gram @ ((offsets - offsets.mean(axis=0)).ravel() @ self.skin_moves)

    def around(self, vertices: Floats) -> "Body":
        """The body that has these very vertices, stood on the floor, with the joints they imply."""
        nearest = self.body(self.shape_of(vertices))
        placed = vertices - (*(vertices - nearest.vertices).mean(axis=0)[:2], vertices[:, 2].min())
        return Body(self, placed, nearest.joints + (placed - nearest.vertices).mean(axis=0))

    @cached_property
    def skin_moves(self) -> Floats:
        """(3 × vertices, K): the components without their joints."""
        return (
            self.components[:, : -len(BONES)].reshape(len(self.components), -1).T.astype(float, "C")
        )

    @cached_property
    def _inverse_gram(self) -> Floats:
        """Of the components, each without its shift of the whole body."""
        moves = self.skin_moves
        shifts = moves.reshape(-1, 3, len(self.components)).mean(axis=0)
        return np.linalg.inv(moves.T @ moves - len(moves) / 3 * shifts.T @ shifts).astype(float)

    @cached_property
    def main_bones(self) -> Ints:
        """The bone that moves each vertex most."""
        return self.skin_bones[:, 0]


@cache
def body_model() -> BodyModel:
    types = (np.float32, np.float32, np.int32, np.int32, np.float64, np.int32, np.int32)
    with np.load(MODEL_FILE) as stored:
        arrays = [stored[f.name].astype(t) for f, t in zip(fields(BodyModel), types, strict=True)]
    model = BodyModel(*arrays)
    model.skin_weights[:] /= model.skin_weights.sum(axis=1, keepdims=True)
    return model


@dataclass(frozen=True, eq=False)
class Body:
    """One person's `vertices` (N, 3) and `joints` (bones, 3) in the model's A-pose."""

    model: BodyModel
    vertices: Floats
    joints: Floats

    @property
    def height_m(self) -> float:
        return float(np.ptp(self.vertices[:, 2]))

    @cached_property
    def rest_rotations(self) -> Floats:
        """Each bone's world rotation in the A-pose."""
        rotations = np.tile(np.eye(3), (len(BONES), 1, 1))
        for side in SIDES:
            arm, leg = BONE[f"{side}_upper_arm"], BONE[f"{side}_thigh"]
            upper, fore = np.diff(self.joints[arm : arm + 3], axis=0)
            hinge = np.cross(fore, upper)
            rotations[arm] = limb_frame(upper, hinge)
            rotations[arm + 1 : arm + 3] = limb_frame(fore, hinge)
            for bone in (leg, leg + 1):
                rotations[bone] = limb_frame(
                    self.joints[bone + 1] - self.joints[bone], np.eye(3)[0]
                )
        return rotations

    @cached_property
    def offsets(self) -> Floats:
        """Each joint in its parent bone's frame."""
        spans = self.joints - self.joints[PARENTS]
        spans[0] = 0
        return np.einsum("bji,bj->bi", self.rest_rotations[PARENTS], spans)

    def posed_joints(self, pose: Pose) -> Floats:
        return place_bones(self.offsets, pose)[0]

    def transforms(self, pose: Pose) -> Floats:
        """(bones, 3, 4): what takes each bone from the A-pose to this pose."""
        positions, rotations = place_bones(self.offsets, pose)
        turns = rotations @ self.rest_rotations.transpose(0, 2, 1)
        shifts = positions - np.einsum("bij,bj->bi", turns, self.joints)
        return np.concatenate([turns, shifts[..., None]], axis=2)

    def posed_vertices(self, pose: Pose, coarse: bool = False) -> Floats:
        """The vertices for the model's `faces`, or for its `coarse_faces`."""
        model = self.model
        picked = model.coarse_vertices if coarse else slice(None)
        bones, weights = model.skin_bones[picked], model.skin_weights[picked]
        return skin(self.vertices[picked], bones, weights, self.transforms(pose))
