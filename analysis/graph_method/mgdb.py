"""The model graph database (MGDB): labelled example graphs, and matching against them.

See Tanaka et al., section 2.3.2 b and c (docs/references.md).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.graph_method.graph import ATTRIBUTES, BranchGraph
from analysis.graph_method.labels import Label
from foundation.arrays import Floats
from kernels.graph_method.edit_distance import DELETED, nearest_model


@dataclass(frozen=True, eq=False)
class EditCosts:
    """Weights over `ATTRIBUTES` for changing and for dropping a node, and the cost of an edge."""

    changing: Floats
    dropping: Floats
    edge: float


PAPER_COSTS = EditCosts(
    changing=np.isin(ATTRIBUTES, ["length", "volume"]).astype(float),
    dropping=np.isin(ATTRIBUTES, ["volume"]).astype(float),
    edge=0.1,
)


@dataclass(frozen=True, eq=False)
class Example:
    name: str
    graph: BranchGraph
    labels: tuple[Label, ...]


@dataclass(frozen=True, eq=False)
class Match:
    """The nearest example, and for each input node its node there (or `DELETED`) and its label."""

    example: Example
    distance: float
    nodes: tuple[int, ...]
    labels: tuple[Label, ...]


class ModelGraphDatabase:
    def __init__(self, examples: Sequence[Example], costs: EditCosts = PAPER_COSTS) -> None:
        self.examples, self.costs = tuple(examples), costs
        self._models = (
            np.concatenate([example.graph.links for example in examples]),
            np.concatenate([example.graph.attributes for example in examples]),
            np.cumsum([0, *(len(example.labels) for example in examples)], dtype=np.int64),
        )

    def match(self, graph: BranchGraph) -> Match:
        """The example at the least exact edit distance."""
        costs = self.costs
        winner, distance, nodes = nearest_model(
            graph.links, graph.attributes, *self._models, costs.changing, costs.dropping, costs.edge
        )
        example = self.examples[winner]
        labels = [Label.UNLABELED if node == DELETED else example.labels[node] for node in nodes]
        return Match(example, distance, tuple(nodes.tolist()), tuple(labels))
