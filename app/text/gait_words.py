"""A gait in plain words."""

from analysis.gait.blending import Blend
from analysis.gait.features import Features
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
# Smaller differences between the sides are within what the cameras can tell.
_EVEN_STEPS_S, _EVEN_ARMS = 0.04, 0.25


def describe(gait: Features) -> list[tuple[str, str]]:
    """Headings and sentences, translated. What was not measured is left out."""
    values, lines = gait.values, []

    def amount(name: str, factor: float, decimals: int) -> str:
        spread = f" ± {factor * gait.spreads[name]:.{decimals}f}" if name in gait.spreads else ""
        return f"{factor * values[name]:.{decimals}f}{spread}"

    if "height_m" in values:
        lines.append(("Height", f"{amount('height_m', 100, 0)} cm"))
        thick = f"{100 * values['thickness_m']:.0f}"
        wide = f"{100 * values.get('width_m', 0):.0f}"
        lines.append(
            (
                "Build",
                f"{wide} cm wide, {thick} cm deep" if "width_m" in values else f"{thick} cm deep",
            )
        )
    lines.append(("Rhythm", f"{amount('cadence_per_min', 1, 0)} steps a minute"))
    if "speed_m_s" in values:
        lines.append(("Speed", f"{amount('speed_m_s', 3.6, 1)} km/h"))
        lines.append(("Stride", f"{amount('stride_m', 100, 0)} cm for two steps"))
    lines.append(("Steps", _steps(values["left_step_s"] - values["right_step_s"])))
    if "arm_front_asymmetry" in values:
        lines.append(("Arm swing", _arms(gait.relative)))
    if "back_slope_deg" in values:
        lines.append(("Posture", _posture(values["back_slope_deg"])))
    return [(tr(heading), tr(text)) for heading, text in lines]


def outside_note(blend: Blend) -> str:
    traits = dict.fromkeys(tr(_TRAITS[name.partition("_")[0]]) for name in blend.outside)
    return tr(f"Beyond what the standard models can show: {', '.join(traits)}.") if traits else ""


def _steps(gap_s: float) -> str:
    if abs(gap_s) < _EVEN_STEPS_S:
        return "Left and right are even"
    return (
        f"The left takes {gap_s:.2f} s longer"
        if gap_s > 0
        else f"The right takes {-gap_s:.2f} s longer"
    )


def _arms(relative: dict[str, float]) -> str:
    left, right = (
        relative[f"{s}_arm_front_m2"] + relative[f"{s}_arm_back_m2"] for s in ("left", "right")
    )
    if abs(left - right) > _EVEN_ARMS * (left + right):
        return "The left swings more" if left > right else "The right swings more"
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
