"""What tells one person from another when they come back: their height and their colours."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from analysis.body.skeleton import BONES
from analysis.tracking.appearance import SAME_COLOUR
from analysis.tracking.sphere_body import SHAPE, offsets_of, sphere_body
from analysis.tracking.tracker import Fit
from foundation.arrays import Bools, Floats

# A first fit's bones are about this share of their length off.
_SIZE_SPREAD = 0.04
_PARTS = (("waist", "spine", "chest"), ("thigh", "shin"), ("head",))


@dataclass(frozen=True, eq=False)
class Likeness:
    """`size_m` is the sum of the bones. `colours` (parts, 3) is NaN where it is unknown."""

    size_m: float
    colours: Floats

    @classmethod
    def of(cls, fit: Fit) -> Self:
        size_m = np.linalg.norm(offsets_of(fit.outcome.state[SHAPE])[1:], axis=1).sum()
        return cls(float(size_m), fit.subject.appearance.mean_colours(_parts()))

    def distance(self, other: "Likeness") -> float:
        """About 1 for the same person."""
        colours = np.linalg.norm(self.colours - other.colours, axis=1) / SAME_COLOUR
        size = abs(np.log(self.size_m / other.size_m)) / _SIZE_SPREAD
        return float(np.sqrt(np.nanmean(np.append(colours, size) ** 2)))


@cache
def _parts() -> Bools:
    return np.array([[bone.endswith(ends) for bone in BONES] for ends in _PARTS])[
        :, sphere_body().bones
    ]
