"""What can be wrong with a rig, and the rig with that mended."""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from calibration.camera import Camera
from foundation.arrays import Floats

# A camera is out of step by this share of a frame, since it then has a frame that fits better.
OUT_OF_STEP_FRAMES = 0.6
# Tracking corrects a clock by up to this. A greater offset is for `sync` to settle.
SMALL_OFFSET_S = 0.5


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
    flaw: Flaw
    cameras: tuple[str, ...] = ()
    amount: float = 0.0

    @property
    def is_corrected(self) -> bool:
        """Whether tracking allows for it without being asked."""
        small = self.flaw is Flaw.OUT_OF_STEP and abs(self.amount) <= SMALL_OFFSET_S
        return small or self.flaw is Flaw.MOVED


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """`cameras` are mended, and each has the name of its view. They are still in the old world, and
    `frame` (4, 4) leads to that from the right one. `offsets_s` has the views that are out of step.

    `is_conclusive` is false if the views disagree for no reason that could be found.
    """

    findings: tuple[Finding, ...]
    cameras: tuple[Camera, ...]
    offsets_s: dict[str, float] = field(default_factory=dict)
    frame: Floats = field(default_factory=lambda: np.eye(4))
    is_conclusive: bool = True

    def has(self, *flaws: Flaw) -> bool:
        return any(finding.flaw in flaws for finding in self.findings)
