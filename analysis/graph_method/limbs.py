"""Joining labelled branches into one curve for each limb, and splitting that into straight pieces.

See Tanaka et al., section 2.4 (docs/references.md).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from analysis.graph_method.branches import Branch, CurveSkeleton
from analysis.graph_method.curves import arc_lengths, polyline
from analysis.graph_method.labels import BodyPart, Label
from foundation.arrays import Floats

_ARM_LABELS = ({Label.ARM_A, Label.LOWARM_A}, {Label.ARM_B, Label.LOWARM_B})
_LEG_LABELS = ({Label.LEG_A}, {Label.LEG_B})
_MERGED_LEGS = {Label.BODY_LEGS, Label.FULL}
# From the crown to the chest, as a share of the way from the crown to the foot.
_CHEST_SHARE = 0.25


class Route(NamedTuple):
    """A `curve` through some `ends` of branches. `corners` are where Table 1's counts split it."""

    curve: Floats
    corners: Floats
    ends: list[int]


@dataclass(frozen=True, eq=False)
class Limbs:
    """One or two curves from the head to a foot, and up to two from the trunk to a hand."""

    legs: list[Route]
    arms: list[Route]


class _Routes:
    """Ways through the skeleton that prefer the branches with some labels."""

    def __init__(self, skeleton: CurveSkeleton, labels: Sequence[Label]) -> None:
        self.graph = nx.MultiGraph()
        for branch, label in zip(skeleton.branches, labels, strict=True):
            if branch.ends[0] != branch.ends[1]:
                self.graph.add_edge(*branch.ends, branch=branch, label=label)
                continue
            # A loop is two limbs whose ends touch, or one that has come back to the body.
            pair = (Label.ARM_A, Label.ARM_B) if label is Label.ARM_C else (label, label)
            for half, half_label in zip(
                _halves(branch, -1 - len(self.graph.edges)), pair, strict=True
            ):
                self.graph.add_edge(*half.ends, branch=half, label=half_label)

    def labelled(self, labels: set[Label]) -> set[int]:
        return {
            end
            for *ends, label in self.graph.edges(data="label")
            if label in labels
            for end in ends
        }

    def position(self, end: int) -> Floats:
        branch = next(iter(self.graph.edges(end, data="branch")))[2]
        return branch.points[0 if branch.ends[0] == end else -1]

    def longest(self, start: int, labels: set[Label]) -> Route | None:
        """The curve from `start` that runs longest through `labels`."""
        targets = self.labelled(labels) - {start}
        if not targets:
            return None

        def cost(edge: dict) -> float:
            detour = (
                1
                if BodyPart.TRUNK in edge["label"].parts or BodyPart.HEAD in edge["label"].parts
                else 5
            )
            return edge["branch"].length_m * (0.01 if edge["label"] in labels else detour)

        def edges(path: list[int]) -> list[dict]:
            return [min(self.graph[a][b].values(), key=cost) for a, b in pairwise(path)]

        paths = nx.single_source_dijkstra_path(
            self.graph, start, weight=lambda a, b, rivals: min(map(cost, rivals.values()))
        )
        path = max(
            (paths[target] for target in sorted(targets)),
            key=lambda path: sum(e["branch"].length_m for e in edges(path) if e["label"] in labels),
        )
        pieces = [
            edge["branch"].points[:: 1 if edge["branch"].ends[0] == end else -1]
            for end, edge in zip(path, edges(path), strict=False)
        ]
        # Branches that follow one another with one label are split as one.
        runs = groupby(zip(edges(path), pieces, strict=True), lambda pair: pair[0]["label"])
        corners = [
            polyline(np.concatenate([piece for _, piece in run]), label.joint_count)
            for label, run in runs
        ]
        return Route(np.concatenate(pieces), np.concatenate(corners), path)


def _halves(loop: Branch, spare_end: int) -> list[Branch]:
    far = int(np.searchsorted(arc_lengths(loop.points), loop.length_m / 2))
    ends = (loop.ends[0], spare_end)
    return [
        Branch(ends, loop.points[way], loop.radii[way], loop.length_m / 2, loop.volume_m3 / 2)
        for way in (slice(0, far + 1), slice(None, max(far - 1, 0), -1))
    ]


def find_limbs(skeleton: CurveSkeleton, labels: Sequence[Label]) -> Limbs:
    routes = _Routes(skeleton, labels)
    head = _head_end(routes)
    found = [route for labels in _LEG_LABELS if (route := routes.longest(head, labels))]
    if not found:
        route = routes.longest(head, _MERGED_LEGS) or routes.longest(head, set(Label))
        assert route is not None  # every branch has two ends
        found = [route]
    spine, _, spine_ends = max(found, key=lambda route: len(route.curve))
    chest = spine[int(_CHEST_SHARE * len(spine))]
    arms = []
    for labels_of_arm in _ARM_LABELS:
        ends = routes.labelled(labels_of_arm)
        ends = ends & set(spine_ends) or {end for end in ends if routes.graph.degree[end] > 1}
        if ends:
            root = min(
                sorted(ends), key=lambda end: float(np.linalg.norm(routes.position(end) - chest))
            )
            if route := routes.longest(root, labels_of_arm):
                arms.append(route)
    return Limbs(found, arms)


def _head_end(routes: _Routes) -> int:
    """The end farthest from the legs among those of the head, or failing that of the trunk."""
    graph = routes.graph
    legs = routes.labelled(_LEG_LABELS[0] | _LEG_LABELS[1])
    with_head, with_trunk = (
        {n for n in Label if part in n.parts} for part in (BodyPart.HEAD, BodyPart.TRUNK)
    )
    ends = routes.labelled(with_head) or routes.labelled(with_trunk) or set(graph)
    if not legs:
        return max(sorted(ends), key=lambda end: routes.position(end)[2])
    middle = np.mean([routes.position(end) for end in legs], axis=0)
    return max(sorted(ends), key=lambda end: float(np.linalg.norm(routes.position(end) - middle)))
