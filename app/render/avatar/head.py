"""The neck, the head, its hair and a simple face. Every avatar has the same face."""

from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from analysis.body.skeleton import unit
from app.render.avatar.build import Build
from app.render.avatar.lofting import Paint, Solid, curve, ellipsoid, joined, loft, tube
from foundation.arrays import Floats

# Half the width, the depth and the height of an adult's head. It is a little larger than life.
_RADII = np.array([0.102, 0.108, 0.123])
_ADULT_DEPTH_M = 0.222
# The hairline's elevation at azimuths from the nose round to the nape, in degrees.
_HAIRLINE = {0: 36, 40: 33, 62: 16, 72: -6, 80: -6, 86: 6, 100: 5, 114: -22, 140: -38, 180: -42}
# Locks that sweep from a parting over the forehead: three places on the head, and a width.
_LOCKS = (
    ((38, 58), (0, 52), (-8, 23), 0.024),
    ((36, 62), (-22, 58), (-34, 19), 0.029),
    ((30, 70), (-52, 62), (-60, 10), 0.031),
    ((40, 58), (58, 46), (64, 12), 0.024),
    ((44, 54), (28, 44), (20, 27), 0.017),
    ((60, 72), (-100, 74), (-92, 24), 0.034),
    ((50, 64), (92, 54), (96, 20), 0.028),
)


def head_solids(build: Build, long_hair: bool) -> list[Solid]:
    low, high = build.head
    size = (high[1] - low[1]) / _ADULT_DEPTH_M
    centre = np.array([0, 0.46 * low[1] + 0.54 * high[1], high[2] - 0.126 * size])
    head, radius, base = _head(long_hair), build.neck_radius, build.joint("neck")
    path = np.linspace(
        base - (0, 0.006, 0.03 * build.scale), build.joint("head") - (0, -0.01, 0), 5
    )
    shade = np.interp(np.arange(9), (3, 5), (1, 0.8))
    neck = loft(tube(path, radius, (1, 0, 0), sides=16), "neck", Paint.SKIN, shade)
    stops = {"chest": path[1, 2], "neck": path[2, 2], "head": path[4, 2]}
    return [neck.blended(2, stops), replace(head, vertices=centre + size * head.vertices)]


@cache
def _head(long_hair: bool) -> Solid:
    """An adult's, round the origin."""
    half = joined([*_eye(), _brow(), *(_tresses() if long_hair else [_ear()])])
    return joined([_skull(), _nose(), _mouth(), half, half.mirrored(), *_hair()])


def _on_head(azimuth: ArrayLike, elevation: ArrayLike, lift: ArrayLike = 0.0) -> Floats:
    """Points (..., 3) at degrees from the nose, to the left and up, and metres off the skin."""
    around, up = np.broadcast_arrays(np.radians(azimuth), np.radians(elevation))
    way = np.stack([np.sin(around) * np.cos(up), -np.cos(around) * np.cos(up), np.sin(up)], -1)
    points, below = way * _RADII, np.minimum(way[..., 2], 0)
    # The jaw narrows a little, and the chin comes forward.
    points[..., 0] *= 1 - 0.1 * below**2
    points[..., 1] -= 0.03 * below**2
    return points + np.asarray(lift)[..., None] * way


def _skull() -> Solid:
    around, up = np.linspace(-180, 180, 32, endpoint=False), np.linspace(-81, 63, 17)
    skull = loft(_on_head(around, up[:, None]), "head", Paint.SKIN)
    beside = np.abs(skull.vertices[:, :1]) * (1, 0, 0) + skull.vertices * (0, 1, 1)
    blush = np.exp(-((np.linalg.norm(beside - _on_head(36, -19), axis=1) / 0.022) ** 2))
    return replace(skull, tint=1 + np.outer(blush, (0.04, -0.1, -0.06)))


def _stuck_on(azimuth: float, elevation: float, lift: float, radii: ArrayLike) -> Floats:
    """An ellipsoid whose second axis points out of the head."""
    centre = _on_head(azimuth, elevation, lift)
    inward = -unit(centre / _RADII**2)
    side = unit(np.cross(inward, (0, 0, 1)))
    rings = ellipsoid((0, 0, 0), np.take(radii, [0, 2, 1]), 12)
    return centre + rings @ np.array([side, np.cross(side, inward), inward])


def _eye() -> list[Solid]:
    return [
        loft(_stuck_on(22, -2, -0.001, (0.0155, 0.004, 0.0175)), "head", Paint.WHITE),
        loft(_stuck_on(21, -2.4, 0.0005, (0.0112, 0.0045, 0.0138)), "head", Paint.DARK),
        loft(_stuck_on(23, 0.4, 0.004, (0.0034, 0.0015, 0.0034)), "head", Paint.WHITE),
    ]


def _line(controls: ArrayLike, radii: ArrayLike, paint: Paint, flatness: float = 0.6) -> Solid:
    path = _on_head(*curve(controls, 7).T)
    return loft(tube(path, curve(np.c_[radii], 7)[:, 0], path, flatness, 6), "head", paint)


def _brow() -> Solid:
    return _line([(13, 13), (23, 17.5), (33, 12)], (0.003, 0.004, 0.002), Paint.HAIR)


def _mouth() -> Solid:
    return _line([(-19, -24), (0, -37), (19, -24)], (0.0018, 0.006, 0.0018), Paint.LIPS, 0.45)


def _nose() -> Solid:
    return loft(_stuck_on(0, -13, -0.001, (0.0125, 0.013, 0.0115)), "head", Paint.SKIN, 0.96)


def _ear() -> Solid:
    return loft(_stuck_on(93, -7, 0.001, (0.012, 0.016, 0.023)), "head", Paint.SKIN, 0.95)


def _hair() -> list[Solid]:
    around = np.linspace(-180, 180, 60, endpoint=False)
    edge = np.interp(np.abs(around), list(_HAIRLINE), list(_HAIRLINE.values()))
    shares = np.array([0.08, 0.2, 0.34, 0.48, 0.62, 0.75, 0.87, 0.95, 0.99, 1])[:, None]
    lift = np.array([0.012, 0.013, 0.015, 0.016, 0.016, 0.015, 0.013, 0.01, 0.005, -0.003])[:, None]
    shade = np.interp(shares[:, 0], (0.4, 1), (1.05, 0.85))
    solids = [loft(_on_head(around, 90 + shares * (edge - 90), lift), "head", Paint.HAIR, shade)]
    for *places, width in _LOCKS:
        ways = unit(curve([_on_head(*place) / _RADII for place in places], 8))
        azimuth, elevation = np.degrees(
            [np.arctan2(ways[:, 0], -ways[:, 1]), np.arcsin(ways[:, 2])]
        )
        path = _on_head(azimuth, elevation, curve([[0.008], [0.022], [0.004]], 8)[:, 0])
        widths = width * curve([[0.5], [1.4], [1.1], [0.08]], 8)[:, 0]
        solids.append(loft(tube(path, widths, path, 0.42), "head", Paint.HAIR, 1.05))
    return solids


def _tresses() -> list[Solid]:
    """The left half of hair that hangs to the shoulders."""
    solids, widths = [], 0.04 * curve([[0.6], [1.2], [1.3], [0.3]], 9)[:, 0]
    for azimuth in (80, 102, 124, 146, 168):
        crown, brim = _on_head(azimuth, 56, 0.004), _on_head(azimuth, 16, 0.034)
        path = curve([crown, brim, brim * (0.92, 0.92, -2.4), brim * (0.76, 0.8, -3.9)], 9)
        solids.append(loft(tube(path, widths, brim * (1, 1, 0), 0.45), "head", Paint.HAIR, 1.02))
    return solids
