"""Things to wear that the body model knows nothing of, to try the tracker with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.model import Body
from analysis.body.skeleton import BONE
from foundation.arrays import Floats, Ints

_AROUND = 20


@dataclass(frozen=True, eq=False)
class Accessory:
    """A mesh in the body's A-pose, skinned by `bones` and `weights` (N, 3). `colour` is BGR."""

    vertices: Floats
    faces: Ints
    bones: Ints
    weights: Floats
    colour: tuple[int, int, int]

    @classmethod
    def on_bone(
        cls, vertices: Floats, faces: Ints, bone: str, colour: tuple[int, int, int]
    ) -> Self:
        bones = np.full((len(vertices), 3), BONE[bone], np.int32)
        return cls(vertices, faces, bones, np.tile([1.0, 0, 0], (len(vertices), 1)), colour)


def skirt(body: Body, to_the_ankle: bool = False) -> Accessory:
    """Flared, and to the knee at least. Each side of the hem follows its thigh."""
    rings = [
        (0, 0.05, 0.09, 0.075),
        (0.005, -0.03, 0.115, 0.09),
        (0, -0.13, 0.145, 0.11),
        (0, -0.24, 0.17, 0.125),
        *[(0, -0.43, 0.2, 0.17)] * to_the_ankle,
    ]
    made = _tube(body, "pelvis", rings, (130, 40, 120))
    x, _, z = (made.vertices - body.joints[0]).T / body.height_m
    legs, left = np.clip(-z / 0.3, 0, 1), np.clip(0.5 + x / 0.25, 0, 1)
    made.bones[:, 1:] = BONE["left_thigh"], BONE["right_thigh"]
    made.weights[:] = np.column_stack([1 - legs, legs * left, legs * (1 - left)])
    return made


def backpack(body: Body) -> Accessory:
    rings = [(0.085, 0.07, 0.06, 0.03), (0.1, 0.03, 0.085, 0.055), (0.1, -0.15, 0.09, 0.06)]
    return _tube(body, "chest", rings, (40, 190, 220))


def walking_stick(body: Body) -> Accessory:
    """Held in the right hand, along the forearm."""
    made = _tube(body, "right_hand", [(0, 0, 0.009, 0.009), (0, -0.45, 0.009, 0.009)], (30, 50, 90))
    wrist, elbow = body.joints[[BONE["right_hand"], BONE["right_forearm"]]]
    turn = Rotation.align_vectors([wrist - elbow], [[0, 0, -1]])[0]
    return replace(made, vertices=wrist + turn.apply(made.vertices - wrist))


def long_hair(body: Body) -> Accessory:
    rings = [
        (0.01, 0.07, 0.045, 0.045),
        (0.025, 0.0, 0.06, 0.05),
        (0.07, -0.09, 0.07, 0.035),
        (0.095, -0.19, 0.05, 0.02),
    ]
    made = _tube(body, "head", rings, (30, 38, 56))
    hanging = np.clip((body.joints[BONE["head"], 2] - made.vertices[:, 2]) / 0.15, 0, 1)
    made.bones[:, 1] = BONE["chest"]
    made.weights[:, :2] = np.column_stack([1 - hanging, hanging])
    return made


def _tube(
    body: Body, bone: str, rings: Sequence[tuple[float, ...]], colour: tuple[int, int, int]
) -> Accessory:
    """A closed tube. Rings go downwards: back, up, half-width and half-depth, in statures."""
    capped = np.array([rings[0], *rings, rings[-1]], float)
    capped[[0, -1], 2:] = 0
    back, up, wide, deep = capped.T[..., None]
    angles = np.arange(_AROUND) * 2 * np.pi / _AROUND
    points = np.stack([wide * np.cos(angles), back + deep * np.sin(angles), up + 0 * angles], -1)
    vertices = body.joints[BONE[bone]] + body.height_m * points.reshape(-1, 3)
    here = np.arange(len(vertices) - _AROUND)
    beside = here - here % _AROUND + (here + 1) % _AROUND
    faces = np.column_stack(
        [here, here + _AROUND, beside, beside, here + _AROUND, beside + _AROUND]
    )
    return Accessory.on_bone(vertices, faces.reshape(-1, 3).astype(np.int32), bone, colour)
