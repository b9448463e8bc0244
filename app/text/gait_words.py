"""A gait in plain words."""

import numpy as np

from analysis.gait.blending import Blend
from analysis.gait.features import Features, Gait
from analysis.gait.measure import NO_SCALE
from analysis.gait.silhouette_features import ARM_AREAS
from analysis.gait.slow_motion import PERHAPS_SLOWED
from app.text.language import tr

PART_NAMES = {
    "body": "Build",
    "legs": "Legs",
    "left_arm": "Left arm",
    "right_arm": "Right arm",
    "back": "Posture",
}
MODEL_NAMES = {
    "tall_slim": "Tall, slim",
    "tall_heavy": "Tall, sturdy",
    "short_slim": "Short, slim",
    "short_heavy": "Short, sturdy",
    "child_slim": "Child, slim",
    "child_heavy": "Child, sturdy",
    "broad": "Broad",
    "deep": "Deep",
    "average": "Average",
    "large_swing": "Big",
    "small_swing": "Still",
    "forward_swing": "Forward",
    "backward_swing": "Backward",
    "stooped": "Stooped",
    "upright": "Upright",
    "leaning": "Leaning",
    "round_shouldered": "Rounded",
    "long_stride": "Long steps",
    "short_stride": "Short steps",
    "slow_left_step": "Slow left",
    "slow_right_step": "Slow right",
}
_TRAITS = {
    "height": "Height",
    "width": "Build",
    "thickness": "Build",
    "stride": "Stride",
    "left": "Arm swing",
    "right": "Arm swing",
    "back": "Posture",
    "step": "Steps",
}
# Smaller differences between the sides are not worth a word, however sure they are.
_EVEN_STEPS_S, _EVEN_ARMS = 0.04, 0.25
# With more uncertainty than this, sides that cannot be told apart are not called even.
_VAGUE_STEPS_S, _VAGUE_ARMS = 0.08, 0.4
_CHANGING_PACE = 0.12


def describe(gait: Features) -> list[tuple[str, str]]:
    """Headings and sentences, translated. What was not measured is left out."""
    values, lines = gait.values, []
    margins = gait.uncertainties or gait.spreads

    def amount(name: str, factor: float, decimals: int) -> str:
        margin = max(factor * margins.get(name, 0), 10**-decimals)
        spread = f" ± {margin:.{decimals}f}" if name in margins else ""
        return f"{factor * values[name]:.{decimals}f}{spread}"

    if "height_m" in values:
        lines.append(("Height", f"{amount('height_m', 100, 0)} cm"))
    if "thickness_m" in values:
        thick = f"{100 * values['thickness_m']:.0f}"
        wide = f"{100 * values.get('width_m', 0):.0f}"
        build = f"{wide} cm wide, {thick} cm deep" if "width_m" in values else f"{thick} cm deep"
        lines.append(("Build", build))
    if "cadence_per_min" in values:
        lines.append(("Rhythm", f"{amount('cadence_per_min', 1, 0)} steps a minute"))
    if "speed_m_s" in values:
        lines.append(("Speed", f"{amount('speed_m_s', 3.6, 1)} km/h"))
    if "stride_m" in values:
        lines.append(("Stride", f"{amount('stride_m', 100, 0)} cm for two steps"))
    if "left_step_s" in values:
        lines.append(("Steps", _steps(gait)))
    if "arm_front_asymmetry" in values:
        lines.append(("Arm swing", _arms(gait)))
    if "back_slope_deg" in values:
        lines.append(("Posture", _posture(values["back_slope_deg"])))
    return [(tr(heading), tr(text)) for heading, text in lines]


def cautions(gait: Gait) -> list[str]:
    """Why the period or the stride is missing, and whether the means hide a change of pace."""
    notes = []
    if gait.unmeasured.get("period_s") == PERHAPS_SLOWED:
        notes.append(
            "Is this slow motion? The steps are too slow for their length, so no times are given."
            " Give the slow-motion factor, or 1 if the video is in real time."
        )
    if (why := gait.unmeasured.get("stride_m", NO_SCALE)) != NO_SCALE:
        notes.append(f"The stride and the speed are not given: {tr(why)}.")
    periods_s = [stride.period_s for stride in gait.strides if stride.period_s]
    if periods_s and max(periods_s) > (1 + _CHANGING_PACE) * min(periods_s):
        notes.append(
            f"The pace changes: strides take from {min(periods_s):.2f} to {max(periods_s):.2f} s."
        )
    return notes


def outside_note(blend: Blend) -> str:
    traits = dict.fromkeys(tr(_TRAITS[name.partition("_")[0]]) for name in blend.outside)
    return tr(f"Beyond what the standard models can show: {', '.join(traits)}.") if traits else ""


def _steps(gait: Features) -> str:
    gap_s = gait.values["left_step_s"] - gait.values["right_step_s"]
    margin_s = gait.uncertainties.get("step_asymmetry", 0) * gait.values["period_s"]
    if abs(gap_s) <= max(_EVEN_STEPS_S, margin_s):
        if margin_s > _VAGUE_STEPS_S:
            return f"No difference shows, to within {margin_s:.2f} s"
        return "Left and right are even"
    return (
        f"The left takes {gap_s:.2f} s longer"
        if gap_s > 0
        else f"The right takes {-gap_s:.2f} s longer"
    )


def _arms(gait: Features) -> str:
    areas = np.array([gait.relative[name] for name in ARM_AREAS]).reshape(2, 2)
    left, right = areas.sum(axis=1)
    each = [gait.uncertainties.get(f"arm_{way}_asymmetry", 0) for way in ("front", "back")]
    margin = np.hypot(*(each * areas.sum(axis=0)))
    if abs(left - right) > max(_EVEN_ARMS * (left + right), margin):
        return "The left swings more" if left > right else "The right swings more"
    if margin > _VAGUE_ARMS * (left + right):
        return "No difference shows"
    return (
        "Wide and even"
        if left + right > 0.07
        else "Small and even"
        if left + right < 0.035
        else "Medium and even"
    )


def _posture(slope_deg: float) -> str:
    return (
        f"Bent forward by {slope_deg:.0f}°" if slope_deg > 11 else f"Upright, at {slope_deg:z.0f}°"
    )
