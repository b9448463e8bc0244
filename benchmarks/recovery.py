"""How far live tracking trails an unbroken run, half a second after a start or a blackout.

python -m benchmarks.recovery FOLDER_OF_TAKES TRUTHS [--match GLOB]
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import typer

from analysis.motion.joints import Joints
from app.pipeline.feed import TakeFeed
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import Pipeline, PoseSettings
from benchmarks.truth import LIMB_JOINTS, errors_mm, frame_numbers, read_columns, read_joints
from capture.picture import Picture, Silhouette
from capture.take import open_take
from foundation.arrays import Floats

_STARTS = 6
_JUDGED_FRAMES = 4


def blacked_out(feed: TakeFeed, frames: FrameSet) -> FrameSet:
    views = []
    for view in feed.take.views:
        black = np.zeros((*view.source.size[::-1], 3), np.uint8)
        frame = (
            Silhouette.cropped(black[..., 0].copy()) if view.has_masks else Picture.from_bgr(black)
        )
        views.append(KeyedFrame.of(frame))
    return replace(frames, views=views)


def error_mm(pipeline: Pipeline, frames: FrameSet, truth: Floats) -> float:
    joints = pipeline.step(frames).joints
    if not isinstance(joints, Joints):
        return np.inf
    return float(errors_mm(joints.positions[LIMB_JOINTS], truth[frames.index]).mean())


def lags_mm(folder: Path, truth: Floats) -> Floats:
    """(2, starts): the extra error after a cold start, and after half a second of black frames."""
    with open_take(folder) as take:
        feed, rig, half = TakeFeed(take), take.rig(), round(take.fps / 2)
        starts = np.linspace(half + 3, len(take) - half - _JUDGED_FRAMES, _STARTS).astype(int)

        def new_pipeline() -> Pipeline:
            return Pipeline(rig, PoseSettings(), feed.keying(rig, KeySettings(), live=True))

        unbroken = new_pipeline()
        runs = [
            (kind, n, start, new_pipeline()) for kind in (0, 1) for n, start in enumerate(starts)
        ]
        lags = np.zeros((2, _STARTS))
        for frames in feed.run():
            usual = error_mm(unbroken, frames, truth)
            for blackout, n, start, pipeline in runs:
                since = frames.index - start
                if -blackout * 2 * half <= since < half + _JUDGED_FRAMES:
                    shown = blacked_out(feed, frames) if -half <= since < 0 else frames
                    error = error_mm(pipeline, shown, truth)
                    lags[blackout, n] += (error - usual) / _JUDGED_FRAMES if since >= half else 0
    return lags


def main(takes: Path, truths: Path, match: str = "*") -> None:
    every = []
    for path in sorted(truths.glob(f"{match}/joints.csv")):
        truth = read_joints(path)
        if frame_numbers(read_columns(path)) != list(range(len(truth))):
            print(path.parent.name, "is left out: its truth lacks some frames")
            continue
        every.append(lags_mm(takes / path.parent.name, truth))
        print(path.parent.name, *every[-1].round(), flush=True)
    for name, lags in zip(("cold start", "blackout"), np.hstack(every), strict=True):
        print(
            f"{name}: {np.sum(lags <= 20)} of {len(lags)} within 20 mm; "
            f"median {np.median(lags):.0f} mm, worst {lags.max():.0f} mm"
        )


if __name__ == "__main__":
    typer.run(main)
