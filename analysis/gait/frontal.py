"""Steps in a view from the front or from behind, where the legs do not visibly part.

The foot that is nearer to the camera is lower in the picture. So one side of the silhouette reaches
further down than the other, and they change over with each step.
"""

import numpy as np

from analysis.gait import phases
from analysis.gait.frames import Outline
from analysis.gait.passes import Pass
from analysis.gait.rhythm import Source, Steps
from analysis.gait.smoothing import local_lines
from foundation.arrays import Floats

# Of the height: the least by which one foot must show lower than the other.
_LEAST_SWING = 0.008
_STEPS_ON_THE_SPOT = 6
# One foot is furthest below the other this share of a step after a landing.
_LAG_COMING, _LAG_GOING = 0.25, 0.07


def frontal_steps(walk: Pass) -> Steps | None:
    """From the view that shows the walker whole most often. None if it shows no rhythm."""
    views = zip(*(gait_frame.outlines for gait_frame in walk.gait_frames), strict=True)
    seen = max(
        (
            [(g.time_s, o) for g, o in zip(walk.gait_frames, view, strict=True) if o and o.whole]
            for view in views
        ),
        key=len,
    )
    if len(seen) < 12:
        return None
    times_s = np.array([time_s for time_s, _ in seen])
    heights = 1 / local_lines(times_s, 1 / np.array([o.height_px for _, o in seen]), 0.6)[0]
    lower, soles, shoulders = np.array([_marks(outline) for _, outline in seen]).T
    lower -= np.polyval(np.polyfit(times_s - times_s[0], lower, 1), times_s - times_s[0])
    dips = [_dips(times_s, rows, heights) for rows in (soles, shoulders)]
    period_s = phases.cycle_duration(times_s, lower, 2 * phases.STEPS_S)
    bob_s = phases.cycle_duration(times_s, dips[0] + dips[1], phases.STEPS_S)
    # In a view that is not quite head on, one side may be the lower in every step.
    if period_s is None or lower.std() < _LEAST_SWING or (bob_s and period_s < 1.5 * bob_s):
        return None
    step_s = period_s / 2
    right_s, left_s = (phases.peaks(times_s, s * lower, period_s, 0.3 * step_s) for s in (1, -1))
    events_s = phases.longest_regular(np.sort(np.append(right_s, left_s)), step_s)
    on_the_right = np.isin(events_s, right_s)
    least = _STEPS_ON_THE_SPOT + 1 if walk.on_the_spot else 3
    if len(events_s) < least or not np.diff(on_the_right).all():
        return None

    # No one sign is sharp from here, so each landing is timed by several.
    turning = np.abs(local_lines(times_s, lower, 0.05 * step_s)[1])
    changes = np.flatnonzero(lower[1:] * lower[:-1] < 0)
    shares = lower[changes] / (lower[changes] - lower[changes + 1])
    signs_s = [
        *(phases.peaks(times_s, dip, step_s, 0.1 * step_s) for dip in dips),
        phases.peaks(times_s, -dips[0] - dips[1], step_s, 0.1 * step_s) - step_s / 2,
        phases.peaks(times_s, turning, step_s, 0.1 * step_s) - step_s / 2,
        times_s[changes] + shares * np.diff(times_s)[changes] - step_s / 2,
    ]
    events_s = _agreed(events_s, signs_s, step_s)
    # Coming nearer, the lower foot has just landed and the picture's right is the walker's left.
    # Going away, the lower foot is the other one and the sides are not mirrored: the same again.
    left_first = None if walk.on_the_spot else bool(on_the_right[0])
    lag = _LAG_COMING if heights[-1] > heights[0] else _LAG_GOING
    return Steps(events_s - lag * step_s, left_first, Source.FRONT)


def _dips(times_s: Floats, rows: Floats, heights: Floats) -> Floats:
    """How far below their course these rows are, in heights. The course follows the size."""
    sizes = np.column_stack([heights, np.ones(len(heights))])
    below = (rows - sizes @ np.linalg.lstsq(sizes, rows)[0]) / heights
    return below - local_lines(times_s, below, 0.5)[0]


def _agreed(events_s: Floats, signs_s: list[Floats], step_s: float) -> Floats:
    """The events, each moved to where most signs put it. Each kind of sign has a lag of its own."""
    gaps = np.ma.masked_all((len(signs_s) + 1, len(events_s)))
    gaps[-1] = 0
    for row, own_s in enumerate(signs_s):
        if len(own_s):
            nearest = own_s[np.abs(own_s - events_s[:, None]).argmin(axis=1)] - events_s
            gaps[row] = np.ma.masked_outside(nearest, -0.4 * step_s, 0.4 * step_s)
    moves = np.zeros(len(events_s))
    for _ in range(3):
        lags = np.ma.median(gaps - moves, axis=1)
        moves = np.ma.median(gaps - lags[:, None], axis=0).filled(0)
    return np.asarray(events_s + moves)


def _marks(outline: Outline) -> tuple[float, float, float]:
    """How much lower the picture's right foot is than its left, in heights; then two rows.

    They are those of the soles and of the shoulders, to a part of a pixel.
    """
    mask, corner = outline.mask()
    legs = mask[len(mask) * 11 // 20 :] / 255
    columns = legs[: len(legs) * 2 // 3].sum(axis=0)
    middle = columns @ np.arange(len(columns)) / max(columns.sum(), 1)
    right = np.clip(np.arange(len(columns)) + 0.5 - middle, 0, 1)
    # Each half's end is taken a shoe's area from its lowest pixel, which is steadier.
    shoe = 0.0025 * len(mask) ** 2
    ups = [
        np.interp(shoe, (legs @ half)[::-1].cumsum(), np.arange(len(legs)))
        for half in (right, 1 - right, np.ones_like(right))
    ]
    down = np.interp(0.03 * len(mask) ** 2, mask.sum(axis=1).cumsum() / 255, np.arange(len(mask)))
    return (ups[1] - ups[0]) / len(mask), corner[1] + len(mask) - ups[2], corner[1] + down
