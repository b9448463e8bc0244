"""The body under clothes, for people that the shape space was not trained on.

python -m benchmarks.from_scan FOLDER_OF_SURVEYS FOLDER_OF_CMU_CLIPS [--people 6] [--no-takes]
"""

import tempfile
import time
from pathlib import Path

import numpy as np
import typer
from scipy.spatial.transform import Rotation

from analysis.anthropometry.reading import WEIGHT, tape
from analysis.body.dressing import dressed
from analysis.body.skeleton import Pose
from analysis.shape.from_measurements.refinement import body_from_measurements
from analysis.shape.from_measurements.tables import FIELDS
from analysis.shape.from_scan.inner_body import body_from_scan
from analysis.shape.from_scan.pose_library import shipped_library
from analysis.shape.from_scan.scan import Scan
from app.jobs.bodies import body_from_take
from app.pipeline.key_settings import KeySettings
from app.studio.filming import film
from app.studio.studio import Studio, camera_ring
from app.threads import stop_library_pools
from benchmarks.from_measurements import completed
from capture.take import open_take
from foundation.arrays import Floats
from tools.cmu_motion import read_clips
from tools.surveys import ansur_people


def figures(vertices: Floats) -> Floats:
    taped = tape().measure(vertices)
    arm = taped["acromionradialelength"] + taped["radialestylionlength"]
    return np.append(
        1000 * np.array([taped["stature"], arm, taped["crotchheight"], taped["hipbreadth"]]),
        taped[WEIGHT],
    )


def main(surveys: Path, motion: Path, people: int = 6, takes: bool = True) -> None:
    stop_library_pools()
    rng, rows = np.random.default_rng(1), ansur_people(surveys, kept_aside=True)
    clips = [clip for clip in read_clips(motion) if clip.kind == "general"]
    errors: dict[str, list[Floats]] = {"mesh": [], "take": []}
    seconds, lost = [], 0
    for row in rows[:: len(rows) // people][:people]:
        body = body_from_measurements(completed(row, list(FIELDS)))
        clothes, true = dressed(body, rng.uniform(0.008, 0.025)), figures(body.vertices)
        rotations = rng.choice(clips[rng.integers(len(clips))].rotations).copy()
        rotations[0] = Rotation.random(random_state=rng).as_matrix()
        pose = Pose(rng.normal(size=3), rotations)
        started, scan = time.perf_counter(), Scan.of(clothes.posed_vertices(pose), body.model.faces)
        assert scan is not None
        found = body_from_scan(scan, shipped_library())
        seconds.append(time.perf_counter() - started)
        lost += (
            np.linalg.norm(
                found.body.posed_joints(found.poses[0]) - body.posed_joints(pose), axis=1
            ).max()
            > 0.1
        )
        errors["mesh"].append(figures(found.body.vertices) - true)
        if takes:
            with tempfile.TemporaryDirectory() as folder:
                film(
                    Studio(cameras=camera_ring(8, (800, 600)), body=clothes, fps=8, duration_s=12),
                    Path(folder, "take"),
                )
                with open_take(Path(folder, "take")) as take:
                    inside = body_from_take(take, KeySettings(), lambda: None).found.body
            errors["take"].append(figures(inside.vertices) - true)
    print("stature, arm length, crotch height, hip breadth in mm; weight in kg")
    for source, own in errors.items():
        if own:
            print(
                f"from a {source}: mean error {np.abs(own).mean(axis=0).round(1)}, bias"
                f" {np.mean(own, axis=0).round(1)}"
            )
    print(
        f"{lost} of {people} meshes have a joint over 10 cm off; {np.median(seconds):.1f} s each,"
        f" at worst {max(seconds):.1f} s"
    )


if __name__ == "__main__":
    typer.run(main)
