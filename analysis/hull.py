"""The visual hull: the solid that all silhouettes agree on.

See Tanaka et al., section 2.1 (docs/references.md).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np

from calibration.rig import Rig
from capture.picture import Silhouette
from foundation.arrays import Bytes, Floats, Ints, Longs
from kernels.hull import assembly, carving
from kernels.hull.voxel_surface import voxel_surface
from kernels.hull.voxels import filled_places

DEFAULT_VOXEL_M = 0.02
# A toddler displaces about ten litres.
_LEAST_PERSON_M3 = 0.006
_MOST_PERSON_M3 = 1.5
_MOST_SEARCHED_M3 = 20.0


class NoHull(Enum):
    """Why there is no hull, in words for the operator."""

    NOBODY = "nobody"
    FLOODED = "too much foreground: check the keying and the background"
    TOO_FEW_VIEWS = "fewer than two cameras have a picture"


@dataclass(frozen=True, eq=False)
class Hull:
    """One connected solid: a grid of 0 and 1 along X, Y and Z, with an empty border of two.

    `origin` is the centre of voxel (0, 0, 0).
    """

    grid: Bytes
    origin: Floats
    voxel_m: float

    @cached_property
    def places(self) -> Longs:
        """Flat indices of the filled voxels."""
        return filled_places(self.grid)

    @cached_property
    def points(self) -> Floats:
        """Centres (N, 3) of about one in five filled voxels: enough for moments and extents."""
        return self.centres(self.places[:: 5 if self.voxel_m > 0.015 else 41])

    @property
    def volume_m3(self) -> float:
        return len(self.places) * self.voxel_m**3

    def surface(self) -> tuple[Floats, Ints, Ints]:
        """Vertices, triangles, and for each vertex the index in `places` of a voxel it touches."""
        corners, faces, touched = voxel_surface(self.grid)
        return self.origin + self.voxel_m * corners, faces, touched

    def centres(self, places: Longs) -> Floats:
        """World positions (N, 3) of voxels given by flat index."""
        return self.origin + self.voxel_m * np.stack(np.unravel_index(places, self.grid.shape), 1)


def carve(
    rig: Rig, silhouettes: Sequence[Silhouette | None], voxel_m: float = DEFAULT_VOXEL_M
) -> Hull | NoHull:
    """The hull of one silhouette for each camera. A camera with None has no say.

    Nor has a pixel that is unknown, unless it is likely to be the person's.
    """
    views = [(c, s) for c, s in zip(rig.cameras, silhouettes, strict=True) if s is not None]
    if len(views) < 2:
        return NoHull.TOO_FEW_VIEWS
    min_views = min(rig.min_views, max(2, (len(views) + 1) // 2))
    cameras = rig.records[[s is not None for s in silhouettes]]
    crops, pixels, sums = carving.pack_silhouettes([(s.grades, s.left, s.top) for _, s in views])
    block_m = carving.BLOCK * voxel_m
    counts = np.ceil((rig.high - rig.low) / block_m).astype(np.int32)
    blocks = np.empty((int(_MOST_SEARCHED_M3 / block_m**3), 3), np.int32)
    found = carving.find_blocks(cameras, crops, sums, rig.low, counts, voxel_m, min_views, blocks)
    if found < 0:
        return NoHull.FLOODED
    maps = carving.linearise(cameras, blocks[:found], rig.low, voxel_m)
    verdicts, weights = carving.vote(cameras, crops, pixels, maps, min_views)
    kept = np.flatnonzero(weights)
    if not len(kept):
        return NoHull.NOBODY
    kept = kept[assembly.heaviest_cluster(blocks[kept], weights[kept])]
    least = round(_LEAST_PERSON_M3 / voxel_m**3)
    grid, corner = assembly.assemble(blocks[kept], verdicts[kept], maps[kept], crops, least)
    hull = Hull(grid, rig.low + (corner + 0.5) * voxel_m, voxel_m)
    if hull.volume_m3 > _MOST_PERSON_M3:
        return NoHull.FLOODED
    return hull if hull.volume_m3 >= _LEAST_PERSON_M3 else NoHull.NOBODY
