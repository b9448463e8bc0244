"""Telling a person from the floor, turntable and walls that were scanned with them.

The scan's unit is not known yet, so every length is a share of the height above the plane.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from analysis.shape.from_scan.cloud import cell_numbers
from foundation.arrays import Bools, Floats

_MOST_PLANES, _TRIED, _JUDGED_ON = 8, 200, 6000
# A plane's half thickness, and how far beyond it a platform may go.
_THICKNESS, _DEEPEST = 0.004, 0.3
# Its area, as a share of all that is above it. A turntable of 40 cm has 6% of an adult's.
_LEAST_AREA = 0.04
_PARALLEL = np.cos(np.radians(20))
_TOUCHING = 0.02


@dataclass(frozen=True, eq=False)
class Plane:
    """The person is on the side that `up` points to. It is rough by `thickness` either way."""

    point: Floats
    up: Floats
    thickness: float

    def heights(self, points: Floats) -> Floats:
        return (points - self.point) @ self.up


def find_planes(points: Floats, axes: Floats, areas: Floats) -> list[Plane]:
    """The flat things that bound a surface, from points in random order with their normals."""
    planes: list[Plane] = []
    while len(planes) < _MOST_PLANES and len(points) > _TRIED:
        if (plane := _largest_plane(*(a[:_JUDGED_ON] for a in (points, axes, areas)))) is None:
            break
        planes.append(plane)
        kept = above(points, [plane])
        points, axes, areas = points[kept], axes[kept], areas[kept]
    return planes


def above(points: Floats, planes: list[Plane]) -> Bools:
    kept = np.ones(len(points), bool)
    for plane in planes:
        kept &= plane.heights(points) > plane.thickness
    return kept


def in_largest_piece(places: Floats, points: Floats, areas: Floats) -> Bools:
    """Which `places` belong to the largest of the things that these points lie on."""
    size = np.ptp(np.percentile(points, [2, 98], axis=0), axis=0).max()
    cell = max(_TOUCHING * min(size, 1.3 * np.sqrt(areas.sum())), 1.5 * np.sqrt(np.median(areas)))
    _, first, cells = np.unique(cell_numbers(points / cell), return_index=True, return_inverse=True)
    tree = KDTree(points[first])
    pairs = tree.query_pairs(2 * cell, output_type="ndarray")
    links = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), (tree.n, tree.n))
    pieces = connected_components(links, directed=False)[1]
    largest = np.append(pieces == np.bincount(pieces[cells], areas).argmax(), False)
    return largest[tree.query(places, distance_upper_bound=2 * cell)[1]]


def _largest_plane(points: Floats, axes: Floats, areas: Floats) -> Plane | None:
    """Each of some points proposes its own tangent plane."""
    heights = axes[:_TRIED] @ points.T - (axes * points).sum(axis=1)[:_TRIED, None]
    reaches = np.percentile(np.abs(heights), 99.5, axis=1, keepdims=True)
    flat = (np.abs(heights) < 2 * _THICKNESS * reaches) & (
        np.abs(axes[:_TRIED] @ axes.T) > _PARALLEL
    )
    for number in np.argsort(-(flat @ areas))[:12]:
        if plane := _settled(points, axes, areas, flat[number]):
            return plane
    return None


def _settled(points: Floats, axes: Floats, areas: Floats, flat: Bools) -> Plane | None:
    """The plane through the flat points, if it is large and nearly all else is on one side."""
    for _ in range(5):
        if flat.sum() < 20:
            return None
        middle = points[flat].mean(axis=0)
        up = np.linalg.eigh(np.cov(points[flat].T))[1][:, 0]
        low, high = np.percentile((points - middle) @ up, [0.5, 99.5])
        up, height, depth = (up, high, -low) if high > -low else (-up, -low, high)
        heights = (points - middle) @ up
        flat = (np.abs(heights) < 1.5 * _THICKNESS * height) & (np.abs(axes @ up) > _PARALLEL)
    if not flat.any() or depth > _DEEPEST * height:
        return None
    thickness = max(_THICKNESS * height, 3 * heights[flat].std())
    large = areas[flat].sum() > _LEAST_AREA * areas[heights > thickness].sum()
    return Plane(middle, up, float(thickness)) if large else None
