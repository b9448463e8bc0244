import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.pose.graph import ATTRIBUTES, BranchGraph
from analysis.pose.labels import Label
from analysis.pose.mgdb import PAPER_COSTS, Example, ModelGraphDatabase
from analysis.pose.mgdb_file import shipped_database
from benchmarks.reference import networkx_distance


def random_graph(rng):
    nodes = int(rng.integers(1, 7))
    edges = nx.gnp_random_graph(nodes, rng.random(), seed=int(rng.integers(1000))).edges
    return BranchGraph.from_edges(0.4 * rng.random((nodes, len(ATTRIBUTES))), list(edges))


def cost_of(match, graph, costs):
    """What the edits that a match stands for add up to."""
    model, image = match.example.graph, dict(enumerate(match.nodes))
    kept = {node: target for node, target in image.items() if target >= 0}
    assert len(set(kept.values())) == len(kept)
    changes = np.abs(graph.attributes[list(kept)] - model.attributes[list(kept.values())])
    dropped = np.vstack(
        [
            np.delete(graph.attributes, list(kept), 0),
            np.delete(model.attributes, list(kept.values()), 0),
        ]
    )
    shared = sum(tuple(sorted((image[a], image[b]))) in model.edges for a, b in graph.edges)
    edges = len(graph.edges) + len(model.edges) - 2 * shared
    return changes.sum(0) @ costs.changing + dropped.sum(0) @ costs.dropping + costs.edge * edges


@settings(max_examples=60)
@given(st.integers(0, 10_000), st.booleans())
def test_the_distance_is_networkx_s_and_the_assignment_achieves_it(seed, fitted):
    rng, costs = np.random.default_rng(seed), shipped_database().costs if fitted else PAPER_COSTS
    graph, *models = (random_graph(rng) for _ in range(4))
    examples = [Example("", model, (Label.BODY,) * len(model.links)) for model in models]
    match = ModelGraphDatabase(examples, costs).match(graph)
    assert match.distance == pytest.approx(min(networkx_distance(graph, m, costs) for m in models))
    assert cost_of(match, graph, costs) == pytest.approx(match.distance)
