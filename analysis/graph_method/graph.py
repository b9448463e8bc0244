"""A skeleton as an attributed graph: a node for each branch, an edge where two meet.

See Tanaka et al., section 2.3.2 a (docs/references.md).
"""

from dataclasses import dataclass
from typing import Self

import networkx as nx
import numpy as np

from analysis.graph_method.branches import CurveSkeleton
from foundation.arrays import Floats, Longs

# Length and volume, as shares of the whole, are the paper's. The others tell a short arm from a
# head, which it could not: height and reach from the centre as shares of the hull's, thickness as
# a share of the thickest, and 1 for a free end.
ATTRIBUTES = ("length", "volume", "height", "reach", "thickness", "tip")


@dataclass(frozen=True, eq=False)
class BranchGraph:
    """`attributes` is (nodes, `ATTRIBUTES`); `links` has each node's neighbours as bits."""

    attributes: Floats
    links: Longs

    @classmethod
    def of(cls, skeleton: CurveSkeleton) -> Self:
        branches, hull = skeleton.branches, skeleton.hull
        lengths = np.array([branch.length_m for branch in branches])
        volumes = np.array([branch.volume_m3 for branch in branches])
        middles = np.array([branch.points.mean(axis=0) for branch in branches])
        radii = np.array([branch.radii.mean() for branch in branches])
        heights = hull.points[:, 2]
        reach = np.linalg.norm(middles - volumes @ middles / volumes.sum(), axis=1)
        columns = [
            lengths / lengths.sum(),
            volumes / volumes.sum(),
            (middles[:, 2] - heights.min()) / max(np.ptp(heights), hull.voxel_m),
            reach / (4 * hull.volume_m3 ** (1 / 3)),
            radii / max(branch.radii.max() for branch in branches),
            [min(skeleton.degrees[end] for end in branch.ends) == 1 for branch in branches],
        ]
        ends = [set(branch.ends) for branch in branches]
        edges = [(i, j) for i in range(len(ends)) for j in range(i) if ends[i] & ends[j]]
        return cls.from_edges(np.column_stack(columns), edges)

    @classmethod
    def from_edges(cls, attributes: Floats, edges: list[tuple[int, int]]) -> Self:
        links = [0] * len(attributes)
        for one, other in edges:
            links[one] |= 1 << other
            links[other] |= 1 << one
        return cls(attributes, np.array(links, np.int64))

    @property
    def edges(self) -> list[tuple[int, int]]:
        return [(j, i) for i, bits in enumerate(self.links) for j in range(i) if bits >> j & 1]

    def to_networkx(self) -> nx.Graph:
        graph = nx.Graph()
        graph.add_nodes_from((n, {"attributes": row}) for n, row in enumerate(self.attributes))
        graph.add_edges_from(self.edges)
        return graph
