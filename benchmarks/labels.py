"""How much of the skeleton's length gets a label that includes its true part.

The bodies, the performance and the captured subjects are ones that the MGDB was not built from.

python -m benchmarks.labels [FOLDER_OF_CMU_CLIPS]
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from analysis.body.skeleton import JOINT_BONES
from analysis.graph_method.mgdb import PAPER_COSTS, ModelGraphDatabase
from analysis.graph_method.mgdb_file import shipped_database
from app.studio.performance import LOOP_S, performance
from app.studio.studio import camera_ring
from calibration.rig import Rig
from tools.cmu_motion import Clip, read_clips
from tools.labelled_graphs import (
    LabelledGraph,
    label_skeleton,
    posed_skeleton,
    random_body,
    random_pose,
)

_SEED = 2024


def graphs(cameras: int, clips: list[Clip]) -> Iterator[LabelledGraph]:
    """30 bodies in 20 poses each: from the clips if there are any, else from the demo."""
    rng, rig = np.random.default_rng(_SEED), Rig.of(list(camera_ring(cameras)))
    for body in (random_body(rng) for _ in range(30)):
        for time_s in rng.uniform(0, LOOP_S, 20):
            pose = random_pose(rng, body, clips) if clips else performance(body, time_s)
            if (skeleton := posed_skeleton(rig, body, pose)) is not None:
                yield label_skeleton(skeleton, body.posed_joints(pose)[JOINT_BONES])


def main(motion_folder: Annotated[Path | None, typer.Argument()] = None) -> None:
    fitted = shipped_database()
    paper = ModelGraphDatabase(fitted.examples, PAPER_COSTS)
    poses: dict[str, list[Clip]] = {"demo performance": []}
    if motion_folder:
        poses["held-out captures"] = [c for c in read_clips(motion_folder) if c.held_out]
    print("poses, cameras: covered (agreement) with fitted costs, the paper's costs, true labels")
    for name, clips in poses.items():
        for cameras in (8, 4):
            truths = list(graphs(cameras, clips))
            labellings = [[db.match(t.graph).labels for t in truths] for db in (fitted, paper)]
            figures = [
                np.mean(
                    [(t.covered(n), t.agreement(n)) for t, n in zip(truths, labels, strict=True)], 0
                )
                for labels in (*labellings, [truth.labels for truth in truths])
            ]
            print(f"{name}, {cameras}:", *(f"{a:.1%} ({b:.1%})" for a, b in figures), sep="   ")


if __name__ == "__main__":
    typer.run(main)
