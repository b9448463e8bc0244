"""How the cost grows with the cameras, their size, the voxels, the people and the length of a take.

python -m benchmarks.scaling
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import Pipeline, PoseSettings
from app.playback.warm_up import warm_up
from app.studio.filming import film
from app.studio.studio import Stage, Studio, camera_ring
from app.studio.venue import Venue
from app.studio.visitors import Visitors
from app.threads import stop_library_pools
from calibration.camera import Size
from capture.take import open_take

_SECONDS = 4.0


def filmed(scratch: str, cameras: int, size: Size, seconds: float = _SECONDS) -> Path:
    folder = Path(scratch, f"{cameras}-{size[1]}-{seconds}")
    film(Studio(Stage.BLUE, camera_ring(cameras, size), duration_s=seconds), folder)
    return folder


def report(
    case: str, folder: Path, cameras: str = "", voxel_m: float | None = None, people: int = 1
) -> None:
    """With `voxel_m` a hull is carved, thinned and matched in every frame, as for the window."""
    with open_take(folder, cameras.split()) as take:
        feed, rig, rows = TakeFeed(take), take.rig(), []
        pose = PoseSettings(voxel_m=voxel_m or PoseSettings.voxel_m, people=people)
        feed.prepare(KeySettings())
        pipeline = Pipeline(rig, pose, feed.keying(rig, KeySettings(), live=True))
        for index in range(len(take)):
            frame_result = pipeline.step(feed.fetch(index), with_graph=voxel_m is not None)
            rows.append([*frame_result.frames.seconds.values(), sum(frame_result.seconds.values())])
    decoding, keying, tracking = 1000 * np.mean(rows, axis=0)
    print(f"{case:28} decode {decoding:5.1f}  key {keying:5.1f}  track {tracking:5.1f} ms")


def report_whole(seconds: float, folder: Path) -> None:
    command = [sys.executable, "main.py", "process", str(folder), "--out", str(folder / "out")]
    # Polled, since a child's own record of its peak starts from this process's size.
    process, most_mb, spent_s = psutil.Popen(command, stderr=subprocess.DEVNULL), 0.0, 0.0
    while process.poll() is None:
        most_mb = max(most_mb, process.memory_info().rss / 2**20)
        spent_s = sum(process.cpu_times()[:2])
        time.sleep(0.05)
    assert process.returncode == 0
    print(f"a take of {seconds:.0f} s: {spent_s:.1f} s, {most_mb:.0f} MB at most")


def main() -> None:
    stop_library_pools()
    warm_up(lambda share: None)
    with tempfile.TemporaryDirectory() as scratch:
        usual = filmed(scratch, 8, (1024, 768))
        for cameras in ("1 3", "1 3 5 7", "1 2 4 5 6 7", "1 2 3 4 5 6 7 8"):
            report(f"{len(cameras.split())} cameras", usual, cameras)
        for voxel_cm in (2, 1):
            report(f"a hull of {voxel_cm} cm in each", usual, voxel_m=voxel_cm / 100)
        for size in ((640, 480), (1280, 720), (1920, 1080)):
            report(f"{size[0]}×{size[1]}", filmed(scratch, 8, size))
        for people, kind in enumerate((Visitors.ADULT, Visitors.PAIR, Visitors.FAMILY), start=1):
            film(Venue.of(0, [], visitors=kind), folder := Path(scratch, kind))
            report(f"{people} in a venue of 4 cameras", folder, people=people)
        for seconds in (15.0, 150.0):
            report_whole(seconds, filmed(scratch, 4, (480, 360), seconds))


if __name__ == "__main__":
    main()
