"""Score the joints and the masks in a folder of results against the truth.

python -m benchmarks.score RESULTS TRUTHS

Both hold a folder for each take, with `joints.csv`, `masks/` or both. Joints are compared in world
coordinates with no alignment, on the shoulders, elbows, wrists, hips, knees and ankles.
"""

from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import typer

from analysis.tracking.confidence import LEAST_SURE
from benchmarks.truth import NAMES, errors_mm, frame_numbers, limb_joints, read_columns

WRONG_MM = 150
JOINT_HEADINGS = ("Mean error, mm", "Missing", "Sure but wrong")
# As changedetection.net draws its masks: outside the region of interest, and an uncertain edge.
_UNJUDGED_GREYS = (85, 170)


class JointScore(NamedTuple):
    """The mean is over the joints that were found, and the shares are of all the true ones."""

    mean_mm: float
    missing: float
    sure_but_wrong: float

    def cells(self) -> list[str]:
        return [f"{self.mean_mm:.0f}", f"{self.missing:.1%}", f"{self.sure_but_wrong:.1%}"]


def score_joints(result: Path, truth: Path) -> JointScore:
    """Of two `joints.csv`. A result that states no confidence counts as sure."""
    found, true = read_columns(result), read_columns(truth)
    count = len(limb_joints(found))
    found = {f"{name}_confidence": np.ones(count) for name in NAMES} | found
    # A truth may hold only some frames. One that the result lacks gets the blank row at the end.
    rows = {frame: row for row, frame in enumerate(frame_numbers(found))}
    joints = limb_joints(found, ("x", "y", "z", "confidence"))
    joints = np.concatenate([joints, np.full((1, len(NAMES), 4), np.nan)])
    joints = joints[[rows.get(frame, count) for frame in frame_numbers(true)]]
    errors = errors_mm(joints[..., :3], limb_joints(true))
    missing, wrong = np.isnan(errors), (errors > WRONG_MM) & (joints[..., 3] >= LEAST_SURE)
    mean_mm = np.nan if missing.all() else errors[~missing].mean()
    return JointScore(float(mean_mm), float(missing.mean()), float(wrong.mean()))


def mask_iou(result: Path, truth: Path) -> float:
    """The mean intersection over union, over a folder of true masks. An absent mask is empty."""
    overlaps = []
    for path in sorted(truth.glob("*.png")):
        greys, own = _greys(path), result / path.name
        judged = np.isin(greys, _UNJUDGED_GREYS, invert=True)
        true = greys[judged] == 255
        found = _greys(own)[judged] >= 128 if own.exists() else np.zeros_like(true)
        union = np.count_nonzero(found | true)
        overlaps.append(np.count_nonzero(found & true) / union if union else 1.0)
    return float(np.mean(overlaps)) if overlaps else np.nan


def _greys(path: Path) -> np.ndarray:
    return cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_GRAYSCALE)


def print_table(headings: list[str], rows: list[list[str]]) -> None:
    """In Markdown, with short rows filled out."""
    print("|", " | ".join(headings), "|")
    print("|---" * len(headings) + "|")
    for row in rows:
        print("|", " | ".join(row + [""] * (len(headings) - len(row))), "|")


def main(results: Path, truths: Path) -> None:
    rows = []
    for result in sorted(path for path in results.iterdir() if path.is_dir()):
        joints, masks = ((result / n, truths / result.name / n) for n in ("joints.csv", "masks"))
        cells = score_joints(*joints).cells() if all(p.exists() for p in joints) else [""] * 3
        overlap = f"{mask_iou(*masks):.3f}" if all(p.exists() for p in masks) else ""
        rows.append([result.name, *cells, overlap])
    print_table(["Take", *JOINT_HEADINGS, "Mask IoU"], rows)


if __name__ == "__main__":
    typer.run(main)
