"""A scanner's mesh or points, made ready to be fitted: in metres, facing outwards, and sampled."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from analysis.body.builds import volume_m3
from analysis.body.skeleton import unit
from analysis.shape.from_scan.cloud import Cloud
from analysis.shape.from_scan.ground import Plane, above, find_planes, in_largest_piece
from foundation.arrays import Floats, Ints
from foundation.units import METRES_PER

_SAMPLES, FEWEST_POINTS = 40_000, 3000
_FOOT_HEIGHT_M = 0.08
_MOST_VERTICES, _COARSEST_M = 40_000, 0.008
# A dressed person's height is about this times the root of their surface's area.
_HEIGHT_PER_ROOT_AREA = 1.24


def person_in(vertices: Floats, faces: Ints, unit_name: str | None) -> tuple["Scan | None", str]:
    """The scan without what the person stands on, and its unit: by default the one in which it is
    nearest to an adult's size. With no faces, the vertices are a cloud of points.
    """
    if len(faces):
        faces, planes = _person_s_faces(vertices, faces)
        cloud, area = None, _areas(vertices, faces).sum()
    else:
        cloud, planes = _person_s_points(vertices)
        area = cloud.areas.sum() if cloud else 0.0
    height = _HEIGHT_PER_ROOT_AREA * np.sqrt(area)
    name = unit_name or min(
        METRES_PER, key=lambda n: abs(np.log(METRES_PER[n] * height / 1.6 + 1e-12))
    )
    metres = METRES_PER[name]
    scan = Scan.of_cloud(cloud, metres) if cloud else Scan.of(metres * vertices, faces)
    for plane in planes:
        scan = scan and scan.standing_on(metres * plane.point, plane.up)
    return scan, name


def _person_s_faces(vertices: Floats, faces: Ints) -> tuple[Ints, list[Plane]]:
    if not (area := _areas(vertices, faces).sum()):
        return faces, []
    points, normals = _sampled(vertices, faces)
    areas = np.full(len(points), area / len(points))
    if not (planes := find_planes(points, normals, areas)):
        return faces, []
    middles, kept = vertices[faces].mean(axis=1), above(points, planes)
    if not kept.any():
        return faces[:0], []
    own = above(middles, planes) & in_largest_piece(middles, points[kept], areas[kept])
    return faces[own], planes


def _person_s_points(points: Floats) -> tuple[Cloud | None, list[Plane]]:
    if (cloud := Cloud.of(points)) is None:
        return None, []
    planes = find_planes(cloud.points, cloud.axes, cloud.areas)
    if not (kept := above(cloud.points, planes)).any():
        return None, []
    points = points[above(points, planes)]
    own = in_largest_piece(points, cloud.points[kept], cloud.areas[kept])
    return Cloud.of(points[own]) if planes or not own.all() else cloud, planes


@dataclass(frozen=True, eq=False)
class Scan:
    """`points` and their `normals` cover the surface evenly, and so does any first part of them."""

    vertices: Floats
    faces: Ints
    points: Floats
    normals: Floats
    area_m2: float

    @classmethod
    def of(cls, vertices: Floats, faces: Ints) -> Self | None:
        """From metres. None if nothing of that size could be a person."""
        if not _person_sized(vertices[faces.ravel()], _areas(vertices, faces).sum()):
            return None
        if volume_m3(vertices - vertices.mean(axis=0), faces) < 0:
            faces = faces[:, ::-1]
        area, (points, normals) = _areas(vertices, faces).sum(), _sampled(vertices, faces)
        vertices, faces = _welded(vertices, faces, 1e-5)
        if len(vertices) > _MOST_VERTICES:
            vertices, faces = _welded(vertices, faces, _COARSEST_M)
        return cls(vertices, faces, points, normals, float(area))

    @classmethod
    def of_cloud(cls, cloud: Cloud, metres_per_unit: float) -> Self | None:
        points, area = metres_per_unit * cloud.points, metres_per_unit**2 * cloud.areas.sum()
        if len(points) < FEWEST_POINTS or not _person_sized(points, area):
            return None
        return cls(points, cloud.faces, points, cloud.normals, float(area))

    def standing_on(self, point: Floats, up: Floats) -> Self:
        """A scanner cannot see the soles, but they are on this plane, under the feet's tops."""
        heights = (self.points - point) @ up
        tops = np.flatnonzero((heights < _FOOT_HEIGHT_M) & (self.normals @ up > 0.5))
        if not len(tops) or heights.min() > _FOOT_HEIGHT_M / 3:
            return self
        soles = self.points[tops] - heights[tops, None] * up
        return replace(
            self,
            points=np.insert(self.points, tops, soles, axis=0),
            normals=np.insert(self.normals, tops, -up, axis=0),
        )

    @property
    def rough_height_m(self) -> float:
        return float(_HEIGHT_PER_ROOT_AREA * np.sqrt(self.area_m2))

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.points, balanced_tree=False, compact_nodes=False)

    @cached_property
    def sparse_tree(self) -> KDTree:
        """Of the first tenth: far quicker for points that are far from the surface."""
        return KDTree(self.points[: _SAMPLES // 10])


def _person_sized(points: Floats, area_m2: float) -> bool:
    return bool(0.4 < area_m2 < 12 and np.ptp(points, axis=0).max() < 6)


def _sampled(vertices: Floats, faces: Ints) -> tuple[Floats, Floats]:
    """Points spread evenly at random, with their normals."""
    areas, rng = _areas(vertices, faces), np.random.default_rng(0)
    corners = vertices[faces[rng.choice(len(faces), _SAMPLES, p=areas / areas.sum())]]
    points = np.einsum("nc,nci->ni", rng.dirichlet(np.ones(3), _SAMPLES), corners)
    return points, unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))


def _areas(vertices: Floats, faces: Ints) -> Floats:
    a, b, c = vertices[faces.T]
    return np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2


def _welded(vertices: Floats, faces: Ints, cell_m: float) -> tuple[Floats, Ints]:
    """The vertices of each cell as one, without those that no triangle uses."""
    cells = ((vertices - vertices.min(axis=0)) / cell_m).round().astype(np.int64)
    merged, corners = np.unique((cells @ (1 << 42, 1 << 21, 1))[faces], return_inverse=True)
    counts = np.bincount(corners.ravel())
    sums = [np.bincount(corners.ravel(), axis[faces].ravel(), len(merged)) for axis in vertices.T]
    whole = (corners != np.roll(corners, 1, axis=1)).all(axis=1)
    return np.ascontiguousarray(np.transpose(sums) / counts[:, None]), corners[whole].astype(
        np.int32
    )
