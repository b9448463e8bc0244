"""Shrinking kept visits' videos while nobody is at the booth."""

import math
import time
from collections.abc import Callable

from app.booth.store import Store
from capture.shrinking import shrink_take

_IDLE_AFTER_S = 20.0


class IdleWork:
    """It stops within a frame when the booth is wanted, and goes on when that is idle again."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._idle_since, self._done = clock, math.inf, set[str]()

    @property
    def is_due(self) -> bool:
        return self._clock() - self._idle_since > _IDLE_AFTER_S

    def note(self, idle: bool) -> None:
        self._idle_since = min(self._idle_since, self._clock()) if idle else math.inf

    def run(self, store: Store) -> None:
        """Slow: call it from a thread."""
        for event in store.events() if self.is_due else []:
            for visit in store.visits(event):
                if visit.folder.name not in self._done:
                    if not (self.is_due and shrink_take(visit.folder, lambda: not self.is_due)):
                        return
                    self._done.add(visit.folder.name)
