"""Joints and angles as CSV: a row for every frame set, empty where nobody is seen."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from analysis.body.skeleton import JOINTS
from analysis.pose.angles import ANGLES, joint_angles
from analysis.pose.joints import Joints
from calibration.files import write_text
from kernels.jit import Floats


def write_joints(path: Path, times_s: Floats, frames: Sequence[Joints | None]) -> None:
    columns = [f"{joint}_{field}" for joint in JOINTS for field in ("x", "y", "z", "confidence")]
    rows = [np.column_stack([j.positions, j.confidence]).ravel() if j else None for j in frames]
    _write_table(path, columns, times_s, rows, decimals=4)


def write_angles(path: Path, times_s: Floats, frames: Sequence[Joints | None]) -> None:
    rows = [np.degrees(joint_angles(joints.positions)) if joints else None for joints in frames]
    _write_table(path, [f"{angle}_deg" for angle in ANGLES], times_s, rows, decimals=1)


def _write_table(
    path: Path, columns: list[str], times_s: Floats, rows: Sequence[Floats | None], decimals: int
) -> None:
    lines = [",".join(["frame", "time_s", *columns])]
    for frame, (time_s, row) in enumerate(zip(times_s, rows, strict=True)):
        cells = [""] * len(columns) if row is None else [f"{v:z.{decimals}f}" for v in row]
        lines.append(",".join([str(frame), f"{time_s:.6f}", *cells]))
    write_text(path, "\n".join(lines) + "\n")
