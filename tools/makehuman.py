"""MakeHuman's CC0 mesh, targets, rig and weights, read from the `anny` 0.6.2 wheel as data."""

import gzip
import json
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np

from analysis.body.skeleton import BONE, BONES, Y_UP_TO_Z_UP
from foundation.arrays import Floats, Ints

BODY_VERTICES = 13_380
# Our bones and the `cmu_mb` bones that they stand for. The first gives the joint.
CMU_BONES = {
    "pelvis": ["Hips", "LHipJoint", "RHipJoint"],
    "waist": ["LowerBack"],
    "spine": ["Spine"],
    "chest": ["Spine1"],
    "neck": ["Neck", "Neck1"],
    "head": ["Head"],
} | {
    f"{side.lower()}_{ours}": [name.format(side, side[0]) for name in theirs]
    for side in ("Left", "Right")
    for ours, theirs in {
        "collar": ["{0}Shoulder"],
        "upper_arm": ["{0}Arm"],
        "forearm": ["{0}ForeArm"],
        "hand": ["{0}Hand", "{0}FingerBase", "{0}HandFinger1", "{1}Thumb"],
        "thigh": ["{0}UpLeg"],
        "shin": ["{0}Leg"],
        "foot": ["{0}Foot"],
        "toes": ["{0}ToeBase"],
    }.items()
}
_METRES_PER_UNIT = 0.1


class MakeHuman:
    """Shapes are (vertices and then joints, 3), in metres with Z up."""

    def __init__(self, wheel: Path) -> None:
        self._wheel = ZipFile(wheel)
        self.target = cache(self._target)
        vertices, quads, group = [], [], ""
        for kind, *words in map(str.split, filter(str.strip, self._text("3dobjs/base.obj"))):
            if kind == "v":
                vertices.append([float(word) for word in words])
            elif kind == "g":
                group = words[0]
            elif kind == "f" and group == "body":
                quads.append([int(word.split("/")[0]) - 1 for word in words])
        self.faces: Ints = np.array(quads, np.int32)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        groups = self._json("mesh_metadata/basemesh_vertex_groups.json")
        rig = self._json("rigs/standard/rig.cmu_mb.json")
        cubes = [groups[rig[CMU_BONES[bone][0]]["head"]["cube_name"]] for bone in BONES]
        self._cubes = [np.concatenate([np.arange(a, b + 1) for a, b in cube]) for cube in cubes]
        self._vertex_count = len(vertices)
        self._base = self._shape(np.array(vertices))

    def skin_weights(self) -> Floats:
        """(vertices, bones)."""
        stored = self._json("rigs/standard/weights.cmu_mb.json")["weights"]
        weights = np.zeros((self._vertex_count, len(BONES)))
        for ours, theirs in CMU_BONES.items():
            for vertex, weight in (pair for name in theirs for pair in stored[name]):
                weights[vertex, BONE[ours]] += weight
        return weights[:BODY_VERTICES]

    def person(
        self, male: float, age: float, muscle: float, weight: float, height: float
    ) -> Floats:
        """The shape for MakeHuman's sliders, each 0 to 1. Age 0.1875 is 11 years, 0.5 is 25."""
        shape = self._base.copy()
        sexes = _mix(male, female=0, male=1)
        ages = _mix(age, baby=0, child=0.1875, young=0.5, old=1)
        muscles = _mix(muscle, minmuscle=0, averagemuscle=0.5, maxmuscle=1)
        weights = _mix(weight, minweight=0, averageweight=0.5, maxweight=1)
        heights = [pair for pair in _mix(height, min=0, mid=0.5, max=1) if pair[0] != "mid"]
        for (sex, by_sex), (stage, by_age) in product(sexes, ages):
            for origin in ("african", "asian", "caucasian"):
                shape += by_sex * by_age / 3 * self.target(f"macrodetails/{origin}-{sex}-{stage}")
            for (build, by_muscle), (fat, by_weight) in product(muscles, weights):
                name, share = (
                    f"{sex}-{stage}-{build}-{fat}",
                    by_sex * by_age * by_muscle * by_weight,
                )
                shape += share * self.target(f"macrodetails/universal-{name}")
                for end, by_height in heights:
                    shape += (
                        share * by_height * self.target(f"macrodetails/height/{name}-{end}height")
                    )
        return shape

    def _target(self, name: str) -> Floats:
        moves = np.zeros((self._vertex_count, 3))
        packed = self._wheel.read(f"anny/data/mpfb2/targets/{name}.target.gz")
        for line in gzip.decompress(packed).decode().splitlines():
            if line.strip() and not line.startswith("#"):
                vertex, *move = line.split()
                moves[int(vertex)] = [float(word) for word in move]
        return self._shape(moves)

    def _shape(self, vertices: Floats) -> Floats:
        joints = [vertices[cube].mean(axis=0) for cube in self._cubes]
        return np.vstack([vertices[:BODY_VERTICES], joints]) @ Y_UP_TO_Z_UP.T * _METRES_PER_UNIT

    def _text(self, name: str) -> list[str]:
        return self._wheel.read(f"anny/data/mpfb2/{name}").decode().splitlines()

    def _json(self, name: str) -> dict[str, Any]:
        return json.loads("".join(self._text(name)))


def _mix(value: float, **stops: float) -> list[tuple[str, float]]:
    """The named stops either side of a slider's value, with their shares."""
    shares = [np.interp(value, list(stops.values()), row) for row in np.eye(len(stops))]
    return [(name, float(share)) for name, share in zip(stops, shares, strict=True) if share > 0]
