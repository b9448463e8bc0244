"""The measurements that were not taken, from those that were.

The counterpart of Gao et al., sections 3.2 and 4.1 (docs/references.md).
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis.anthropometry.reading import WEIGHT
from analysis.shape.from_measurements.tables import FIELDS, Sex, tables
from foundation.arrays import Floats

# In standard deviations. Soldiers vary less than the public does, so these are wide.
_IMPOSSIBLE, _CONTRADICTORY = 7.0, 8.0


@dataclass(frozen=True)
class ImplausibleValue:
    """A value that cannot be, and the range that it could have. `others` contradict it."""

    field: str
    low: float
    high: float
    others: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Completion:
    """All of `FIELDS` in metres or kilograms, with standard deviations that are 0 if given."""

    sex: Sex
    values: dict[str, float]
    spreads: dict[str, float]
    most_useful: str | None


def complete(sex: Sex, given: Mapping[str, float]) -> Completion:
    """By conditioning a Gaussian over the logarithms. The next is the one that settles most."""
    mean, covariance = _conditioned(sex, given)
    values = np.exp(mean)
    spreads = values * np.sqrt(np.diag(covariance).clip(0))
    lengths = values * (np.array(FIELDS) != WEIGHT)
    settled = ((lengths[:, None] * covariance) ** 2).sum(axis=0) / np.diag(covariance).clip(1e-12)
    open_ = {name: gain for name, gain in zip(FIELDS, settled, strict=True) if name not in given}
    return Completion(
        sex,
        dict(zip(FIELDS, values.tolist(), strict=True)) | dict(given),
        dict(zip(FIELDS, spreads.tolist(), strict=True)) | dict.fromkeys(given, 0.0),
        max(open_, key=open_.__getitem__, default=None),
    )


def implausible(sex: Sex, given: Mapping[str, float]) -> ImplausibleValue | None:
    """The value that no adult has, or else the one that the others contradict most."""
    known = tables(sex)
    for name, value in given.items():
        low, high = _range(known.log_mean, known.log_covariance, name, _IMPOSSIBLE)
        if not low <= value <= high:
            return ImplausibleValue(name, low, high)
    if len(given) < 2:
        return None
    names, at = list(given), [FIELDS.index(name) for name in given]
    precision = np.linalg.inv(known.log_covariance[np.ix_(at, at)])
    surprises = (
        precision
        @ (np.log(list(given.values())) - known.log_mean[at])
        / np.sqrt(np.diag(precision))
    )
    worst = int(np.abs(surprises).argmax())
    if abs(surprises[worst]) < _CONTRADICTORY:
        return None
    rest = {name: value for name, value in given.items() if name != names[worst]}
    ties = np.abs(precision[worst]) / np.sqrt(np.diag(precision))
    others = [names[n] for n in np.argsort(-ties) if n != worst][:2]
    return ImplausibleValue(
        names[worst], *_range(*_conditioned(sex, rest), names[worst], 4), tuple(others)
    )


def _conditioned(sex: Sex, given: Mapping[str, float]) -> tuple[Floats, Floats]:
    known, at = tables(sex), [FIELDS.index(name) for name in given]
    links = known.log_covariance[at]
    gains = np.linalg.solve(links[:, at], links).T
    offsets = np.log(list(given.values())) - known.log_mean[at]
    return known.log_mean + gains @ offsets, known.log_covariance - gains @ links


def _range(mean: Floats, covariance: Floats, name: str, spreads: float) -> tuple[float, float]:
    at = FIELDS.index(name)
    reach = spreads * np.sqrt(covariance[at, at])
    return float(np.exp(mean[at] - reach)), float(np.exp(mean[at] + reach))
