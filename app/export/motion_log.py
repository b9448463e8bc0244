"""A take's results, as the writers take them."""

from collections.abc import Mapping
from dataclasses import dataclass

from analysis.body.seats import has_bent_hips
from analysis.motion.joints import Joints
from analysis.tracking.confidence import joints_of
from analysis.tracking.sphere_body import SHAPE
from analysis.tracking.subject import Subject
from analysis.tracking.tracker import Fit
from foundation.arrays import Floats

_LEAST_UP_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class PersonSpan:
    """`frames_up` counts the frames in which they did not sit."""

    first_frame: int
    last_frame: int
    shape: Floats
    frames_up: int

    @property
    def is_seated(self) -> bool:
        """Whether they sat all along, so that their height is only the body model's guess."""
        return self.frames_up < _LEAST_UP_SHARE * (self.last_frame - self.first_frame + 1)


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
        span = self.people.pop() if fit.subject is self._subject else None
        first, upright = (span.first_frame, span.frames_up) if span else (frame, 0)
        upright += not has_bent_hips(fit.outcome.joints)
        self.people.append(PersonSpan(first, frame, fit.outcome.state[SHAPE], upright))
        self._subject = fit.subject
