"""A file or a virtual camera, delivered at its own rate as if it were live."""

import time
from collections.abc import Callable

import numpy as np

from capture.live.device import DeviceError, Grab
from capture.picture import Picture
from capture.source import Source
from foundation.errors import InputError


class PlaybackDevice:
    """Loops. All such devices count frames from one clock, so they are in step."""

    def __init__(self, open_source: Callable[[], Source]) -> None:
        self._open_source = open_source
        self._source: Source | None = None
        self._tick = 0
        self.notes: list[str] = []

    def open(self) -> None:
        try:
            self._source = self._open_source()
        except InputError as error:
            raise DeviceError(f"cannot be played: {error}") from error
        times_s = self._source.times_s
        self._period_s = float(np.median(np.diff(times_s))) if len(times_s) > 1 else 0.1

    def read(self) -> Grab:
        assert self._source is not None
        self._tick = max(self._tick + 1, int(time.perf_counter() / self._period_s))
        time_s = self._tick * self._period_s
        time.sleep(max(time_s - time.perf_counter(), 0))
        picture = self._source.read(self._tick % len(self._source.times_s))
        if not isinstance(picture, Picture):
            raise DeviceError("has a damaged frame. Check the file.")
        return Grab(picture, time_s, self._tick)

    def close(self) -> None:
        if self._source is not None:
            self._source.close()
        self._source = None
