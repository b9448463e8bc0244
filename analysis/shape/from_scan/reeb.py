"""A mesh's limbs, from the level sets of the geodesic distance to its middle: a Reeb graph.

See Ohyama et al., section 3.2 (docs/references.md).
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from analysis.body.meshes import mesh_edges
from foundation.arrays import Floats, Ints, Longs
from kernels.drawing.skinning import vertex_areas

# Each as a share of the person's height.
_LEVEL, _SHORTEST_LIMB, _TIP = 0.015, 0.075, 0.09
_MOST_LIMBS, _MOST_PIECES = 7, 40


@dataclass(frozen=True, eq=False)
class Limb:
    """A leaf of the graph, down to where it joins another. `tip` is the middle of its far end."""

    vertices: Longs
    tip: Floats
    farthest: int


@dataclass(frozen=True, eq=False)
class Limbs:
    """Longest first, with the geodesic `distances` (N, N) between their farthest points."""

    limbs: list[Limb]
    distances: Floats


def find_limbs(vertices: Floats, faces: Ints, height_m: float) -> Limbs:
    graph = _joined(vertices, mesh_edges(faces))
    levels = dijkstra(graph, indices=_middle(graph, vertices))
    levels[np.isinf(levels)] = -1
    areas = np.linalg.norm(vertex_areas(vertices, faces), axis=1) + 1e-12
    leaves = sorted(
        _leaves(graph, levels, height_m).items(), key=lambda leaf: -np.ptp(levels[leaf[1]])
    )
    limbs, reaches, nearest = [], [], levels
    for number in range(_MOST_LIMBS):
        # A head on a thick neck, or a hand on the hip, makes no leaf, but is still a far point.
        peak, own = (
            leaves[number]
            if number < len(leaves)
            else (int(nearest.argmax()), np.zeros(0, np.int64))
        )
        reaches.append(dijkstra(graph, indices=peak))
        end, nearest = reaches[-1] < _TIP * height_m, np.minimum(nearest, reaches[-1])
        limbs.append(Limb(own, np.average(vertices[end], 0, areas[end]), peak))
    return Limbs(limbs, np.array(reaches)[:, [limb.farthest for limb in limbs]])


def _leaves(graph: sparse.csr_array, levels: Floats, height_m: float) -> dict[int, Longs]:
    """Lowering the level, each long enough piece up to where it meets another, by its peak."""
    order = np.argsort(-levels)
    graph, falling = graph[order][:, order], levels[order]
    leaves: dict[int, Longs] = {}
    joined: set[int] = set()
    for level in np.arange(falling[0], 0, -_LEVEL * height_m)[1:]:
        above = int(np.searchsorted(-falling, -level))
        pieces = connected_components(graph[:above, :above], directed=False)[1]
        # In this order a piece's first vertex is its peak.
        peaks = np.unique(pieces, return_index=True)[1]
        leaves |= {
            int(p): peaks[:0]
            for p in peaks
            if falling[p] - level > _SHORTEST_LIMB * height_m and p not in leaves
        }
        homes = pieces[list(leaves)]
        for peak, home in zip(list(leaves), homes, strict=True):
            if np.count_nonzero(homes == home) > 1:
                joined.add(peak)
            if peak not in joined or not len(leaves[peak]):
                leaves[peak] = order[:above][pieces == home]
    return {int(order[peak]): own for peak, own in leaves.items()}


def _middle(graph: sparse.csr_array, vertices: Floats) -> int:
    """The vertex that is nearest to five points which are each farthest from those before."""
    nearest = dijkstra(
        graph, indices=int(np.linalg.norm(vertices - np.median(vertices, axis=0), axis=1).argmin())
    )
    total = np.zeros(len(vertices))
    for _ in range(5):
        distances = dijkstra(
            graph, indices=int(np.where(np.isfinite(nearest), nearest, -1).argmax())
        )
        nearest, total = np.minimum(nearest, distances), total + distances**2
    return int(total.argmin())


def _joined(vertices: Floats, edges: Longs) -> sparse.csr_array:
    """The edges both ways, and links from each loose piece, such as a shoe, to the larger ones."""

    def graph_of(pairs: Longs) -> sparse.csr_array:
        lengths = np.linalg.norm(vertices[pairs[:, 0]] - vertices[pairs[:, 1]], axis=1) + 1e-9
        one_way = sparse.csr_array((lengths, tuple(pairs.T)), (len(vertices),) * 2)
        return one_way + one_way.T

    pieces = connected_components(graph_of(edges), directed=False)[1]
    largest_first = np.argsort(-np.bincount(pieces))[:_MOST_PIECES]
    whole, links = pieces == largest_first[0], [edges]
    waiting = np.isin(pieces, largest_first[1:])
    while waiting.any():
        kept, loose = np.flatnonzero(whole), np.flatnonzero(waiting)
        gaps, nearest = KDTree(vertices[kept]).query(vertices[loose], eps=0.5)
        close = gaps < gaps.min() + 0.01
        links.append(np.column_stack([loose[close], kept[nearest[close]]]))
        whole |= np.isin(pieces, pieces[loose[close]])
        waiting &= ~whole
    return graph_of(np.vstack(links))
