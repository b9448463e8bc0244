"""Times and lengths from a run of landings, for the whole pass and for each stride."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from analysis.body.skeleton import SIDES
from foundation.arrays import Floats


class Source(Enum):
    """What the landings were timed by."""

    SKELETON = auto()
    SIDE = auto()
    FRONT = auto()


@dataclass(frozen=True)
class Stride:
    """From a landing to the same foot's next. What is not known is None.

    `step_s` is its second step, which ends as that foot lands.
    """

    side: str | None
    start_s: float | None
    period_s: float | None
    step_s: float | None
    stride_m: float | None
    speed_m_s: float | None


@dataclass(frozen=True, eq=False)
class Steps:
    """`landings_s` alternate between the feet, and `prints_m` is where along the path they are."""

    landings_s: Floats
    left_first: bool | None
    source: Source
    prints_m: Floats | None = None

    @property
    def periods_s(self) -> Floats:
        return self.landings_s[2:] - self.landings_s[:-2]

    @property
    def strides_m(self) -> Floats | None:
        return None if self.prints_m is None else self.prints_m[2:] - self.prints_m[:-2]

    def by_side(self, at_landings: Floats) -> tuple[Floats, Floats]:
        """The changes over the steps that end on the left foot, and on the right."""
        changes, first = np.diff(at_landings), int(bool(self.left_first))
        return changes[first::2], changes[1 - first :: 2]

    def features(self) -> dict[str, float]:
        """Over whole strides, so that neither a limp nor the surge within a step tilts a mean."""
        period_s = float(self.periods_s.mean())
        found = {"period_s": period_s, "cadence_per_min": 120 / period_s}
        if self.strides_m is not None:
            stride_m = float(self.strides_m.mean())
            found |= {"stride_m": stride_m, "speed_m_s": stride_m / period_s}
        if self.left_first is not None:
            left_s, right_s = (float(own.mean()) for own in self.by_side(self.landings_s))
            found |= {"left_step_s": left_s, "right_step_s": right_s}
            found["step_asymmetry"] = asymmetry(left_s, right_s)
        return found

    def strides(self, metres: float | None) -> list[Stride]:
        """`metres` is the length of the cameras' unit, if lengths can be given."""
        strides = []
        for n, period_s in enumerate(self.periods_s.tolist()):
            side = None if self.left_first is None else SIDES[(n + (not self.left_first)) % 2]
            start_s, middle_s, end_s = self.landings_s[n : n + 3].tolist()
            length_m = speed_m_s = None
            if metres and self.strides_m is not None:
                length_m = metres * float(self.strides_m[n])
                speed_m_s = length_m / period_s
            strides.append(Stride(side, start_s, period_s, end_s - middle_s, length_m, speed_m_s))
        return strides


def asymmetry(left: float, right: float) -> float:
    return float((left - right) / max(left + right, 1e-9))
