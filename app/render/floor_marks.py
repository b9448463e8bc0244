"""Flat marks on the floor: where to stand, which way to go, and footprints."""

import numpy as np

from analysis.body.outfit import Colour
from analysis.body.skeleton import unit
from app.render.avatar.lofting import circle
from app.render.surfaces import Surface
from foundation.arrays import Floats

_GUIDE = (255, 176, 40)
_CHEVRON = np.array([[(0, -0.2), (0.13, 0), (0, 0.2)], [(0.09, -0.2), (0.22, 0), (0.09, 0.2)]])


def footprint(centre: Floats, ahead: Floats, length_m: float, colour: Colour) -> Surface:
    """Pointing along the unit vector `ahead` (x, y)."""
    along, across = circle(18)[[*range(18), 0]].T
    outline = length_m * np.column_stack([0.5 * along, 0.16 * across * (1 + 0.25 * along)])
    return _strip(centre[:2] + _turned(np.array([0 * outline, outline]), ahead), colour)


def standing_place(centre: Floats, ahead: Floats, time_s: float) -> list[Surface]:
    """A ring with two footprints in it, and a ripple that runs inwards."""
    rim, ripple = circle(64)[[*range(64), 0]], 1 - time_s / 1.6 % 1
    radii = (0.4, 0.47), (0.47 + 0.3 * ripple, 0.47 + 0.3 * ripple + 0.03 * (1 - ripple))
    feet = centre + _turned(np.array([(0, -0.11), (0, 0.11)]), ahead)
    return [
        *(_strip(centre + np.multiply.outer(pair, rim), _GUIDE) for pair in radii),
        *(footprint(foot, ahead, 0.42, _GUIDE) for foot in feet),
    ]


def arrows(start: Floats, end: Floats, time_s: float) -> list[Surface]:
    """Chevrons that run from one point (x, y) to the ring round another."""
    ahead, distance_m = unit(end - start), float(np.linalg.norm(end - start))
    places = np.arange(0.3 * (2 * time_s % 1), distance_m - 0.7, 0.3)
    return [_strip(start + at * ahead + _turned(_CHEVRON, ahead), _GUIDE) for at in places]


def _turned(points: Floats, ahead: Floats) -> Floats:
    return points @ np.array([ahead, (-ahead[1], ahead[0])])


def _strip(edges: Floats, colour: Colour) -> Surface:
    """The band between two lines (2, N, 2), whichever way round they run."""
    one, other = np.arange(edges[..., 0].size, dtype=np.int32).reshape(2, -1)
    quads = np.column_stack([one[:-1], other[:-1], other[1:], one[1:]])
    faces = quads[:, [0, 1, 2, 0, 2, 3, 2, 1, 0, 3, 2, 0]].reshape(-1, 3)
    return Surface.of(np.insert(edges.reshape(-1, 2), 2, 0, axis=1), faces, colour)
