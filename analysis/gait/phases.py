"""The rhythm of a walk from second moments: its period, support phases and leading foot.

See Okumura et al., sections 2.3.2 and 2.5.1 (docs/references.md).
"""

from dataclasses import dataclass

import numpy as np

from analysis.gait.smoothing import local_lines, windows
from analysis.gait.volume import COLUMNS, ROWS, Volume, rows_between
from foundation.arrays import Floats

LEGS, ARMS, FEET = rows_between(0.6, 1.0), rows_between(0.156, 0.5), rows_between(0.914, 1.0)
_SHINS = rows_between(0.8, 1.0)
STEPS_S = np.geomspace(0.28, 1.3, 120)
# The pace may change, so a long pass is searched for its rhythm in pieces of about this length.
_PIECE_S = 3.5
_EDGE_S = 0.1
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


def step_duration(side: Volume) -> float | None:
    """From the legs' moments, unless there is no rhythm in them."""
    moments = second_moments(side, LEGS)
    swinging = moments.std() > _LEAST_SWING * moments.mean()
    return cycle_duration(side.times_s, moments, STEPS_S) if swinging else None


def cycle_duration(times_s: Floats, signal: Floats, choices_s: Floats) -> float | None:
    """The period of the sine that explains most of a signal, if that is enough of it."""
    found_s, count = [], max(int(np.ptp(times_s) / _PIECE_S), 1)
    for piece in np.array_split(np.arange(len(times_s)), count):
        clock = times_s[piece] - times_s[piece].mean()
        wave = signal[piece] - np.polyval(np.polyfit(clock, signal[piece], 1), clock)
        angles = 2 * np.pi * clock / choices_s[:, None]
        sines = np.stack([np.cos(angles), np.sin(angles), np.ones_like(angles)], axis=-1)
        fitted = sines @ (np.linalg.pinv(sines) @ wave[:, None])
        explained = (fitted**2).sum(axis=(1, 2)) / max(wave @ wave, 1e-9)
        if explained.max() > _LEAST_RHYTHM and 0 < explained.argmax() < len(choices_s) - 1:
            found_s.append(choices_s[explained.argmax()])
    return float(np.median(found_s)) if 2 * len(found_s) >= count else None


def find_phases(volume: Volume, rows: slice, step_s: float) -> Phases:
    moments = second_moments(volume, rows)
    double_s, single_s = (peaks(volume.times_s, s * moments, step_s, step_s / 10) for s in (1, -1))
    return Phases(moments, double_s, single_s)


def peaks(times_s: Floats, signal: Floats, spacing_s: float, width_s: float) -> Floats:
    """When a signal is highest, about once in `spacing_s`: the top of a local parabola."""
    found = []
    width_s = max(width_s, 0.8 * float(np.median(np.diff(times_s))))
    for n, near in enumerate(windows(times_s, 0.55 * spacing_s)):
        if near.start + signal[near].argmax() != n:
            continue
        offsets = times_s[near] - times_s[n]
        weights = np.exp(-0.25 * (offsets / width_s) ** 2)
        if min(times_s[n] - times_s[0], times_s[-1] - times_s[n]) < width_s or weights.sum() < 2:
            continue
        bend, slope, _ = np.polyfit(offsets, signal[near], 2, w=weights + 1e-9)
        if bend < 0 and abs(slope / (2 * bend)) < 2 * width_s:
            found.append(times_s[n] - slope / (2 * bend))
    return np.array(found)


def landings(volume: Volume, step_s: float) -> tuple[Floats, Floats]:
    """When and where a foot lands: it is then furthest ahead. Sharper than the moments' peak."""
    area = volume.frames[:, _SHINS].sum(axis=1).cumsum(axis=1)
    columns = np.array([np.interp(0.85 * own[-1], own, np.arange(COLUMNS)) for own in area])
    fronts_m = (columns - COLUMNS / 2) * volume.pixel_m + volume.along_m
    glide_m = local_lines(volume.times_s, volume.along_m, 0.7 * step_s)[0]
    times_s = step_peaks(volume.times_s, fronts_m - glide_m, step_s, 0.1 * step_s)
    return times_s, np.interp(times_s, volume.times_s, fronts_m)


def longest_regular(events_s: Floats, step_s: float) -> Floats:
    """The longest run of events with no step missed or doubled."""
    odd = np.flatnonzero(np.abs(np.diff(events_s) / step_s - 1) > 0.45)
    return max(np.split(events_s, odd + 1), key=len)


def step_peaks(times_s: Floats, signal: Floats, step_s: float, width_s: float) -> Floats:
    """The `peaks` that come once in each step."""
    run_s = longest_regular(peaks(times_s, signal, step_s, width_s), step_s)
    # A peak that is cut by the start or the end is timed badly, so it is a last resort.
    inner_s = run_s[(run_s > times_s[0] + _EDGE_S) & (run_s < times_s[-1] - _EDGE_S)]
    return inner_s if len(inner_s) > 2 else run_s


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
