"""Reading BVH motion files, whatever their skeleton, axes and order of rotations."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from foundation.arrays import Floats
from foundation.errors import InputError
from foundation.files import read_text

_MOST_JOINTS = 500


@dataclass(frozen=True, eq=False)
class BvhClip:
    """In the file's own world and units: `positions` (frames, joints, 3) and `rotations`."""

    names: list[str]
    frame_s: float
    positions: Floats
    rotations: Floats


@dataclass
class _Joint:
    name: str
    parent: int
    offset: list[float]
    channels: list[str]


def read_bvh(path: Path) -> BvhClip:
    words = read_text(path, limit_mb=100).split()
    try:
        start = next(n for n, word in enumerate(words) if word.upper() == "MOTION")
        joints = _hierarchy(words[:start])
        timing = next(n for n in range(start, start + 8) if words[n].lower().startswith("time"))
        frame_s, numbers = float(words[timing + 1]), np.array(words[timing + 2 :], float)
        width = sum(len(joint.channels) for joint in joints)
        table = numbers[: len(numbers) // width * width].reshape(-1, width)
        if not (len(table) and np.abs(table).max() < 1e9 and 0 < frame_s < 1e3):
            raise ValueError("it has no frames of plain numbers")
        return BvhClip([joint.name for joint in joints], frame_s, *_placed(joints, table))
    except (StopIteration, IndexError, ValueError, ZeroDivisionError) as error:
        raise InputError(
            f"{path} is not a whole BVH file. Export it again, or remove it."
        ) from error


def _hierarchy(words: list[str]) -> list[_Joint]:
    joints: list[_Joint] = []
    open_: list[int] = []
    for at, word in enumerate(map(str.upper, words)):
        if word in ("ROOT", "JOINT") or (word == "END" and words[at + 1].upper() == "SITE"):
            joints.append(_Joint(words[at + 1], open_[-1] if open_ else -1, [0, 0, 0], []))
            open_.append(len(joints) - 1)
        elif word == "OFFSET":
            joints[-1].offset = [float(words[at + n]) for n in (1, 2, 3)]
        elif word == "CHANNELS":
            joints[-1].channels = [
                name.upper() for name in words[at + 2 : at + 2 + int(words[at + 1])]
            ]
        elif word == "}":
            open_.pop()
    if len(joints) > _MOST_JOINTS or not all(
        abs(n) < 1e9 for joint in joints for n in joint.offset
    ):
        raise ValueError("no such skeleton")
    return joints


def _placed(joints: list[_Joint], table: Floats) -> tuple[Floats, Floats]:
    positions, rotations = (
        np.empty((len(table), len(joints), 3)),
        np.empty((len(table), len(joints), 3, 3)),
    )
    columns = iter(table.T)
    for number, joint in enumerate(joints):
        place, turn = np.tile(np.array(joint.offset, float), (len(table), 1)), np.eye(3)[None]
        for channel in joint.channels:
            axis = "XYZ".index(channel[0])
            if channel.endswith("POSITION"):
                place[:, axis] = next(columns)
            else:
                turn = (
                    turn
                    @ Rotation.from_rotvec(
                        np.outer(next(columns), np.eye(3)[axis]), True
                    ).as_matrix()
                )
        if joint.parent >= 0:
            above = rotations[:, joint.parent]
            place, turn = (
                positions[:, joint.parent] + np.einsum("nij,nj->ni", above, place),
                above @ turn,
            )
        positions[:, number], rotations[:, number] = place, turn
    return positions, rotations
