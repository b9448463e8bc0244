"""Line charts and bands of time, as SVG that prints as it shows."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from foundation.arrays import Bools, Floats

WIDE, NARROW = 960, 310
_LEFT, _RIGHT, _TOP, _BOTTOM = 44, 16, 8, 22


class Curve(NamedTuple):
    values: Floats
    colour: str
    dashed: bool = False


def line_chart(
    title: str,
    x: Floats,
    curves: Sequence[Curve],
    units: tuple[str, str],
    size: tuple[int, int] = (NARROW, 150),
    limits: tuple[float, float] | None = None,
) -> str:
    """`units` are those of the two axes. A NaN leaves a gap. Charts in seconds get a cursor."""
    width, height = size
    low, high = limits or _limits(np.concatenate([curve.values for curve in curves]))

    def across(values: Floats) -> Floats:
        return _across(values, x, width)

    def down(values: Floats) -> Floats:
        return height - _BOTTOM - (values - low) / (high - low) * (height - _TOP - _BOTTOM)

    parts = []
    for tick, at in zip(ticks := _ticks(low, high, height // 40), down(ticks), strict=True):
        parts.append(f'<path class="grid" d="M{_LEFT} {at:.1f}H{width - _RIGHT}"/>')
        parts.append(
            f'<text x="{_LEFT - 5}" y="{at + 4:.1f}" text-anchor="end">{tick:zg}{units[1]}</text>'
        )
    for tick, at in zip(ticks := _ticks(x[0], x[-1], width // 75), across(ticks), strict=True):
        parts.append(
            f'<text x="{at:.1f}" y="{height - 5}" text-anchor="middle">{tick:zg}{units[0]}</text>'
        )
    for curve in curves:
        kept = _extremes(curve.values, width)
        dashes = ' stroke-dasharray="5 2.5"' * curve.dashed
        course = _path(across(x[kept]), down(curve.values[kept]))
        parts.append(f'<path class="curve" stroke="{curve.colour}"{dashes} d="{course}"/>')
    return _figure(title, parts, x if units[0] == " s" else None, size)


def band(title: str, times_s: Floats, during: Bools) -> str:
    """When something holds, under a wide chart of the same times."""
    middles_s = np.concatenate([times_s[:1], (times_s[1:] + times_s[:-1]) / 2, times_s[-1:]])
    changes = np.flatnonzero(np.diff(during, prepend=False, append=False))
    parts = [f'<rect class="track" x="{_LEFT}" width="{WIDE - _LEFT - _RIGHT}" height="10"/>']
    for start, stop in np.unique(
        _across(middles_s[changes], times_s, WIDE).round().reshape(-1, 2), axis=0
    ):
        parts.append(
            f'<rect class="alert" x="{start:g}" width="{max(stop - start, 2):g}" height="10"/>'
        )
    return _figure(title, parts, times_s, (WIDE, 10))


def _figure(title: str, parts: list[str], times_s: Floats | None, size: tuple[int, int]) -> str:
    span = ""
    if times_s is not None:
        span = f' data-span="{times_s[0]:.4f} {times_s[-1]:.4f} {_LEFT} {size[0] - _RIGHT}"'
        parts = [*parts, f'<path class="cursor" d="M0 0V{max(size[1] - _BOTTOM, 10)}"/>']
    return (
        f'<figure><figcaption>{escape(title)}</figcaption><svg viewBox="0 0 {size[0]} {size[1]}"'
        f' role="img" aria-label="{escape(title)}"{span}>{"".join(parts)}</svg></figure>'
    )


def _across(values: Floats, x: Floats, width: int) -> Floats:
    return _LEFT + (values - x[0]) / max(x[-1] - x[0], 1e-9) * (width - _LEFT - _RIGHT)


def _limits(values: Floats) -> tuple[float, float]:
    """At least 20 units apart, so that noise does not fill a chart."""
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0, 0)
    margin = max(10 - (high - low) / 2, 0.06 * (high - low))
    return float(low - margin), float(high + margin)


def _ticks(low: float, high: float, most: int) -> Floats:
    rough = max(high - low, 1e-3) / (most + 1)
    steps = 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10])
    step = steps[steps >= rough][0]
    return (step * np.arange(np.ceil(low / step), np.floor(high / step + 1e-9) + 1)).round(6)


def _extremes(values: Floats, columns: int) -> np.ndarray:
    """Which points to draw: in a long take, the lowest and the highest of each column."""
    if len(values) <= 2 * columns:
        return np.arange(len(values))
    pieces = np.array_split(np.arange(len(values)), columns)
    return np.unique([[own[values[own].argmin()], own[values[own].argmax()]] for own in pieces])


def _path(x: Floats, y: Floats) -> str:
    """Each run starts with a line of no length, so that a lone point shows as a dot."""
    known = np.isfinite(y)
    starts = known & ~np.append(False, known[:-1])
    return "".join(
        f"M{a:.1f} {b:.1f}h0" if start else f"L{a:.1f} {b:.1f}"
        for a, b, start in zip(x[known], y[known], starts[known], strict=True)
    )
