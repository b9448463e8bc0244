"""A camera's own timestamps, on this computer's clock."""

import math

# Two quartz clocks never drift apart faster than this, in seconds a second.
_DRIFT = 0.001
_SUSPECT_LAG_S, _SUSPECT_FRAMES = 0.05, 10


class DeviceClock:
    """No frame arrives before it was taken, so the quickest arrival shows the clocks' offset.

    A frame that has waited in a buffer therefore keeps the time at which it was due.
    """

    def __init__(self) -> None:
        self._offset_s, self._drift, self._suspects = math.inf, _DRIFT, 0
        self._stamp_s = self._given_s = -math.inf

    def time_of(self, stamp_s: float, arrived_s: float, was_awaited: bool) -> float:
        """A frame `was_awaited` if the buffer was empty just before it."""
        step_s, offset_s = stamp_s - self._stamp_s, arrived_s - stamp_s
        if 0 < step_s < math.inf:
            self._offset_s = min(self._offset_s + self._drift * step_s, offset_s)
            # Frames that seem late though they have not waited mean that the stamps run slow.
            is_late = offset_s - self._offset_s > _SUSPECT_LAG_S
            self._suspects = self._suspects + 1 if was_awaited and is_late else 0
            if self._suspects == _SUSPECT_FRAMES:
                self._offset_s, self._drift = offset_s, 10 * self._drift
        else:
            self._offset_s = offset_s
        self._stamp_s = stamp_s
        self._given_s = max(stamp_s + self._offset_s, self._given_s + 1e-4)
        return self._given_s
