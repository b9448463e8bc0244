"""Pose from one silhouette: the paper's experiment, real masks, and a hand unlike the model.

python -m benchmarks.articulated [TAKE_WITH_MASKS] [--poses 219] [--unknown 20] [--hands 30]
"""

import time
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from analysis.articulated.fitting import Estimate, Placed, SearchSettings, fit_model
from analysis.articulated.model import Model, RootedModel
from analysis.articulated.model_file import SHIPPED, model_from_plain, shipped_model
from analysis.articulated.search import PaperSearch, Problem
from analysis.articulated.views import Shot, area_of, orthographic, packed_views
from analysis.body.skeleton import SIDES, Y_UP_TO_Z_UP
from app.threads import stop_library_pools
from capture.picture import Silhouette
from capture.take import open_take

STEP = SearchSettings().step


def posed_at_random(
    model: Model, px_per_m: float, rng: np.random.Generator, on_grid: bool
) -> tuple[Placed, Shot, SearchSettings]:
    """In the middle of 700×700, with the settings that say where its root is."""
    rooted = RootedModel.of(model, model.parts[0].name, free=False)
    rooted = replace(rooted, tree=rooted.tree._replace(frame=Y_UP_TO_Z_UP))
    angles = (
        [rng.choice(own) for own in rooted.samples(STEP)]
        if on_grid
        else rng.uniform(*rooted.tree.limits.transpose(2, 0, 1))
    )
    true = Placed(rooted, np.append(np.zeros(4), angles), 0.0)
    true.state[:3] -= true.vertices.mean(axis=0) * (1, 0, 1)
    blank = Shot(np.zeros((700, 700), bool), orthographic((700, 700), px_per_m))
    column, row, _ = blank.camera.project(true.state[None, :3])[0]
    return (
        true,
        replace(blank, mask=true.silhouette(blank)),
        SearchSettings(tolerance_px=200, root_px=(column, row)),
    )


def timed(model: Model, shot: Shot, settings: SearchSettings) -> tuple[Estimate, float, float]:
    """With the error at the picture's own size, and the seconds of CPU."""
    started = time.process_time()
    found = fit_model(model, [shot], settings)
    seconds = time.process_time() - started
    return found, float((found.best.silhouette(shot) ^ shot.mask).sum() / shot.mask.sum()), seconds


def report(title: str, runs: list[tuple[Estimate, float, float]]) -> None:
    errors, seconds = np.array([run[1:] for run in runs]).T
    print(
        f"{title}: mean error {errors.mean():.2%}, exact {np.mean(errors == 0):.1%},"
        f" {np.median(seconds):.2f} s, at worst {seconds.max():.2f} s"
    )


def other_hand(rng: np.random.Generator) -> Model:
    """Each finger up to 10% longer or shorter, and thicker or thinner."""
    plain = tomllib.loads(SHIPPED["hand"].read_text(encoding="utf-8"))
    for part in plain["parts"][2:]:
        if part["parent"] == "palm":
            base, (length, width) = np.array(part["joint"]), rng.uniform(0.9, 1.1, 2)
        (shape,) = part["shapes"]
        part["joint"] = base + length * (part["joint"] - base)
        shape["capsule"], shape["radius"] = (
            base + length * (shape["capsule"] - base),
            width * np.array(shape["radius"]),
        )
    return model_from_plain(plain, SHIPPED["hand"])


def crouching(human: Model, rng: np.random.Generator) -> Shot:
    """With deep knees and a twisted trunk, seen from any side."""
    true, shot, _ = posed_at_random(human, 226, rng, on_grid=False)
    angles = true.rooted.angles(true.state)
    angles["head"][0], twist = rng.uniform(-np.pi, np.pi), rng.choice([-1, 1])
    angles["chest"][0], angles["waist"][0] = twist * np.radians(rng.uniform(25, 50, 2))
    for side in SIDES:
        angles[f"{side}_thigh"][2] = np.radians(rng.uniform(-100, -70))
        angles[f"{side}_shin"][0] = np.radians(rng.uniform(85, 120))
    true.state[:3] -= true.vertices.mean(axis=0) * (1, 0, 1)
    return replace(shot, mask=true.silhouette(shot))


def the_paper_s_experiment(human: Model, poses: int) -> None:
    rng = np.random.default_rng(0)
    cases = [posed_at_random(human, 226, rng, on_grid=True) for _ in range(poses)]
    for title, paper_only in (("the paper's steps", True), ("our default", False)):
        runs = [timed(human, shot, replace(k, paper_only=paper_only)) for _, shot, k in cases]
        report(f"the paper's experiment, by {title}", runs)
        right = [
            np.allclose(run[0].best.state, case[0].state, atol=1e-6)
            for run, case in zip(runs, cases, strict=True)
        ]
        print(f"  every angle right: {np.mean(right):.1%}")
    for tolerance_px in (200, 50, 12):
        errors = []
        for true, shot, _ in cases:
            views, start = packed_views([shot]), np.append(true.state[:4], 0 * true.state[4:])
            problem = Problem(true.rooted.tree, views, true.rooted.samples(STEP), tolerance_px)
            errors.append(PaperSearch(problem, start).misfit / area_of(views))
        exact = np.mean(np.equal(errors, 0))
        print(f"  its steps at {tolerance_px} px alone: {np.mean(errors):.2%}, exact {exact:.1%}")


def main(
    take: Annotated[Path | None, typer.Argument()] = None,
    poses: int = 219,
    unknown: int = 20,
    hands: int = 30,
) -> None:
    """A count of 0 leaves that part out."""
    stop_library_pools()
    human, hand, free = shipped_model("human"), shipped_model("hand"), SearchSettings()
    if poses:
        the_paper_s_experiment(human, poses)
    if unknown:
        rng = np.random.default_rng(0)
        shots = [posed_at_random(human, 226, rng, on_grid=True)[1] for _ in range(unknown)]
        report("its first poses, root unknown", [timed(human, shot, free) for shot in shots])
        shots = [crouching(human, rng) for _ in range(unknown)]
        report("crouching and twisted, root unknown", [timed(human, shot, free) for shot in shots])
    if hands:
        rng = np.random.default_rng(0)
        cases = [posed_at_random(other_hand(rng), 1800, rng, on_grid=False) for _ in range(hands)]
        report("another hand", [timed(hand, *case[1:]) for case in cases])
        report("  root unknown", [timed(hand, shot, free) for _, shot, _ in cases])
    if take is not None:
        with open_take(take) as opened:
            frames = [
                (f, v.camera)
                for n in (20, 80, 140)
                for f, v in zip(opened.read(n), opened.views, strict=True)
            ]
        shots = [
            Shot(f.mask() > 0, camera)
            for f, camera in frames
            if camera and isinstance(f, Silhouette)
        ]
        report("real masks, root unknown", [timed(human, shot, free) for shot in shots])


if __name__ == "__main__":
    typer.run(main)
