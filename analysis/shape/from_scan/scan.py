"""A stranger's mesh, made ready to be fitted: in metres, welded, facing outwards, and sampled."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from analysis.body.builds import volume_m3
from analysis.body.skeleton import unit
from foundation.arrays import Floats, Ints
from foundation.units import METRES_PER

_SAMPLES = 40_000
_MOST_VERTICES, _COARSEST_M = 40_000, 0.008
# A dressed person's height is about this times the root of their surface's area.
_HEIGHT_PER_ROOT_AREA = 1.24


def likeliest_unit(vertices: Floats, faces: Ints) -> str:
    """The one in which the mesh is nearest to an adult's size."""
    height = _HEIGHT_PER_ROOT_AREA * np.sqrt(_areas(vertices, faces).sum())
    return min(METRES_PER, key=lambda name: abs(np.log(METRES_PER[name] * height / 1.6 + 1e-12)))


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
        if not (
            0.4 < _areas(vertices, faces).sum() < 12
            and np.ptp(vertices[faces], axis=(0, 1)).max() < 6
        ):
            return None
        if volume_m3(vertices - vertices.mean(axis=0), faces) < 0:
            faces = faces[:, ::-1]
        areas, rng = _areas(vertices, faces), np.random.default_rng(0)
        corners = vertices[faces[rng.choice(len(faces), _SAMPLES, p=areas / areas.sum())]]
        points = np.einsum("nc,nci->ni", rng.dirichlet(np.ones(3), _SAMPLES), corners)
        normals = unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
        vertices, faces = _welded(vertices, faces, 1e-5)
        if len(vertices) > _MOST_VERTICES:
            vertices, faces = _welded(vertices, faces, _COARSEST_M)
        return cls(vertices, faces, points, normals, float(areas.sum()))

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
