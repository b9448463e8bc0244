from dataclasses import replace
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.graph_method.graph import ATTRIBUTES, BranchGraph
from analysis.graph_method.labels import Label
from analysis.graph_method.mgdb import PAPER_COSTS, Example, ModelGraphDatabase
from analysis.graph_method.mgdb_file import shipped_database
from benchmarks.reference import networkx_distance


def random_graph(rng, most):
    nodes = int(rng.integers(1, most + 1))
    edges = nx.gnp_random_graph(nodes, rng.random(), seed=int(rng.integers(1000))).edges
    return BranchGraph.from_edges(0.4 * rng.random((nodes, len(ATTRIBUTES))), list(edges))


def cost_of(targets, graph, model, costs):
    """What the edits add up to that take each node to its target, or delete it for -1."""
    kept = [node for node, target in enumerate(targets) if target >= 0]
    images = [targets[node] for node in kept]
    changes = np.abs(graph.attributes[kept] - model.attributes[images])
    dropped = np.vstack(
        [np.delete(graph.attributes, kept, 0), np.delete(model.attributes, images, 0)]
    )
    shared = sum(tuple(sorted((targets[a], targets[b]))) in model.edges for a, b in graph.edges)
    edges = len(graph.edges) + len(model.edges) - 2 * shared
    return changes.sum(0) @ costs.changing + dropped.sum(0) @ costs.dropping + costs.edge * edges


def best_match(graph, models, costs):
    examples = [Example("", model, (Label.BODY,) * len(model.links)) for model in models]
    return ModelGraphDatabase(examples, costs).match(graph)


@settings(max_examples=50)
@given(st.integers(0, 10_000))
def test_the_distance_is_networkx_s(seed):
    # networkx misses some edit paths if a substitution can cost more than deleting and inserting.
    costs = replace(PAPER_COSTS, dropping=PAPER_COSTS.changing)
    rng = np.random.default_rng(seed)
    graph, *models = (random_graph(rng, 6) for _ in range(4))
    expected = min(networkx_distance(graph, model, costs) for model in models)
    assert best_match(graph, models, costs).distance == pytest.approx(expected)


@settings(max_examples=50)
@given(st.integers(0, 10_000), st.sampled_from([PAPER_COSTS, shipped_database().costs]))
def test_no_assignment_is_cheaper_than_the_one_returned(seed, costs):
    rng = np.random.default_rng(seed)
    graph, model = random_graph(rng, 5), random_graph(rng, 5)
    nodes = len(graph.links)
    every = set(permutations([*range(len(model.links)), *[-1] * nodes], nodes))
    match = best_match(graph, [model], costs)
    assert match.nodes in every
    assert match.distance == pytest.approx(cost_of(match.nodes, graph, model, costs))
    assert match.distance == pytest.approx(min(cost_of(t, graph, model, costs) for t in every))
    assert match.distance <= networkx_distance(graph, model, costs) + 1e-9
