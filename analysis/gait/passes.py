"""Finding the straight, steady stretches in what a walker did."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import pairwise

import numpy as np

from analysis.body.skeleton import unit
from analysis.gait.frames import GaitFrame, Outline
from analysis.gait.smoothing import local_lines
from foundation.arrays import Bools, Floats, Longs

SLOWEST_M_S = 0.25
LONGEST_GAP_S = 0.4
SHORTEST_PASS_S = 0.9
_SMOOTHING_S = 0.3
_STEADY_SHARE = 0.65
_STRAIGHT = np.cos(np.radians(25))
_STANDING_WITHIN_M = 0.6
_COMPANY_SHARE = 0.25
# It takes this long to tell a stay on one spot, or a turn. A stay is measured in pieces this long.
_SHORTEST_STAY_S, _LONGEST_STAY_S = 1.8, 15.0
# A path that bends by more than this is called curved.
_BENT = np.cos(np.radians(40))


class NoWalk(Enum):
    """Why a walk cannot be measured, in words for the operator."""

    NOBODY = "Nobody is wholly in view. Keep the walker in the picture from head to foot."
    STANDING = "The person stays in one place and takes no regular steps. Ask them to walk across."
    TURNING = "The person turns round. Ask them to walk straight across, and to turn out of view."
    TOO_SHORT = "The walk is too short. It needs at least three steps at a steady pace in view."
    TWO_PEOPLE = "Two people are in view. Let one walk at a time."
    CURVED = "The path is curved. Ask them to walk in a straight line."
    CUT_OFF = "The head or the feet are out of the picture. Film the walker from head to foot."
    TOO_SMALL = "The walker is under 40 pixels tall in the picture. Move the camera closer."
    KEYING = (
        "The silhouettes do not show one whole person, so the keying has failed. Record the empty"
        " background, and choose clothes that stand out from it."
    )
    NO_STEPS = (
        "The person moves, but their legs show no regular steps. Film from the side, with the legs"
        " uncovered and standing out from the background."
    )


@dataclass(frozen=True, eq=False)
class Pass:
    """A straight walk: its frames, and the line on the floor through `origin` along `heading`.

    `on_the_spot` it may be on a treadmill. Its heading and `belt_m_s` are then still to be found.
    """

    gait_frames: list[GaitFrame]
    places: Floats
    origin: Floats
    heading: Floats
    on_the_spot: bool = False
    belt_m_s: float = 0.0

    @property
    def times_s(self) -> Floats:
        return np.array([gait_frame.time_s for gait_frame in self.gait_frames])

    @property
    def outlines_by_view(self) -> list[list[Outline]]:
        """Of the views that have any."""
        views = zip(*(gait_frame.outlines for gait_frame in self.gait_frames), strict=True)
        return [own for view in views if (own := [outline for outline in view if outline])]

    @property
    def leftward(self) -> Floats:
        return np.array([-self.heading[1], self.heading[0]])


def find_passes(
    gait_frames: Sequence[GaitFrame], places: Sequence[Floats | None]
) -> tuple[list[Pass], NoWalk]:
    """The passes, and the reason to give if none of them can be measured."""
    seen = [n for n, place in enumerate(places) if place is not None]
    if len(seen) < 3:
        crowd = _has_company([gait_frame for gait_frame in gait_frames if any(gait_frame.outlines)])
        cut = [o.cut_upright and not o.cut_sideways for g in gait_frames for o in g.outlines if o]
        alone = NoWalk.CUT_OFF if len(cut) > 8 and np.mean(cut) > 0.5 else NoWalk.NOBODY
        return [], NoWalk.TWO_PEOPLE if crowd else alone
    kept, spots = [gait_frames[n] for n in seen], np.array([places[n] for n in seen])
    times_s = np.array([gait_frame.time_s for gait_frame in kept])
    edges = [0, *np.flatnonzero(np.diff(times_s) > LONGEST_GAP_S) + 1, len(kept)]
    passes, crowded, straightness = [], _has_company(kept), 1.0
    for start, stop in pairwise(edges):
        own_s = times_s[start:stop]
        velocities = local_lines(own_s, spots[start:stop], _SMOOTHING_S)[1]
        straightness = min(straightness, _straightness(own_s, velocities))
        runs = [(run, False) for run in _straight_runs(own_s, velocities, spots[start:stop])]
        runs = runs or [(run, True) for run in _stays(own_s, spots[start:stop])]
        for run, on_the_spot in runs:
            own = [kept[n] for n in start + run]
            if _has_company(own):
                crowded = True
            else:
                passes.append(_pass_of(own, spots[start + run], on_the_spot))
    still = np.ptp(np.percentile(spots, [5, 95], axis=0), axis=0).max() < _STANDING_WITHIN_M
    brisk = np.hypot(*np.polyfit(times_s - times_s[0], spots, 1)[0]) > SLOWEST_M_S
    if crowded:
        return passes, NoWalk.TWO_PEOPLE
    if still and not brisk:
        return passes, NoWalk.STANDING if np.ptp(times_s) > _SHORTEST_STAY_S else NoWalk.TOO_SHORT
    if straightness < _BENT:
        return passes, NoWalk.TURNING if straightness < -0.5 else NoWalk.CURVED
    return passes, NoWalk.TOO_SHORT


def _has_company(gait_frames: Sequence[GaitFrame]) -> bool:
    return sum(gait_frame.company for gait_frame in gait_frames) > _COMPANY_SHARE * len(gait_frames)


def _straightness(times_s: Floats, velocities: Floats) -> float:
    """The cosine of the largest turn from the first direction."""
    moving = unit(velocities[np.linalg.norm(velocities, axis=1) > SLOWEST_M_S])
    if len(moving) < 10 or np.ptp(times_s) < _SHORTEST_STAY_S:
        return 1.0
    return float(np.percentile(moving @ unit(moving[: len(moving) // 5].mean(axis=0)), 10))


def _stays(times_s: Floats, spots: Floats) -> Iterator[Longs]:
    """Pieces of time in which the person keeps to one spot."""
    count = int(np.ptp(times_s) // _LONGEST_STAY_S) + 1
    for run in np.array_split(np.arange(len(times_s)), count):
        reach_m = np.linalg.norm(spots[run] - np.median(spots[run], axis=0), axis=1)
        near = reach_m < _STANDING_WITHIN_M
        stay = _run_around(int(reach_m.argmin()), near)
        if len(stay) > len(run) / 2 and np.ptp(times_s[run[stay]]) > _SHORTEST_STAY_S:
            yield run[stay]


def _straight_runs(times_s: Floats, velocities: Floats, spots: Floats) -> Iterator[Longs]:
    """Grown from the fastest frames outwards, while the pace and the heading hold."""
    speeds, free = np.linalg.norm(velocities, axis=1), np.ones(len(times_s), bool)
    runs = []
    while (speeds * free).max() > SLOWEST_M_S:
        seed = int((speeds * free).argmax())
        run = _run_around(seed, free & (velocities @ unit(velocities[seed]) > 0.5 * speeds[seed]))
        usual = np.median(velocities[run], axis=0)
        forward = velocities @ unit(usual)
        steady = np.isin(np.arange(len(free)), run) & (forward > _STRAIGHT * speeds)
        steady &= forward > _STEADY_SHARE * np.linalg.norm(usual)
        free[run] = False
        while steady.any():
            part = _run_around(int(steady.argmax()), steady)
            steady[part] = False
            travel_m = np.linalg.norm(spots[part[-1]] - spots[part[0]])
            if np.ptp(times_s[part]) >= SHORTEST_PASS_S and travel_m > _STANDING_WITHIN_M:
                runs.append(part)
    yield from sorted(runs, key=lambda run: run[0])


def _run_around(seed: int, wanted: Bools) -> Longs:
    breaks = np.cumsum(~wanted)
    return np.flatnonzero(wanted & (breaks == breaks[seed]))


def _pass_of(gait_frames: list[GaitFrame], spots: Floats, on_the_spot: bool) -> Pass:
    times_s = np.array([gait_frame.time_s for gait_frame in gait_frames])
    velocity, origin = np.polyfit(times_s - times_s.mean(), spots, 1)
    return Pass(gait_frames, spots, origin, unit(velocity), on_the_spot)
