"""The edit distance by networkx: the tests' truth and the benchmark's baseline."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from analysis.graph_method.graph import BranchGraph
from analysis.graph_method.mgdb import EditCosts


def networkx_distance(
    one: BranchGraph, other: BranchGraph, costs: EditCosts, upper_bound: float | None = None
) -> float:
    """Infinite if it exceeds `upper_bound`."""

    def dropping(node: dict) -> float:
        return costs.dropping @ node["attributes"]

    distance = nx.graph_edit_distance(
        one.to_networkx(),
        other.to_networkx(),
        node_subst_cost=lambda a, b: costs.changing @ np.abs(a["attributes"] - b["attributes"]),
        node_del_cost=dropping,
        node_ins_cost=dropping,
        edge_del_cost=lambda edge: costs.edge,
        edge_ins_cost=lambda edge: costs.edge,
        upper_bound=upper_bound,
    )
    return np.inf if distance is None else distance


def networkx_least_distance(
    graph: BranchGraph, models: Sequence[BranchGraph], costs: EditCosts
) -> float:
    """Each search gives up once it cannot beat the best so far."""
    least = networkx_distance(graph, models[0], costs)
    for model in models[1:]:
        least = min(least, networkx_distance(graph, model, costs, least))
    return least
