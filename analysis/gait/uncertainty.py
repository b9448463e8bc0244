"""How far each feature of a pass may be off: the truth is that near about 19 times in 20.

Each is a floor for its method, widened by the frame rate, by how the silhouettes shake, by how the
steps differ and by what is unknown of the camera. `benchmarks/gait_walks.py` checks the coverage.
"""

from dataclasses import dataclass

import numpy as np

from analysis.body.skeleton import SIDES
from analysis.gait.rhythm import Source, Steps
from analysis.gait.silhouette_features import ARM_AREAS
from foundation.arrays import Floats

_COVERAGE = 2.0
# Standard deviations of one landing's time and place, and of a lead that one side may be given.
_LANDING_S = {Source.SKELETON: 0.006, Source.SIDE: 0.007, Source.FRONT: 0.022}
_PRINT_M = {Source.SKELETON: 0.012, Source.SIDE: 0.02, Source.FRONT: 0.08}
_ONE_SIDED_S = {Source.SKELETON: 0.004, Source.SIDE: 0.006, Source.FRONT: 0.028}
_LIFT_S = 0.015
# The floors hold for a walker of this height in the picture, and are doubled by this jitter.
_FINE_PX, _ROUGH_JITTER = 180, 0.006


@dataclass(frozen=True)
class Conditions:
    """How a pass was seen. All but the first four are standard deviations.

    `jitter` is `quality.jitter`, and `slant` the usual tangent of the angle from square on.
    `size` is the share by which every length may be off, and `travel` those along the path.
    """

    frame_s: float
    height_px: float
    jitter: float
    slant: float
    size: float
    travel: float
    lean: float


def uncertainties(
    found: dict[str, float], steps: Steps, seen: Conditions, arm_scatter: float
) -> dict[str, float]:
    """In the units of `found`. `arm_scatter` is the share by which an arm's sweeps differ."""
    height = found.get("height_m", 1.7)
    coarse = max(_FINE_PX / seen.height_px - 1, 0)
    rough = 1 + (seen.jitter / _ROUGH_JITTER + coarse) * (steps.source is not Source.SKELETON)
    landing_s = float(np.hypot(rough * _LANDING_S[steps.source], 0.12 * seen.frame_s))
    period_s = _of_mean(steps.periods_s, landing_s)
    own = {"period_s": period_s, "cadence_per_min": 120 * period_s / found["period_s"] ** 2}
    sides_s = steps.by_side(steps.landings_s)
    one_sided_s = _ONE_SIDED_S[steps.source] * (1 + seen.slant * (steps.source is Source.SIDE))
    step_s = float(np.hypot(_of_sides(sides_s, landing_s), one_sided_s))
    own["step_asymmetry"] = 2 * step_s / found["period_s"]
    for side in SIDES:
        own[f"{side}_step_s"] = step_s
        own[f"{side}_stance_s"] = own[f"{side}_swing_s"] = float(np.hypot(step_s, _LIFT_S))
    if steps.prints_m is not None and steps.strides_m is not None:
        print_m = rough * _PRINT_M[steps.source]
        share = np.hypot(_of_mean(steps.strides_m, print_m) / found["stride_m"], seen.travel)
        own["stride_m"] = share * found["stride_m"]
        own["speed_m_s"] = np.hypot(share, period_s / found["period_s"]) * found["speed_m_s"]
        step_m = np.hypot(_of_sides(steps.by_side(steps.prints_m), print_m), own["stride_m"] / 2)
        own |= {f"{side}_step_m": step_m for side in SIDES}
    own["height_m"] = seen.size * height
    # Clothes, and arms that hang beside the belly, count as body.
    for name in ("width_m", "thickness_m"):
        own[name] = height * np.hypot(0.007 + 0.012 * seen.slant, seen.jitter)
    own["back_slope_deg"] = np.degrees(np.hypot(seen.lean, 0.025 * rough + 0.03 * seen.slant))
    own["back_curvature"] = 0.05 * rough + 0.08 * seen.slant
    hidden_m2 = 0.0012 * height**2 * (rough + 2 * seen.slant)
    own |= {name: np.hypot(arm_scatter * found.get(name, 0), hidden_m2) for name in ARM_AREAS}
    for way in ("front", "back"):
        names = [f"{side}_arm_{way}_m2" for side in SIDES]
        total = max(sum(found.get(name, 0) for name in names), 1e-9)
        own[f"arm_{way}_asymmetry"] = min(np.linalg.norm([own[name] for name in names]) / total, 1)
    return {name: _COVERAGE * float(own[name]) for name in found}


def _of_mean(strides: Floats, each_end: float) -> float:
    """Only the landings at the ends count in a mean stride; and other strides would differ."""
    count = len(strides)
    scatter = strides.std(ddof=1) / np.sqrt(count) if count > 1 else 0.015 * strides[0]
    return float(np.hypot(min(2 / count, np.sqrt(2)) * each_end, scatter))


def _of_sides(sides: tuple[Floats, Floats], each_end: float) -> float:
    """Of one side's mean step, from the steps' own scatter if that is the greater."""
    count = len(sides[0]) + len(sides[1])
    scatter = np.sqrt(sum(own.var() * len(own) for own in sides) / max(count - 2, 1))
    return float(max(scatter, np.sqrt(2) * each_end) / np.sqrt(count / 2))
