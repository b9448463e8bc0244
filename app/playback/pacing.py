"""What gives way when the computer cannot keep up with the cameras. Tracking never does."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from typing import NamedTuple

_LATE_S = 0.024
# The hull that is only for show gets this share of the time, or the second while frames are late.
_HULL_SHARE, _LATE_HULL_SHARE = 0.1, 0.04
# One slow hull, such as the first, must not hold the next ones up.
_OLDEST_HULL_S = 0.5
# A computer that needs less of a frame's period than this has time for every hull.
_AT_EASE = 0.5
# Cameras that are faster than this are tracked in every frame, and shown in some. So are all
# cameras, at the second rate, while frames are late and the hull is on show.
_MOST_SHOWN_FPS, _LATE_SHOWN_FPS = 40, 18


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
        self._began_s, self._shown_s = 0.0, -math.inf
        self._carved_s, self._hull_s, self._is_at_ease = -math.inf, 0.0, True
        self._durations_s = deque([0.0], maxlen=3)
        self._ended = threading.Event()

    def begin(self, taken_s: float, playing: bool, wants_hull: bool = True) -> Turn:
        self._ended.clear()
        self._began_s = now_s = self._clock()
        is_late = playing and now_s - taken_s > _LATE_S
        most_fps = _LATE_SHOWN_FPS if is_late and wants_hull else _MOST_SHOWN_FPS
        is_shown = not (self._is_live and playing and taken_s - self._shown_s < 1 / most_fps)
        self._shown_s = taken_s if is_shown else self._shown_s
        share = _LATE_HULL_SHARE if is_late else _HULL_SHARE
        is_due = now_s - self._carved_s >= min(self._hull_s / share, _OLDEST_HULL_S)
        has_time = not playing or is_due or (self._is_at_ease and not is_late)
        return Turn(is_late, wants_hull and is_shown and has_time, is_shown)

    def end(self, stages_s: Mapping[str, float]) -> None:
        self._durations_s.append(self._clock() - self._began_s)
        if hull_s := sum(seconds for stage, seconds in stages_s.items() if stage != "joints"):
            self._carved_s, self._hull_s = self._began_s, hull_s
            self._is_at_ease = self._durations_s[-1] < _AT_EASE * max(self._period_s, 1 / 30)
        self._ended.set()

    def wait_to_fetch(self) -> None:
        """While analysing is slow, a frame set fetched at once would be stale by its turn."""
        if self._is_live:
            self._ended.wait(min(self._durations_s.copy()) - self._period_s)
