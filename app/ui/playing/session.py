"""The bridge between the pipeline's threads and the window's."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from app.playback.lone_camera import LoneCamera
from app.playback.opening import Opened, Playable, open_for_playing
from app.playback.player import Controls, Player, ProcessedFrame
from app.render.tiles import TileOptions
from app.ui.playing.scene import Scene, compose
from app.ui.widgets.task_runner import TaskRunner
from calibration.rig import Rig
from foundation.arrays import Bytes
from foundation.errors import explain


class Session(QObject):
    """Opens and plays one source at a time. Its public signals arrive on the window's thread."""

    progressed = Signal(str, float)
    glimpsed = Signal(object)
    opened = Signal(Opened)
    open_failed = Signal(str)
    scene_ready = Signal(Scene)
    play_failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.player: Player | None = None
        self._tiles = TileOptions()
        self._lone: LoneCamera | None = None
        self.watchers: Sequence[Callable[[ProcessedFrame], None]] = ()
        self._loader = TaskRunner(self, "open")
        self._loader.failed.connect(self.play_failed)
        self._cancelled = threading.Event()
        self._newest: deque[Scene] = deque(maxlen=1)

    def open(self, source: Playable, cameras: Sequence[str] = ()) -> None:
        """Start opening a source. What plays now is kept until that has worked."""
        self._cancelled.set()
        self._cancelled = threading.Event()
        self._loader.start(partial(self._load, source, cameras, self._cancelled))

    def play(self, opened: Opened, controls: Controls) -> None:
        self._stop()
        self._lone = LoneCamera(opened.rig) if opened.rig else None
        compose_frame = partial(self._compose, opened.rig, self._lone, self._newest)
        self.player = Player(opened.feed, opened.rig, controls, compose_frame, self._report_failure)

    def change(self, **controls: Any) -> None:  # noqa: ANN401 (the fields of `Controls`)
        if self.player is not None:
            self.player.change(**controls)

    def set_tiles(self, options: TileOptions) -> None:
        self._tiles = options
        self.change()

    def release(self, then: Callable[[], None]) -> None:
        """Close whatever is open or opening, off the window's thread, and then call back on it."""
        self._cancelled.set()
        self._stop()
        self._loader.start(lambda: None, lambda _: then())

    def close(self) -> None:
        self._cancelled.set()
        self._stop()
        self._loader.close()

    def _stop(self) -> None:
        if self.player is not None:
            # Cameras and a recording take a while to close.
            self._loader.start(self.player.close)
        if self._lone is not None:
            self._loader.start(self._lone.close)
        self.player, self._lone, self._newest = None, None, deque(maxlen=1)

    def _load(self, source: Playable, cameras: Sequence[str], cancelled: threading.Event) -> None:
        def report(text: str, share: float) -> None:
            if cancelled.is_set():
                raise CancelledError
            self._loader.post(partial(self.progressed.emit, text, share))

        def show(image: Bytes) -> None:
            self._loader.post(partial(self.glimpsed.emit, image))

        try:
            report("Opening", 0.0)
            opened = open_for_playing(source, report, cameras, show)
            self._loader.post(partial(self._arrive, opened, cancelled))
        except CancelledError:
            pass
        except Exception as error:
            self._loader.post(partial(self._fail_to_open, explain(error), cancelled))

    def _fail_to_open(self, message: str, cancelled: threading.Event) -> None:
        if not cancelled.is_set():
            self.open_failed.emit(message)

    def _arrive(self, opened: Opened, cancelled: threading.Event) -> None:
        if cancelled.is_set():
            opened.feed.close()
        else:
            self._stop()
            self.opened.emit(opened)

    def _compose(
        self,
        rig: Rig | None,
        lone: LoneCamera | None,
        newest: deque[Scene],
        processed: ProcessedFrame,
    ) -> None:
        if newest is not self._newest:
            return  # from a source that is closing
        for watch in self.watchers:
            watch(processed)
        if not processed.worth_showing:
            return
        # Only the newest scene waits, so a busy window skips frames and never falls behind.
        rough = lone.estimate(processed.frames) if lone else None
        newest.append(replace(compose(processed, rig, self._tiles), rough=rough))
        self._loader.post(self._deliver)

    def _deliver(self) -> None:
        if self._newest:
            self.scene_ready.emit(self._newest.pop())

    def _report_failure(self, error: Exception) -> None:
        self._loader.post(partial(self.play_failed.emit, explain(error)))
