"""A person's landmarks through time in each camera, and the points that they share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from calibration.camera import Camera
from foundation.arrays import Bools, Floats

# A track's points are these on the left, and then on the right.
SHOULDER, ELBOW, WRIST, HIP, KNEE, ANKLE, EAR, TOE, SIDE = range(9)
POINTS = 2 * SIDE
_ARMS, _LEGS = (SHOULDER, ELBOW, WRIST), (HIP, KNEE, ANKLE, TOE)
# A landmark this far from its ray counts half.
ROBUST_M = 0.04


@dataclass(frozen=True, eq=False)
class Track:
    """One camera's `pixels` (T, J, 2) at its own `times_s`, with `weights` (T, J) from 0 to 1.

    `metre_px` (T) is about how long a metre is at the person. `shapes` (T, J, 3) is the network's
    guess of the points round the hips, in the camera's axes. Without a network it is None, and the
    points are only the top, middle and bottom of the silhouette.
    """

    times_s: Floats
    pixels: Floats
    weights: Floats
    metre_px: Floats
    shapes: Floats | None = None

    @cached_property
    def seen(self) -> Bools:
        return self.weights.max(axis=1) > 0

    def at(self, times_s: Floats) -> tuple[Floats, Floats, Floats]:
        """Pixels, weights and the length of a metre at other times. Unseen ones weigh nothing."""
        if self.seen.sum() < 2:
            shape = (len(times_s), self.pixels.shape[1])
            return np.zeros((*shape, 2)), np.zeros(shape), np.ones(len(times_s))
        place = np.interp(times_s, self.times_s, np.arange(len(self.times_s)))
        before, after = np.floor(place + 0.05).astype(int), np.ceil(place - 0.05).astype(int)
        own_s = self.times_s[self.seen]
        within = (times_s > own_s[0] - 0.005) & (times_s < own_s[-1] + 0.005)
        return (
            self._spline(times_s.clip(own_s[0], own_s[-1])),
            np.minimum(self.weights[before], self.weights[after]) * within[:, None],
            np.interp(times_s, own_s, self.metre_px[self.seen]),
        )

    def shapes_at(self, times_s: Floats) -> tuple[Floats, Bools]:
        """`shapes` at other times, and whether the person was seen then."""
        assert self.shapes is not None
        place = np.interp(times_s, self.times_s, np.arange(len(self.times_s)))
        before = place.astype(int)
        after, share = (before + 1).clip(0, len(self.times_s) - 1), place - before
        within = (times_s >= self.times_s[0] - 1e-3) & (times_s <= self.times_s[-1] + 1e-3)
        steps = share[:, None, None] * (self.shapes[after] - self.shapes[before])
        seen = self.seen[before] & (self.seen[after] | (share < 0.05)) & within
        return self.shapes[before] + steps, seen

    def mirrored(self, width: int) -> Self:
        """As it would be if the pictures were flipped."""
        order = _other_side(self.pixels.shape[1])
        pixels = self.pixels[:, order] * (-1, 1) + (width - 1, 0)
        shapes = None if self.shapes is None else self.shapes[:, order] * (-1, 1, 1)
        return replace(self, pixels=pixels, weights=self.weights[:, order], shapes=shapes)

    def sided(self, expected: Floats) -> Self:
        """With left and right exchanged wherever that is nearer to `expected` pixels (T, J, 2).

        The network often mistakes the sides of someone who faces away, or of legs that pass.
        """
        if self.shapes is None:
            return self
        kept_m, swapped_m = (
            np.linalg.norm(pixels - expected, axis=2) / self.metre_px[:, None]
            for pixels in (self.pixels, self.pixels[:, _other_side(POINTS)])
        )
        order = _better_sides(kept_m, swapped_m)
        rows = np.arange(len(order))[:, None]
        return replace(self, pixels=self.pixels[rows, order], weights=self.weights[rows, order])

    @cached_property
    def _spline(self) -> "scipy.interpolate.CubicSpline":
        return scipy.interpolate.CubicSpline(self.times_s[self.seen], self.pixels[self.seen])


def _other_side(count: int) -> np.ndarray:
    return np.roll(np.arange(count), SIDE if count == POINTS else 0)


def _better_sides(kept_m: Floats, swapped_m: Floats) -> np.ndarray:
    """The order (..., J) of the points, from their gaps (..., J) as they are and when exchanged."""
    order = np.broadcast_to(np.arange(POINTS), kept_m.shape).copy()
    for group in (_ARMS, _LEGS, (EAR,)):
        own = np.array([*group, *np.add(group, SIDE)])
        kept, swapped = (
            m[..., own].clip(0, 5 * ROBUST_M).sum(axis=-1) for m in (kept_m, swapped_m)
        )
        order[..., own] = np.where((swapped < 0.7 * kept)[..., None], _other_side(POINTS)[own], own)
    return order


def both(points: Floats, kind: int) -> Floats:
    """The middle of the left and the right one of a kind, in points (..., J, N)."""
    return (points[..., kind, :] + points[..., kind + SIDE, :]) / 2


@dataclass(frozen=True, eq=False)
class Rays:
    """Unit `directions` (V, T, J, 3) from `origins` (V, 3), with `weights` (V, T, J).

    `reaches_m` (V, T) is how far away the person's apparent size puts them.
    """

    origins: Floats
    directions: Floats
    weights: Floats
    reaches_m: Floats

    @classmethod
    def of(
        cls, cameras: Sequence[Camera], tracks: Sequence[Track], offsets_s: Floats, times_s: Floats
    ) -> Self:
        """`offsets_s` (V) is added to each track's own times."""
        rows = []
        for camera, track, offset_s in zip(cameras, tracks, offsets_s, strict=True):
            pixels, weights, metre_px = track.at(times_s - offset_s)
            ways = camera.rays(pixels.clip(0, camera.size).reshape(-1, 2))
            ways = np.nan_to_num(ways / np.linalg.norm(ways, axis=1, keepdims=True))
            rows.append((ways.reshape(*weights.shape, 3), weights, camera.matrix[0, 0] / metre_px))
        directions, weights, reaches_m = map(np.array, zip(*rows, strict=True))
        return cls(np.array([c.position for c in cameras]), directions, weights, reaches_m)

    def gaps_m(self, points: Floats) -> Floats:
        """(V, T, J): how far each ray misses its point, at the person's distance."""
        ways = points - self.origins[:, None, None]
        ways /= np.linalg.norm(ways, axis=-1, keepdims=True).clip(1e-9)
        return np.linalg.norm(ways - self.directions, axis=-1) * self.reaches_m[..., None]

    def sided(self) -> Self:
        """With left and right in each view as most views have them."""
        if self.weights.shape[2] != POINTS:
            return self
        points, swapped = self.triangulate(), self.directions[:, :, _other_side(POINTS)]
        order = _better_sides(self.gaps_m(points), replace(self, directions=swapped).gaps_m(points))
        directions = np.take_along_axis(self.directions, order[..., None], axis=2)
        return replace(
            self, directions=directions, weights=np.take_along_axis(self.weights, order, 2)
        )

    def triangulate(self, without: int | None = None) -> Floats:
        """The points (T, J, 3) on which most rays agree. One ray alone gives a rough one."""
        trust = self.weights * (np.arange(len(self.origins)) != without)[:, None, None]
        across = np.eye(3) - self.directions[..., None] * self.directions[..., None, :]
        # A slight pull to the apparent distance settles the depth between opposite cameras.
        across += 1e-3 * np.eye(3)
        ends = self.origins[:, None, None] + self.directions * self.reaches_m[..., None, None]
        targets, weights = np.einsum("vtjab,vtjb->vtja", across, ends), trust
        for scale_m in (0.3, 0.1, ROBUST_M):
            normal = np.einsum("vtj,vtjab->tjab", weights, across) + 1e-12 * np.eye(3)
            points = np.linalg.solve(
                normal, np.einsum("vtj,vtja->tja", weights, targets)[..., None]
            )
            weights = trust / (1 + (self.gaps_m(points[..., 0]) / scale_m) ** 2)
        return points[..., 0]

    def misfits_m(self, points: Floats | None = None) -> Floats:
        """(V): each view's typical gap, by Cauchy's loss, over the points that it shares."""
        shared = self.weights * ((self.weights > 0).sum(axis=0) > 1)
        gaps_m = self.gaps_m(self.triangulate() if points is None else points)
        losses = (shared * np.log1p((gaps_m / ROBUST_M) ** 2)).sum(axis=(1, 2))
        return ROBUST_M * np.sqrt(np.expm1(losses / shared.sum(axis=(1, 2)).clip(1e-9)))


def with_sides_agreed(
    cameras: Sequence[Camera], tracks: Sequence[Track], offsets_s: Floats
) -> list[Track]:
    """Each track with left and right as the other views have them."""
    agreed = list(tracks)
    for view, camera in enumerate(cameras):
        if (track := agreed[view]).shapes is not None:
            rays = Rays.of(cameras, agreed, offsets_s, track.times_s + offsets_s[view])
            points = rays.triangulate(view if len(cameras) > 3 else None)
            expected = camera.project(points.reshape(-1, 3))[:, :2].reshape(track.pixels.shape)
            agreed[view] = track.sided(expected)
    return agreed
