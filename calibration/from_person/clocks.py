"""How far apart the cameras' clocks are, from how well pairs of views agree at each lag."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from calibration.camera import Camera
from calibration.from_person.tracks import ROBUST_M, Rays, Track
from foundation.arrays import Floats

_STEP_S = 0.02
_LEAST_OVERLAP = 0.4
_MOST_INSTANTS = 100
# A clock is taken to agree with another's unless some lag matches better by this much.
_CLEAR_LEAD = 0.03
# Lags this close together belong to one match.
_PEAK_S = 0.25

# For each ordered pair of views, how well they agree with each lag added to the second's times.
Curves = Mapping[tuple[int, int], Floats]


def _lags(longest_s: float, step_s: float) -> Floats:
    reach = int(longest_s / step_s)
    return step_s * np.arange(-reach, reach + 1, dtype=np.float64)


def _placed(curves: Curves, lags_s: Floats, count: int) -> tuple[Floats, Floats]:
    """Each view's offset from the first, and its lead over the best other match.

    The surest view is placed first, and each later one against all before it.
    """

    def support(view: int, others: Mapping[int, float]) -> Floats:
        along = [np.interp(lags_s - s, lags_s, curves[n, view], 0, 0) for n, s in others.items()]
        return np.mean(along, axis=0) + _CLEAR_LEAD * np.isin(lags_s, list(others.values()))

    placed, leads = {0: 0.0}, np.ones(count)
    while waiting := [view for view in range(count) if view not in placed]:
        view = max(waiting, key=lambda each: support(each, placed).max())
        placed[view] = float(lags_s[support(view, placed).argmax()])
    for view in range(1, count):
        scores = support(view, {n: s for n, s in placed.items() if n != view})
        near = np.abs(lags_s - placed[view]) < _PEAK_S
        leads[view] = scores[near].max() - scores[~near].max(initial=0)
    return np.array([placed[view] for view in range(count)]), leads


def _overlap_worth(times_s: Floats, one: Track, other: Track) -> float:
    """A short overlap matches by chance more easily, and counts for less."""
    if len(times_s) < 5:
        return 0.0
    overlap = np.ptp(times_s) / min(np.ptp(one.times_s), np.ptp(other.times_s))
    return float(overlap**0.25) if overlap >= _LEAST_OVERLAP else 0.0


def likeness_by_lag(one: Track, other: Track, lags_s: Floats) -> Floats:
    """How alike the two motions are, from 0 to 1, with each lag added to the other's times.

    It is the correlation of the limbs' movements in the network's 3D guesses, once the views are
    turned to match, so it needs no calibration.
    """
    times_s = one.times_s[:: len(one.times_s) // (2 * _MOST_INSTANTS) + 1]
    (ours, we_saw), likeness = one.shapes_at(times_s), np.zeros(len(lags_s))
    for number, lag_s in enumerate(lags_s):
        theirs, they_saw = other.shapes_at(times_s - lag_s)
        shared = we_saw & they_saw
        if worth := _overlap_worth(times_s[shared], one, other):
            a, b = ((s[shared] - s[shared].mean(axis=0)).reshape(-1, 3) for s in (ours, theirs))
            matched = np.linalg.svd(a.T @ b, compute_uv=False).sum()
            likeness[number] = worth * matched / np.sqrt((a**2).sum() * (b**2).sum() + 1e-9)
    return likeness


def offsets_by_motion(tracks: Sequence[Track], longest_s: float) -> tuple[Floats, Floats]:
    """Seconds (V) to add to each track's times, and how clearly (V) each match leads the next."""
    # Whole movements last longer than five steps, so those find the place.
    lags_s, sparse_s, curves = _lags(longest_s, _STEP_S), _lags(longest_s, 5 * _STEP_S), {}
    for one, other in combinations(range(len(tracks)), 2):
        curve = np.interp(lags_s, sparse_s, likeness_by_lag(tracks[one], tracks[other], sparse_s))
        curves[one, other], curves[other, one] = curve, curve[::-1]
    return _placed(curves, lags_s, len(tracks))


def offsets_by_geometry(
    cameras: Sequence[Camera], tracks: Sequence[Track], longest_s: float
) -> tuple[Floats, Floats]:
    """As `offsets_by_motion`, from how near the rays of calibrated cameras pass each other."""
    lags_s, curves = _lags(longest_s, _STEP_S), {}
    start_s, end_s = min(t.times_s[0] for t in tracks), max(t.times_s[-1] for t in tracks)
    times_s = np.arange(start_s, end_s + _STEP_S, _STEP_S, dtype=np.float64)
    rays = Rays.of(cameras, tracks, np.zeros(len(tracks)), times_s)
    for one, other in combinations(range(len(tracks)), 2):
        ours = np.flatnonzero(rays.weights[one].any(axis=1))
        ours = ours[:: len(ours) // _MOST_INSTANTS + 1]
        baseline = rays.origins[other] - rays.origins[one]
        planes = np.cross(baseline, rays.directions[one, ours])
        planes /= np.linalg.norm(planes, axis=2, keepdims=True).clip(1e-9)
        curve = np.zeros(len(lags_s))
        for number, lag in enumerate(np.round(lags_s / _STEP_S).astype(int)):
            theirs = (ours - lag).clip(0, len(times_s) - 1)
            weights = rays.weights[one, ours] * rays.weights[other, theirs]
            weights[theirs != ours - lag] = 0
            shared_s = times_s[ours[weights.any(axis=1)]]
            if worth := _overlap_worth(shared_s, tracks[one], tracks[other]):
                sines = np.einsum("tja,tja->tj", planes, rays.directions[other, theirs])
                gaps_m = sines * rays.reaches_m[other, theirs, None]
                curve[number] = worth**0.3 * np.average(
                    1 / (1 + (gaps_m / ROBUST_M) ** 2), None, weights
                )
        curves[one, other], curves[other, one] = curve, curve[::-1]
    return _placed(curves, lags_s, len(tracks))


def from_the_majority(offsets_s: Floats, within_s: float) -> Floats:
    """Counted from the largest group that is in step, and of equal groups from the first."""
    together = np.abs(offsets_s[:, None] - offsets_s) < within_s
    return offsets_s - np.median(offsets_s[together[together.sum(axis=1).argmax()]])
