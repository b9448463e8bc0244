"""The truth of a take: filming it in the virtual studio, and reading and writing its joints."""

import shutil
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np

from analysis.body.skeleton import JOINT, JOINTS, SIDES
from app.studio.filming import film
from app.studio.studio import Studio
from foundation.arrays import Floats
from foundation.files import write_text

NAMES = [f"{s}_{j}" for s in SIDES for j in ("shoulder", "elbow", "wrist", "hip", "knee", "ankle")]
LIMB_JOINTS = [JOINT[name] for name in NAMES]
_MASK_EVERY = 10


def film_with_truth(studio: Studio, take: Path, truth: Path) -> None:
    """The truth comes first, so that a take that exists has all of it."""
    shutil.rmtree(truth / "masks", ignore_errors=True)
    (truth / "masks").mkdir(parents=True)
    times_s = np.arange(round(studio.duration_s * studio.fps)) / studio.fps
    for frame in range(0, len(times_s), _MASK_EVERY):
        silhouettes = studio.true_silhouettes(times_s[frame])
        for camera, seen in zip(studio.cameras, silhouettes, strict=True):
            png = cv2.imencode(".png", seen.mask())[1]
            (truth / "masks" / f"{camera.name}_{frame:06d}.png").write_bytes(png.tobytes())
    joints = np.array([studio.true_joints(time_s) for time_s in times_s])
    write_joints(truth / "joints.csv", JOINTS, times_s, joints)
    film(studio, take)


def write_joints(path: Path, names: Sequence[str], times_s: Floats, joints: Floats) -> None:
    """`joints` is (frames, names, 3), or (frames, names, 4) with a confidence."""
    fields = ("x", "y", "z", "confidence")[: joints.shape[2]]
    lines = [",".join(["frame", "time_s", *(f"{n}_{field}" for n in names for field in fields)])]
    for frame, (time_s, row) in enumerate(zip(times_s, joints, strict=True)):
        cells = ("" if np.isnan(value) else f"{value:.5f}" for value in (time_s, *row.ravel()))
        lines.append(",".join([str(frame), *cells]))
    write_text(path, "\n".join(lines) + "\n")


def read_columns(path: Path) -> dict[str, Floats]:
    """A table's columns by name, with NaN for an empty cell."""
    table = np.genfromtxt(path, delimiter=",", names=True, encoding="utf-8-sig").reshape(-1)
    return {name: table[name] for name in table.dtype.names or ()}


def limb_joints(columns: dict[str, Floats], fields: Sequence[str] = "xyz") -> Floats:
    """(frames, 12, fields)."""
    return np.array([[columns[f"{n}_{field}"] for field in fields] for n in NAMES]).transpose(
        2, 0, 1
    )


def read_joints(path: Path, fields: Sequence[str] = "xyz") -> Floats:
    """(frames, 12, fields), with NaN for an empty cell."""
    return limb_joints(read_columns(path), fields)


def read_truth(path: Path, frames: int) -> Floats:
    """(frames, 12, 3). A truth may hold only some frames, and the others are NaN."""
    columns, joints = read_columns(path), np.full((frames, len(NAMES), 3), np.nan)
    numbers = np.array(frame_numbers(columns))
    joints[numbers[numbers < frames]] = limb_joints(columns)[numbers < frames]
    return joints


def frame_numbers(columns: dict[str, Floats]) -> list[int]:
    """A table with no frame numbers has every frame, in order."""
    return [int(n) for n in columns.get("frame", np.arange(len(limb_joints(columns))))]


def errors_mm(found: Floats, truth: Floats) -> Floats:
    return 1000 * np.linalg.norm(found - truth, axis=-1)
