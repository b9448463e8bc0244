"""What was learnt from ANSUR II, for each sex."""

from dataclasses import dataclass, fields
from enum import StrEnum
from functools import cache
from pathlib import Path

import numpy as np

from analysis.anthropometry.definitions import MEASUREMENTS
from analysis.anthropometry.reading import WEIGHT
from foundation.arrays import Floats

TABLES_FILE = Path(__file__).with_name("tables.npz")
FIELDS = (WEIGHT, *MEASUREMENTS)


class Sex(StrEnum):
    FEMALE = "female"
    MALE = "male"


@dataclass(frozen=True, eq=False)
class Tables:
    """`log_mean` and `log_covariance` are of the logarithms of `FIELDS`.

    `regressions` (parts, `FIELDS`, K) take standardised logarithms to each part's principal
    components, and most of their rows are zero. A component is stored as the direction in the
    shape space that has it: `directions` (parts, K, shape), from `shape`.
    """

    log_mean: Floats
    log_covariance: Floats
    regressions: Floats
    directions: Floats
    shape: Floats

    def standardised(self, values: Floats) -> Floats:
        return (np.log(values) - self.log_mean) / np.sqrt(np.diag(self.log_covariance))

    def part_shapes(self, values: Floats) -> Floats:
        """(parts, shape): the body that each part's regression predicts from all of `FIELDS`."""
        scores = self.standardised(values) @ self.regressions
        return self.shape + np.einsum("pk,pks->ps", scores, self.directions)


@cache
def tables(sex: Sex) -> Tables:
    with np.load(TABLES_FILE) as stored:
        return Tables(*(stored[f"{sex}_{field.name}"].astype(float) for field in fields(Tables)))
