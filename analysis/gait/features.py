"""A walker's features by name, and how several passes combine.

See Okumura et al., section 2.1.2 (docs/references.md).
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from analysis.body.skeleton import SIDES
from analysis.gait.rhythm import Stride
from analysis.gait.silhouette_features import ARM_AREAS, SideView
from calibration.camera import Camera
from foundation.arrays import Floats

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
_BY_TIMING = ("period_s", "cadence_per_min")


def length_power(feature: str) -> int:
    """The power of metres in a feature's unit."""
    return 2 if feature.endswith("_m2") else int(feature.endswith(("_m", "_m_s")))


@dataclass(frozen=True, eq=False)
class GaitDiagnostics:
    """What a pass was measured from, to be shown. `side` is None without a side view.

    `track` (N, 3) is the floor under the walker, and `stature` their height, in `camera`'s world.
    `height_by_silhouettes_m` is the paper's own estimate, unless the height gave the scale.
    The times are `sped_up` by this factor, if the recording was only legible so.
    """

    times_s: Floats
    landings_s: Floats
    left_first: bool
    track: Floats
    heading: Floats
    stature: float
    camera: Camera
    side: SideView | None
    height_by_silhouettes_m: float | None
    sped_up: float = 1.0


@dataclass(frozen=True, eq=False)
class Features:
    """Every one of `FEATURES` is in `values`, or has its reason in `unmeasured`.

    `relative` has every feature that was seen, with lengths as shares of the height, which need no
    scale. `spreads` are standard deviations between passes. The truth is within a value's
    `uncertainties` of it about 19 times in 20; files from before they were stored have none.
    """

    values: dict[str, float]
    unmeasured: dict[str, str]
    relative: dict[str, float]
    passes: int
    spreads: dict[str, float]
    uncertainties: dict[str, float] = field(default_factory=dict, kw_only=True)

    def without(self, reasons: dict[str, str]) -> Self:
        """With these features withheld."""

        def rest(table: dict[str, float]) -> dict[str, float]:
            return {name: value for name, value in table.items() if name not in reasons}

        return replace(
            self,
            values=rest(self.values),
            unmeasured=self.unmeasured | reasons,
            relative=rest(self.relative),
            spreads=rest(self.spreads),
            uncertainties=rest(self.uncertainties),
        )


@dataclass(frozen=True, eq=False)
class Gait(Features):
    """With the joints' angles over a stride, every stride, and what the last pass showed."""

    curves: dict[str, Floats]
    diagnostics: GaitDiagnostics
    strides: list[Stride]

    def same_walker(self, other: Self) -> bool:
        """As far as their heights can tell."""
        if "height_m" not in self.values.keys() & other.values.keys():
            return True
        margin_m = np.hypot(self.uncertainties["height_m"], other.uncertainties["height_m"])
        return bool(
            abs(self.values["height_m"] - other.values["height_m"]) < max(_SAME_HEIGHT_M, margin_m)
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
        spreads = {name: float(np.std(own, ddof=1)) for name, own in samples.items() if own[1:]}
        margins = {}
        for name, each in mean([each.uncertainties for each in passes]).items():
            # More passes average out errors of timing, but not those of scale or of the clothes.
            fewer = np.sqrt(len(samples[name]))
            own = each / fewer if name in _BY_TIMING else each
            margins[name] = float(max(own, 2 * spreads.get(name, 0) / fewer))
        return cls(
            values,
            {name: why for name, why in passes[-1].unmeasured.items() if name not in values},
            {name: float(v) for name, v in mean([each.relative for each in passes]).items()},
            len(passes),
            spreads,
            mean([each.curves for each in passes]),
            passes[-1].diagnostics,
            [stride for each in passes for stride in each.strides],
            uncertainties=margins,
        )
