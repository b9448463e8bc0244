"""What gives way when the computer cannot keep up with the cameras. Tracking never does."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from typing import NamedTuple

_LATE_S = 0.024
# While frames are late, the hull that is only for show gets this share of the time.
_HULL_SHARE = 0.1
# Cameras that are faster than this are tracked in every frame, and shown in some.
_MOST_SHOWN_FPS = 40


class Turn(NamedTuple):
    is_late: bool
    has_time_for_hull: bool
    is_shown: bool


class Pacing:
    """The analysing thread brackets each frame set with `begin` and `end`."""

    def __init__(
        self, fps: float, is_live: bool, clock: Callable[[], float] = time.perf_counter
    ) -> None:
        self._period_s, self._is_live, self._clock = 1 / fps, is_live, clock
        self._began_s, self._hull_due_s, self._shown_s = 0.0, -math.inf, -math.inf
        self._durations_s = deque([0.0], maxlen=3)
        self._ended = threading.Event()

    def begin(self, taken_s: float, playing: bool) -> Turn:
        self._ended.clear()
        self._began_s = now_s = self._clock()
        is_late = playing and now_s - taken_s > _LATE_S
        is_shown = not (self._is_live and playing and taken_s - self._shown_s < 1 / _MOST_SHOWN_FPS)
        self._shown_s = taken_s if is_shown else self._shown_s
        return Turn(is_late, is_shown and (not is_late or now_s >= self._hull_due_s), is_shown)

    def end(self, stages_s: Mapping[str, float]) -> None:
        self._durations_s.append(self._clock() - self._began_s)
        if hull_s := sum(seconds for stage, seconds in stages_s.items() if stage != "joints"):
            self._hull_due_s = self._began_s + hull_s / _HULL_SHARE
        self._ended.set()

    def wait_to_fetch(self) -> None:
        """While analysing is slow, a frame set fetched at once would be stale by its turn."""
        if self._is_live:
            self._ended.wait(min(self._durations_s.copy()) - self._period_s)
