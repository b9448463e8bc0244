"""Smoothing of signals whose frames may be unevenly timed."""

import numpy as np

from foundation.arrays import Floats


def windows(times_s: Floats, reach_s: float) -> list[slice]:
    """For each frame, the frames within `reach_s` of it."""
    return list(map(slice, *np.searchsorted(times_s, [times_s - reach_s, times_s + reach_s])))


def running_median(times_s: Floats, values: Floats, reach_s: float) -> Floats:
    return np.array([np.median(values[near]) for near in windows(times_s, reach_s)])


def local_lines(times_s: Floats, values: Floats, width_s: float) -> tuple[Floats, Floats]:
    """The level and the slope of a line through `values` (N, ...) round each frame.

    `width_s` is the weights' standard deviation. Unlike a mean, a line holds good at the ends.
    """
    levels, slopes = np.zeros(values.shape), np.zeros(values.shape)
    for n, near in enumerate(windows(times_s, 2 * width_s)):
        weights = np.exp(-0.5 * ((times_s[near] - times_s[n]) / width_s) ** 2)
        weights /= weights.sum()
        middle_s = weights @ times_s[near]
        offsets = times_s[near] - middle_s
        slopes[n] = weights * offsets @ values[near] / max(weights @ offsets**2, 1e-9)
        levels[n] = weights @ values[near] + slopes[n] * (times_s[n] - middle_s)
    return levels, slopes


def robust_deviation(values: Floats) -> float:
    """The standard deviation that the median distance from the median implies."""
    return float(1.48 * np.median(np.abs(values - np.median(values))))
