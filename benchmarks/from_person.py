"""Calibrating takes from the person alone, against their true joints and their own calibrations.

python -m benchmarks.from_person FOLDER_OF_TAKES FOLDER_OF_TRUTHS [--match GLOB]
"""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import typer
from scipy.spatial.distance import pdist

from analysis.body.alignment import rigid_fit
from analysis.body.model import body_model
from analysis.body.skeleton import JOINT_BONES
from analysis.tracking.rig.from_person import refine
from app.jobs.from_person import person_times_s
from app.jobs.process import process_take
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.observing import frames_near, observe
from app.pipeline.pipeline import PoseSettings
from app.threads import stop_library_pools
from benchmarks.truth import LIMB_JOINTS, errors_mm, read_joints, read_truth
from calibration.camera import Camera
from calibration.from_person.numbers import usual_lens
from calibration.from_person.solving import solve_landmarks
from capture.take import Take, open_take
from foundation.arrays import Floats
from foundation.errors import InputError

# The arm's and the leg's bones, the shoulders, the hips and the trunk's side.
_SPANS = np.array([(0, 1), (1, 2), (3, 4), (4, 5), (0, 6), (3, 9), (0, 3)]).T


def height_of(joints: Floats) -> float:
    """The truths give no height, so it is regressed from their bones (frames, 12, 3)."""

    def spans_m(each: Floats) -> Floats:
        return np.linalg.norm(each[:, _SPANS[0]] - each[:, _SPANS[1]], axis=2)

    bodies = [body_model().body(shape) for shape in np.random.default_rng(0).normal(size=(150, 20))]
    known = spans_m(np.array([body.joints[JOINT_BONES][LIMB_JOINTS] for body in bodies]))
    heights_m, mean_m = np.array([body.height_m for body in bodies]), known.mean(axis=0)
    normal = np.cov(known.T) + 0.005**2 * np.eye(len(mean_m))
    slopes = np.linalg.solve(normal, (known - mean_m).T @ heights_m / len(bodies))
    return float(
        heights_m.mean() + (np.nanquantile(spans_m(joints), 0.7, axis=0) - mean_m) @ slopes
    )


def joint_error_mm(take: Take, cameras: list[Camera], truth: Floats) -> tuple[float, float]:
    """After one rigid alignment; and by how many degrees that tilts the floor."""
    views = tuple(replace(v, camera=c) for v, c in zip(take.views, cameras, strict=True))
    with tempfile.TemporaryDirectory() as out:
        own = replace(take, views=views, stage=None)
        process_take(own, Path(out), KeySettings(), PoseSettings(), False, lambda: None)
        found = read_joints(Path(out, "joints.csv"))
    both = np.isfinite(found + truth).all(axis=2)
    turn, shift = rigid_fit(found[both], truth[both])
    error_mm = errors_mm(found[both] @ turn.T + shift, truth[both]).mean()
    return float(error_mm), float(np.degrees(np.arccos(min(turn[2, 2], 1))))


def main(takes: Path, truths: Path, match: str = "*") -> None:
    stop_library_pools()
    for folder in sorted(takes.glob(match)):
        if not (truths / folder.name / "joints.csv").is_file():
            continue
        with open_take(folder) as take:
            truth = read_truth(truths / folder.name / "joints.csv", len(take))
            height_m, started = height_of(truth), time.process_time()
            footage = observe(
                TakeFeed(take), KeySettings(), frames_near(take, person_times_s(take))
            )
            watching_s = time.process_time() - started
            for keep in (False, True):
                lenses = [c.lens if keep else usual_lens(c.name, c.size) for c in take.cameras]
                started = time.process_time()
                try:
                    rough = solve_landmarks(lenses, footage.tracks, height_m, keep)
                    found = refine(rough, footage, height_m, keep)
                except InputError as error:
                    print(f"{folder.name}{' --lenses' * keep}: refused. {error}", flush=True)
                    continue
                spent_s = watching_s + time.process_time() - started
                ours, theirs = (
                    pdist([c.position for c in own]) for own in (found.cameras, take.cameras)
                )
                off = np.abs(ours / theirs / np.mean(ours / theirs) - 1).max()
                error_mm, tilt = joint_error_mm(take, found.cameras, truth)
                print(
                    f"{folder.name}{' --lenses' * keep}: joints {error_mm:.1f} mm, stated "
                    f"{found.uncertainty_mm:.0f} mm, distances {off:.1%}, floor {tilt:.1f}°, "
                    f"{spent_s:.0f} s of one core",
                    flush=True,
                )


if __name__ == "__main__":
    typer.run(main)
