"""The edit distance by networkx: the tests' truth and the benchmark's baseline."""

import networkx as nx
import numpy as np

from analysis.graph_method.graph import BranchGraph
from analysis.graph_method.mgdb import EditCosts


def networkx_distance(one: BranchGraph, other: BranchGraph, costs: EditCosts) -> float:
    def dropping(node: dict) -> float:
        return costs.dropping @ node["attributes"]

    return nx.graph_edit_distance(
        one.to_networkx(),
        other.to_networkx(),
        node_subst_cost=lambda a, b: costs.changing @ np.abs(a["attributes"] - b["attributes"]),
        node_del_cost=dropping,
        node_ins_cost=dropping,
        edge_del_cost=lambda edge: costs.edge,
        edge_ins_cost=lambda edge: costs.edge,
    )
