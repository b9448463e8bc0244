"""Telling a press that is meant from a bounce, a double click or a press that came too late."""

import math
import time
from collections.abc import Callable

# Contacts bounce for milliseconds, and feet and fingers for up to half a second.
_BOUNCE_S = 0.6
# Nobody is asked, and agrees, sooner than this after the visitor before has finished.
_ASKING_S = 1.0


class Pedal:
    """For the key, pedal or button that moves a visit on."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._quiet_until = clock, -math.inf

    def press(self) -> bool:
        """Whether it counts. Any press prolongs the wait, so a rattle is one press."""
        now = self._clock()
        counts, self._quiet_until = (
            now >= self._quiet_until,
            max(self._quiet_until, now + _BOUNCE_S),
        )
        return counts

    def next_visitor(self) -> None:
        self._quiet_until = self._clock() + _ASKING_S
