"""Filming the virtual studio into a take, once, so that playing it costs only the decoding."""

import os
import shutil
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

from app.folders import cache_folder
from app.studio.lane import demo_lane
from app.studio.studio import Stage, Studio, VirtualCamera
from app.studio.venue import demo_venue
from calibration.toml_file import write_calibration
from capture.encoding import QUICK_MP4, VideoWriter
from capture.picture import Picture
from capture.take_settings import update_take_settings
from foundation.files import move, scratch_folder, unwritable

Progress = Callable[[float], None]
# Is given each frame set as it is filmed.
Watch = Callable[[list[Picture]], None]
# Raise this when the studio's look changes, so that cached loops are filmed again.
_EDITION = 2


def demo_take(
    stage: Stage, progress: Progress = lambda share: None, watch: Watch = lambda pictures: None
) -> Path:
    """The demo loop on a stage, from the user's cache folder or filmed into it."""
    folder = cache_folder() / f"demo-{_EDITION}" / stage.value
    if not (folder / "take.toml").exists():
        shutil.rmtree(folder, ignore_errors=True)
        special = {Stage.LANE: demo_lane, Stage.VENUE: demo_venue}
        film(special[stage]() if stage in special else Studio(stage), folder, progress, watch)
    return folder


def film(
    studio: Studio,
    folder: Path,
    progress: Progress = lambda share: None,
    watch: Watch = lambda pictures: None,
) -> None:
    """Write a take to a new folder, which appears only when it is whole."""
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with scratch_folder(folder.parent) as scratch:
            draft = scratch / "take"
            write_calibration(draft / "calibration.toml", studio.cameras)
            _record(studio, draft / "videos", False, progress, watch)
            if studio.has_background:
                _record(studio, draft / "background", True, lambda _: None, lambda _: None)
            update_take_settings(draft)
            move(draft, folder)
    except OSError as error:
        raise unwritable(folder, error) from error


def _record(studio: Studio, folder: Path, empty: bool, progress: Progress, watch: Watch) -> None:
    folder.mkdir()
    with ExitStack() as files:
        recordings = []
        for camera in studio.cameras:
            video = VideoWriter(folder / f"{camera.name}.mp4", camera.size, studio.fps, QUICK_MP4)
            recordings.append(
                (VirtualCamera(studio, camera, empty), files.enter_context(closing(video)))
            )
        count = len(recordings[0][0].times_s)
        pool = files.enter_context(ThreadPoolExecutor(os.cpu_count()))
        for index in range(count):
            progress(index / count)
            jobs = [pool.submit(_add_frame, *recording, index) for recording in recordings]
            watch([job.result() for job in jobs])


def _add_frame(source: VirtualCamera, video: VideoWriter, index: int) -> Picture:
    video.write(picture := source.read(index), float(source.times_s[index]))
    return picture
