"""The body under clothes, for people that the shape space was not trained on.

pip download --no-deps anny==0.6.2
python -m benchmarks.from_scan anny-0.6.2-py3-none-any.whl FOLDER_OF_SURVEYS FOLDER_OF_CMU_CLIPS
"""

import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import typer
from scipy.spatial.transform import Rotation

from analysis.anthropometry.reading import WEIGHT, tape
from analysis.body.model import Body
from analysis.body.skeleton import Pose
from analysis.shape.from_scan.inner_body import body_by_the_paper, body_from_scan
from analysis.shape.from_scan.pose_library import shipped_library
from analysis.shape.from_scan.scan import Scan
from app.jobs.bodies import body_from_take
from app.pipeline.key_settings import KeySettings
from app.studio.filming import film
from app.studio.studio import Studio, camera_ring
from app.threads import stop_library_pools
from benchmarks.draping import draped, padded
from benchmarks.unseen_people import unseen_people
from capture.take import open_take
from foundation.arrays import Floats
from tools.cmu_motion import read_clips


def figures(vertices: Floats) -> Floats:
    taped = tape().measure(vertices)
    arm = taped["acromionradialelength"] + taped["radialestylionlength"]
    return np.append(
        1000 * np.array([taped["stature"], arm, taped["crotchheight"], taped["hipbreadth"]]),
        taped[WEIGHT],
    )


def from_a_take(clothes: Body) -> Body:
    with tempfile.TemporaryDirectory() as folder:
        studio = Studio(cameras=camera_ring(8, (800, 600)), body=clothes, fps=8, duration_s=12)
        film(studio, Path(folder, "take"))
        with open_take(Path(folder, "take")) as take:
            return body_from_take(take, KeySettings(), lambda: None).found.body


def main(wheel: Path, surveys: Path, motion: Path, people: int = 12, takes: int = 3) -> None:
    stop_library_pools()
    rng, library = np.random.default_rng(1), shipped_library()
    clips = [clip for clip in read_clips(motion) if clip.kind == "general"]
    errors: dict[str, list[Floats]] = defaultdict(list)
    for number, (_, body) in enumerate(unseen_people(wheel, surveys, people)):
        true = figures(body.vertices)
        pose = Pose(np.zeros(3), rng.choice(clips[rng.integers(len(clips))].rotations))
        turn, even = Rotation.random(random_state=rng), padded(body, rng.uniform(0.004, 0.02))
        hanging, lying = (
            Scan.of(turn.apply(vertices), body.model.faces)
            for vertices in (draped(body, pose, rng), even.posed_vertices(pose))
        )
        assert hanging is not None and lying is not None
        for title, method, scan in (
            ("hanging, retrieved only", lambda s, own: body_by_the_paper(s, own, 0), hanging),
            ("hanging, the paper's method", body_by_the_paper, hanging),
            ("hanging, our default", body_from_scan, hanging),
            ("an even layer, our default", body_from_scan, lying),
        ):
            started, found = time.process_time(), method(scan, library)
            seconds = time.process_time() - started
            gaps = found.body.posed_joints(found.poses[0]) - turn.apply(body.posed_joints(pose))
            lost = np.linalg.norm(gaps, axis=1).max() > 0.1
            errors[title].append(np.append(figures(found.body.vertices) - true, (lost, seconds)))
        if number < takes:
            standing = replace(body, vertices=draped(body, None, rng))
            own = figures(from_a_take(standing).vertices) - true
            errors["hanging, from a take"].append(np.append(own, (np.nan, np.nan)))
    print("stature, arm length, crotch height, hip breadth in mm; weight in kg")
    for title, rows in errors.items():
        own, (lost, seconds) = np.array(rows)[:, :-2], np.sum(rows, axis=0)[-2:]
        print(
            f"{title}: mean error {np.abs(own).mean(axis=0).round(1)}, bias"
            f" {own.mean(axis=0).round(1)}; {lost:.0f} of {len(own)} have a joint over 10 cm off;"
            f" {seconds / len(own):.1f} s each"
        )


if __name__ == "__main__":
    typer.run(main)
