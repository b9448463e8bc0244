"""BVH: metres, Y up, facing +Z, with the arms hanging at rest."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.skeleton import BONES, PARENTS, Y_UP_TO_Z_UP, with_y_up
from analysis.motion.trajectory import Motion
from foundation.arrays import Floats
from foundation.files import write_text

# Where the last bone of a chain ends, in its own frame.
_TIPS_M = {"head": (0, 0, 0.15), "hand": (0, 0, -0.12), "toes": (0, -0.06, 0)}


def write_bvh(path: Path, motion: Motion) -> None:
    even = motion.evenly_timed()
    assert even.skeleton is not None
    turns = with_y_up(even.skeleton.rotations)
    with warnings.catch_warnings(action="ignore"):  # At gimbal lock the angles are still right.
        angles = (
            Rotation.from_matrix(turns.reshape(-1, 3, 3)).as_euler("YZX").reshape(len(turns), -1)
        )
    order = np.array([3 * bone + axis for bone in _depth_first(0) for axis in range(3)])
    table = np.column_stack(
        [even.skeleton.roots @ Y_UP_TO_Z_UP, np.degrees(np.unwrap(angles, axis=0))[:, order]]
    )
    lines = [
        "HIERARCHY",
        *_joint(0, even.skeleton.offsets),
        "MOTION",
        f"Frames: {len(table)}",
        f"Frame Time: {1 / even.fps:.8f}",
    ]
    write_text(path, "\n".join([*lines, *map(_words, table)]) + "\n")


def _depth_first(bone: int) -> Iterator[int]:
    yield bone
    for child in np.flatnonzero(bone == PARENTS).tolist():
        yield from _depth_first(child)


def _joint(bone: int, offsets: Floats) -> list[str]:
    channels = "3" if bone else "6 Xposition Yposition Zposition"
    inside = [
        f"OFFSET {_words(offsets[bone] @ Y_UP_TO_Z_UP)}",
        f"CHANNELS {channels} Yrotation Zrotation Xrotation",
    ]
    for child in (children := np.flatnonzero(bone == PARENTS).tolist()):
        inside += _joint(child, offsets)
    if not children:
        tip = _TIPS_M[BONES[bone].rpartition("_")[2]] @ Y_UP_TO_Z_UP
        inside += ["End Site", "{", f"\tOFFSET {_words(tip)}", "}"]
    return [
        f"{'JOINT' if bone else 'ROOT'} {BONES[bone]}",
        "{",
        *(f"\t{line}" for line in inside),
        "}",
    ]


def _words(numbers: Floats) -> str:
    return " ".join(f"{number:z.5f}" for number in numbers)
