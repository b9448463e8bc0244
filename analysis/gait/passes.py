"""Finding the straight, steady stretches in what a walker did."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import pairwise

import numpy as np

from analysis.body.skeleton import unit
from analysis.gait.frames import GaitFrame
from foundation.arrays import Bools, Floats, Longs

SLOWEST_M_S = 0.25
LONGEST_GAP_S = 0.4
SHORTEST_PASS_S = 0.9
_SMOOTHING_S = 0.3
_STEADY_SHARE = 0.75
_STRAIGHT = np.cos(np.radians(25))
_STANDING_WITHIN_M = 0.6
_COMPANY_SHARE = 0.25


class NoWalk(Enum):
    """Why a walk cannot be measured, in words for the operator."""

    NOBODY = "Nobody is wholly in view. Keep the walker in the picture from head to foot."
    STANDING = "The person is standing, not walking. Ask them to walk across the stage."
    TURNING = "The person turns round. Ask them to walk straight across, and to turn out of view."
    TOO_SHORT = "The walk is too short. It needs at least three steps at a steady pace in view."
    TWO_PEOPLE = "Two people are in view. Let one walk at a time."
    NOT_SIDEWAYS = (
        "No camera sees the whole walker from the side. Ask them to walk across its view."
    )


@dataclass(frozen=True, eq=False)
class Pass:
    """A straight walk: its frames, and the line on the floor through `origin` along `heading`."""

    gait_frames: list[GaitFrame]
    places: Floats
    origin: Floats
    heading: Floats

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
        return [], NoWalk.TWO_PEOPLE if crowd else NoWalk.NOBODY
    kept, spots = [gait_frames[n] for n in seen], np.array([places[n] for n in seen])
    times_s = np.array([gait_frame.time_s for gait_frame in kept])
    edges = [0, *np.flatnonzero(np.diff(times_s) > LONGEST_GAP_S) + 1, len(kept)]
    passes, crowded, turned = [], _has_company(kept), False
    for start, stop in pairwise(edges):
        velocities = _velocities(times_s[start:stop], spots[start:stop])
        turned |= _turns(times_s[start:stop], velocities)
        for run in _straight_runs(times_s[start:stop], velocities):
            own = [kept[n] for n in start + run]
            if _has_company(own):
                crowded = True
            else:
                passes.append(_pass_of(own, spots[start + run]))
    if crowded:
        return passes, NoWalk.TWO_PEOPLE
    if turned:
        return passes, NoWalk.TURNING
    still = np.ptp(spots, axis=0).max() < _STANDING_WITHIN_M
    brisk = np.linalg.norm(spots[-1] - spots[0]) > SLOWEST_M_S * np.ptp(times_s)
    return passes, NoWalk.STANDING if still and not brisk else NoWalk.TOO_SHORT


def _has_company(gait_frames: Sequence[GaitFrame]) -> bool:
    return sum(gait_frame.company for gait_frame in gait_frames) > _COMPANY_SHARE * len(gait_frames)


def _velocities(times_s: Floats, spots: Floats) -> Floats:
    """The slope of a local line, over about a step, so that the sway within one cancels."""
    velocities = np.zeros_like(spots)
    firsts, lasts = np.searchsorted(
        times_s, [times_s - 2 * _SMOOTHING_S, times_s + 2 * _SMOOTHING_S]
    )
    for n, near in enumerate(map(slice, firsts, lasts)):
        weights = np.exp(-0.5 * ((times_s[near] - times_s[n]) / _SMOOTHING_S) ** 2)
        offsets = times_s[near] - weights @ times_s[near] / weights.sum()
        velocities[n] = weights * offsets @ spots[near] / max(weights @ offsets**2, 1e-9)
    return velocities


def _turns(times_s: Floats, velocities: Floats) -> bool:
    moving = unit(velocities[np.linalg.norm(velocities, axis=1) > SLOWEST_M_S])
    return bool(len(moving) > 5 and np.ptp(times_s) > 1 and (moving @ moving[0]).min() < 0)


def _straight_runs(times_s: Floats, velocities: Floats) -> Iterator[Longs]:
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
            if np.ptp(times_s[part]) >= SHORTEST_PASS_S:
                runs.append(part)
    yield from sorted(runs, key=lambda run: run[0])


def _run_around(seed: int, wanted: Bools) -> Longs:
    breaks = np.cumsum(~wanted)
    return np.flatnonzero(wanted & (breaks == breaks[seed]))


def _pass_of(gait_frames: list[GaitFrame], spots: Floats) -> Pass:
    times_s = np.array([gait_frame.time_s for gait_frame in gait_frames])
    velocity, origin = np.polyfit(times_s - times_s.mean(), spots, 1)
    return Pass(gait_frames, spots, origin, unit(velocity))
