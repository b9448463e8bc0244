"""What can be wrong with a rig, and the rig with that mended."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Self

import numpy as np

from calibration.camera import Camera
from foundation.arrays import Floats

# Tracking corrects a clock by up to this. A greater offset is for `sync` to settle.
SMALL_OFFSET_S = 0.5


def in_step_s(frame_s: float) -> float:
    """A camera that is further off has a frame that fits better, by enough to matter."""
    return max(0.6 * frame_s, 0.02)


class Flaw(Enum):
    """With the unit of a finding's `amount`."""

    MOVED = auto()  # metres, at the person
    ONE_OF_TWO_MOVED = auto()  # metres, at the person
    OUT_OF_STEP = auto()  # seconds to add to the camera's times
    MISNAMED = auto()
    MIRRORED = auto()
    SUNK = auto()  # metres
    FLOATING = auto()  # metres
    TILTED = auto()  # radians
    NOT_UPRIGHT = auto()  # radians


OF_THE_WORLD = {Flaw.SUNK, Flaw.FLOATING, Flaw.TILTED, Flaw.NOT_UPRIGHT}


@dataclass(frozen=True)
class Finding:
    """`is_corrected` says that tracking allows for it without being asked."""

    flaw: Flaw
    cameras: tuple[str, ...] = ()
    amount: float = 0.0
    is_corrected: bool = False


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """`cameras` are mended, and each has the name of its view. They are still in the old world, and
    `frame` (4, 4) leads to that from the right one. `offsets_s` has the views that are out of step.

    `is_conclusive` is false if the views disagree for no reason that could be found, or if the
    network never `saw_a_person` in two of them.
    """

    findings: tuple[Finding, ...]
    cameras: tuple[Camera, ...]
    offsets_s: dict[str, float] = field(default_factory=dict)
    frame: Floats = field(default_factory=lambda: np.eye(4))
    is_conclusive: bool = True
    saw_a_person: bool = True

    def has(self, *flaws: Flaw) -> bool:
        return any(finding.flaw in flaws for finding in self.findings)

    def without(self, *flaws: Flaw) -> Self:
        return replace(self, findings=tuple(f for f in self.findings if f.flaw not in flaws))

    def as_tracked(self) -> Self:
        """With what tracking corrects marked so: nothing, while views are mixed up."""
        if self.has(Flaw.MISNAMED, Flaw.MIRRORED):
            return self
        marked = (
            replace(
                f,
                is_corrected=f.flaw is Flaw.MOVED
                or (f.flaw is Flaw.OUT_OF_STEP and abs(f.amount) <= SMALL_OFFSET_S),
            )
            for f in self.findings
        )
        return replace(self, findings=tuple(marked))
