"""Where each person is looked for, and whether anyone else has stayed on the stage."""

import math
from collections.abc import Sequence

from analysis.tracking.prediction import Prediction
from calibration.stage import StageArea
from capture.keying.occupants import Occupants, Spot
from foundation.arrays import Floats

# Someone who is lost is looked for where they were, for this long. If other people have been
# about, nobody is taken for them who is further away than they could have walked.
_REMEMBERED_S, _AWAITED_S, _STRAY_M, _WALKING_M_S = 1.0, 2.0, 0.7, 0.6
_COMPANY_REMEMBERED_S = 10.0
# A further person is announced after so long, unless they only pass along the edge.
_COMPANY_S, _WELL_ON_M = 0.25, 0.15
# A person is let go this far off the stage.
_OFF_STAGE_M = 0.4


class Whereabouts:
    def __init__(self, stage: StageArea) -> None:
        self._stage, self._last_seen = stage, dict[int, tuple[float, Floats]]()
        self._alone_s, self._company_s, self._has_company = 0.0, -math.inf, False

    def on_stage(self, expected: Sequence[Prediction | None]) -> list[Prediction | None]:
        return [
            each if each and self._stage.outside_m(each.joints[:1])[0] <= _OFF_STAGE_M else None
            for each in expected
        ]

    def wanted(self, expected: Sequence[Prediction | None], time_s: float) -> list[Floats | Spot]:
        """As `OccupantFinder.find` takes it."""
        self._last_seen |= {n: (time_s, each.hips[:2]) for n, each in enumerate(expected) if each}
        return [each.joints if each else self.spot(n, time_s) for n, each in enumerate(expected)]

    def spot(self, number: int, time_s: float) -> Spot:
        """Where they were just lost, or else the stage's middle."""
        seen_s, place = self._last_seen.get(number, (-math.inf, self._stage.middle))
        lost_s = abs(time_s - seen_s)
        if lost_s < _AWAITED_S and abs(time_s - self._company_s) < _COMPANY_REMEMBERED_S:
            return Spot(place, _STRAY_M + _WALKING_M_S * lost_s)
        return Spot(place if lost_s < _REMEMBERED_S else self._stage.middle)

    def note(self, occupants: Occupants, time_s: float) -> None:
        others = occupants.others
        self._has_company = any(self._stage.outside_m(o).mean() < -_WELL_ON_M for o in others)
        if others:
            self.note_company(time_s)
        if not self._has_company:
            self._alone_s = time_s

    def note_company(self, time_s: float) -> None:
        self._company_s = time_s

    def has_company(self, time_s: float) -> bool:
        """Whether someone who is not followed has been on the stage for a while."""
        return self._has_company and abs(time_s - self._alone_s) > _COMPANY_S
