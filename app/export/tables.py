"""Motion as files. Tables have a row for every frame set, empty where nobody is seen."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.angles import ANGLES, joint_angles
from analysis.body.isb_angles import ISB_ANGLES, isb_angles, isb_key
from analysis.body.model import body_model
from analysis.body.skeleton import BONES, PARENTS
from analysis.motion.columns import JOINT_COLUMNS, ROTATION_COLUMNS, SKELETON_VERSION
from analysis.tracking.sphere_body import body_of, offsets_of, pose_of
from app.export.motion_log import MotionLog
from foundation.arrays import Floats
from foundation.files import write_json, write_text

TABLE_FILES = ("joints.csv", "angles.csv", "rotations.csv", "skeleton.json")


def write_tables(folder: Path, log: MotionLog, with_bones: bool) -> None:
    write_joints(folder / "joints.csv", log)
    write_angles(folder / "angles.csv", log)
    if with_bones:
        write_rotations(folder / "rotations.csv", log)
        write_skeleton(folder / "skeleton.json", log)


def smooth_quaternions(rotations: Floats) -> Floats:
    """(frames, bones, 4). Of a rotation's two quaternions, the one nearer to the frame before's."""
    turns = Rotation.from_matrix(rotations.reshape(-1, 3, 3)).as_quat().reshape(-1, len(BONES), 4)
    turns[1:] *= np.cumprod(np.where((turns[1:] * turns[:-1]).sum(axis=2) < 0, -1, 1), axis=0)[
        ..., None
    ]
    return turns


def write_joints(path: Path, log: MotionLog) -> None:
    rows = {n: np.column_stack([j.positions, j.confidence]).ravel() for n, j in log.joints.items()}
    _write_table(path, JOINT_COLUMNS, log.times_s, rows, decimals=4)


def write_angles(path: Path, log: MotionLog) -> None:
    rows = {n: np.degrees(joint_angles(joints.positions)) for n, joints in log.joints.items()}
    segments = np.full((len(log.times_s), len(ISB_ANGLES)), np.nan)
    if log.states:
        rotations = np.array([pose_of(state).rotations for state in log.states.values()])
        segments[list(log.states)] = np.degrees(isb_angles(rotations))
    rows = {n: np.append(row, segments[n]) for n, row in rows.items()}
    columns = [f"{angle}_deg" for angle in (*ANGLES, *map(isb_key, ISB_ANGLES))]
    _write_table(path, columns, log.times_s, rows, decimals=1)


def write_rotations(path: Path, log: MotionLog) -> None:
    poses = [pose_of(state) for state in log.states.values()]
    turns = smooth_quaternions(np.array([pose.rotations for pose in poses]).reshape(-1, 3, 3))
    rows = {
        n: np.append(pose.root, own) for n, pose, own in zip(log.states, poses, turns, strict=True)
    }
    _write_table(path, ROTATION_COLUMNS, log.times_s, rows, decimals=5)


def write_skeleton(path: Path, log: MotionLog) -> None:
    people = [
        {
            "first_frame": person.first_frame,
            "last_frame": person.last_frame,
            "height_m": None if person.is_seated else round(body_of(person.shape).height_m, 3),
            "no_height_because": "they did not stand up" if person.is_seated else None,
            "shape": body_model().shape_of(body_of(person.shape).vertices).round(3).tolist(),
            "offsets_m": dict(zip(BONES, offsets_of(person.shape).round(5).tolist(), strict=True)),
        }
        for person in log.people
    ]
    parents = {
        bone: BONES[up] if up >= 0 else None for bone, up in zip(BONES, PARENTS, strict=True)
    }
    write_json(path, SKELETON_VERSION, {"parents": parents, "people": people})


def _write_table(
    path: Path, columns: list[str], times_s: Floats, rows: Mapping[int, Floats], decimals: int
) -> None:
    lines = [",".join(["frame", "time_s", *columns])]
    for frame, time_s in enumerate(times_s):
        cells = (
            [f"{v:z.{decimals}f}".replace("nan", "") for v in rows[frame]]
            if frame in rows
            else [""] * len(columns)
        )
        lines.append(",".join([str(frame), f"{time_s:.6f}", *cells]))
    write_text(path, "\n".join(lines) + "\n")
