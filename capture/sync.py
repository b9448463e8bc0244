"""Which frames of the cameras show one instant."""

from dataclasses import dataclass

import numpy as np

from capture.timestamps import Stamps
from foundation.arrays import Floats, Longs
from foundation.errors import InputError

ABSENT = -1
_LONGEST_PERIOD_S = 2.0


@dataclass(frozen=True, eq=False)
class Schedule:
    """Frame sets: their times from 0, and each camera's frame (sets, cameras) or `ABSENT`."""

    times_s: Floats
    frames: Longs


def schedule(stamps: dict[str, Stamps]) -> tuple[Schedule, list[str]]:
    """Group by sync index where there is one, else by time. Also says what was left out."""
    cameras = list(stamps.values())
    indices = [camera.sync_indices for camera in cameras if camera.sync_indices is not None]
    frames = _by_index(indices) if indices else _by_time(stamps)
    times = np.column_stack([c.times_s[f] for c, f in zip(cameras, frames.T, strict=True)])
    times_s = np.nanmean(np.where(frames == ABSENT, np.nan, times), axis=1)
    left_out = [
        f"{unused} of {name}"
        for (name, camera), used in zip(stamps.items(), frames.T, strict=True)
        if (unused := len(camera.times_s) - len(np.unique(used[used != ABSENT])))
    ]
    if len(cameras) > 1 and (frames != ABSENT).sum(axis=1).max() < 2:
        raise InputError(
            f"No two of {', '.join(stamps)} have a frame at the same instant. Check timestamps.csv."
        )
    first_to_end = min(stamps, key=lambda name: stamps[name].times_s[-1])
    unequal = (
        f"The cameras differ in length or rate ({first_to_end} ends first), so only the "
        f"{len(frames)} instants that they share are used. Frames left out: {', '.join(left_out)}."
    )
    warnings = [unequal] if left_out else []
    if len(times_s) > 1 and (period_s := np.median(np.diff(times_s))) > _LONGEST_PERIOD_S:
        warnings.append(
            f"The frames are {period_s:.1f} s apart, too far to follow a motion. Check that their"
            " times are in seconds."
        )
    return Schedule(times_s - times_s[0], frames), warnings


def _by_index(indices: list[Longs]) -> Longs:
    sets = np.unique(np.concatenate(indices))
    frames = np.full((len(sets), len(indices)), ABSENT)
    for camera, own in enumerate(indices):
        frames[np.searchsorted(sets, own), camera] = np.arange(len(own))
    return frames


def _by_time(stamps: dict[str, Stamps]) -> Longs:
    """The slowest camera sets the instants; the others give their frame within half a period."""
    times = [camera.times_s for camera in stamps.values()]
    periods = [float(np.median(np.diff(own))) if len(own) > 1 else 1e-3 for own in times]
    tolerance = 0.501 * max(periods)
    start, end = max(own[0] for own in times), min(own[-1] for own in times)
    overlaps = [own[(own >= start - tolerance) & (own <= end + tolerance)] for own in times]
    # Of equally slow cameras, take the one that dropped the fewest frames.
    slowest = [o for o, p in zip(overlaps, periods, strict=True) if p >= 0.95 * max(periods)]
    instants = max(slowest, key=len)
    if not len(instants):
        raise InputError(
            f"The recordings of {', '.join(stamps)} do not overlap in time. "
            "Check that timestamps.csv uses one clock, in seconds."
        )
    return np.column_stack([nearest_frames(own, instants, tolerance) for own in times])


def nearest_frames(own_s: Floats, instants_s: Floats, within_s: float) -> Longs:
    """A camera's frame for each instant, or `ABSENT`."""
    nearest = np.searchsorted((own_s[1:] + own_s[:-1]) / 2, instants_s)
    return np.where(np.abs(own_s[nearest] - instants_s) <= within_s, nearest, ABSENT)
