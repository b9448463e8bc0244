"""Following several people at once, so that each keeps their number."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np

from analysis.graph_method.frame_graph import FrameGraph
from analysis.hull import NoHull
from analysis.tracking.alerts import Alert
from analysis.tracking.evidence import ViewObservation
from analysis.tracking.likeness import Likeness
from analysis.tracking.prediction import Prediction
from analysis.tracking.tracker import LONGEST_GAP_S, Fit, NoFit, Tracker
from calibration.rig import Rig
from foundation.arrays import Floats
from kernels.tracking.silhouette_terms import MISFITS, RAYS

MOST_PEOPLE = 3
Observations = Sequence[ViewObservation | None]

# Two bodies whose hips and shoulders are this close are on one person.
_SAME_PLACE_M = 0.1
# A newcomer this unlike everyone who has left gets a number that nobody has had, if one is free.
_UNLIKE = 2.5
# Those who have left keep their number for this long.
_REMEMBERED_S = 30.0
_NOBODY = np.empty((0, 4))


class Followed(NamedTuple):
    """One person in one frame. `place` is where they were in what `Group.step` was given."""

    fit: Fit | NoFit | NoHull
    alerts: list[Alert]
    place: int


class Group:
    """With one place it is a `Tracker`, and does no more. A `known_shape` is the first person's."""

    def __init__(self, rig: Rig, places: int, known_shape: Floats | None = None) -> None:
        self._trackers = [Tracker(rig, None if n else known_shape) for n in range(places)]
        self._last: dict[int, Fit] = {}

    def predict(self, time_s: float) -> list[Prediction | None]:
        return [tracker.predict(time_s) for tracker in self._trackers]

    def step(
        self,
        rig: Rig,
        observations: Sequence[Observations],
        time_s: float,
        graphs: Sequence[FrameGraph],
    ) -> list[Followed]:
        """`observations` and `graphs` are by place. The result is by number."""
        several = len(self._trackers) > 1
        bodies: list[Prediction | None] = self.predict(time_s) if several else [None]
        followed = {}
        # A newcomer starts against the others' fits of this very frame.
        for place in sorted(range(len(bodies)), key=lambda n: bodies[n] is None):
            others = {n: body for n, body in enumerate(bodies) if body and n != place}
            company = np.concatenate([_NOBODY, *(body.spheres for body in others.values())])
            seen = _with_company(observations[place], [observations[n] for n in others])
            tracker = self._trackers[place]
            tracker.rig = rig
            fit = tracker.step(seen, time_s, graphs[place], company)
            followed[place] = Followed(fit, tracker.alerts, place)
            bodies[place] = tracker.predict(time_s) if several else None
        people = [followed[place] for place in range(len(bodies))]
        return self._numbered(self._without_doubles(people, bodies), time_s) if several else people

    def _without_doubles(
        self, people: list[Followed], bodies: Sequence[Prediction | None]
    ) -> list[Followed]:
        """A body that has lost its person and slid onto another is given up."""
        for a, b in permutations(range(len(people)), 2):
            one, other = bodies[a], bodies[b]
            if not (one and other and isinstance(people[b].fit, Fit)):
                continue
            apart_m = np.linalg.norm(
                [one.hips - other.hips, one.shoulders - other.shoulders], axis=1
            )
            if apart_m.max() < _SAME_PLACE_M and _support(people[a]) <= _support(people[b]):
                self._trackers[a].forget()
                people[a] = Followed(NoHull.NOBODY, [], a)
        return people

    def _numbered(self, people: list[Followed], time_s: float) -> list[Followed]:
        """Whoever has just been found gets the number of the absent person whom they resemble."""
        ages_s = {n: abs(time_s - fit.time_s) for n, fit in self._last.items()}
        fits = {n: each.fit for n, each in enumerate(people) if isinstance(each.fit, Fit)}
        absent = [
            n
            for n in range(len(people))
            if ages_s.get(n, np.inf) > LONGEST_GAP_S
            and not (n in fits and n in self._last and fits[n].subject is self._last[n].subject)
        ]
        if found := {n: Likeness.of(fits[n]) for n in absent if n in fits}:
            known = {
                n: Likeness.of(self._last[n])
                for n in absent
                if ages_s.get(n, np.inf) < _REMEMBERED_S
            }

            def cost(places: Sequence[int]) -> float:
                return sum(
                    found[place].distance(known[number]) if number in known else _UNLIKE
                    for number, place in zip(absent, places, strict=True)
                    if place in found
                )

            before, trackers = list(people), list(self._trackers)
            for number, place in zip(absent, min(permutations(absent), key=cost), strict=True):
                people[number], self._trackers[number] = before[place], trackers[place]
        self._last |= {n: each.fit for n, each in enumerate(people) if isinstance(each.fit, Fit)}
        return people


def _support(person: Followed) -> float:
    """How many of the outlines' rays their body fits."""
    if not isinstance(person.fit, Fit):
        return 0.0
    stats = person.fit.outcome.view_stats
    return float((stats[:, RAYS] - stats[:, MISFITS]).sum())


def _with_company(own: Observations, others: Sequence[Observations]) -> Observations:
    """Where people overlap in a view, only the outline round them all is sure."""
    joined = list(own)
    for view, observation in enumerate(own):
        for other in filter(None, (each[view] for each in others)):
            if observation and observation.outline.touches(other.silhouette):
                together = observation.outline.joined(other.silhouette)
                observation = joined[view] = replace(observation, together=together)
    return joined
