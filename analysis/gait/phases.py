"""The rhythm of a walk from second moments: its period, support phases and leading foot.

See Okumura et al., sections 2.3.2 and 2.5.1 (docs/references.md).
"""

from dataclasses import dataclass

import numpy as np

from analysis.gait.volume import COLUMNS, ROWS, Volume, rows_between
from foundation.arrays import Floats

LEGS, ARMS, FEET = rows_between(0.6, 1.0), rows_between(0.156, 0.5), rows_between(0.914, 1.0)
_SHINS = rows_between(0.8, 1.0)
_STEPS_S = np.geomspace(0.28, 1.3, 120)
# The share of the legs' moment that one rhythm must explain, and the least swing in it.
_LEAST_RHYTHM, _LEAST_SWING = 0.4, 0.15


@dataclass(frozen=True, eq=False)
class Phases:
    """Times between frames. At `double_s` the limbs are furthest apart, at `single_s` closest."""

    moments: Floats
    double_s: Floats
    single_s: Floats


def second_moments(volume: Volume, rows: slice) -> Floats:
    """For each frame, about the upright line through the middle of these rows' pixels."""
    columns = volume.frames[:, rows].sum(axis=1) / 255
    middles = columns @ np.arange(COLUMNS) / np.maximum(columns.sum(axis=1), 1e-9)
    return (columns * (np.arange(COLUMNS) - middles[:, None]) ** 2).sum(axis=1)


def step_duration(times_s: Floats, moments: Floats) -> float | None:
    """The sine that explains most of the moments, unless there is no rhythm in them."""
    clock = times_s - times_s.mean()
    wave = moments - np.polyval(np.polyfit(clock, moments, 1), clock)
    angles = 2 * np.pi * clock / _STEPS_S[:, None]
    sines = np.stack([np.cos(angles), np.sin(angles), np.ones_like(angles)], axis=-1)
    fitted = sines @ (np.linalg.pinv(sines) @ wave[:, None])
    explained = (fitted**2).sum(axis=(1, 2)) / max(wave @ wave, 1e-9)
    rhythmic = explained.max() > _LEAST_RHYTHM and wave.std() > _LEAST_SWING * moments.mean()
    return float(_STEPS_S[explained.argmax()]) if rhythmic else None


def find_phases(volume: Volume, rows: slice, step_s: float) -> Phases:
    moments = second_moments(volume, rows)
    double_s, single_s = (peaks(volume.times_s, s * moments, step_s, step_s / 10) for s in (1, -1))
    return Phases(moments, double_s, single_s)


def peaks(times_s: Floats, signal: Floats, spacing_s: float, width_s: float) -> Floats:
    """When a signal is highest, about once in `spacing_s`: the top of a local parabola."""
    found = []
    width_s = max(width_s, 0.8 * float(np.median(np.diff(times_s))))
    offsets = times_s[:, None] - times_s
    highest = np.where(np.abs(offsets) < 0.55 * spacing_s, signal, -np.inf).argmax(axis=1)
    for n in np.flatnonzero(highest == np.arange(len(signal))):
        weights = np.exp(-0.25 * (offsets[:, n] / width_s) ** 2)
        if min(times_s[n] - times_s[0], times_s[-1] - times_s[n]) < width_s or weights.sum() < 2:
            continue
        bend, slope, _ = np.polyfit(offsets[:, n], signal, 2, w=weights + 1e-9)
        if bend < 0 and abs(slope / (2 * bend)) < 2 * width_s:
            found.append(times_s[n] - slope / (2 * bend))
    return np.array(found)


def landings(volume: Volume, step_s: float) -> Floats:
    """When a foot lands: the leading one is then furthest ahead. Sharper than the moments' peak."""
    area = volume.frames[:, _SHINS].sum(axis=1).cumsum(axis=1)
    fronts = np.array([np.interp(0.85 * own[-1], own, np.arange(COLUMNS)) for own in area])
    clock = volume.times_s - volume.times_s[0]
    sway_m = volume.along_m - np.polyval(np.polyfit(clock, volume.along_m, 2), clock)
    reach_m = (fronts - COLUMNS / 2) * volume.pixel_m + sway_m
    return longest_regular(peaks(volume.times_s, reach_m, step_s, 0.1 * step_s), step_s)


def longest_regular(events_s: Floats, step_s: float) -> Floats:
    """The longest run of events with no step missed or doubled."""
    odd = np.flatnonzero(np.abs(np.diff(events_s) / step_s - 1) > 0.45)
    return max(np.split(events_s, odd + 1), key=len)


def near_foot_leads_first(volume: Volume, landings_s: Floats) -> bool:
    """Whether the foot nearer the camera is the first to land.

    It shows lower in the picture, so its moment about a level line at the ankles is the larger.
    """
    depths = (np.arange(ROWS)[FEET] - FEET.start) ** 2
    moments = np.einsum("nrc,r->nc", volume.frames[:, FEET], depths)
    ahead = moments[:, COLUMNS // 2 :].sum(axis=1) - moments[:, : COLUMNS // 2].sum(axis=1)
    steps = np.interp(volume.times_s, landings_s, np.arange(len(landings_s)), np.nan, np.nan)
    # Both halves of each step count, so that the heel's and the toe's shapes cancel.
    known = np.isfinite(steps)
    return bool((ahead[known] - ahead[known].mean()) @ np.cos(np.pi * steps[known]) > 0)
