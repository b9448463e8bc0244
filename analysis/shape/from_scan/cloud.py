"""A cloud of points as a surface: evenly spaced, with normals that face outwards."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from analysis.body.skeleton import unit
from foundation.arrays import Floats, Ints, Longs

_NEIGHBOURS, _FAN = 16, 7
_MOST_READ, _MOST_KEPT = 400_000, 30_000
_VIEWS = 48
# A point whose neighbours are this many times farther off than is usual is a stray reading.
_STRAY = 3.0


@dataclass(frozen=True, eq=False)
class Cloud:
    """In any unit and in random order. Each point has its `neighbours` (N, K), nearest first, and
    stands for one of `areas`.
    """

    points: Floats
    neighbours: Longs
    areas: Floats

    @classmethod
    def of(cls, points: Floats) -> Self | None:
        """None if too few of them are apart."""
        rng = np.random.default_rng(0)
        points = rng.permutation(_evened(points[rng.permutation(len(points))[:_MOST_READ]]))
        if len(points) < 4 * _NEIGHBOURS:
            return None
        reaches = KDTree(points).query(points, [_NEIGHBOURS // 2])[0][:, 0]
        points = points[reaches <= _STRAY * np.median(reaches)]
        gaps, neighbours = KDTree(points).query(points, _NEIGHBOURS + 1)
        reaches = np.minimum(gaps[:, -1], 2 * np.median(gaps[:, -1]))
        return cls(points, neighbours[:, 1:], np.pi * reaches**2 / _NEIGHBOURS)

    @cached_property
    def axes(self) -> Floats:
        """Normals that may face either way."""
        around = self.points[self.neighbours]
        around = around - around.mean(axis=1, keepdims=True)
        return np.linalg.eigh(around.transpose(0, 2, 1) @ around)[1][..., 0]

    @cached_property
    def normals(self) -> Floats:
        """The outside is the side from which a point can be seen. Hidden ones ask neighbours."""
        cell, votes = 2.5 * np.sqrt(np.median(self.areas)), np.zeros(len(self.points))
        for turn in np.linalg.qr(np.random.default_rng(0).normal(size=(_VIEWS // 2, 3, 3)))[0]:
            seen = self.points @ turn / cell
            pixels = cell_numbers(seen * (1, 1, 0))
            for way in (1, -1):
                front = np.full(pixels.max() + 1, -np.inf)
                np.maximum.at(front, pixels, way * seen[:, 2])
                votes += (
                    way * (self.axes @ turn[:, 2]) * np.exp(2 * (way * seen[:, 2] - front[pixels]))
                )
        offsets = unit(self.points[self.neighbours] - self.points[:, None])
        # A neighbour straight across a narrow gap is on another surface.
        beside = np.abs(np.einsum("nki,ni->nk", offsets, self.axes)) < 0.5
        links = beside * np.einsum("nki,ni->nk", self.axes[self.neighbours], self.axes)
        for _ in range(6):
            votes += (links * votes[self.neighbours]).mean(axis=1)
        return self.axes * np.where(votes < 0, -1, 1)[:, None]

    @cached_property
    def faces(self) -> Ints:
        """A fan round each point. They overlap, so they give paths and sections but no volume."""
        near = self.neighbours[:, :_FAN]
        offsets = self.points[near] - self.points[:, None]
        across = np.cross(self.normals, offsets[:, 0])
        along = np.cross(across, self.normals)
        angles = np.arctan2(*np.einsum("nki,ani->ank", offsets, np.array([across, along])))
        ring = np.take_along_axis(near, angles.argsort(axis=1), axis=1)
        middles = np.broadcast_to(np.arange(len(ring))[:, None], ring.shape)
        return np.stack([middles, ring, np.roll(ring, -1, 1)], 2).reshape(-1, 3).astype(np.int32)


def cell_numbers(places: Floats) -> Longs:
    """For each place (N, 3), which of the occupied cells of side 1 it is in."""
    cells = np.floor(places - np.median(places, axis=0)).clip(-1e6, 1e6).astype(np.int64)
    return np.unique(cells @ (1 << 42, 1 << 21, 1), return_inverse=True)[1]


def _evened(points: Floats) -> Floats:
    """The mean of each cell of a grid, which also takes out much of a dense scan's noise."""
    size = np.ptp(np.percentile(points, [2, 98], axis=0), axis=0).max()
    cell = max(size / 600, 1e-12)
    while (cells := cell_numbers(points / cell)).max() >= _MOST_KEPT:
        cell *= max(1.15, np.sqrt(cells.max() / _MOST_KEPT))
    return np.transpose([np.bincount(cells, axis) / np.bincount(cells) for axis in points.T])
