"""How much of the skeleton's length gets the right label, beside labelling every branch FULL.

strict   the label equals the branch's true label
sides    the same, but A and B may be exchanged, for all arms or all legs: neither means the left
overlap  the parts that the two labels share, over the parts that either has
covered  the label includes the true part, which FULL always does

The bodies, the performance and the captured subjects are ones that the MGDB was not built from.

python -m benchmarks.labels [FOLDER_OF_CMU_CLIPS]
python -m benchmarks.labels FOLDER_OF_CMU_CLIPS --followed    # in runs of frames
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from analysis.body.drawing import mesh_silhouette
from analysis.body.posing import placed
from analysis.body.skeleton import JOINT_BONES, Pose
from analysis.graph_method.follower import Follower
from analysis.graph_method.frame_graph import FrameGraph, GraphResult
from analysis.graph_method.labels import Label
from analysis.graph_method.mgdb import PAPER_COSTS, ModelGraphDatabase
from analysis.graph_method.mgdb_file import shipped_database
from analysis.hull import DEFAULT_VOXEL_M
from app.studio.performance import LOOP_S, performance
from app.studio.studio import camera_ring
from benchmarks.score import print_table
from calibration.rig import Rig
from tools.cmu_motion import CLIP_FPS, Clip, read_clips
from tools.labelled_graphs import (
    LabelledGraph,
    label_skeleton,
    posed_skeleton,
    random_body,
    random_pose,
)

_SEED = 2024
_OTHER_LEG = {Label.LEG_A: Label.LEG_B, Label.LEG_B: Label.LEG_A}
_OTHER_ARM = {
    Label.ARM_A: Label.ARM_B,
    Label.ARM_B: Label.ARM_A,
    Label.LOWARM_A: Label.LOWARM_B,
    Label.LOWARM_B: Label.LOWARM_A,
}


def strict(truth: LabelledGraph, labels: Sequence[Label]) -> float:
    lengths = truth.shares.sum(axis=1)
    return float(lengths @ [ours is true for ours, true in zip(labels, truth.labels, strict=True)])


def either_side(truth: LabelledGraph, labels: Sequence[Label]) -> float:
    exchanges: list[dict[Label, Label]] = [{}, _OTHER_ARM, _OTHER_LEG, _OTHER_ARM | _OTHER_LEG]
    return max(strict(truth, [other.get(n, n) for n in labels]) for other in exchanges)


_MEASURES = {
    "strict": strict,
    "sides": either_side,
    "overlap": LabelledGraph.agreement,
    "covered": LabelledGraph.covered,
}


def graphs(cameras: int, clips: list[Clip]) -> Iterator[LabelledGraph]:
    """30 bodies in 20 poses each: from the clips if there are any, else from the demo."""
    rng, rig = np.random.default_rng(_SEED), Rig.of(list(camera_ring(cameras)))
    for body in (random_body(rng) for _ in range(30)):
        for time_s in rng.uniform(0, LOOP_S, 20):
            pose = random_pose(rng, body, clips) if clips else performance(body, time_s)
            if (skeleton := posed_skeleton(rig, body, pose)) is not None:
                yield label_skeleton(skeleton, body.posed_joints(pose)[JOINT_BONES])


def followed_runs(cameras: int, clips: list[Clip]) -> str:
    """One second from each clip, on a body of its own. Every frame counts, the first too."""
    rng, rig = np.random.default_rng(_SEED), Rig.of(list(camera_ring(cameras, (640, 480))))
    database, shares = shipped_database(), []
    for clip in clips:
        body, follower, heading = random_body(rng), Follower(), rng.uniform(0, 2 * np.pi)
        first = rng.integers(max(len(clip.rotations) - CLIP_FPS, 1))
        for rotations in clip.rotations[first : first + CLIP_FPS]:
            pose = placed(body, Pose(np.zeros(3), rotations), heading=heading)
            vertices, faces = body.posed_vertices(pose, coarse=True), body.model.coarse_faces
            masks = [mesh_silhouette(camera, vertices, faces) for camera in rig.cameras]
            graph = FrameGraph(rig, masks, DEFAULT_VOXEL_M, database)
            follower.step(graph, rig.cameras, [None] * cameras)
            if isinstance(found := graph.result, GraphResult):
                truth = label_skeleton(found.skeleton, body.posed_joints(pose)[JOINT_BONES])
                labellings = database.match(found.graph).labels, found.match.labels
                shares.append([strict(truth, labels) for labels in labellings])
    matched, followed = np.mean(shares, axis=0)
    return f"{cameras} cameras, {len(clips)} runs: {matched:.1%} matched, {followed:.1%} followed"


def main(
    motion_folder: Annotated[Path | None, typer.Argument()] = None, followed: bool = False
) -> None:
    if followed and motion_folder:
        held_out = [clip for clip in read_clips(motion_folder) if clip.held_out]
        for cameras in (8, 4):
            print(followed_runs(cameras, held_out), flush=True)
        return
    fitted = shipped_database()
    paper = ModelGraphDatabase(fitted.examples, PAPER_COSTS)
    poses: dict[str, list[Clip]] = {"demo performance": []}
    if motion_folder:
        poses["held-out captures"] = [c for c in read_clips(motion_folder) if c.held_out]
    rows = []
    for name, clips in poses.items():
        for cameras in (8, 4):
            truths = list(graphs(cameras, clips))
            labellings = [[db.match(t.graph).labels for t in truths] for db in (fitted, paper)]
            labellings.append([(Label.FULL,) * len(truth.labels) for truth in truths])
            labellings.append([truth.labels for truth in truths])
            for title, measure in _MEASURES.items():
                means = (np.mean(list(map(measure, truths, each))) for each in labellings)
                rows.append([name, str(cameras), title, *(f"{mean:.1%}" for mean in means)])
    answers = ["Our costs", "The paper's costs", "All FULL", "True labels"]
    print_table(["Motion", "Cameras", "Measure", *answers], rows)


if __name__ == "__main__":
    typer.run(main)
