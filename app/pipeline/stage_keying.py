"""Keying the views of one stage together, and deciding when that is in doubt."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.tracking.landmarks import LANDMARK_BONES, by_view, gaps_m
from analysis.tracking.prediction import Prediction
from analysis.tracking.tracker import VIEWS_FOR_A_SURE_START
from app.pipeline.assistant import Assistant, Estimates, Pictures, Target, rays_of
from calibration.camera import Camera
from calibration.rig import Rig
from capture.keying.keyer import Keyer, KeyResult
from capture.keying.stage_survey import Occupants, StageSurvey
from capture.person_network.network import PersonEstimate
from capture.picture import Silhouette
from foundation.arrays import Bytes, Floats

Keyers = Sequence[Keyer | None]
Results = list[KeyResult | None]

# Keying is in doubt if this share of the person is faint or hidden in any view.
_DOUBTFUL_SHARE = 0.12
_DOUBT_LASTS_S, _CHECK_EVERY_S, _SEARCH_EVERY_S = 0.7, 2.0, 0.5
# While every view's shares stay under these, the whole pictures are surveyed only this often.
_CALM_SHARE, _CALM_SPILT_SHARE, _SURVEY_EVERY_S = 0.07, 0.02, 0.29
# A check raises doubt if this many landmarks are this far from the expected joints.
_STRAY_LANDMARKS, _STRAY_M = 2, 0.15
# A second person is announced after so long, and a person is let go this far off the stage.
_COMPANY_S, _OFF_STAGE_M = 0.25, 0.4
# Someone who passes along the edge is not announced.
_WELL_ON_M = 0.15
_REMEMBERED_S = 1.0
# With less of every picture changed, there is nobody for the detector to find.
_LEAST_DIFFERING_SHARE = 0.001


class StageKeying:
    def __init__(self, rig: Rig) -> None:
        self.rig, self._survey = rig, StageSurvey(rig)
        self._last_seen: tuple[float, Floats] = (-np.inf, rig.stage.middle)
        self._occupants, self._marks = Occupants(), dict[int, Bytes]()
        self._doubted_s = self._checked_s = self._searched_s = self._calm_s = -np.inf
        self._alone_s = 0.0
        self._found: Target | None = None
        self._was_occupied = self._has_company = False

    def take_up(self, view: int, keyer: Keyer) -> None:
        """A view has a new keyer."""
        self._survey.show_floor(view, keyer)
        self._calm_s = -np.inf

    def move_camera(self, view: int, camera: Camera, keyer: Keyer) -> None:
        cameras = (*self.rig.cameras[:view], camera, *self.rig.cameras[view + 1 :])
        self.rig = replace(self.rig, cameras=cameras)
        self._survey = StageSurvey(self.rig)
        self.take_up(view, keyer)

    def has_company(self, time_s: float) -> bool:
        """Whether a second person has been on the stage for a while."""
        return self._has_company and abs(time_s - self._alone_s) > _COMPANY_S

    def key_quickly(
        self, keyers: Keyers, pictures: Pictures, time_s: float, expected: Prediction | None
    ) -> Results | None:
        """Key by the last survey, if that is fresh and all is calm. None if a survey is needed."""
        fresh = 0 < time_s - self._calm_s < _SURVEY_EVERY_S
        if not (fresh and expected and not expected.is_unsure):
            return None
        results: Results = [None] * len(keyers)
        for view, (keyer, picture) in enumerate(zip(keyers, pictures, strict=True)):
            if keyer and picture:
                if view not in self._marks:
                    return None
                keyer.glance(picture)
                results[view] = keyer.key(self._marks[view], self.rig.cameras[view], expected.body)
                if not _is_calm(results[view]):
                    return None
        return results

    def key(
        self,
        keyers: Keyers,
        pictures: Pictures,
        time_s: float,
        expected: Prediction | None,
        assistant: Assistant | None,
    ) -> tuple[Results, Estimates]:
        """From keyers that have just surveyed their pictures."""
        if expected and self.rig.stage.outside_m(expected.joints[:1])[0] > _OFF_STAGE_M:
            expected = None
        self._find_occupants(keyers, time_s, expected)
        estimates: Estimates = [None] * len(keyers)
        if assistant and expected:
            estimates = self._follow(assistant, pictures, time_s, expected)
        results = self._key_views(keyers, expected, estimates)
        if self._occupants.others or any(map(_is_doubtful, results)):
            self._doubted_s = time_s
        if expected is None:
            self._checked_s = time_s
        if expected:
            self._found = None
        elif assistant and assistant.may_search and self._wants_search(keyers, time_s):
            own = self._occupants.own
            hull = Target.of_hull(own) if len(own) else None
            estimates, self._found = assistant.search(
                self.rig, pictures, self._found or hull, self._spot(time_s)
            )
            self._searched_s = time_s
            if self._found:
                results = self._key_views(keyers, None, estimates)
        self._was_occupied = bool(expected or self._found or len(self._occupants.own))
        if not self._was_occupied:
            for keyer in filter(None, keyers):
                keyer.forget_person()
        settled = abs(time_s - self._doubted_s) > _DOUBT_LASTS_S
        calm = expected and settled and all(map(_is_calm, results))
        self._calm_s = time_s if calm else -np.inf
        return results, estimates

    def key_everyone(
        self, view: int, keyer: Keyer, own: PersonEstimate | None, assistant: Assistant | None
    ) -> Silhouette | None:
        """After `key`: a view's silhouette of all that is on the stage beside the person."""
        occupants, camera = self._occupants, self.rig.cameras[view]
        if not (occupants.others or len(occupants.things)):
            return None
        people = [own]
        if assistant:
            targets = map(Target.of_hull, occupants.others)
            people += [assistant.look_at(camera, keyer.picture, each) for each in targets]
        marks = self._survey.marks(view, keyer, occupants.merged())
        return keyer.key(marks, camera, None, list(filter(None, people)), learn=False).silhouette

    def _find_occupants(self, keyers: Keyers, time_s: float, expected: Prediction | None) -> None:
        joints, excused = (expected.joints, expected.faulty_views) if expected else (None, [])
        if expected:
            self._last_seen = (time_s, expected.hips[:2])
        self._occupants = self._survey.find(keyers, joints, self._spot(time_s), excused)
        self._marks = {
            view: self._survey.marks(view, keyer, self._occupants)
            for view, keyer in enumerate(keyers)
            if keyer
        }
        stage, others = self.rig.stage, self._occupants.others
        self._has_company = any(stage.outside_m(each).mean() < -_WELL_ON_M for each in others)
        if not self._has_company:
            self._alone_s = time_s

    def _spot(self, time_s: float) -> Floats:
        """Where to look for the person first: where they were just lost, or the stage's middle."""
        seen_s, place = self._last_seen
        return place if abs(time_s - seen_s) < _REMEMBERED_S else self.rig.stage.middle

    def _key_views(
        self, keyers: Keyers, expected: Prediction | None, estimates: Estimates
    ) -> Results:
        results: Results = [None] * len(keyers)
        body = expected.body if expected else None
        for view, (keyer, person) in enumerate(zip(keyers, estimates, strict=True)):
            if keyer:
                people = [person] if person else []
                results[view] = keyer.key(self._marks[view], self.rig.cameras[view], body, people)
        return results

    def _follow(
        self, assistant: Assistant, pictures: Pictures, time_s: float, expected: Prediction
    ) -> Estimates:
        """In doubt the network looks at every frame set, and otherwise checks now and then."""
        # Two views always leave a limb hidden, but only a recording has the time for that.
        if expected.is_unsure or (len(pictures) < 3 and not assistant.live):
            self._doubted_s = time_s
        in_doubt = abs(time_s - self._doubted_s) < _DOUBT_LASTS_S
        if not in_doubt and abs(time_s - self._checked_s) < _CHECK_EVERY_S:
            return [None] * len(pictures)
        self._checked_s = time_s
        target = Target(expected.surface, expected.hips, expected.shoulders)
        estimates = assistant.follow(self.rig, pictures, target, once=not in_doubt)
        gaps = gaps_m(by_view(rays_of(self.rig, estimates)), expected.joints[LANDMARK_BONES])
        if len(gaps) and (gaps > _STRAY_M).sum(axis=1).min() >= _STRAY_LANDMARKS:
            self._doubted_s = time_s
        return estimates

    def _wants_search(self, keyers: Keyers, time_s: float) -> bool:
        """Whether to look for someone with the network, while nobody is followed."""
        if self._found:
            return True
        working = [keyer for keyer in keyers if keyer]
        waited = abs(time_s - self._searched_s) > _SEARCH_EVERY_S
        if len(self._occupants.own):
            if self._doubted_s == time_s:
                return True
            # Someone who was there before and is still not followed has had a failed start.
            return waited if self._was_occupied else len(working) < VIEWS_FOR_A_SURE_START
        stirring = [
            k.has_unknown_plate or k.differing_share > _LEAST_DIFFERING_SHARE for k in working
        ]
        return sum(stirring) >= 2 and waited


def _is_doubtful(result: KeyResult | None) -> bool:
    return result is not None and result.shares.faint + result.shares.hidden > _DOUBTFUL_SHARE


def _is_calm(result: KeyResult | None) -> bool:
    if result is None:
        return True
    faint, hidden, spilt = result.shares
    return faint + hidden < _CALM_SHARE and spilt < _CALM_SPILT_SHARE
