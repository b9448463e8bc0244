"""An uncalibrated recording on the Gait tab: watched once, and measured as often as asked."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from itertools import count
from pathlib import Path

import numpy as np

from analysis.gait.blending import Blend
from analysis.gait.cameras import Scale
from analysis.gait.features import Gait
from analysis.gait.passes import NoWalk
from app.jobs.gait import measure_watched
from app.jobs.walk_watching import Watched, watch_take
from app.pipeline.frames import KeyedFrame
from app.pipeline.key_settings import KeySettings
from app.playback.pass_watcher import WalkResult, film_of, film_picture
from app.render.walk_show import Film
from capture.take import Take, open_take

_MOST_PICTURES = 240


class RecordedWalk:
    """It opens the take for itself, since the window plays it meanwhile.

    Any thread may `cancel`. The other methods are slow, and belong to one worker thread.
    """

    def __init__(self, path: Path, cameras: Sequence[str]) -> None:
        self._path, self._cameras, self._cancelled = path, cameras, False
        self._take: Take | None = None
        self._watched: Watched | None = None

    def measure(
        self, scale: Scale, slow_motion: float | None, progress: Callable[[float], None]
    ) -> WalkResult | NoWalk:
        if self._watched is None:
            take = self._take = self._take or open_take(self._path, self._cameras)
            done = count()

            def advance() -> None:
                if self._cancelled:
                    raise CancelledError
                if (frames := next(done)) % 5 == 0:
                    progress(frames / len(take))

            self._watched = watch_take(take, KeySettings(), advance)
        measured = measure_watched(self._watched, scale, slow_motion)
        if isinstance(measured, NoWalk):
            return measured
        gait, notes = measured
        film = _film(self._watched.take, gait, slow_motion or self._watched.slow_motion or 1)
        return WalkResult(gait, Blend.of(gait), film, time.perf_counter(), notes)

    def cancel(self) -> None:
        self._cancelled = True

    def close(self) -> None:
        if self._take is not None:
            self._take.close()


def _film(take: Take, gait: Gait, slow_motion: float) -> Film | None:
    shown = gait.diagnostics
    times_s = take.schedule.times_s / (slow_motion * shown.sped_up)
    during = np.flatnonzero((times_s >= shown.times_s[0]) & (times_s <= shown.times_s[-1]))
    pictures = {
        float(times_s[index]): picture
        for index in during[:: len(during) // _MOST_PICTURES + 1]
        if (picture := film_picture(KeyedFrame.of(take.frame(int(index), 0)))) is not None
    }
    return film_of(shown.camera, pictures) if pictures else None
