"""Comparing `joints.csv` with a truth in the same form, on the twelve limb joints."""

from pathlib import Path

import numpy as np

from analysis.body.skeleton import JOINT, SIDES
from foundation.arrays import Floats

NAMES = [f"{s}_{j}" for s in SIDES for j in ("shoulder", "elbow", "wrist", "hip", "knee", "ankle")]
LIMB_JOINTS = [JOINT[name] for name in NAMES]


def read_joints(path: Path, fields: tuple[str, ...] = ("x", "y", "z")) -> Floats:
    """(frames, 12, fields), with NaN for an empty cell."""
    table = np.genfromtxt(path, delimiter=",", names=True)
    return np.array([[table[f"{name}_{field}"] for field in fields] for name in NAMES]).transpose(
        2, 0, 1
    )


def errors_mm(found: Floats, truth: Floats) -> Floats:
    return 1000 * np.linalg.norm(found - truth, axis=-1)
