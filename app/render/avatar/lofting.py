"""Closed, rounded solids made by joining rings of points. The avatar is built from nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from analysis.body.skeleton import BONE, BONES, MIRRORED_BONES, unit
from foundation.arrays import Floats, Ints, Longs


class Paint(IntEnum):
    TOP = 0
    SLEEVES = 1
    TROUSERS = 2
    SHOES = 3
    HAIR = 4
    SKIN = 5
    WHITE = 6
    DARK = 7
    LIPS = 8


@dataclass(frozen=True, eq=False)
class Solid:
    """`weights` (N, bones) move its vertices. A vertex's colour is its `paint` times its `tint`."""

    vertices: Floats
    faces: Ints
    weights: Floats
    paint: Longs
    tint: Floats

    def mirrored(self) -> "Solid":
        """The same on the other side of the body."""
        return replace(
            self,
            vertices=self.vertices * (-1, 1, 1),
            faces=self.faces[:, ::-1],
            weights=self.weights[:, MIRRORED_BONES],
        )

    def blended(self, axis: int, stops: dict[str, float]) -> "Solid":
        """Moved by bones in turn along an axis. Each has all the weight at its stop."""
        weights = np.zeros_like(self.weights)
        for bone, own in zip(stops, np.eye(len(stops)), strict=True):
            weights[:, BONE[bone]] = np.interp(self.vertices[:, axis], list(stops.values()), own)
        return replace(self, weights=weights)

    def sharing(self, bone: str, shares: Floats) -> "Solid":
        """With these shares (N) of each vertex's weight handed to a bone."""
        weights = self.weights * (1 - shares[:, None])
        weights[:, BONE[bone]] += shares
        return replace(self, weights=weights)


def loft(rings: Floats, bone: str, paint: ArrayLike, tint: ArrayLike = 1.0) -> Solid:
    """Join rings (R, S, 3) and close both ends. `paint` and `tint` may be given for each ring."""
    count, sides, _ = rings.shape
    vertices = np.vstack([rings.reshape(-1, 3), rings[0].mean(axis=0), rings[-1].mean(axis=0)])
    faces = _faces(count, sides)
    a, b, c = (vertices - vertices[-1])[faces.T]
    inside_out = (np.cross(a, b) * c).sum() < 0
    ring = np.append(np.arange(count).repeat(sides), (0, count - 1))
    weights = np.zeros((len(vertices), len(BONES)))
    weights[:, BONE[bone]] = 1
    return Solid(
        vertices,
        faces[:, ::-1] if inside_out else faces,
        weights,
        np.broadcast_to(paint, count)[ring],
        np.broadcast_to(tint, count)[ring, None] * np.ones(3),
    )


def joined(solids: Sequence[Solid]) -> Solid:
    starts = np.cumsum([0, *(len(solid.vertices) for solid in solids)]).tolist()
    return Solid(
        np.vstack([solid.vertices for solid in solids]),
        np.vstack([solid.faces + start for solid, start in zip(solids, starts, strict=False)]),
        np.vstack([solid.weights for solid in solids]),
        np.concatenate([solid.paint for solid in solids]),
        np.vstack([solid.tint for solid in solids]),
    )


def circle(sides: int, squareness: float = 0.0) -> Floats:
    """Points (sides, 2) round a unit circle, which swells towards a square from 0 to 1."""
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    points, power = np.column_stack([np.cos(angles), np.sin(angles)]), 2 / (1 - squareness)
    return points / ((np.abs(points) ** power).sum(axis=1, keepdims=True)) ** (1 / power)


def upright_rings(rows: ArrayLike, sides: int, squareness: float = 0.0) -> Floats:
    """Level rings from rows of centre x, y and z, half width and half depth."""
    table, rim = np.asarray(rows, float), circle(sides, squareness)
    return table[:, None, :3] + np.pad(table[:, None, 3:] * rim, ((0, 0), (0, 0), (0, 1)))


def dome(steps: int = 4) -> Floats:
    """A unit half sphere from near its pole to its equator, as rows of height and radius."""
    angles = np.linspace(0, np.pi / 2, steps + 1)[1:]
    return np.column_stack([np.cos(angles), np.sin(angles)])


def ellipsoid(centre: ArrayLike, radii: ArrayLike, sides: int = 10) -> Floats:
    half = dome(max(sides // 4, 2))
    height, radius = np.vstack([half, half[-2::-1] * (-1, 1)]).T
    rows = np.column_stack([0 * height, 0 * height, height, radius, radius])
    return upright_rings(rows, sides) * np.asarray(radii) + np.asarray(centre)


def tube(
    path: Floats, radii: ArrayLike, normals: ArrayLike, flatness: float = 1.0, sides: int = 8
) -> Floats:
    """Rings along a path (N, 3), with round ends. It is `flatness` as thick along `normals`."""
    ahead, widths = unit(np.gradient(path, axis=0)), np.broadcast_to(radii, len(path))
    side = unit(np.cross(ahead, np.broadcast_to(normals, path.shape)))
    cap = dome(3)[:-1]
    order = np.pad(np.arange(len(path)), len(cap), mode="edge")
    beyond = np.concatenate([-cap[:, 0], np.zeros(len(path)), cap[::-1, 0]]) * widths[order]
    sizes = np.concatenate([cap[:, 1], np.ones(len(path)), cap[::-1, 1]]) * widths[order]
    axes = np.stack([side, flatness * np.cross(side, ahead)], axis=1)[order]
    centres = path[order] + beyond[:, None] * ahead[order]
    return centres[:, None] + sizes[:, None, None] * (circle(sides) @ axes)


def curve(controls: ArrayLike, count: int) -> Floats:
    """Points along the Bézier curve of control points (N, any)."""
    share = np.linspace(0, 1, count)[:, None, None]
    points = np.broadcast_to(controls, (count, *np.shape(controls))).astype(float)
    while points.shape[1] > 1:
        points = (1 - share) * points[:, :-1] + share * points[:, 1:]
    return points[:, 0]


@cache
def _faces(count: int, sides: int) -> Ints:
    here = np.arange(count * sides).reshape(count, sides)
    beside, poles = np.roll(here, -1, axis=1), np.full((2, sides), [[here.size], [here.size + 1]])
    strips = [
        (here[:-1], beside[:-1], beside[1:]),
        (here[:-1], beside[1:], here[1:]),
        (poles[0], beside[0], here[0]),
        (poles[1], here[-1], beside[-1]),
    ]
    return np.vstack([np.stack(strip, axis=-1).reshape(-1, 3) for strip in strips]).astype(np.int32)
