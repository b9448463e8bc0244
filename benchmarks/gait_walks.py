"""Gait and joint angles on thirty seeded walks by CMU subjects whom the tracker has not seen.

python -m benchmarks.gait_walks FOLDER_OF_CMU_CLIPS WORK_FOLDER [--count 30] [--no-held-out]

Each walk is filmed once into the work folder, and measured from both calibrated cameras, from the
side video alone and from the front video alone.
"""

from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import typer

from analysis.body.isb_angles import ISB_ANGLES, is_rough, isb_angles
from analysis.gait.cameras import Scale
from analysis.gait.passes import NoWalk
from app.jobs.gait import measure_watched
from app.jobs.walk_watching import Watched, watch_take
from app.pipeline.key_settings import KeySettings
from app.studio.filming import film
from app.threads import stop_library_pools
from benchmarks.seeded_walks import SeededWalk, prior_without_held_out, seeded_walks
from capture.take import open_take
from foundation.arrays import Floats

_FIGURES = ("period_s", "stride_m", "step_gap_s", "height_m")
_WAYS = {"calibrated": "", "side video": "videos/side.mp4", "front video": "videos/front.mp4"}


def gait_errors(
    truth: dict[str, float], watched: Watched, slow_motion: float | None = None
) -> dict[str, list[float]]:
    """Each figure's error and its stated uncertainty. A bare video is told the height."""
    scale = Scale(None if watched.calibrated else truth["height_m"])
    measured = measure_watched(watched, scale, slow_motion)
    if isinstance(measured, NoWalk):
        return {}
    values, margins = dict(measured[0].values), dict(measured[0].uncertainties)
    if "left_step_s" in values:
        values["step_gap_s"] = values["left_step_s"] - values["right_step_s"]
        margins["step_gap_s"] = margins["step_asymmetry"] * values["period_s"]
    if not watched.calibrated:
        values.pop("height_m", None)
    return {n: [values[n] - truth[n], margins[n]] for n in _FIGURES if n in values}


def angle_errors(found: Floats, true: Floats) -> list[list[float]]:
    """Degrees for each of `ISB_ANGLES`: the mean error, and that of guessing the true mean."""
    mean = np.angle(np.exp(1j * true).mean(axis=0))
    gaps = (np.angle(np.exp(1j * (guess - true))) for guess in (found, mean))
    return [np.degrees(np.abs(gap)).mean(axis=0).tolist() for gap in gaps]


def print_angles(errors: list[list[list[float]]]) -> None:
    means = np.mean(errors, axis=0)
    kinds = np.array([name.removeprefix("left_").removeprefix("right_") for name in ISB_ANGLES])
    print("angle: mean absolute error, and that of always giving the take's true mean")
    for kind in dict.fromkeys(kinds.tolist()):
        ours, still = means[:, kinds == kind].mean(axis=1)
        print(f"  {kind}{' (rough)' * is_rough(kind)}: {ours:.1f}°, {still:.1f}°")


def measure(walk: SeededWalk, folder: Path) -> dict:
    result: dict = {"truth": walk.truth}
    for way, part in _WAYS.items():
        with open_take(folder / part) as take:
            watched = watch_take(take, KeySettings(), lambda: None)
            result[way] = gait_errors(walk.truth, watched)
        if posed := [(each.time_s, each.pose) for each in watched.gait_frames if each.pose]:
            true = [walk.studio.motion(walk.studio.body, time_s).rotations for time_s, _ in posed]
            found = [pose.rotations for _, pose in posed]
            result["angles"] = angle_errors(isb_angles(np.array(found)), isb_angles(np.array(true)))
    return result


def print_gait_errors(results: list[dict], ways: Iterable[str]) -> None:
    for way in ways:
        print(f"{way}: {sum(bool(each[way]) for each in results)} of {len(results)} measured")
        for name in _FIGURES:
            rows = [(*r[way][name], r["truth"][name]) for r in results if name in r[way]]
            if rows:
                errors, margins, truths = np.abs(rows).T
                more = ""
                if name == "stride_m":
                    more = f" ({np.mean(errors / truths):.1%}, worst {np.max(errors / truths):.1%})"
                print(
                    f"  {name}: {len(rows)} given, mean error {errors.mean():.4f}, worst"
                    f" {errors.max():.3f}{more}; {np.sum(errors <= margins)} within their"
                    f" uncertainty, whose median is {np.median(margins):.3f}"
                )


def main(cmu: Path, work: Path, count: int = 30, held_out: bool = True) -> None:
    stop_library_pools()
    work.mkdir(parents=True, exist_ok=True)
    results = []
    with prior_without_held_out(cmu, work / "prior.npz") if held_out else nullcontext():
        for walk in seeded_walks(cmu, count, held_out):
            if not (work / walk.name).exists():
                film(walk.studio, work / walk.name)
            results.append(measure(walk, work / walk.name))
    print_gait_errors(results, _WAYS)
    print_angles([each["angles"] for each in results if "angles" in each])


if __name__ == "__main__":
    typer.run(main)
