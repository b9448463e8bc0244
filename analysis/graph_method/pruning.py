"""Tracing a thinned hull into paths of voxels, and dropping the paths that noise has made.

Lengths here are for an adult: the caller scales a child up.

See Tanaka et al., section 2.3.1 (docs/references.md).
"""

import heapq
from itertools import count

import networkx as nx
import numpy as np

from foundation.arrays import Floats, Ints

Path = list[int]

# Matching is exact, so its time grows steeply with this.
MAX_BRANCHES = 10
_MAX_LOOPS = 2
_WHISKER_M = 0.12
# A loop round a mere pinhole is 2 pi of its own radii long.
_SMALLEST_LOOP_RADII = 11.0
_THINNEST_M = 0.05
# The mean length of a step to a neighbour along a curve, in voxels.
_STEP = 1.2


def limb_paths(neighbours: Ints, radii: Floats, voxel_m: float) -> list[Path]:
    """At most `MAX_BRANCHES` connected paths, from each voxel's neighbour table and radius."""
    step_m = _STEP * voxel_m
    graph = _PathGraph(_open_false_loops(_trace(neighbours, radii), radii, step_m), radii, step_m)
    graph.prune_whiskers()
    graph.merge_close_junctions()
    graph.keep_bulkiest()
    return list(graph.paths.values())


def _trace(table: Ints, radii: Floats) -> list[Path]:
    """Paths of voxels between tips and junctions. Touching junction voxels count as one."""
    counts = (table >= 0).sum(axis=1)
    neighbours = [row[:n] for row, n in zip(table[:, : counts.max()].tolist(), counts, strict=True)]
    junctions = set(np.flatnonzero(counts > 2).tolist())
    touching = nx.Graph({at: [n for n in neighbours[at] if n in junctions] for at in junctions})
    end_of = {at: at for at in np.flatnonzero(counts < 2).tolist()}
    for cluster in nx.connected_components(touching):
        end_of |= dict.fromkeys(cluster, max(sorted(cluster), key=radii.__getitem__))
    end_of = end_of or {0: 0}  # a bare ring
    paths, walked = [], set()
    for start in end_of:
        for first in neighbours[start]:
            if (start, first) in walked or end_of.get(first) == end_of[start]:
                continue
            path = [start, first]
            while path[-1] not in end_of:
                one, other = neighbours[path[-1]]
                path.append(other if one == path[-2] else one)
            walked.add((path[-1], path[-2]))
            paths.append([end_of[start], *path[1:-1], end_of[path[-1]]])
    return paths or [[0, 0]]


def _open_false_loops(paths: list[Path], radii: Floats, step_m: float) -> list[Path]:
    """Cut all but the few largest loops where they are thinnest; a hole in a mask makes one."""
    if len(paths) < len({end for path in paths for end in (path[0], path[-1])}):
        return paths

    def in_radii(path: Path) -> float:
        return float((step_m / np.maximum(radii[path[1:]], _THINNEST_M)).sum())

    tree, joined = nx.Graph(), nx.utils.UnionFind()
    kept, closing = [], []
    for path in sorted(paths, key=lambda path: -radii[path].min()):
        if joined[path[0]] == joined[path[-1]]:
            closing.append(path)
        else:
            joined.union(path[0], path[-1])
            tree.add_edge(path[0], path[-1], in_radii=in_radii(path))
            kept.append(path)
    loops = 0
    for path in sorted(closing, key=len, reverse=True):
        if loops < _MAX_LOOPS:
            back = 0.0
            if path[0] != path[-1]:
                back = nx.bidirectional_dijkstra(tree, path[0], path[-1], "in_radii")[0]
            if in_radii(path) + back > _SMALLEST_LOOP_RADII:
                loops += 1
                kept.append(path)
                continue
        if len(path) > 2:
            cut = 1 + int(np.argmin(radii[path[1:-1]]))
            kept += [half for half in (path[:cut], path[cut:]) if len(half) > 1]
    return kept or [paths[0][:1] * 2]


class _PathGraph:
    """Numbered paths and the ends at which they meet. No end joins just two paths."""

    def __init__(self, paths: list[Path], radii: Floats, step_m: float) -> None:
        self._radii, self._step_m = radii.tolist(), step_m
        self.paths: dict[int, Path] = {}
        self._meeting: dict[int, list[int]] = {}
        self._numbers = count()
        for path in paths:
            self._add(path)
        for end in list(self._meeting):
            self._join_through(end)

    def prune_whiskers(self) -> None:
        """Remove the tips that barely leave the body, least first."""
        tips = sorted((self._protrusion(number), number) for number in self.paths)
        while len(self.paths) > 1 and tips and tips[0][0] < _WHISKER_M:
            number = heapq.heappop(tips)[1]
            if number in self.paths:
                for longer in self._cut_off(number):
                    heapq.heappush(tips, (self._protrusion(longer), longer))

    def keep_bulkiest(self) -> None:
        """Remove the tips with the least volume until matching is quick."""

        def bulk(number: int) -> float:
            radii = sorted(self._radii[voxel] for voxel in self.paths[number])
            return self._protrusion(number) * radii[len(radii) // 2] ** 2

        while len(self.paths) > MAX_BRANCHES:
            self._cut_off(min(self.paths, key=bulk))

    def merge_close_junctions(self) -> None:
        """Junctions that are closer than the body is thick are one junction."""
        while links := [number for number in self.paths if self._is_short_link(number)]:
            link = self._remove(min(links, key=lambda number: len(self.paths[number])))
            thick, thin = sorted((link[0], link[-1]), key=self._radii.__getitem__, reverse=True)
            for number in set(self._meeting[thin]):
                self._add([thick if voxel == thin else voxel for voxel in self._remove(number)])

    def _length(self, path: Path) -> float:
        return (len(path) - 1) * self._step_m

    def _protrusion(self, number: int) -> float:
        path = self.paths[number]
        for inward in (path, path[::-1]):
            if len(self._meeting[inward[0]]) == 1:
                # A head is short, but it is thick where a whisker tapers.
                bulk = max(self._radii[voxel] for voxel in inward[: 1 + len(inward) // 3])
                return self._length(path) + 1.5 * bulk - 1.5 * self._radii[inward[-1]]
        return np.inf

    def _is_short_link(self, number: int) -> bool:
        path = self.paths[number]
        one, other = self._meeting[path[0]], self._meeting[path[-1]]
        return (
            min(len(one), len(other)) > 2
            and set(one) & set(other) == {number}
            and self._length(path) < max(self._radii[path[0]], self._radii[path[-1]])
        )

    def _add(self, path: Path) -> int:
        number = next(self._numbers)
        self.paths[number] = path
        for end in (path[0], path[-1]):
            self._meeting.setdefault(end, []).append(number)
        return number

    def _remove(self, number: int) -> Path:
        path = self.paths.pop(number)
        for end in (path[0], path[-1]):
            self._meeting[end].remove(number)
        return path

    def _cut_off(self, number: int) -> list[int]:
        """Remove a path. Returns the longer paths that form where it was attached."""
        path = self._remove(number)
        return [n for end in (path[0], path[-1]) if (n := self._join_through(end)) is not None]

    def _join_through(self, end: int) -> int | None:
        numbers = self._meeting[end]
        if len(numbers) != 2 or numbers[0] == numbers[1]:
            return None
        one, other = (self._remove(number) for number in tuple(numbers))
        one = one if one[-1] == end else one[::-1]
        other = other if other[0] == end else other[::-1]
        return self._add(one + other[1:])
