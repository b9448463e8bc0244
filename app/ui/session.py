"""The bridge between the pipeline's threads and the window's."""

import logging
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from app.booth.opening import Opened, Playable, open_for_playing
from app.booth.player import Controls, Moment, Player
from app.ui.scene import Scene, TileOptions, compose
from calibration.errors import InputError
from calibration.rig import Rig


class Session(QObject):
    """Opens and plays one source at a time. Its public signals arrive on the window's thread."""

    progressed = Signal(str, float)
    opened = Signal(Opened)
    open_failed = Signal(str)
    scene_ready = Signal(Scene)
    play_failed = Signal(str)
    _call = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.player: Player | None = None
        self._tiles = TileOptions()
        self._loader = ThreadPoolExecutor(1, thread_name_prefix="hullbooth-open")
        self._cancelled = threading.Event()
        self._newest: deque[Scene] = deque(maxlen=1)
        self._call.connect(self._run, Qt.ConnectionType.QueuedConnection)

    def open(self, source: Playable, cameras: Sequence[str] = ()) -> None:
        """Start opening a source. What plays now is kept until that has worked."""
        self._cancelled.set()
        self._cancelled = threading.Event()
        self._loader.submit(self._load, source, cameras, self._cancelled)

    def play(self, opened: Opened, controls: Controls) -> None:
        self._stop()
        compose_moment = partial(self._compose, opened.rig, self._newest)
        self.player = Player(
            opened.feed, opened.rig, controls, compose_moment, self._report_failure
        )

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
        self._loader.submit(self._call.emit, then)

    def close(self) -> None:
        self._cancelled.set()
        self._stop()
        self._loader.shutdown()

    def _stop(self) -> None:
        if self.player is not None:
            # Cameras and a recording take a while to close.
            self._loader.submit(self.player.close)
        self.player, self._newest = None, deque(maxlen=1)

    def _run(self, function: Callable[[], None]) -> None:
        function()

    def _load(self, source: Playable, cameras: Sequence[str], cancelled: threading.Event) -> None:
        def report(text: str, share: float) -> None:
            if cancelled.is_set():
                raise CancelledError
            self._call.emit(partial(self.progressed.emit, text, share))

        try:
            report("Opening", 0.0)
            self._call.emit(
                partial(self._arrive, open_for_playing(source, report, cameras), cancelled)
            )
        except CancelledError:
            pass
        except Exception as error:
            self._call.emit(partial(self._fail_to_open, explain(error), cancelled))

    def _fail_to_open(self, message: str, cancelled: threading.Event) -> None:
        if not cancelled.is_set():
            self.open_failed.emit(message)

    def _arrive(self, opened: Opened, cancelled: threading.Event) -> None:
        if cancelled.is_set():
            opened.feed.close()
        else:
            self._stop()
            self.opened.emit(opened)

    def _compose(self, rig: Rig | None, newest: deque[Scene], moment: Moment) -> None:
        # Only the newest scene waits, so a busy window skips frames and never falls behind.
        newest.append(compose(moment, rig, self._tiles))
        self._call.emit(self._deliver)

    def _deliver(self) -> None:
        if self._newest:
            self.scene_ready.emit(self._newest.pop())

    def _report_failure(self, error: Exception) -> None:
        self._call.emit(partial(self.play_failed.emit, explain(error)))


def explain(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger("hullbooth").error("Unexpected failure", exc_info=error)
    return f"Hullbooth met a fault of its own ({error!r}). Please report it, with the take."
