"""A frame set's pictures to silhouettes, by what is known of the stage and of the person."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from analysis.tracking.alerts import CROWDED, OVERFULL, turned_alert
from analysis.tracking.prediction import Prediction
from app.pipeline.assistant import Assistant, Pictures
from app.pipeline.frames import FrameSet
from app.pipeline.key_settings import Assist, KeySettings
from app.pipeline.person_keying import Keyers, PersonViews, Results
from app.pipeline.stage_keying import StageKeying
from calibration.camera import Camera
from calibration.rig import Rig
from capture.keying.alignment import Shift
from capture.keying.backdrop import Plate, Screen
from capture.keying.keyer import FLOODED_SHARE, Keyer
from capture.keying.lone_view import LoneView
from capture.keying.stage_survey import tile_for
from capture.person_network.network import PersonNetwork
from capture.picture import Picture

# Gives a view's backdrop under some settings, or None if that view is not to be keyed.
Backdrop = Callable[[int, KeySettings], Plate | Screen | None]

# A camera that has turned less than this is allowed for without an alert.
_NOTED_TURN = np.radians(0.3)


class Keying:
    """Takes frame sets in time order. Without a `rig`, each camera is keyed alone.

    `live` holds the network to a budget, and while `in_a_hurry` it only finds new people.
    With `everyone`, all else on the stage is keyed too, apart from the person who is followed.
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
        self.settings, self._backdrop, self._calibrated = settings, backdrop, rig
        self._network, self.in_a_hurry = network, False
        self._keyers: dict[int, Keyer] = {}
        self._stage = StageKeying(rig) if rig else None
        self._everyone = everyone
        self._assistant = Assistant(network, live) if network and rig else None
        self._lone = defaultdict[int, LoneView](lambda: LoneView(network, live))
        self._turn_alerts: dict[int, str] = {}
        # The cameras that have turned noticeably since their backgrounds were taken.
        self.shifts: dict[str, Shift] = {}

    @property
    def rig(self) -> Rig | None:
        """With any camera that has been turned as it now stands."""
        return self._stage.rig if self._stage else None

    def recalibrate(self, cameras: Sequence[Camera]) -> None:
        """From now on these are the cameras, as they stood when their backgrounds were taken."""
        assert self._calibrated is not None
        self._calibrated = replace(self._calibrated, cameras=tuple(cameras))
        self._stage, self._keyers = StageKeying(self._calibrated), {}
        self._turn_alerts, self.shifts = {}, {}

    @property
    def _helper(self) -> Assistant | None:
        return self._assistant if self.settings.assist is Assist.AUTO else None

    def step(self, frames: FrameSet, expected: Sequence[Prediction | None] = (None,)) -> FrameSet:
        """The same frame set with its silhouettes.

        `expected` has a place for each person who may be followed: where their last fit leads.
        """
        started, time_s = time.perf_counter(), frames.time_s
        pictures = [v.frame if isinstance(v.frame, Picture) else None for v in frames.views]
        keyers = [self._keyer(view, picture) for view, picture in enumerate(pictures)]
        runs = self._network.runs if self._network else 0
        people = self._key(keyers, pictures, time_s, expected)
        views, results = list(frames.views), people[0].results
        for view, (keyer, picture) in enumerate(zip(keyers, pictures, strict=True)):
            if keyer is None:
                continue
            first, *rest = (each.frame(view, picture, keyer.changed_share) for each in people)
            if self._everyone and self._stage and results[view] and sum(map(bool, results)) > 1:
                own = people[0].estimates[view]
                others = self._stage.key_everyone(view, keyer, own, self._helper)
                first = replace(first, others=others)
            views[view] = replace(first, companions=tuple(rest)) if rest else first
        alerts = [*frames.alerts, *filter(None, self._turn_alerts.values())]
        if self._stage and self._stage.has_company(time_s):
            alerts.append(OVERFULL if len(expected) > 1 else CROWDED)
        seconds = frames.seconds | {"key": time.perf_counter() - started}
        assisted = self._network is not None and self._network.runs > runs
        return replace(
            frames,
            views=views,
            alerts=alerts,
            seconds=seconds,
            is_keyed=True,
            was_assisted=assisted,
        )

    def _keyer(self, view: int, picture: Picture | None) -> Keyer | None:
        backdrop = self._backdrop(view, self.settings) if picture else None
        if picture is None or backdrop is None:
            return None
        keyer = self._keyers.get(view)
        if keyer is None or keyer.backdrop is not backdrop:
            self._settle_turn(view)
            tile = tile_for(self.rig.cameras[view], self.rig) if self.rig else None
            keyer = self._keyers[view] = Keyer(picture.size, backdrop, tile)
            if self._stage:
                self._stage.take_up(view, keyer)
        return keyer

    def _settle_turn(self, view: int) -> None:
        """A new background shows the view as it is now, so later turns count from here."""
        if self._calibrated and self.rig and (name := self.rig.cameras[view].name) in self.shifts:
            cameras = list(self._calibrated.cameras)
            cameras[view] = self.rig.cameras[view]
            self._calibrated = replace(self._calibrated, cameras=tuple(cameras))
            self.shifts = {other: shift for other, shift in self.shifts.items() if other != name}

    @property
    def calibrated(self) -> Rig | None:
        """With each camera as it stood when its present background was taken."""
        return self._calibrated

    def _key(
        self,
        keyers: Keyers,
        pictures: Pictures,
        time_s: float,
        expected: Sequence[Prediction | None],
    ) -> list[PersonViews]:
        """A view that is flooded gets no result."""
        stage, assisted = self._stage, self.settings.assist is Assist.AUTO
        assistant = self._helper
        if assistant:
            assistant.begin_frame(self.in_a_hurry)
        if (
            stage
            and not self._everyone
            and (people := stage.key_quickly(keyers, pictures, time_s, expected))
        ):
            return people
        usable = [self._look(n, keyer, pictures[n], time_s) for n, keyer in enumerate(keyers)]
        pictures = [picture if usable[n] else None for n, picture in enumerate(pictures)]
        if stage and sum(map(bool, usable)) >= 2:
            people = stage.key(usable, pictures, time_s, expected, assistant)
        else:
            results: Results = [None] * len(keyers)
            for view, (keyer, picture) in enumerate(zip(usable, pictures, strict=True)):
                if keyer and picture:
                    results[view] = self._lone[view].key(
                        keyer, picture, time_s, assisted and not stage
                    )
            people = [PersonViews(results, [None] * len(keyers))]
        for keyer in filter(None, usable):
            keyer.adapt()
        return people

    def _look(
        self, view: int, keyer: Keyer | None, picture: Picture | None, time_s: float
    ) -> Keyer | None:
        """Survey a view, and follow its camera if that has turned. None if it cannot be keyed."""
        if keyer is None or picture is None:
            return None
        shift = keyer.look(picture, time_s, self.settings.tuning)
        if shift and self._stage and self._calibrated:
            camera, turn = shift.turned_camera(self._calibrated.cameras[view])
            self._stage.move_camera(view, camera, keyer)
            others = {name: own for name, own in self.shifts.items() if name != camera.name}
            self.shifts = others | {camera.name: shift} if turn > _NOTED_TURN else others
            if turn < _NOTED_TURN or not self._turn_alerts.get(view):
                self._turn_alerts[view] = (
                    turned_alert(camera.name, turn) if turn > _NOTED_TURN else ""
                )
        return keyer if keyer.changed_share <= FLOODED_SHARE else None
