"""The saved rig's cameras as a feed, with their health and their recording."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import asdict, replace
from datetime import datetime
from itertools import count
from pathlib import Path

import numpy as np

from app.folders import takes_folder
from app.pipeline.feed import Feed
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.pipeline import FrameResult
from app.playback.background_refresh import BackgroundRefresh
from app.playback.saved_rig import SavedRig
from app.studio.rehearsal import Rehearsal
from calibration.camera import Size
from calibration.rig import Rig
from calibration.toml_file import read_calibration
from capture.live.array import CameraArray, real_device
from capture.live.grouping import Instant
from capture.live.reader import CameraReader, State
from capture.live.recorder import Recorder, check_disk
from capture.live.watch import BackgroundWatch
from capture.picture import Picture
from capture.source import spread_pictures
from capture.take import DEFAULT_FPS, View, fit_camera, open_source, stage_of
from foundation.errors import InputError

_WATCH_EVERY_S = 0.3


class _NewestPicture:
    """A running camera as a `Source` of one frame."""

    def __init__(self, reader: CameraReader, size: Size) -> None:
        self._reader, self.size, self.times_s = reader, size, np.zeros(1)
        self.warnings: list[str] = []

    def read(self, index: int) -> Picture | None:
        grab = self._reader.newest
        return grab.picture if grab and grab.size == self.size else None

    def close(self) -> None:
        """The feed closes the cameras."""


class LiveFeed(Feed):
    def __init__(self, rig: SavedRig, waiting: Callable[[float], None]) -> None:
        """Opens the cameras, and calls `waiting` with the share that are open. It may raise."""
        self.saved, self.booth = rig, rig.booth()
        self.recorder: Recorder | None = None
        self.array = CameraArray(
            self.booth.cameras,
            self.booth.timing,
            Rehearsal().device if rig.rehearsal else real_device,
            replenished=True,
        )
        try:
            self.array.wait_until_tried(waiting)
            self._notes: list[str] = []
            views = self._views(rig.folder)
            fps = max(round(status.fps) for status in self.array.statuses())
            super().__init__(views, stage_of(rig.folder, views), fps or DEFAULT_FPS)
            self._watches = [_watch(view) for view in self.views]
        except BaseException:
            self.array.close()
            raise
        self.refresh = BackgroundRefresh(self.backdrops)
        self._started_s = self._watched_s = time.perf_counter()
        self._instant, self._numbers, self._watch_turns = (
            Instant([None] * len(self.backdrops)),
            count(),
            count(),
        )

    def rig(self) -> Rig:
        return Rig.of([view.camera for view in self.views if view.camera], self.stage)

    def observe(self, frames: FrameSet, result: FrameResult | None) -> None:
        self.refresh.add(frames, result)

    def next(self, playing: bool, seek: int | None) -> tuple[FrameSet, float]:
        """Always the newest frame set, so there is nothing to seek."""
        if playing:
            if self.recorder is not None:
                self.recorder.wait_while_behind()
            self._instant = self.array.wait(timeout_s=0.3) or Instant([None] * len(self.backdrops))
        taken_s = self._instant.time_s if self._instant.times_s else time.perf_counter()
        statuses, views = self.array.statuses(), []
        alerts = [
            text for status in statuses if status.state is State.LOST for text in status.problems
        ]
        for view, grab in zip(self.views, self._instant.grabs, strict=True):
            picture = grab.picture if grab else None
            if picture and picture.size != view.source.size:
                alerts.append(
                    f"Camera {view.name} has changed its picture's size. Open the cameras again."
                )
                picture = None
            views.append(KeyedFrame(picture))
        alerts += self._bumped(views)
        lags_s = [grab.time_s - taken_s if grab else 0.0 for grab in self._instant.grabs]
        time_s = taken_s - self._started_s
        return FrameSet(next(self._numbers), time_s, views, alerts, lags_s=lags_s), taken_s

    @property
    def warnings(self) -> list[str]:
        notes = [
            text
            for status in self.array.statuses()
            if status.state is State.LIVE
            for text in status.problems
        ]
        return self._notes + super().warnings + notes

    def start_recording(self, folder: Path | None = None) -> Recorder:
        """Into `folder` or a new take, with the cameras that are working now."""
        statuses = [
            s if s.state is State.LIVE else replace(s, size=None) for s in self.array.statuses()
        ]
        backdrops = [
            backdrop
            for backdrop, status in zip(self.backdrops, statuses, strict=True)
            if status.size
        ]
        if not backdrops:
            raise InputError("No camera is working, so there is nothing to record.")
        if folder is None:
            check_disk(takes_folder(), statuses)
            stamp = datetime.now().strftime("%Y-%m-%d %H.%M.%S")
            folder = next(
                p
                for n in count()
                if not (p := takes_folder() / (f"{stamp} ({n})" if n else stamp)).exists()
            )
        self.begin_take(folder, backdrops)
        booth = asdict(self.booth)
        for camera in booth["cameras"]:
            del camera["address"]  # it may hold a password, and takes get passed around
        absent = [
            f"Camera {s.name} was not working, and is not in this take."
            for s in statuses
            if not s.size
        ]
        self.recorder = Recorder(folder, statuses, {"booth": booth}, absent)
        self.array.listener = self.recorder.add
        return self.recorder

    def close(self) -> None:
        self.array.close()
        self.refresh.close()
        if self.recorder is not None:
            self.recorder.stop()
            self.recorder.finished(None)

    def _views(self, folder: Path) -> list[View]:
        calibrated, views = {c.name: c for c in read_calibration(folder / "calibration.toml")}, []
        for reader in self.array.readers:
            name = reader.settings.name
            if name not in calibrated:
                raise InputError(
                    f"Camera {name} is not in {folder}'s calibration. Run the set-up wizard again."
                )
            size = reader.status().size or calibrated[name].size
            camera = fit_camera(calibrated[name], f"Camera {name}", size, self._notes)
            views.append(
                View(
                    name, _NewestPicture(reader, size), False, folder / "background" / name, camera
                )
            )
        return views

    def _bumped(self, views: list[KeyedFrame]) -> list[str]:
        if time.perf_counter() - self._watched_s > _WATCH_EVERY_S:
            self._watched_s, turn = time.perf_counter(), next(self._watch_turns) % len(views)
            if isinstance(picture := views[turn].frame, Picture):
                self._watches[turn].check(picture)
        return self.bump_alerts

    @property
    def bump_alerts(self) -> list[str]:
        return [watch.alert for watch in self._watches if watch.alert]


def _watch(view: View) -> BackgroundWatch:
    assert view.background is not None
    with closing(open_source(view.background)) as source:
        return BackgroundWatch(
            view.name, next(spread_pictures(source, 1)).resized(view.source.size)
        )
