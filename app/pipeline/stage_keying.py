"""Keying the views of one stage together: who is there, and whom the network looks at."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.tracking.prediction import Prediction
from app.pipeline.assistant import Assistant, Pictures, Target
from app.pipeline.person_keying import Instant, Keyers, PersonKeying, PersonViews, is_calm
from app.pipeline.whereabouts import Whereabouts
from calibration.camera import Camera
from calibration.rig import Rig
from capture.keying.keyer import Keyer
from capture.keying.occupants import OccupantFinder, Occupants, marked_tiles
from capture.keying.stage_survey import StageSurvey
from capture.person_network.network import PersonEstimate
from capture.picture import Silhouette

# While every view is calm, the whole pictures are surveyed only this often.
_SURVEY_EVERY_S = 0.29
# While someone is followed, the detector looks for a further person this often, live and otherwise.
_DETECT_EVERY_S = {True: 2.0, False: 0.5}


class StageKeying:
    def __init__(self, rig: Rig) -> None:
        self.rig, self._survey, self._finder = rig, StageSurvey(rig), OccupantFinder(rig)
        self._whereabouts, self._people = Whereabouts(rig.stage), list[PersonKeying]()
        self._occupants = Occupants.nobody(1)
        self._calm_s = self._detected_s = -np.inf
        self._turn = 0

    def take_up(self, view: int, keyer: Keyer) -> None:
        """A view has a new keyer."""
        self._survey.show_floor(view, keyer)
        self._calm_s = -np.inf

    def move_camera(self, view: int, camera: Camera, keyer: Keyer) -> None:
        cameras = (*self.rig.cameras[:view], camera, *self.rig.cameras[view + 1 :])
        self.rig = replace(self.rig, cameras=cameras)
        self._survey, self._finder = StageSurvey(self.rig), OccupantFinder(self.rig)
        self.take_up(view, keyer)

    def has_company(self, time_s: float) -> bool:
        return self._whereabouts.has_company(time_s)

    def key_quickly(
        self,
        keyers: Keyers,
        pictures: Pictures,
        time_s: float,
        expected: Sequence[Prediction | None],
    ) -> list[PersonViews] | None:
        """Key by the last survey, if that is fresh and all is calm. None if a survey is needed."""
        fresh = 0 < time_s - self._calm_s < _SURVEY_EVERY_S and len(expected) == len(self._people)
        if not (fresh and any(expected)) or any(each and each.is_unsure for each in expected):
            return None
        for keyer, picture in zip(keyers, pictures, strict=True):
            if keyer and picture:
                keyer.glance(picture)
        now, people = Instant(self.rig, keyers, pictures, time_s), []
        for person, own in zip(self._people, expected, strict=True):
            if (views := person.key_quickly(now, own)) is None:
                return None
            people.append(views)
        return people

    def key(
        self,
        keyers: Keyers,
        pictures: Pictures,
        time_s: float,
        expected: Sequence[Prediction | None],
        assistant: Assistant | None,
    ) -> list[PersonViews]:
        """From keyers that have just surveyed their pictures."""
        now, expected = (
            Instant(self.rig, keyers, pictures, time_s),
            self._whereabouts.on_stage(expected),
        )
        self._find_occupants(now, expected)
        present = [n for n, each in enumerate(expected) if each]
        # Live, the people take turns at the network.
        self._turn += 1
        asked = (
            [present[self._turn % len(present)]]
            if present and assistant and assistant.live
            else present
        )
        people, has_searched = [], False
        for number, person in enumerate(self._people):
            others = self._targets_beside(person)
            if person.is_vacant:
                views = person.nobody(now)
            else:
                helper = assistant if number in asked else None
                views = person.follow(now, helper, others, bool(self._occupants.others))
            if assistant and person.wants_search(now) and not (has_searched and person.is_vacant):
                views = self._search(now, assistant, number, bool(present)) or views
                has_searched = person.is_vacant
            person.end(now)
            people.append(views)
        calm = present and not any(person.in_doubt(time_s) for person in self._people)
        calm = calm and all(is_calm(result) for views in people for result in views.results)
        self._calm_s = time_s if calm else -np.inf
        return people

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
        voxels = np.concatenate([*occupants.people, *occupants.others, occupants.things])
        marks = marked_tiles(camera, keyer.floor.shape, 2 * keyer.tile, voxels, [])
        return keyer.key(marks, camera, None, list(filter(None, people)), learn=False).silhouette

    def _find_occupants(self, now: Instant, expected: Sequence[Prediction | None]) -> None:
        if len(self._people) != len(expected):
            self._people = [PersonKeying(number) for number in range(len(expected))]
        excused = {view for each in expected if each for view in each.faulty_views}
        wanted = self._whereabouts.wanted(expected, now.time_s)
        self._occupants = found = self._finder.find(self._survey.maps(now.keyers, excused), wanted)
        self._whereabouts.note(found, now.time_s)
        for number, person in enumerate(self._people):
            # Clothes in the room's colours leave no voxels, and must not be learnt as backdrop.
            bodies = [e.body[0][:, :3].copy() for n, e in enumerate(expected) if e and n != number]
            person.begin(now, expected[number], found.people[number], found.beside(number) + bodies)

    def _targets_beside(self, person: PersonKeying) -> list[Target]:
        return [
            target for other in self._people if other is not person and (target := other.target)
        ]

    def _search(
        self, now: Instant, assistant: Assistant, number: int, anyone_present: bool
    ) -> PersonViews | None:
        person, spot = self._people[number], self._whereabouts.spot(number, now.time_s)
        detects = True
        if anyone_present:
            # A hull that shows the others plainly would show a further person too.
            waited = abs(now.time_s - self._detected_s) > _DETECT_EVERY_S[assistant.live]
            detects = waited and any(each.in_doubt(now.time_s) for each in self._people)
            self._detected_s = now.time_s if detects else self._detected_s
            if not detects and (person.is_vacant or not assistant.may_search):
                return None
        elif not assistant.may_search:
            return None
        assistant.people_detected = 0
        views = person.search(
            now, assistant, spot if detects else None, self._targets_beside(person)
        )
        if assistant.people_detected > len(self._people):
            self._whereabouts.note_company(now.time_s)
        return views
