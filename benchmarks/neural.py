"""CPU time from decoded frames to joints, against MediaPipe Pose on the same take.

python -m venv .venv-mediapipe && .venv-mediapipe/bin/pip install mediapipe==0.10.14
python -m benchmarks.neural .venv-mediapipe/bin/python TAKE
"""

import gc
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import typer

from analysis.tracking.revision import Reviser
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import Pipeline, PoseSettings
from app.playback.warm_up import warm_up
from app.threads import stop_library_pools
from capture.take import open_take


def our_cost_ms(folder: Path) -> tuple[list[float], float]:
    """Each frame set's time when live, and the mean that revising adds. All threads count."""
    live_ms, revising_s, reviser, settings = [], 0.0, Reviser(), KeySettings()
    with open_take(folder) as take:
        feed, rig = TakeFeed(take), take.rig()
        feed.prepare(settings)
        if feed.network:
            feed.network.load()  # as MediaPipe has loaded its own before it is timed
        pipeline = Pipeline(rig, PoseSettings(), feed.keying(rig, settings, live=True))
        for index in range(len(take)):
            frames = feed.fetch(index)
            started = time.process_time()
            fit = pipeline.step(frames).fit
            tracked = time.process_time()
            if fit is not None:
                reviser.add(index, fit)
            if index == len(take) - 1:
                reviser.finish()
            live_ms.append(1000 * (tracked - started))
            revising_s += time.process_time() - tracked
    return live_ms, 1000 * revising_s / len(live_ms)


def whole_process(*command: Path | str) -> tuple[float, str]:
    """Its CPU seconds, and what it printed."""
    before = os.times()
    printed = subprocess.check_output(command, stderr=subprocess.DEVNULL, text=True)
    after = os.times()
    spent_s = after.children_user + after.children_system
    return spent_s - before.children_user - before.children_system, printed


def main(mediapipe_python: Path, take: Path) -> None:
    """Ours runs before and after MediaPipe, as a shared computer's speed drifts."""
    stop_library_pools()
    warm_up(lambda share: None)
    gc.freeze()  # as the command does
    script, videos = Path(__file__).with_name("mediapipe_cost.py"), sorted(take.glob("videos/*"))
    with tempfile.TemporaryDirectory() as out:
        ours = (sys.executable, "main.py", "process", take, "--live", "--out", out)
        first, first_s = our_cost_ms(take), whole_process(*ours)[0]
        theirs_s, printed = whole_process(mediapipe_python, "-P", script, *videos)
        second, second_s = our_cost_ms(take), whole_process(*ours)[0]
    live_ms, theirs_ms, ours_s = first[0] + second[0], float(printed), (first_s + second_s) / 2
    ours_ms = np.mean(live_ms)
    revised_ms = ours_ms + (first[1] + second[1]) / 2
    print(f"MediaPipe: {theirs_ms:.0f} ms a frame set, and {theirs_s:.1f} s as a process")
    print(
        f"live: {ours_ms:.1f} ms, 1/{theirs_ms / ours_ms:.1f} of it (target 1/20); median "
        f"{np.median(live_ms):.1f} ms, 99th percentile {np.percentile(live_ms, 99):.0f} ms"
    )
    print(f"with revising: {revised_ms:.1f} ms, 1/{theirs_ms / revised_ms:.1f} of it (target 1/10)")
    print(f"process --live: {ours_s:.1f} s, 1/{theirs_s / ours_s:.1f} of it (target 1/6)")


if __name__ == "__main__":
    typer.run(main)
