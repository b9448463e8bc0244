"""What the graph method's joints add to the tracker's starts, without the person network.

python -m benchmarks.graph_starts FOLDER_OF_TAKES TRUTHS [--match GLOB]

The tracker is started cold at frames all through each take, which is also how it recovers from a
loss. It is started once with the graph's joints, and once with random points of the hull instead.
"""

from collections.abc import Sequence
from pathlib import Path
from unittest.mock import patch

import numpy as np
import typer

from analysis.body.skeleton import JOINTS
from analysis.graph_method.branches import CurveSkeleton
from analysis.graph_method.joints import JointFinder
from analysis.motion.joints import Joints
from app.pipeline.feed import TakeFeed
from app.pipeline.frames import FrameSet
from app.pipeline.key_settings import Assist, KeySettings
from app.pipeline.pipeline import Pipeline, PoseSettings
from benchmarks.recovery import error_mm
from benchmarks.truth import read_joints
from calibration.rig import Rig
from capture.take import open_take
from foundation.arrays import Floats

_STARTS, _FRAMES, _RIGHT_MM = 8, 6, 60


def _random_joints(finder: JointFinder, skeleton: CurveSkeleton, labels: object) -> Joints:
    points = np.random.default_rng(0).choice(skeleton.hull.points, len(JOINTS))
    return Joints(points, np.zeros(len(JOINTS)))


def _errors_mm(rig: Rig, run: Sequence[FrameSet], truth: Floats) -> list[float]:
    """In the first frame and the last."""
    pipeline = Pipeline(rig, PoseSettings())
    return [error_mm(pipeline, frames, truth) for frames in run][:: len(run) - 1]


def main(takes: Path, truths: Path, match: str = "*") -> None:
    errors = []
    for path in sorted(truths.glob(f"{match}/joints.csv")):
        with open_take(takes / path.parent.name) as take:
            feed, rig, truth = TakeFeed(take), take.rig(), read_joints(path)
            for start in np.linspace(0, len(take) - _FRAMES, _STARTS).astype(int).tolist():
                keying = feed.keying(rig, KeySettings(assist=Assist.OFF), live=True)
                run = [keying.step(feed.fetch(start + n)) for n in range(_FRAMES)]
                with_graph = _errors_mm(rig, run, truth)
                with patch.object(JointFinder, "find", _random_joints):
                    errors.append([with_graph, _errors_mm(rig, run, truth)])
    right = (np.array(errors) < _RIGHT_MM).sum(axis=0)
    for name, (first, last) in zip(("the graph's joints", "random points"), right, strict=True):
        print(
            f"{name}: of {len(errors)} starts, {first} within {_RIGHT_MM} mm at once,"
            f" {last} in frame {_FRAMES}"
        )


if __name__ == "__main__":
    typer.run(main)
