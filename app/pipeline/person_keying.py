"""Keying one person in all views, and deciding when that is in doubt."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.tracking.landmarks import LANDMARK_BONES, by_view, gaps_m
from analysis.tracking.prediction import Prediction
from analysis.tracking.tracker import VIEWS_FOR_A_SURE_START
from app.pipeline.assistant import Assistant, Estimates, Pictures, Target, rays_of
from app.pipeline.frames import KeyedFrame
from calibration.rig import Rig
from capture.keying.keyer import Keyer, KeyResult
from capture.keying.occupants import Spot, marked_tiles
from capture.picture import Picture, Silhouette
from foundation.arrays import Bytes, Floats
from kernels.keying.silhouette import Shares

Keyers = Sequence[Keyer | None]
Results = list[KeyResult | None]

# Keying is in doubt if this share of the person is faint or hidden in any view.
_DOUBTFUL_SHARE = 0.12
_DOUBT_LASTS_S, _CHECK_EVERY_S, _SEARCH_EVERY_S = 0.7, 2.0, 0.5
# A view is calm while its shares stay under these.
_CALM_SHARE, _CALM_SPILT_SHARE = 0.07, 0.02
# A check raises doubt if this many landmarks are this far from the expected joints.
_STRAY_LANDMARKS, _STRAY_M = 2, 0.15
# With less of every picture changed, there is nobody for the detector to find.
_LEAST_DIFFERING_SHARE = 0.001


class PersonViews(NamedTuple):
    """One person in each view, and what the network made of them there."""

    results: Results
    estimates: Estimates

    def frame(self, view: int, picture: Picture | None, changed_share: float) -> KeyedFrame:
        if (result := self.results[view]) is None:
            return KeyedFrame(picture, changed_share=changed_share)
        landmarks = person.landmarks if (person := self.estimates[view]) else None
        return KeyedFrame(picture, result.silhouette, landmarks, changed_share, result.shares)


class Instant(NamedTuple):
    """All views at one time. A view that cannot be keyed has no keyer."""

    rig: Rig
    keyers: Keyers
    pictures: Pictures
    time_s: float


class PersonKeying:
    """In each frame that is surveyed: `begin`, then `follow` or `search`, then `end`."""

    def __init__(self, number: int) -> None:
        self._number, self._marks = number, dict[int, Bytes]()
        self._hull = np.empty((0, 3))
        self._doubted_s = self._checked_s = self._searched_s = -np.inf
        self._expected: Prediction | None = None
        self._found: Target | None = None
        self._was_occupied = False

    @property
    def target(self) -> Target | None:
        """Where they are, if they are followed or the network has found them."""
        if (expected := self._expected) is None:
            return self._found
        return Target(expected.surface, expected.hips, expected.shoulders)

    @property
    def is_vacant(self) -> bool:
        return not (self._expected or self._found or len(self._hull))

    def in_doubt(self, time_s: float) -> bool:
        return abs(time_s - self._doubted_s) < _DOUBT_LASTS_S

    def begin(
        self, now: Instant, expected: Prediction | None, hull: Floats, others: Sequence[Floats]
    ) -> None:
        """`hull` is this person's voxels, and `others` are the voxels of everyone else."""
        self._expected, self._hull = expected, hull
        self._found = None if expected else self._found
        self._marks = {
            view: marked_tiles(camera, keyer.floor.shape, 2 * keyer.tile, hull, others)
            for view, (camera, keyer) in enumerate(zip(now.rig.cameras, now.keyers, strict=True))
            if keyer
        }

    def end(self, now: Instant) -> None:
        self._was_occupied = not self.is_vacant
        if self.is_vacant:
            for keyer in filter(None, now.keyers):
                keyer.forget_person(self._number)

    def key_quickly(self, now: Instant, expected: Prediction | None) -> PersonViews | None:
        """By the last survey's marks. None if that will not do."""
        if expected is None:
            return self.nobody(now) if self.is_vacant else None
        results: Results = [None] * len(now.keyers)
        for view, keyer in enumerate(now.keyers):
            if keyer:
                if view not in self._marks or self._expected is None:
                    return None
                results[view] = keyer.key(
                    self._marks[view], now.rig.cameras[view], expected.body, number=self._number
                )
                if not is_calm(results[view]):
                    return None
        return PersonViews(results, [None] * len(results))

    def nobody(self, now: Instant) -> PersonViews:
        blank = np.zeros((0, 0), np.uint8)
        results = [
            KeyResult(Silhouette(blank, 0, 0, k.size), Shares()) if k else None for k in now.keyers
        ]
        return PersonViews(results, [None] * len(results))

    def follow(
        self, now: Instant, assistant: Assistant | None, others: Sequence[Target], crowded: bool
    ) -> PersonViews:
        """Key someone who is expected, or whom the hull shows."""
        estimates: Estimates = [None] * len(now.keyers)
        if assistant and self._expected:
            estimates = self._ask(now, assistant, self._expected, others)
        views = self._key(now, estimates, others)
        if crowded or any(map(_is_doubtful, views.results)):
            self._doubted_s = now.time_s
        if self._expected is None:
            self._checked_s = now.time_s
        return views

    def search(
        self, now: Instant, assistant: Assistant, spot: Spot | None, others: Sequence[Target]
    ) -> PersonViews | None:
        """Look for someone with the network. The detector runs only if it is given a `spot`."""
        hull = Target.of_hull(self._hull) if len(self._hull) else None
        estimates, self._found = assistant.search(
            now.rig, now.pictures, self._found or hull, spot, others
        )
        self._searched_s = now.time_s
        return self._key(now, estimates, others) if self._found else None

    def wants_search(self, now: Instant) -> bool:
        if self._expected or self._found:
            return self._expected is None
        working = [keyer for keyer in now.keyers if keyer]
        waited = abs(now.time_s - self._searched_s) > _SEARCH_EVERY_S
        if len(self._hull):
            if self._doubted_s == now.time_s:
                return True
            # Someone who was there before and is still not followed has had a failed start.
            return waited if self._was_occupied else len(working) < VIEWS_FOR_A_SURE_START
        stirring = [
            k.has_unknown_plate or k.differing_share > _LEAST_DIFFERING_SHARE for k in working
        ]
        return sum(stirring) >= 2 and waited

    def _key(self, now: Instant, estimates: Estimates, others: Sequence[Target]) -> PersonViews:
        results: Results = [None] * len(now.keyers)
        body, own = self._expected.body if self._expected else None, others and self.target
        for view, (keyer, person) in enumerate(zip(now.keyers, estimates, strict=True)):
            if keyer:
                camera, people = now.rig.cameras[view], [person] if person else []
                hidden = own and any(own.is_behind(other, camera) for other in others)
                results[view] = keyer.key(
                    self._marks[view], camera, body, people, not hidden, self._number
                )
        return PersonViews(results, estimates)

    def _ask(
        self, now: Instant, assistant: Assistant, expected: Prediction, others: Sequence[Target]
    ) -> Estimates:
        """In doubt the network looks at every frame set, and otherwise checks now and then."""
        # Two views always leave a limb hidden, but only a recording has the time for that.
        if expected.is_unsure or (len(now.pictures) < 3 and not assistant.live):
            self._doubted_s = now.time_s
        in_doubt, target = self.in_doubt(now.time_s), self.target
        if not target or not (in_doubt or abs(now.time_s - self._checked_s) >= _CHECK_EVERY_S):
            return [None] * len(now.pictures)
        self._checked_s = now.time_s
        estimates = assistant.follow(
            now.rig, now.pictures, target, others, self._number, once=not in_doubt
        )
        gaps = gaps_m(by_view(rays_of(now.rig, estimates)), expected.joints[LANDMARK_BONES])
        if len(gaps) and (gaps > _STRAY_M).sum(axis=1).min() >= _STRAY_LANDMARKS:
            self._doubted_s = now.time_s
        return estimates


def _is_doubtful(result: KeyResult | None) -> bool:
    return result is not None and result.shares.faint + result.shares.hidden > _DOUBTFUL_SHARE


def is_calm(result: KeyResult | None) -> bool:
    if result is None:
        return True
    faint, hidden, spilt = result.shares
    return faint + hidden < _CALM_SHARE and spilt < _CALM_SPILT_SHARE
