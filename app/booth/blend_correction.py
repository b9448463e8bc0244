"""Filming a blended character on the virtual lane, to correct it until it measures right."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.gait.blending import Blend, aimed_at, blended_features, misses_of, out_of_reach
from analysis.gait.features import Gait, length_power
from analysis.gait.standards import BLENDED, USUAL_PERIOD_S, Standards, Weights, standards
from app.studio.lane import measure_on_lane
from kernels.jit import Floats

_MOST_FILMINGS, _CLOSE_SHARE = 3, 0.04


def corrected(blend: Blend, gait: Gait, check: Callable[[], None] = lambda: None) -> Blend:
    """Takes about a second. `check` may raise to cancel.

    Whether an arm shows beside the trunk is all or nothing, which no smooth estimate foresees.
    """
    models, wanted, weights = standards(), blended_features(gait), blend.weights
    tried = []
    for _ in range(_MOST_FILMINGS):
        check()
        seen = filmed(models, weights, tracked=False)
        if not np.isfinite(seen).all():
            break
        misses = misses_of(seen, wanted)
        tried.append((np.sum(misses**4), Blend(weights, blend.period_s, out_of_reach(misses))))
        if misses.max() < _CLOSE_SHARE:
            break
        weights = aimed_at(wanted - (seen - models.expected(weights)), weights)
    return min(tried, key=lambda each: each[0])[1] if tried else blend


def filmed(models: Standards, weights: Weights, tracked: bool) -> Floats:
    """`BLENDED`, as measured on the lane. Untracked, the height is taken as known."""
    gait = measure_on_lane(models.walker(weights, USUAL_PERIOD_S), tracked)
    if not isinstance(gait, Gait):
        return np.full(len(BLENDED), np.nan)
    if not tracked:
        height_m = models.blended(weights)[0]
        values = gait.values | {"height_m": height_m}
        relative = {name: value / height_m ** length_power(name) for name, value in values.items()}
        gait = replace(gait, values=values, relative=relative)
    return blended_features(gait)
