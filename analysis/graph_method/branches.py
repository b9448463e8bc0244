"""The thinned hull as a graph of branches, without whiskers.

See Tanaka et al., section 2.3.1 (docs/references.md).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.graph_method.curves import arc_lengths
from analysis.graph_method.pruning import limb_paths
from analysis.hull import Hull
from foundation.arrays import Floats, Ints
from kernels.graph_method.thinning import thin
from kernels.hull.voxels import close, filled_places, nearest_owners, neighbour_table

_ADULT_HULL_M3 = 0.09


@dataclass(frozen=True, eq=False)
class Branch:
    """A curve (N, 3) between two numbered ends, with the hull's radius along it."""

    ends: tuple[int, int]
    points: Floats
    radii: Floats
    length_m: float
    volume_m3: float


@dataclass(frozen=True, eq=False)
class CurveSkeleton:
    """The branches of a hull, and for each of `hull.places` the branch that it belongs to."""

    hull: Hull
    branches: tuple[Branch, ...]
    owners: Ints

    @cached_property
    def degrees(self) -> dict[int, int]:
        """How many branches meet at each end: 1 at a tip."""
        ends = [end for branch in self.branches for end in branch.ends]
        return {end: ends.count(end) for end in ends}


def skeletonise(hull: Hull) -> CurveSkeleton:
    solid = close(hull.grid)
    line, squared_depths = thin(solid)
    places = filled_places(line)
    points = hull.centres(places)
    radii = np.sqrt(squared_depths.ravel()[places]) * hull.voxel_m
    scale = min((hull.volume_m3 / _ADULT_HULL_M3) ** (1 / 3), 1.1)
    paths = limb_paths(neighbour_table(line, places), radii / scale, hull.voxel_m / scale)
    # Matching prunes best when it decides the long branches first.
    paths.sort(key=len, reverse=True)
    seeds = places[np.concatenate(paths)]
    labels = np.repeat(np.arange(1, len(paths) + 1, dtype=np.int32), [len(p) for p in paths])
    owners = np.maximum(nearest_owners(solid, seeds, labels).ravel()[hull.places] - 1, 0)
    volumes = np.bincount(owners, minlength=len(paths)) * hull.voxel_m**3
    branches = []
    for path, volume in zip(paths, volumes, strict=True):
        curve = _smoothed(points[path])
        length = max(float(arc_lengths(curve)[-1]), hull.voxel_m)
        branches.append(Branch((path[0], path[-1]), curve, radii[path], length, float(volume)))
    return CurveSkeleton(hull, tuple(branches), owners)


def _smoothed(curve: Floats) -> Floats:
    """Without the staircase of the voxels, which would add a tenth to the length."""
    for _ in range(2):
        curve[1:-1] = (curve[:-2] + curve[1:-1] + curve[2:]) / 3
    return curve
