"""A walker's features by name, and how several passes combine.

See Okumura et al., section 2.1.2 (docs/references.md).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.body.skeleton import SIDES
from analysis.gait.phases import Phases
from foundation.arrays import Bytes, Floats

ARM_AREAS = tuple(f"{side}_arm_{way}_m2" for side in SIDES for way in ("front", "back"))
SKELETAL = tuple(f"{side}_{name}" for name in ("step_m", "stance_s", "swing_s") for side in SIDES)
FEATURES = (
    *("height_m", "width_m", "thickness_m"),
    *("period_s", "cadence_per_min", "speed_m_s", "stride_m", "left_step_s", "right_step_s"),
    *ARM_AREAS,
    *("back_slope_deg", "back_curvature"),
    *("step_asymmetry", "arm_front_asymmetry", "arm_back_asymmetry"),
    *SKELETAL,
)
_SAME_HEIGHT_M = 0.045


def length_power(feature: str) -> int:
    """The power of metres in a feature's unit."""
    return 2 if feature.endswith("_m2") else int(feature.endswith(("_m", "_m_s")))


@dataclass(frozen=True, eq=False)
class GaitDiagnostics:
    """What a pass was measured from, to be shown. The pictures are of the volume's size.

    `swept` has the front and the back sweep.
    `track` (N, 3) is the floor under the walker, and `stature` their height, in the cameras' units.
    """

    times_s: Floats
    legs: Phases
    arms: Phases
    landings_s: Floats
    left_first: bool
    figure: Bytes
    swept: Bytes
    back: Floats | None
    track: Floats
    stature: float


@dataclass(frozen=True, eq=False)
class Features:
    """Every one of `FEATURES` is in `values`, or has its reason in `unmeasured`.

    `relative` has every feature that was seen, with lengths as shares of the height, which need no
    scale. `spreads` are standard deviations between passes.
    """

    values: dict[str, float]
    unmeasured: dict[str, str]
    relative: dict[str, float]
    passes: int
    spreads: dict[str, float]


@dataclass(frozen=True, eq=False)
class Gait(Features):
    """With the joints' angles over a stride, and what the last pass was measured from."""

    curves: dict[str, Floats]
    diagnostics: GaitDiagnostics

    def same_walker(self, other: Self) -> bool:
        """As far as their heights can tell."""
        return (
            abs(self.values.get("height_m", 0) - other.values.get("height_m", 0)) < _SAME_HEIGHT_M
        )

    @classmethod
    def combined(cls, passes: Sequence[Self]) -> Self:
        """Of single passes, each weighted by its number of steps."""
        weights = [len(each.diagnostics.landings_s) - 1 for each in passes]

        def mean(tables: Sequence[dict]) -> dict:
            names = dict.fromkeys(name for table in tables for name in table)
            having = {name: [n for n, t in enumerate(tables) if name in t] for name in names}
            return {
                name: np.average([tables[n][name] for n in own], 0, [weights[n] for n in own])
                for name, own in having.items()
            }

        values = {name: float(v) for name, v in mean([each.values for each in passes]).items()}
        samples = {name: [p.values[name] for p in passes if name in p.values] for name in values}
        return cls(
            values,
            {name: why for name, why in passes[-1].unmeasured.items() if name not in values},
            {name: float(v) for name, v in mean([each.relative for each in passes]).items()},
            len(passes),
            {name: float(np.std(own, ddof=1)) for name, own in samples.items() if len(own) > 1},
            mean([each.curves for each in passes]),
            passes[-1].diagnostics,
        )
