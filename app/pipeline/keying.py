"""A frame set's pictures to silhouettes, by what is known of the stage and of the person."""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.tracking.health import CROWDED
from analysis.tracking.landmarks import LANDMARK_BONES, by_view, gaps_m, landmark_rays
from analysis.tracking.prediction import Prediction
from app.pipeline.assistant import Assistant, Estimates, Target
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.key_settings import Assist, KeySettings
from calibration.rig import Rig
from capture.keying.backdrop import Plate, Screen
from capture.keying.keyer import FLOODED_SHARE, Keyer, KeyResult
from capture.keying.lone_view import LoneView
from capture.keying.stage_survey import Occupants, StageSurvey, tile_for
from capture.person_network.network import PersonEstimate, PersonNetwork
from capture.picture import Picture

# Gives a view's backdrop under some settings, or None if that view is not to be keyed.
Backdrop = Callable[[int, KeySettings], Plate | Screen | None]

# Keying is in doubt if this share of the person is faint or hidden in any view.
_DOUBTFUL_SHARE = 0.12
_BLIND_SHARE = 0.5
_DOUBT_LASTS_S, _CHECK_EVERY_S, _SEARCH_EVERY_S = 0.7, 2.0, 0.5
# A check raises doubt if this many landmarks are this far from the expected joints.
_STRAY_LANDMARKS, _STRAY_M = 2, 0.15
# A second person is announced after so long, and a person is let go this far off the stage.
_COMPANY_S, _OFF_STAGE_M = 0.25, 0.4
# With less of every picture changed, there is nobody for the detector to find.
_LEAST_DIFFERING_SHARE = 0.001
# A camera that has turned less than this is corrected without an alert.
_NOTED_TURN = np.radians(0.3)


class Keying:
    """Takes frame sets in time order. Without a `rig`, each camera is keyed alone.

    `rig` follows cameras that get turned. `live` holds the network to a budget. With `everyone`,
    the silhouettes hold all who are on the stage, and not only the person who is followed.
    """

    def __init__(
        self,
        backdrop: Backdrop,
        rig: Rig | None,
        settings: KeySettings,
        network: PersonNetwork | None = None,
        live: bool = True,
        everyone: bool = False,
    ) -> None:
        self.rig, self._calibrated, self.settings = rig, rig, settings
        self._backdrop, self._everyone = backdrop, everyone
        self._keyers: dict[int, Keyer] = {}
        self._stage = StageSurvey(rig) if rig else None
        self._assistant = Assistant(network, live) if network else None
        self._lone = defaultdict(lambda: LoneView(network, live)) if network and not rig else None
        self._doubted_s = self._checked_s = self._searched_s = -np.inf
        self._alone_s = self._seen_s = 0.0
        self._found: Target | None = None
        self._turns: dict[int, float] = {}

    def step(self, frames: FrameSet, expected: Prediction | None = None) -> FrameSet:
        """The same frame set with its silhouettes. `expected` is where the last fit leads."""
        started, time_s = time.perf_counter(), frames.time_s
        pictures = [
            view.frame if isinstance(view.frame, Picture) else None for view in frames.views
        ]
        keyers = [self._look(view, picture, time_s) for view, picture in enumerate(pictures)]
        usable = [k if k and k.changed_share <= FLOODED_SHARE else None for k in keyers]
        estimates: Estimates = [None] * len(keyers)
        alerts = [*frames.alerts, *self.turn_alerts]
        if self.rig and sum(map(bool, usable)) >= 2:
            pictures = [p if keyer else None for p, keyer in zip(pictures, usable, strict=True)]
            results, estimates, occupants = self._on_stage(
                self.rig, usable, pictures, time_s, expected
            )
            if not occupants.others:
                self._alone_s = time_s
            elif abs(time_s - self._alone_s) > _COMPANY_S:
                alerts.append(CROWDED)
        else:
            results = [self._alone(n, k, pictures[n], time_s) for n, k in enumerate(usable)]
        for keyer in filter(None, usable):
            keyer.adapt()
        views = [
            _keyed(view, keyer, result, person) if keyer else view
            for view, keyer, result, person in zip(
                frames.views, keyers, results, estimates, strict=True
            )
        ]
        seconds = frames.seconds | {"key": time.perf_counter() - started}
        return replace(frames, views=views, alerts=alerts, seconds=seconds)

    @property
    def turn_alerts(self) -> list[str]:
        return [
            f"Camera {self.rig.cameras[view].name} has turned by {np.degrees(turn):.1f}° since its "
            "background was taken. That is allowed for, but calibrate it again when you can."
            for view, turn in self._turns.items()
            if self.rig and turn > _NOTED_TURN
        ]

    def _look(self, view: int, picture: Picture | None, time_s: float) -> Keyer | None:
        backdrop = self._backdrop(view, self.settings) if picture else None
        if picture is None or backdrop is None:
            return None
        keyer = self._keyers.get(view)
        if keyer is None or keyer.backdrop is not backdrop:
            tile = tile_for(self.rig.cameras[view], self.rig) if self.rig else None
            keyer = self._keyers[view] = Keyer(picture.size, backdrop, tile)
            if self._stage:
                self._stage.show_floor(view, keyer)
        shift = keyer.look(picture, time_s, self.settings.tuning)
        if shift and self.rig and self._calibrated:
            cameras = list(self.rig.cameras)
            cameras[view], turn = shift.turned_camera(self._calibrated.cameras[view])
            self.rig = replace(self.rig, cameras=tuple(cameras))
            self._stage, self._turns[view] = StageSurvey(self.rig), round(turn, 3)
        return keyer

    def _alone(
        self, view: int, keyer: Keyer | None, picture: Picture | None, time_s: float
    ) -> KeyResult | None:
        if keyer and picture and self._lone is not None and self.settings.assist is Assist.AUTO:
            return self._lone[view].key(keyer, picture, time_s)
        return keyer.key() if keyer else None

    def _on_stage(
        self,
        rig: Rig,
        keyers: list[Keyer | None],
        pictures: list[Picture | None],
        time_s: float,
        expected: Prediction | None,
    ) -> tuple[list[KeyResult | None], Estimates, Occupants]:
        assert self._stage is not None
        if expected and rig.stage.outside_m(expected.joints[:1])[0] > _OFF_STAGE_M:
            expected = None
        joints, excused = (expected.joints, expected.faulty_views) if expected else (None, ())
        occupants = self._stage.find(keyers, joints, excused)
        marks = [
            self._stage.marks(view, keyer, occupants, self._everyone) if keyer else None
            for view, keyer in enumerate(keyers)
        ]
        body = expected.body if expected else None
        assistant = self._assistant if self.settings.assist is Assist.AUTO else None

        def key_views(estimates: Estimates) -> list[KeyResult | None]:
            return [
                keyer.key(marks[view], rig.cameras[view], body, people(view, estimates[view]))
                if keyer
                else None
                for view, keyer in enumerate(keyers)
            ]

        def people(view: int, own: PersonEstimate | None) -> list[PersonEstimate]:
            found = [own]
            if assistant and own and self._everyone:
                targets = map(Target.of_hull, occupants.others)
                found += [assistant.look_at(rig.cameras[view], pictures[view], t) for t in targets]
            return [person for person in found if person]

        estimates: Estimates = [None] * len(keyers)
        if assistant:
            assistant.begin_frame()
        if assistant and expected:
            estimates = self._follow(assistant, rig, pictures, time_s, expected)
        results = key_views(estimates)
        if occupants.others or any(map(_is_doubtful, keyers, results)):
            self._doubted_s = time_s
        if expected:
            self._seen_s, self._found = time_s, None
        elif assistant and self._wants_search(keyers, occupants, time_s) and assistant.may_search:
            hull = Target.of_hull(occupants.own) if len(occupants.own) else None
            estimates, self._found = assistant.search(rig, pictures, self._found or hull)
            self._searched_s = time_s
            results = key_views(estimates) if self._found else results
        if not (expected or self._found or len(occupants.own)):
            for keyer in filter(None, keyers):
                keyer.forget_person()
        return results, estimates, occupants

    def _follow(
        self,
        assistant: Assistant,
        rig: Rig,
        pictures: list[Picture | None],
        time_s: float,
        expected: Prediction,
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
        estimates = assistant.follow(rig, pictures, target, once=not in_doubt)
        rays = by_view(landmark_rays(rig.cameras, [e and e.landmarks for e in estimates]))
        strays = (gaps_m(rays, expected.joints[LANDMARK_BONES]) > _STRAY_M).sum(axis=1)
        if len(strays) and strays.min() >= _STRAY_LANDMARKS:
            self._doubted_s = time_s
        return estimates

    def _wants_search(
        self, keyers: list[Keyer | None], occupants: Occupants, time_s: float
    ) -> bool:
        if self._found:
            return True
        if len(occupants.own):
            # A start that is still not followed in the next frame has failed.
            return self._doubted_s == time_s or sum(map(bool, keyers)) < 3
        stirring = [
            keyer.has_unknown_plate or keyer.differing_share > _LEAST_DIFFERING_SHARE
            for keyer in keyers
            if keyer
        ]
        return sum(stirring) >= 2 and abs(time_s - self._searched_s) > _SEARCH_EVERY_S


def _is_doubtful(keyer: Keyer | None, result: KeyResult | None) -> bool:
    return bool(keyer and result and result.faint_share + result.hidden_share > _DOUBTFUL_SHARE)


def _keyed(
    view: KeyedFrame, keyer: Keyer, result: KeyResult | None, person: PersonEstimate | None
) -> KeyedFrame:
    """A view with no `result` is flooded, and keeps no silhouette."""
    if result is None:
        return KeyedFrame(view.frame, changed_share=keyer.changed_share)
    blind = not result.silhouette.pixels.size and result.hidden_share > _BLIND_SHARE
    return KeyedFrame(
        view.frame, result.silhouette, person and person.landmarks, keyer.changed_share, blind
    )
