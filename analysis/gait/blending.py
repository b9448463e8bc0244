"""The weights of the standard models that come nearest to a measured gait.

See Okumura et al., section 3.1.1 (docs/references.md).
"""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
import scipy

from analysis.gait.features import Gait
from analysis.gait.standards import (
    BLENDED,
    PARTS,
    USUAL_HEIGHT_M,
    USUAL_PERIOD_S,
    Standards,
    Weights,
    columns_of,
    standards,
    weights_by_name,
)
from analysis.gait.walker import Walker
from foundation.arrays import Floats

# A feature that the blend misses by more than this share of the models' span is reported.
_MISSED_SHARE = 0.1
_SUM_WEIGHT = 1e4
_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class Blend:
    """By default the average walker. `outside` names the features that the models cannot reach."""

    weights: Weights = field(default_factory=weights_by_name)
    period_s: float = USUAL_PERIOD_S
    outside: tuple[str, ...] = ()

    @classmethod
    def of(cls, gait: Gait) -> Self:
        """From what the models are expected to measure."""
        wanted = blended_features(gait)
        weights = aimed_at(wanted, nearest_weights(standards(), wanted))
        misses = misses_of(standards().expected(weights), wanted)
        return cls(weights, gait.values.get("period_s", USUAL_PERIOD_S), out_of_reach(misses))

    def walker(self) -> Walker:
        return standards().walker(self.weights, self.period_s)


def blended_features(gait: Gait) -> Floats:
    """`BLENDED`, NaN where unmeasured. With no scale the walker is taken to be of usual height."""
    features = np.array([gait.relative.get(name, np.nan) for name in BLENDED])
    features[columns_of("body")] *= gait.values.get("height_m", USUAL_HEIGHT_M)
    return features


def aimed_at(wanted: Floats, weights: Weights) -> Weights:
    """Each round aims beyond the features by as much as the last blend would fall short."""
    models = standards()
    for _ in range(_ROUNDS):
        short = wanted - models.expected(weights)
        weights = nearest_weights(models, models.blended(weights) + 0.8 * short)
    return weights


def misses_of(features: Floats, wanted: Floats) -> Floats:
    """In shares of the models' span, and 0 where nothing is wanted."""
    return np.nan_to_num(np.abs(features - wanted) / np.ptp(standards().bounds, axis=0))


def out_of_reach(misses: Floats) -> tuple[str, ...]:
    return tuple(np.array(BLENDED)[misses > _MISSED_SHARE].tolist())


def nearest_weights(models: Standards, features: Floats) -> Weights:
    """Each feature counts in shares of its span, so that no unit dominates."""
    weights = dict(weights_by_name())
    for part in PARTS:
        target = features[columns_of(part)]
        if (known := np.isfinite(target)).any():
            table = models.table(part)[:, known]
            spans = np.ptp(table, axis=0)
            weights[part] = simplex_weights(table / spans, target[known] / spans)
    return weights


def simplex_weights(models: Floats, target: Floats) -> Floats:
    """Weights of `models` (N, features), none negative and summing to 1.

    An active-set quadratic programme finds the nearest point that they can reach. Of all the
    weights that reach it, a linear programme then takes those of the nearest models.
    """
    offsets = (models - target).T
    ones = np.ones(len(models))
    summed = np.vstack([offsets, _SUM_WEIGHT * ones])
    nearest = scipy.optimize.nnls(summed, np.append(np.zeros(len(target)), _SUM_WEIGHT))[0]
    nearest /= nearest.sum()
    equalities = np.vstack([offsets, ones])
    distances = np.linalg.norm(offsets, axis=0)
    cheapest = scipy.optimize.linprog(
        distances, A_eq=equalities, b_eq=equalities @ nearest, method="highs-ds"
    )
    # On the hull's edge the first answer is the only one, and rounding may hide it from the second.
    weights = cheapest.x.clip(0) if cheapest.success else nearest
    return weights / weights.sum()
