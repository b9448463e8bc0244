"""BVH clips from mocap.cs.cmu.edu as poses of our skeleton. Only their rotations are taken."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.body.bvh import read_bvh
from analysis.body.posing import pose_from_degrees
from analysis.body.skeleton import BONES, PARENTS, Y_UP_TO_Z_UP, place_bones
from foundation.arrays import Floats
from tools.makehuman import CMU_BONES

_METRES_PER_UNIT = 0.056444
CLIP_FPS = 30


@dataclass(frozen=True, eq=False)
class Clip:
    """`rotations` (frames, bones, 3, 3) as in a `Pose`, and `roots` (frames, 3), at `CLIP_FPS`."""

    name: str
    kind: str
    roots: Floats
    rotations: Floats

    @property
    def held_out(self) -> bool:
        """Every third subject is kept out of the MGDB, to measure it on."""
        return int(self.name.split("_")[0]) % 3 == 1


def read_clips(folder: Path) -> list[Clip]:
    """The clips that `index.csv` lists, with their usable frames."""
    with (folder / "index.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    clips = []
    for row in rows:
        first, last = map(int, row["use_frames"].split("-"))
        roots, rotations = _read_bvh(folder / f"{row['clip']}.bvh", first, last)
        clips.append(Clip(row["clip"], row["kind"], roots, rotations))
    return clips


def _read_bvh(path: Path, first: int, last: int) -> tuple[Floats, Floats]:
    clip = read_bvh(path)
    frames = [
        0,
        *range(len(clip.positions))[first : last + 1 : round(1 / (CLIP_FPS * clip.frame_s))],
    ]
    world = dict(zip(clip.names, clip.rotations[frames].swapaxes(0, 1), strict=True))
    turns = np.stack([_turn_from_t_pose(bone, world) for bone in BONES], axis=1)
    ours = Y_UP_TO_Z_UP @ turns @ Y_UP_TO_Z_UP.T @ _t_pose()
    local = ours[:, PARENTS].swapaxes(-1, -2) @ ours
    local[:, 0] = ours[:, 0]
    return clip.positions[frames[1:], 0] @ Y_UP_TO_Z_UP.T * _METRES_PER_UNIT, local


def _turn_from_t_pose(bone: str, world: dict[str, Floats]) -> Floats:
    """Frame 0 is an added T-pose. Its arms droop, so for them the zero rotation is the T."""
    rotations = world[CMU_BONES[bone][0]]
    is_arm = bone.endswith(("arm", "hand"))
    return rotations[1:] if is_arm else rotations[1:] @ rotations[0].T


def _t_pose() -> Floats:
    """Our bones' world rotations in CMU's T-pose, whose elbows hinge 30° above straight ahead."""
    pose = pose_from_degrees(upper_arm=(0, -90, 30))
    return place_bones(np.zeros((len(BONES), 3)), pose)[1]
