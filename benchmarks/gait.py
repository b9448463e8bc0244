"""Gait features against the truth, the blend's round trip, and how soon a result is ready.

python -m benchmarks.gait FOLDER_OF_TAKES FOLDER_OF_TRUTHS [--cameras side]

The round trip is measured by what the correction optimises: the character's features, filmed on the
virtual lane. The corrected figure shows that the correction converges, and is no independent check.
"""

import json
import time
from pathlib import Path

import numpy as np
import typer

from analysis.gait.blending import Blend, blended_features
from analysis.gait.cameras import Scale
from analysis.gait.features import Gait
from analysis.gait.standards import BLENDED, standards
from app.jobs.blend_correction import corrected, measure_on_lane
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import Pipeline, PoseSettings
from app.playback.pass_watcher import PassWatcher, WalkResult
from app.playback.warm_up import warm_up, warm_up_blending
from app.render.walk_show import WalkPreview
from app.threads import stop_library_pools
from capture.take import open_take

_HEIGHTS = ("by the paper's equation", "with the lens and the stoop undone", "by the fitted body")


def watch(folder: Path, cameras: list[str]) -> tuple[WalkResult, float]:
    """As the window does. Also the seconds from the pass's last frame to the result."""
    with open_take(folder, cameras) as take:
        feed, rig = TakeFeed(take), take.rig() if len(take.views) > 1 else None
        keying = feed.keying(rig, KeySettings(), live=True)
        pipeline = Pipeline(rig, PoseSettings(), keying) if rig else None
        watcher = PassWatcher(take.views, Scale())
        for frames in feed.run():
            frame_result = pipeline.step(frames) if pipeline else None
            result = watcher.add(
                frame_result.frames if frame_result else keying.step(frames), frame_result
            )
            if isinstance(result, WalkResult):
                break
        else:
            result = watcher.finish()
    assert isinstance(result, WalkResult), (folder, result)
    result.blend.walker()  # as the page must, before it can show the character
    return result, time.perf_counter() - result.ended_at


def round_trip(gait: Gait, blend: Blend) -> dict[str, float]:
    """The character's features less the visitor's, as shares of the span, for those inside it."""
    again, models = measure_on_lane(blend.walker(), tracked=True), standards()
    assert isinstance(again, Gait)
    first, second, (low, high) = (
        blended_features(gait),
        blended_features(again),
        models.bounds,
    )
    shares = zip(
        BLENDED, (second - first) / (high - low), (low <= first) & (first <= high), strict=True
    )
    return {name: share for name, share, inside in shares if inside}


def main(takes: Path, truths: Path, cameras: str = "") -> None:
    stop_library_pools()
    warm_up(lambda share: None)
    warm_up_blending()  # as the Gait tab does
    errors, height_errors, first_trips, trips, waits_s = [], [], [], [], []
    for folder in sorted(takes.glob("walk-*")):
        result, wait_s = watch(folder, cameras.split(",") if cameras else [])
        true, found = (
            json.loads((truths / folder.name / "gait.json").read_text()),
            result.gait.values,
        )
        gaps = [each["left_step_s"] - each["right_step_s"] for each in (found, true)]
        errors.append(
            [found[n] - true[n] for n in ("period_s", "stride_m", "speed_m_s")]
            + [gaps[0] - gaps[1]]
        )
        shown = result.gait.diagnostics
        assert shown.side is not None
        heights_m = (shown.height_by_silhouettes_m, shown.side.found["height_m"], found["height_m"])
        height_errors.append(np.array(heights_m) - true["height_m"])
        blend = corrected(result.blend, result.gait)
        first_trips.append(round_trip(result.gait, result.blend))
        trips.append(round_trip(result.gait, blend))
        waits_s.append(wait_s)
        missed = {
            name: round(float(share), 2) for name, share in trips[-1].items() if abs(share) > 0.1
        }
        print(
            folder.name,
            f"slope {found['back_slope_deg']:.1f}°, outside {blend.outside}, missed {missed}",
        )
    print("mean error of period, stride, speed, step gap:", np.abs(errors).mean(axis=0).round(4))
    for title, own_mm in zip(_HEIGHTS, 1000 * np.transpose(height_errors), strict=True):
        print(
            f"height {title}: {np.abs(own_mm).mean():.0f} mm off,"
            f" from {own_mm.min():+.0f} to {own_mm.max():+.0f}"
        )
    for title, each in (("at once", first_trips), ("corrected", trips)):
        shares = np.abs([share for trip in each for share in trip.values()])
        print(
            f"round trip, {title}: {(shares <= 0.1).sum()} of {len(shares)} within 10%; mean"
            f" {shares.mean():.1%}, worst {shares.max():.1%}"
        )
    print("the round trip is measured by what the correction optimises: it is no independent check")
    print(f"result after {np.median(waits_s):.2f} s, at worst {max(waits_s):.2f} s")
    walk_preview, started = WalkPreview((700, 460), blend.walker()), time.perf_counter()
    for frame in range(90):
        walk_preview.draw(frame / 30)
    print(
        f"preview: {(time.perf_counter() - started) / 90 * 30:.0%} of the time that 30 fps allows"
    )


if __name__ == "__main__":
    typer.run(main)
