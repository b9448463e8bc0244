"""CPU time from decoded frames to joints, against MediaPipe Pose on the same take.

python -m venv .venv-mediapipe && .venv-mediapipe/bin/pip install mediapipe==0.10.14
python -m benchmarks.neural .venv-mediapipe/bin/python TAKE [--no-whole-process]

The tracker asks for a hull in few frames, so the cost is also given with a hull and its labelled
graph in every frame, as the Live tab shows them.
"""

import gc
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Annotated, NamedTuple

import numpy as np
import typer

from analysis.tracking.revision import Reviser
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import Pipeline, PoseSettings
from app.playback.warm_up import warm_up
from app.threads import stop_library_pools
from capture.take import open_take


class Cost(NamedTuple):
    """Each frame set's time when live, the mean that revising adds, and how many were carved."""

    live_ms: list[float]
    revising_ms: float
    carved: int


def our_cost(folder: Path, with_graph: bool) -> Cost:
    """All threads count."""
    live_ms, revising_s, carved, reviser, settings = [], 0.0, 0, Reviser(), KeySettings()
    with open_take(folder) as take:
        feed, rig = TakeFeed(take), take.rig()
        feed.prepare(settings)
        if feed.network:
            feed.network.load()  # as MediaPipe has loaded its own before it is timed
        pipeline = Pipeline(rig, PoseSettings(), feed.keying(rig, settings, live=True))
        for index in range(len(take)):
            frames = feed.fetch(index)
            started = time.process_time()
            result = pipeline.step(frames, with_graph)
            tracked = time.process_time()
            if result.fit is not None:
                reviser.add(index, result.fit)
            if index == len(take) - 1:
                reviser.finish()
            live_ms.append(1000 * (tracked - started))
            revising_s += time.process_time() - tracked
            carved += "carve" in result.seconds
    return Cost(live_ms, 1000 * revising_s / len(live_ms), carved)


def run_timed(*command: Path | str) -> tuple[float, str]:
    """Its CPU seconds, and what it printed."""
    before = os.times()
    printed = subprocess.check_output(command, stderr=subprocess.DEVNULL, text=True)
    after = os.times()
    spent_s = after.children_user + after.children_system
    return spent_s - before.children_user - before.children_system, printed


def main(
    mediapipe_python: Path,
    take: Path,
    whole_process: Annotated[bool, typer.Option(help="Also time `process --live`.")] = True,
) -> None:
    """Ours runs before and after MediaPipe, as a shared computer's speed drifts."""
    stop_library_pools()
    warm_up(lambda share: None)
    gc.freeze()  # as the command does
    script, videos = Path(__file__).with_name("mediapipe_cost.py"), sorted(take.glob("videos/*"))
    plain: list[Cost] = []
    graphed: list[Cost] = []
    process_s: list[float] = []

    def time_ours() -> None:
        plain.append(our_cost(take, with_graph=False))
        graphed.append(our_cost(take, with_graph=True))
        if whole_process:
            with tempfile.TemporaryDirectory() as out:
                command = (sys.executable, "main.py", "process", take, "--live", "--out", out)
                process_s.append(run_timed(*command)[0])

    time_ours()
    theirs_s, printed = run_timed(mediapipe_python, "-P", script, *videos)
    time_ours()
    theirs_ms = float(printed)
    print(f"MediaPipe: {theirs_ms:.0f} ms a frame set, and {theirs_s:.1f} s as a process")
    for title, costs, target in (
        ("live", plain, " (target 1/20)"),
        ("live, with the hull and graph in every frame", graphed, ""),
    ):
        live_ms = np.concatenate([cost.live_ms for cost in costs])
        print(
            f"{title}: {live_ms.mean():.1f} ms, 1/{theirs_ms / live_ms.mean():.1f} of it{target}; "
            f"median {np.median(live_ms):.1f} ms, 99th percentile {np.percentile(live_ms, 99):.0f} "
            f"ms; a hull carved in {costs[0].carved} of {len(costs[0].live_ms)} frames"
        )
    revised_ms = np.mean([np.mean(cost.live_ms) + cost.revising_ms for cost in plain])
    print(f"with revising: {revised_ms:.1f} ms, 1/{theirs_ms / revised_ms:.1f} of it (target 1/10)")
    if whole_process:
        ours_s = np.mean(process_s)
        print(f"process --live: {ours_s:.1f} s, 1/{theirs_s / ours_s:.1f} of it (target 1/7)")


if __name__ == "__main__":
    typer.run(main)
