"""The graph method's joints by the paper's steps alone, and as `--method mgdb` follows them.

python -m benchmarks.graph_method FOLDER_OF_TAKES TRUTHS [--match GLOB] [--assist off]
"""

from pathlib import Path

import numpy as np
import typer

from analysis.graph_method.frame_graph import FrameGraph, GraphResult
from analysis.graph_method.joints import JointFinder
from analysis.motion.joints import Joints
from analysis.tracking.confidence import LEAST_SURE
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import Assist, KeySettings
from app.pipeline.pipeline import Method, PoseSettings
from app.pipeline.running import track_take
from benchmarks.truth import LIMB_JOINTS, errors_mm, frame_numbers, read_columns, read_joints
from capture.take import open_take


def measure(folder: Path, truth_file: Path, assist: Assist) -> str:
    truth = dict(zip(frame_numbers(read_columns(truth_file)), read_joints(truth_file), strict=True))
    finder, settings, alone, followed, sure = JointFinder(), PoseSettings(Method.MGDB), [], [], []
    with open_take(folder) as take:
        rig = take.rig()
        for result in track_take(TakeFeed(take), KeySettings(assist=assist), settings, live=True):
            silhouettes = [view.silhouette for view in result.frames.views]
            graph = FrameGraph(rig, silhouettes, settings.voxel_m, settings.database).solve()
            if isinstance(graph, GraphResult) and isinstance(result.joints, Joints):
                own = finder.find(graph.skeleton, graph.match.labels).positions
                if (true := truth.get(result.frames.index)) is not None:
                    alone.append(errors_mm(own[LIMB_JOINTS], true))
                    followed.append(errors_mm(result.joints.positions[LIMB_JOINTS], true))
                    sure.append(result.joints.confidence[LIMB_JOINTS] >= LEAST_SURE)
    wrong = np.mean((np.array(followed) > 150) & sure)
    return (
        f"{folder.name}: {np.nanmean(alone):.0f} mm by the paper's steps,"
        f" {np.nanmean(followed):.0f} mm followed, {wrong:.1%} sure but wrong,"
        f" in {len(alone)} of {len(truth)} frames"
    )


def main(takes: Path, truths: Path, match: str = "*", assist: Assist = Assist.AUTO) -> None:
    for path in sorted(truths.glob(f"{match}/joints.csv")):
        print(measure(takes / path.parent.name, path, assist), flush=True)


if __name__ == "__main__":
    typer.run(main)
