"""Where a plane cuts a mesh, and a tape pulled tight round the cut."""

from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np

from analysis.body.skeleton import cross, unit
from foundation.arrays import Floats, Longs


@dataclass(frozen=True, eq=False)
class CrossSection:
    """`points` (N, 3) lie on `edges` (N, 2), at `shares` of the way from the first end."""

    points: Floats
    edges: Longs
    shares: Floats

    @classmethod
    def cut(cls, vertices: Floats, edges: Longs, through: Floats, normal: Floats) -> Self:
        """The points are in no order."""
        above = (vertices @ normal - through @ normal)[edges]
        crossing = (above[:, 0] > 0) != (above[:, 1] > 0)
        edges, above = edges[crossing], above[crossing]
        shares = above[:, 0] / (above[:, 0] - above[:, 1])
        starts = vertices[edges[:, 0]]
        return cls(starts + shares[:, None] * (vertices[edges[:, 1]] - starts), edges, shares)

    def picked(self, which: Longs) -> "CrossSection":
        return CrossSection(self.points[which], self.edges[which], self.shares[which])

    def taut(self, normal: Floats) -> "CrossSection":
        """The convex hull, in order: a tape bridges hollows."""
        if len(self.points) < 3:
            return self
        one = unit(cross(normal, np.eye(3)[np.abs(normal).argmin()]))
        flat = (self.points - self.points[0]) @ np.array([one, cross(unit(normal), one)]).T
        return self.picked(cv2.convexHull(flat.astype(np.float32), returnPoints=False).ravel())
