"""Which frames of running cameras show one instant. No threads and no clock of its own."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from capture.live.device import Grab

# How long a set waits for a camera that is alive but late.
_LONGEST_WAIT_S = 0.25


@dataclass(frozen=True)
class Timing:
    """No set spans more than `tolerance_s`, unless the cameras are triggered and go `by_number`."""

    tolerance_s: float = 0.025
    by_number: bool = False


@dataclass(frozen=True, eq=False)
class Instant:
    """A frame set: each camera's frame, or None."""

    grabs: list[Grab | None]

    @property
    def times_s(self) -> list[float]:
        return [grab.time_s for grab in self.grabs if grab]

    @property
    def time_s(self) -> float:
        return sum(self.times_s) / len(self.times_s)

    @property
    def skew_s(self) -> float:
        return max(self.times_s) - min(self.times_s)


class Grouper:
    """Every frame that goes in comes out in exactly one instant."""

    def __init__(self, cameras: int, timing: Timing, longest_delay_s: float = 0.0) -> None:
        self._timing, self._longest_wait_s = timing, _LONGEST_WAIT_S + longest_delay_s
        # Since when each camera has kept the others waiting. After a stall of the whole computer
        # every frame is old, so a frame's own age would not do.
        self._awaited_since_s: list[float | None] = [None] * cameras
        self._asked_s = 0.0
        # Each camera's waiting frames, with the time or number that they are grouped by.
        self._waiting: list[deque[tuple[float, Grab]]] = [deque() for _ in range(cameras)]
        self._last: list[tuple[float, Grab] | None] = [None] * cameras
        self._recent: deque[tuple[float, float]] = deque(maxlen=64)

    def add(self, camera: int, grab: Grab) -> None:
        key = self._shared_number(camera, grab) if self._timing.by_number else grab.time_s
        self._waiting[camera].append((key, grab))
        self._awaited_since_s[camera] = None

    def take(self, now_s: float, alive: Sequence[bool]) -> list[Instant]:
        """The instants that no camera can still add to."""
        tolerance = 0.5 if self._timing.by_number else self._timing.tolerance_s
        has_stalled, self._asked_s = now_s - self._asked_s > _LONGEST_WAIT_S / 2, now_s
        for camera, lives in enumerate(alive):
            if not lives or (has_stalled and self._is_backlog(now_s)):
                self._awaited_since_s[camera] = None
        instants = []
        while heads := [own[0] for own in self._waiting if own]:
            first = min(key for key, _ in heads)
            absent = [n for n, own in enumerate(self._waiting) if alive[n] and not own]
            if [camera for camera in absent if self._is_awaited(camera, now_s)]:
                break
            grabs = [
                own.popleft()[1] if own and own[0][0] <= first + tolerance else None
                for own in self._waiting
            ]
            instants.append(Instant(grabs))
        return instants

    def _is_backlog(self, now_s: float) -> bool:
        """Whether every frame is old. With slow cameras a silence alone would prove nothing."""
        newest_s = max((own[-1][1].time_s for own in self._waiting if own), default=now_s)
        return now_s - newest_s > _LONGEST_WAIT_S / 4

    def _is_awaited(self, camera: int, now_s: float) -> bool:
        since_s = self._awaited_since_s[camera]
        self._awaited_since_s[camera] = since_s = now_s if since_s is None else since_s
        return now_s - since_s < self._longest_wait_s

    def _shared_number(self, camera: int, grab: Grab) -> float:
        """Devices count from their own opening, so a camera that joins is lined up once by time."""
        last = self._last[camera]
        if last and grab.number > last[1].number and grab.time_s - last[1].time_s < 1.0:
            number = last[0] + grab.number - last[1].number
        elif self._recent:
            times_s, numbers = np.array(self._recent).T
            if np.ptp(numbers) > 1:
                number = float(np.polyfit(times_s - grab.time_s, numbers, 1)[1].round())
            else:
                number = numbers[-1] + (grab.time_s - times_s[-1] > self._timing.tolerance_s)
        else:
            number = 0.0
        self._last[camera] = (number, grab)
        self._recent.append((grab.time_s, number))
        return number
