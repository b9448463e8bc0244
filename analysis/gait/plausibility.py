"""What people can do. A feature outside it is a fault of the measurement, and is withheld."""

from analysis.body.skeleton import SIDES
from analysis.gait.features import Features
from analysis.gait.silhouette_features import ARM_AREAS

BEYOND_PEOPLE = "the result is beyond what people do when they walk, so the measurement failed"
TOO_UNCERTAIN = "too uncertain: film more steps, from the side, or give the focal length"
# With lengths as shares of the height.
_RANGES = {
    "width_m": (0.1, 0.5),
    "thickness_m": (0.06, 0.38),
    "stride_m": (0.1, 1.4),
    "speed_m_s": (0.05, 1.9),
    "back_slope_deg": (-25, 70),
    "step_asymmetry": (-0.4, 0.4),
    **dict.fromkeys(ARM_AREAS, (0, 0.1)),
    **{f"{side}_step_m": (-0.05, 0.75) for side in SIDES},
}
_HEIGHTS_M = (0.6, 2.5)
# Features that fall together.
_GROUPS = (
    {"stride_m", "speed_m_s", "left_step_m", "right_step_m"},
    {"left_step_s", "right_step_s", "step_asymmetry"},
    {*ARM_AREAS, "arm_front_asymmetry", "arm_back_asymmetry"},
    {"back_slope_deg", "back_curvature"},
)
_MOST_UNCERTAIN_STRIDE = 0.25
# Slow walkers take short steps, so a long stride at a low cadence is slow motion. People's
# stride in heights times its period in seconds is about 0.9, and seldom over this.
_MOST_STRIDE_SECONDS = 1.42
_SLOW_PERIOD_S, _SLOWEST_PERIOD_S = 1.6, 2.6
# Without a stride to go by, a period over this is in doubt.
_DOUBTED_PERIOD_S = 1.9


def objections(
    relative: dict[str, float], values: dict[str, float], uncertainties: dict[str, float]
) -> dict[str, str]:
    """The features to withhold, each with its reason."""
    reasons = {}
    if "stride_m" in values and (
        uncertainties["stride_m"] > _MOST_UNCERTAIN_STRIDE * abs(values["stride_m"])
    ):
        reasons["stride_m"] = TOO_UNCERTAIN
    for name, (low, high) in _RANGES.items():
        if name in relative and not low <= relative[name] <= high:
            reasons[name] = BEYOND_PEOPLE
    for group in _GROUPS:
        if failed := sorted(group & reasons.keys()):
            reasons |= dict.fromkeys(group, reasons[failed[0]])
    if not _HEIGHTS_M[0] < values.get("height_m", 1.7) < _HEIGHTS_M[1]:
        wrong_scale = f"{BEYOND_PEOPLE}: check the calibration, or the distance and focal length"
        reasons |= {name: wrong_scale for name in values if name.endswith(("_m", "_m2", "_m_s"))}
    return {name: why for name, why in reasons.items() if name in relative}


def looks_slowed(gait: Features) -> bool:
    """Whether the cadence is lower than people have with such a stride."""
    period_s = gait.values["period_s"]
    if "stride_m" not in gait.relative:
        return period_s > _DOUBTED_PERIOD_S
    leisurely = period_s * gait.relative["stride_m"] > _MOST_STRIDE_SECONDS
    return period_s > _SLOWEST_PERIOD_S or (leisurely and period_s > _SLOW_PERIOD_S)
