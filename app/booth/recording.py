"""Writing a visit's take, as video or as silhouettes alone."""

from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Protocol

from app.pipeline.feed import Feed
from app.pipeline.frames import FrameSet
from app.playback.live_feed import LiveFeed
from calibration.toml_file import write_calibration
from capture.images import write_png
from capture.live.device import Grab
from capture.live.grouping import Instant
from capture.live.reader import CameraStatus, State
from capture.live.recorder import Recorder
from capture.picture import Picture, Silhouette
from capture.take_settings import update_take_settings
from capture.timestamps import HEADER, timestamp_line
from foundation.errors import InputError
from foundation.files import flush, unwritable


class Recording(Protocol):
    def add(self, frames: FrameSet, time_s: float) -> None: ...

    def stop(self) -> None: ...

    def finish(self) -> list[str]:
        """Wait until it is all written. Returns warnings, or raises if it is not whole."""


def start_recording(feed: Feed, folder: Path, video: bool) -> Recording:
    if video and not any(view.has_masks for view in feed.views):
        return _Video(feed, folder)
    return _Silhouettes(
        feed,
        folder,
    )


class _Video:
    """Live cameras give the recorder every frame themselves, even those that the preview skips."""

    def __init__(self, feed: Feed, folder: Path) -> None:
        self._live = isinstance(feed, LiveFeed)
        if isinstance(feed, LiveFeed):
            self._recorder = feed.start_recording(folder)
        else:
            feed.begin_take(folder, feed.backdrops)
            cameras = [
                CameraStatus(v.name, State.LIVE, [], v.source.size, feed.fps, 0) for v in feed.views
            ]
            self._recorder = Recorder(folder, cameras, {})

    def add(self, frames: FrameSet, time_s: float) -> None:
        if not self._live:
            pictures = [view.frame for view in frames.views]
            self._recorder.wait_while_behind()
            self._recorder.add(
                Instant([Grab(p, time_s, 0) if isinstance(p, Picture) else None for p in pictures])
            )

    def stop(self) -> None:
        self._recorder.stop()

    def finish(self) -> list[str]:
        self._recorder.stop()
        self._recorder.finished(None)
        if self._recorder.failure:
            raise InputError(self._recorder.failure)
        return self._recorder.warnings


class _Silhouettes:
    """No picture of the visitor or of the room reaches the disk. A camera may join at any time."""

    def __init__(self, feed: Feed, folder: Path) -> None:
        self._feed, self._folder, self._seen = feed, folder, set[int]()
        feed.begin_take(folder, feed.backdrops, backgrounds=False)
        update_take_settings(folder, recording=True)
        self._pool = ThreadPoolExecutor(1, thread_name_prefix="hullbooth-masks")
        self._jobs: list[Future[None]] = []

    def add(self, frames: FrameSet, time_s: float) -> None:
        silhouettes = [view.silhouette for view in frames.views]
        self._jobs.append(self._pool.submit(self._write, len(self._jobs), time_s, silhouettes))

    def stop(self) -> None:
        """It writes only what it is given."""

    def finish(self) -> list[str]:
        self._pool.shutdown()
        try:
            for job in self._jobs:
                job.result()
        except OSError as error:
            raise unwritable(self._folder, error) from error
        absent = [
            f"Camera {view.name} was not working, and is not in this take."
            for number, view in enumerate(self._feed.views)
            if number not in self._seen
        ]
        update_take_settings(self._folder, recording=False, warnings=absent)
        return absent

    def _write(self, index: int, time_s: float, silhouettes: list[Silhouette | None]) -> None:
        rows = HEADER * (index == 0)
        seen = self._seen | {n for n, each in enumerate(silhouettes) if each is not None}
        if seen != self._seen:
            # At every moment the take lists the cameras that are in it, so a crash spoils nothing.
            self._seen = seen
            cameras = [self._feed.views[n].camera for n in sorted(seen)]
            write_calibration(self._folder / "calibration.toml", [c for c in cameras if c])
        for view, silhouette in zip(self._feed.views, silhouettes, strict=True):
            if silhouette is not None:
                name = view.name
                write_png(
                    path := self._folder / "masks" / name / f"{index:06d}.png", silhouette.mask()
                )
                flush(path)
                rows += timestamp_line(index, name, time_s)
        with (self._folder / "timestamps.csv").open("ab") as table:
            table.write(rows)
