"""Whether a visitor is on the stage, and whether they are drifting out of view."""

import math
from enum import Enum, auto

from analysis.tracking.alerts import PARTLY_SEEN
from analysis.tracking.sphere_body import POSITION
from analysis.tracking.tracker import NoFit
from app.pipeline.pipeline import FrameResult
from calibration.rig import Rig
from calibration.stage import StageArea

_MARGIN_M, _NEAR_MIDDLE_M, _HELD_S = 0.15, 0.6, 0.7


class Presence(Enum):
    NOBODY = auto()
    IN_VIEW = auto()
    DRIFTING = auto()


class PresenceWatcher:
    """Each answer is held for a moment, so that the prompt does not flicker."""

    def __init__(self, rig: Rig) -> None:
        self._stage = rig.stage
        self._well_seen = StageArea.around(rig.footprint) if len(rig.footprint) > 2 else rig.stage
        self._seen_s, self._drifted_s = -math.inf, dict[int, float]()
        # By their numbers.
        self.drifting: set[int] = set()

    def add(self, result: FrameResult | None, time_s: float) -> Presence:
        for number, person in enumerate(result.people if result else ()):
            self._seen_s = time_s if person.fit else self._seen_s
            if self._is_drifting(person):
                self._drifted_s[number] = time_s
        self.drifting = {n for n, at_s in self._drifted_s.items() if time_s - at_s < _HELD_S}
        if self.drifting:
            return Presence.DRIFTING
        return Presence.IN_VIEW if time_s - self._seen_s < _HELD_S else Presence.NOBODY

    def _is_drifting(self, person: FrameResult) -> bool:
        if person.fit is None:
            return person.joints is NoFit.OUT_OF_VIEW
        place = person.fit.outcome.state[None, POSITION]
        outside_m = max(area.outside_m(place)[0] for area in (self._stage, self._well_seen))
        near_edge = outside_m > -_MARGIN_M or PARTLY_SEEN in person.alerts
        return near_edge and math.dist(place[0, :2], self._stage.middle) > _NEAR_MIDDLE_M
