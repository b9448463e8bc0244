"""CPU time from decoded frames to joints, against MediaPipe Pose on the same take.

python -m venv .venv-mediapipe && .venv-mediapipe/bin/pip install mediapipe==0.10.14
python -m benchmarks.neural .venv-mediapipe/bin/python TAKE
"""

import subprocess
import time
from pathlib import Path

import numpy as np
import typer

from analysis.tracking.revision import Reviser
from app.booth.feed import Feed, FrameSet, KeyedFrame, KeySettings
from app.booth.pipeline import Pipeline, PoseSettings
from app.booth.warm_up import warm_up
from app.threads import stop_library_pools
from capture.take import open_take


def our_cost_ms(folder: Path) -> tuple[list[float], float]:
    """Each frame set's time when live, and the mean that revising adds. All threads count."""
    live_ms, revising_s, reviser, settings = [], 0.0, Reviser(), KeySettings()
    with open_take(folder) as take:
        feed, pipeline = Feed(take), Pipeline(take.rig(), PoseSettings())
        feed.methods(settings)
        for index, time_s in enumerate(take.schedule.times_s):
            decoded = zip(feed.keyers, take.read(index), strict=True)
            started = time.process_time()
            views = [KeyedFrame(frame, keyer.key(frame, settings)) for keyer, frame in decoded]
            fit = pipeline.step(FrameSet(index, time_s, views)).fit
            tracked = time.process_time()
            if fit is not None:
                reviser.add(index, fit)
            if index == len(take) - 1:
                reviser.finish()
            live_ms.append(1000 * (tracked - started))
            revising_s += time.process_time() - tracked
    return live_ms, 1000 * revising_s / len(live_ms)


def main(mediapipe_python: Path, take: Path) -> None:
    stop_library_pools()
    warm_up(lambda share: None)
    live_ms, revising_ms = our_cost_ms(take)
    script = Path(__file__).with_name("mediapipe_cost.py")
    command: list[Path | str] = [
        mediapipe_python,
        "-P",
        script,
        *sorted((take / "videos").iterdir()),
    ]
    theirs_ms = float(subprocess.check_output(command, stderr=subprocess.DEVNULL))
    ours_ms = np.mean(live_ms)
    print(f"MediaPipe: {theirs_ms:.0f} ms a frame set")
    print(
        f"live: {ours_ms:.1f} ms, 1/{theirs_ms / ours_ms:.1f} of it (target 1/10); "
        f"99th percentile {np.percentile(live_ms, 99):.0f} ms"
    )
    print(
        f"with revising: {ours_ms + revising_ms:.1f} ms, "
        f"1/{theirs_ms / (ours_ms + revising_ms):.1f} of it"
    )


if __name__ == "__main__":
    typer.run(main)
