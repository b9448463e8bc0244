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
        self._seen_s = self._drifted_s = -math.inf

    def add(self, result: FrameResult | None, time_s: float) -> Presence:
        if result and result.joints is NoFit.OUT_OF_VIEW:
            self._drifted_s = time_s
        elif result and result.fit:
            self._seen_s, place = time_s, result.fit.outcome.state[None, POSITION]
            outside_m = max(area.outside_m(place)[0] for area in (self._stage, self._well_seen))
            near_edge = outside_m > -_MARGIN_M or PARTLY_SEEN in result.alerts
            if near_edge and math.dist(place[0, :2], self._stage.middle) > _NEAR_MIDDLE_M:
                self._drifted_s = time_s
        if time_s - self._drifted_s < _HELD_S:
            return Presence.DRIFTING
        return Presence.IN_VIEW if time_s - self._seen_s < _HELD_S else Presence.NOBODY
