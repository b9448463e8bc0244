"""Exact graph edit distance for small graphs, by branch and bound.

A graph is each node's neighbours as a bit set, and a row of attributes a node. Edges have no
attributes. Insertion costs the same as deletion.
"""

import numpy as np

from foundation.arrays import Floats, Longs
from kernels.bits import count_bits
from kernels.jit import kernel

DELETED = -1
_TIE = 1e-12


@kernel
def _bound(
    links: Longs,
    model_links: Longs,
    node_costs: Floats,
    edge_cost: float,
    assigned: Longs,
    depth: int,
    steps: Floats,
    scratch: Floats,
) -> float:
    """The least that completing an assignment of the first `depth` nodes can cost.

    `node_costs` has a last column for deletion and a last row for insertion. Edges to assigned
    nodes are counted exactly, the others by half the difference in degree; the result is a dual
    bound on that assignment problem, and exact once every node is assigned. `steps` gets the exact
    cost of each choice for node `depth`.
    """
    nodes, targets = len(links), len(model_links)
    done, used = (1 << depth) - 1, 0
    for node in range(depth):
        if assigned[node] != DELETED:
            used |= 1 << assigned[node]
    slack, costs, open_degree = scratch[0], scratch[1], scratch[2]
    for target in range(targets):
        open_degree[target] = count_bits(model_links[target] & ~used)
        edges = count_bits(model_links[target] & used) + 0.5 * open_degree[target]
        slack[target] = node_costs[nodes, target] + edge_cost * edges
    total = 0.0
    for node in range(depth, nodes):
        images = lost = 0
        for other in range(depth):
            if links[node] >> other & 1:
                if assigned[other] == DELETED:
                    lost += 1
                else:
                    images |= 1 << assigned[other]
        degree = count_bits(links[node] & ~done)
        deletion = node_costs[node, targets] + edge_cost * (lost + count_bits(images))
        least = deletion + 0.5 * edge_cost * degree
        for target in range(targets):
            exact = np.inf
            if not used >> target & 1:
                mismatched = lost + count_bits(images ^ (model_links[target] & used))
                exact = node_costs[node, target] + edge_cost * mismatched
            costs[target] = exact + 0.5 * edge_cost * abs(degree - open_degree[target])
            least = min(least, costs[target])
            if node == depth:
                steps[target] = exact
        if node == depth:
            steps[targets] = deletion
        total += least
        for target in range(targets):
            slack[target] = min(slack[target], costs[target] - least)
    for target in range(targets):
        if not used >> target & 1:
            total += slack[target]
    return total


@kernel
def _search(
    links: Longs,
    model_links: Longs,
    node_costs: Floats,
    edge_cost: float,
    limit: float,
    best: Longs,
    scratch: Floats,
) -> float:
    """The edit distance, with its assignment in `best`, or `limit` if it is no less than that."""
    nodes, targets = len(links), len(model_links)
    assigned, spent = np.empty(nodes, np.int64), np.zeros(nodes + 1)
    steps = np.empty((nodes + 1, targets + 1))
    depth, entering = 0, True
    while depth >= 0:
        if entering:
            rest = _bound(
                links, model_links, node_costs, edge_cost, assigned, depth, steps[depth], scratch
            )
            entering = False
            promising = spent[depth] + rest < limit - _TIE
            if promising and depth == nodes:
                limit = spent[depth] + rest
                best[:] = assigned
            if not promising or depth == nodes:
                depth -= 1
                continue
        choice = steps[depth].argmin()
        spent[depth + 1] = spent[depth] + steps[depth, choice]
        if spent[depth + 1] >= limit:
            depth -= 1
            continue
        steps[depth, choice] = np.inf
        assigned[depth] = DELETED if choice == targets else choice
        depth, entering = depth + 1, True
    return limit


@kernel
def _fill_node_costs(
    own: Floats, theirs: Floats, changing: Floats, dropping: Floats, out: Floats
) -> None:
    nodes, targets = len(own), len(theirs)
    out[: nodes + 1, : targets + 1] = 0
    for a in range(len(changing)):
        for target in range(targets):
            out[nodes, target] += dropping[a] * theirs[target, a]
        for node in range(nodes):
            out[node, targets] += dropping[a] * own[node, a]
            for target in range(targets):
                out[node, target] += changing[a] * abs(own[node, a] - theirs[target, a])


@kernel
def nearest_model(
    links: Longs,
    attributes: Floats,
    model_links: Longs,
    model_attributes: Floats,
    starts: Longs,
    changing: Floats,
    dropping: Floats,
    edge_cost: float,
) -> tuple[int, float, Longs]:
    """The model at the least edit distance, that distance, and each node's match or `DELETED`.

    Model m has the rows `starts[m]` to `starts[m + 1]`. Substituting a node costs `changing` times
    its absolute attribute differences; deleting one costs `dropping` times its attributes.
    """
    count, widest = len(starts) - 1, np.diff(starts).max() + 1
    node_costs = np.empty((count, len(links) + 1, widest))
    scratch, steps = np.empty((3, widest)), np.empty(widest)
    best, bounds = np.full(len(links), DELETED), np.empty(count)
    for m in range(count):
        rows = slice(starts[m], starts[m + 1])
        _fill_node_costs(attributes, model_attributes[rows], changing, dropping, node_costs[m])
        bounds[m] = _bound(
            links, model_links[rows], node_costs[m], edge_cost, best, 0, steps, scratch
        )
    winner, limit = -1, np.inf
    for m in np.argsort(bounds):
        if bounds[m] >= limit:
            break
        theirs = model_links[starts[m] : starts[m + 1]]
        distance = _search(links, theirs, node_costs[m], edge_cost, limit, best, scratch)
        if distance < limit:
            winner, limit = m, distance
    return winner, limit, best
