"""A take's results, as the writers take them."""

from collections.abc import Mapping
from dataclasses import dataclass

from analysis.motion.joints import Joints
from analysis.tracking.confidence import joints_of
from analysis.tracking.sphere_body import SHAPE
from analysis.tracking.subject import Subject
from analysis.tracking.tracker import Fit
from foundation.arrays import Floats


@dataclass(frozen=True, eq=False)
class PersonSpan:
    first_frame: int
    last_frame: int
    shape: Floats


class MotionLog:
    """`joints` and the tracker's `states` are by frame, for the frames that have a person."""

    def __init__(self, times_s: Floats) -> None:
        self.times_s = times_s
        self.joints: dict[int, Joints] = {}
        self.states: dict[int, Floats] = {}
        self.people: list[PersonSpan] = []
        self._subject: Subject | None = None

    def add_fits(self, fits: Mapping[int, Fit]) -> None:
        """Add later frames than any so far, in order."""
        for frame, fit in fits.items():
            self.add(frame, fit, joints_of(fit))

    def add(self, frame: int, fit: Fit, joints: Joints) -> None:
        self.joints[frame], self.states[frame] = joints, fit.outcome.state
        first = self.people.pop().first_frame if fit.subject is self._subject else frame
        self.people.append(PersonSpan(first, frame, fit.outcome.state[SHAPE]))
        self._subject = fit.subject
