"""Tracking accuracy in the virtual studio, by body, clothes, motion and camera placing.

Each case is filmed to a take and processed from its pixels.

python -m benchmarks.studio [--match TEXT]
"""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import typer

from analysis.body.dressing import dressed
from analysis.body.model import Body, body_model
from analysis.body.posing import between, placed, pose_from_degrees
from analysis.body.skeleton import Pose
from app.jobs.process import process_take
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import Method, PoseSettings
from app.studio.accessories import backpack, long_hair, skirt
from app.studio.filming import film
from app.studio.studio import Stage, Studio, camera_ring
from benchmarks.truth import LIMB_JOINTS, errors_mm, read_joints
from capture.take import open_take

RIGS = {
    "8 in a ring": "1 2 3 4 5 6 7 8",
    "6 in a ring": "1 2 4 5 6 7",
    "4 spread round": "1 3 5 7",
    "4 on one side": "1 2 3 4",
    "3 spread round": "1 4 6",
    "2 at right angles": "1 3",
    "2 at 45°": "1 2",
    "2 nearly opposite": "1 5",
}


def sitting_on_the_floor(body: Body, time_s: float) -> Pose:
    """Seated from the first frame, leaning between resting on the hands and reaching forward."""
    legs = {"thigh": (-105, -15, 0), "shin": (55, 0, 0)}
    back = pose_from_degrees(
        pelvis=(-25, 0, 0), upper_arm=(45, -20, 0), thigh=(-90, -15, 0), shin=(55, 0, 0)
    )
    forward = pose_from_degrees(
        pelvis=(-10, 0, 0), waist=(25, 0, 0), upper_arm=(-90, -25, 0), **legs
    )
    return placed(body, between(back, forward, (1 - np.cos(2 * time_s)) / 2), heading=0.8)


def cases() -> dict[str, Studio]:
    adult = Studio(Stage.BLUE, camera_ring(8, (640, 480)))
    child = dressed(body_model().body(np.array([-2.5]), height_m=1.15))
    return {
        "adult": adult,
        "child of 1.15 m": replace(adult, body=child),
        "skirt": replace(adult, accessories=[skirt(adult.body)]),
        "long hair": replace(adult, accessories=[long_hair(adult.body)]),
        "backpack": replace(adult, accessories=[backpack(adult.body)]),
        "sitting on the floor": replace(adult, motion=sitting_on_the_floor, duration_s=5),
    }


def measure(studio: Studio, take: Path, cameras: Sequence[str], method: Method, live: bool) -> str:
    with open_take(take, cameras) as opened:
        process_take(opened, take / "out", KeySettings(), PoseSettings(method), live, lambda: None)
        truth = np.array([studio.true_joints(t)[LIMB_JOINTS] for t in opened.schedule.times_s])
    errors = errors_mm(read_joints(take / "out" / "joints.csv"), truth)
    missing = np.isnan(errors).mean()
    return f"{np.nanmean(errors):.0f}" + (f" ({missing:.0%} missing)" if missing else "")


def main(match: str = "") -> None:
    print("mean error in mm: tracked, tracked live, mgdb")
    runs = [(Method.TRACKED, False), (Method.TRACKED, True), (Method.MGDB, True)]
    for name, studio in cases().items():
        if match not in name:
            continue
        with tempfile.TemporaryDirectory() as scratch:
            take = Path(scratch) / "take"
            film(studio, take)
            for rig in RIGS if name == "adult" else ("8 in a ring", "4 spread round"):
                figures = [measure(studio, take, RIGS[rig].split(), *run) for run in runs]
                print(f"{name}, {rig}:", ", ".join(figures), flush=True)


if __name__ == "__main__":
    typer.run(main)
