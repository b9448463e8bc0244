"""Checks of the numbers that both the commands and the Python interface take."""

from collections.abc import Callable
from numbers import Real

from analysis.gait.cameras import Scale
from foundation.errors import InputError


def check_range(name: str, value: object, low: float, high: float, unit: str) -> None:
    """None passes, as an option that was left out."""
    if value is not None and not (isinstance(value, Real) and low <= float(value) <= high):
        given = f"{float(value):g}" if isinstance(value, Real) else repr(value)
        raise InputError(f"{name} is {given}. Give it in {unit}, from {low:g} to {high:g}.")


def check_gait_options(
    scale: Scale, slow_motion: float | None, spelt: Callable[[str], str] = str
) -> None:
    """`spelt` turns an argument's name into the one that the caller knows it by."""
    height, distance, focal = map(spelt, ("height_m", "distance_m", "focal_px"))
    check_range(height, scale.height_m, 0.5, 2.6, "metres")
    check_range(distance, scale.distance_m, 0.5, 100, "metres")
    check_range(focal, scale.focal_px, 50, 50_000, "pixels")
    check_range(spelt("slow_motion"), slow_motion, 0.1, 64, "times slower than life")
    if scale.height_m and scale.distance_m:
        raise InputError(f"{height} and {distance} each set the scale. Give only one of them.")
    if not scale.height_m and (scale.distance_m is None) != (scale.focal_px is None):
        raise InputError(f"{distance} and {focal} only work together. Give both, or {height}.")
