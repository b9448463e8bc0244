"""Measuring and splitting curves, each an array of points (N, 3).

See Tanaka et al., section 2.4 (docs/references.md).
"""

import numpy as np
from numpy.typing import ArrayLike

from foundation.arrays import Floats


def arc_lengths(curve: Floats) -> Floats:
    """The distance along the curve to each of its points."""
    steps = curve[1:] - curve[:-1]
    return np.concatenate([[0.0], np.sqrt(np.einsum("ij,ij->i", steps, steps)).cumsum()])


def points_along(curve: Floats, distances: ArrayLike) -> Floats:
    """The points at distances along the curve, held to its ends."""
    along, wanted = arc_lengths(curve), np.asarray(distances, float)
    return np.array([np.interp(wanted, along, axis) for axis in curve.T]).T


def off_chord(points: Floats, start: Floats, end: Floats) -> Floats:
    """Each point's distance from the straight piece between `start` and `end`."""
    chord, offsets = end - start, points - start
    shares = (offsets @ chord / (chord @ chord + 1e-12)).clip(0, 1)
    return np.linalg.norm(offsets - shares[:, None] * chord, axis=1)


def polyline(curve: Floats, pieces: int) -> Floats:
    """The corners of `pieces` straight pieces, splitting each time at the farthest point."""
    corners = [0, len(curve) - 1]
    gaps = off_chord(curve, curve[0], curve[-1])
    while len(corners) <= min(pieces, len(curve) - 1):
        gaps[corners] = -1
        split = int(gaps.argmax())
        corners = sorted([*corners, split])
        at = corners.index(split)
        for first, last in (corners[at - 1 : at + 1], corners[at : at + 2]):
            gaps[first:last] = off_chord(curve[first:last], curve[first], curve[last])
    return curve[corners]
