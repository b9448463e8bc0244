"""The avatar as one skinned mesh, ready to be posed."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from analysis.body.model import Body
from analysis.body.outfit import Outfit
from analysis.body.skeleton import BONE, MIRRORED_BONES, Pose, place_bones
from app.render.avatar.build import Build
from app.render.avatar.clothes import left_arm_solids, left_leg_solids, trunk_solids
from app.render.avatar.extremities import left_hand, left_shoe
from app.render.avatar.head import head_solids
from app.render.avatar.lofting import Solid, joined
from app.render.surfaces import Surface
from foundation.arrays import Floats, Ints
from kernels.drawing.skinning import skin, vertex_normals

_WHITE, _DARK, _LIPS = (246, 244, 240), (34, 26, 30), (0.62, 0.36, 0.38)


@dataclass(frozen=True, eq=False)
class Avatar:
    """Its `mesh` stands upright with straight limbs, round the joints of `build`."""

    body: Body
    build: Build
    mesh: Solid
    outfit: Outfit

    @classmethod
    def of(cls, body: Body, outfit: Outfit | None = None) -> Self:
        build, outfit = Build.of(body), outfit or Outfit()
        left = joined(
            [
                *left_arm_solids(build, outfit.long_sleeves),
                *left_leg_solids(build, outfit.long_trousers),
                left_hand(build),
                left_shoe(build),
            ]
        )
        mesh = joined(
            [*trunk_solids(build), *head_solids(build, outfit.long_hair), left, left.mirrored()]
        )
        return cls(body, build, mesh, outfit)

    def wearing(self, outfit: Outfit) -> "Avatar":
        same_cut = outfit.cut == self.outfit.cut
        return replace(self, outfit=outfit) if same_cut else Avatar.of(self.body, outfit)

    @cached_property
    def colours(self) -> Floats:
        paints = np.array([*self.outfit[:6], _WHITE, _DARK, np.multiply(self.outfit.skin, _LIPS)])
        return (paints[self.mesh.paint] * self.mesh.tint).clip(0, 255)

    @cached_property
    def skin_weights(self) -> tuple[Ints, Floats]:
        """Each vertex's three strongest bones (N, 3), and their weights, which sum to 1."""
        bones = np.argsort(-self.mesh.weights, axis=1, kind="stable")[:, :3]
        weights = np.take_along_axis(self.mesh.weights, bones, axis=1)
        return bones.astype(np.int32), weights / weights.sum(axis=1, keepdims=True)

    def transforms(self, pose: Pose) -> Floats:
        """(bones, 3, 4): what takes each bone from upright to this pose."""
        positions, rotations = place_bones(self.body.offsets, pose)
        shifts = positions - np.einsum("bij,bj->bi", rotations, self.build.joints)
        return np.concatenate([rotations, shifts[..., None]], axis=2)

    def posed(self, pose: Pose) -> Surface:
        moves, (bones, spheres) = self.transforms(pose), self._spheres
        vertices = skin(self.mesh.vertices, *self.skin_weights, moves)
        normals = skin(self._normals, *self.skin_weights, moves * (1, 1, 1, 0))
        centres = np.einsum("sij,sj->si", moves[bones, :, :3], spheres[:, :3]) + moves[bones, :, 3]
        shadow = np.column_stack([centres, spheres[:, 3]])
        return Surface(vertices, self._faces, normals, self.colours, shadow)

    @cached_property
    def _faces(self) -> Ints:
        return np.ascontiguousarray(self.mesh.faces, np.int32)

    @cached_property
    def _normals(self) -> Floats:
        return vertex_normals(self.mesh.vertices, self._faces)

    @cached_property
    def _spheres(self) -> tuple[Ints, Floats]:
        """What casts the shadow: each sphere's bone, and its centre and radius."""
        build, rows = self.build, []
        for limb, girths in build.girths.items():
            ends = build.joint(bone := f"left_{limb}"), build.joint_below(bone)
            rows += [(BONE[bone], *at, girths.mean()) for at in np.linspace(*ends, 4)[1:]]
        radius, (low, high) = 0.036 * build.scale, build.foot
        for y in np.linspace(low[1] + radius / 2, high[1] - radius / 2, 4):
            rows.append((BONE["left_foot"], (low[0] + high[0]) / 2, y, radius, radius))
        rows += [(MIRRORED_BONES[bone], -x, *rest) for bone, x, *rest in rows]
        for bone, girth in (("pelvis", 0.9), ("spine", 0.9), ("chest", 0.9), ("head", 0.6)):
            rows.append((BONE[bone], *build.joint(bone), girth * build.trunk[2, 0]))
        table = np.array(rows)
        return table[:, 0].astype(np.int32), table[:, 1:]
