"""Compute `analysis/graph_method/mgdb.json` from posed bodies of many builds and camera counts.

python -m tools.build_mgdb FOLDER_OF_CMU_CLIPS
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
import typer

from analysis.graph_method.graph import ATTRIBUTES
from analysis.graph_method.labels import Label
from analysis.graph_method.mgdb import PAPER_COSTS, EditCosts, Example, ModelGraphDatabase
from analysis.graph_method.mgdb_file import SHIPPED_FILE, write_examples
from foundation.arrays import Floats
from kernels.graph_method.edit_distance import DELETED
from tools.cmu_motion import read_clips
from tools.labelled_graphs import LabelledGraph, label_skeleton, random_skeletons

GRAPHS = 8000
EXAMPLES = 400
_ROUNDS = 12
_TRIED_EACH_ROUND = 400
_CLEAR_GAIN = 0.05


def merit(truth: LabelledGraph, labels: Sequence[Label]) -> float:
    return (truth.covered(labels) + truth.agreement(labels)) / 2


def as_examples(graphs: Sequence[LabelledGraph]) -> list[Example]:
    return [Example(f"model {n + 1}", g.graph, g.labels) for n, g in enumerate(graphs)]


def match_all(
    examples: Sequence[LabelledGraph], costs: EditCosts, graphs: Sequence[LabelledGraph]
) -> tuple[Floats, Floats, Floats]:
    """For each graph: the number of its nearest example, the distance, and the labels' merit."""
    database = ModelGraphDatabase(as_examples(examples), costs)
    numbers = {example: number for number, example in enumerate(database.examples)}
    with ThreadPoolExecutor(2) as pool:
        matches = pool.map(database.match, [truth.graph for truth in graphs])
        rows = [
            (numbers[match.example], match.distance, merit(truth, match.labels))
            for truth, match in zip(graphs, matches, strict=True)
        ]
    nearest, distances, merits = np.array(rows).T
    return nearest, distances, merits


def fit_costs(examples: Sequence[LabelledGraph], graphs: Sequence[LabelledGraph]) -> EditCosts:
    """Coordinate search from the paper's costs, for the best labels on `graphs`."""

    def unpack(weights: Floats) -> EditCosts:
        changing, dropping = np.split(weights[:-1], 2)
        return EditCosts(changing, dropping, float(weights[-1]))

    weights = np.concatenate([PAPER_COSTS.changing, PAPER_COSTS.dropping, [PAPER_COSTS.edge]])
    best = match_all(examples, PAPER_COSTS, graphs)[2].mean()
    print(f"paper's costs: merit {best:.3f}")
    for factor in (3.0, 2.0, 1.5):
        for at in range(len(weights)):
            value = weights[at]
            for tried in (value * factor, value / factor) if value else (0.3, 0.06):
                trial = np.where(np.arange(len(weights)) == at, tried, weights)
                score = match_all(examples, unpack(trial), graphs)[2].mean()
                if score > best + 3e-4:
                    weights, best = trial, score
        print(f"fitted: merit {best:.3f}, {', '.join(ATTRIBUTES)}: {weights.round(3)}")
    return unpack(weights)


def choose_examples(graphs: list[LabelledGraph], costs: EditCosts) -> list[LabelledGraph]:
    """Start with one of each label; then add, in rounds, those that most improve others' labels."""
    rng = np.random.default_rng(0)
    chosen = [next(g for g in graphs if label in g.labels) for label in Label]
    chosen = list(dict.fromkeys([*chosen, *graphs[:40]]))
    for remaining in range(_ROUNDS, 0, -1):
        _, distances, merits = match_all(chosen, costs, graphs)
        print(f"{len(chosen)} examples: merit {merits.mean():.3f}")
        odds = (1.02 - merits) * [graph not in chosen for graph in graphs]
        tried = rng.choice(len(graphs), _TRIED_EACH_ROUND, replace=False, p=odds / odds.sum())
        nearest, new_distances, new_merits = match_all([graphs[n] for n in tried], costs, graphs)
        gains = (new_distances < distances) * (new_merits - merits)
        gains[tried] = 0
        gain_of_each = np.bincount(nearest.astype(int), gains, len(tried))
        best = np.argsort(-gain_of_each)[: (EXAMPLES - len(chosen)) // remaining]
        chosen += [graphs[n] for n in tried[best]]
    return chosen


def relabelled(
    examples: list[Example], costs: EditCosts, graphs: Sequence[LabelledGraph]
) -> list[Example]:
    """A node takes the label that best suits the branches matched to it, if that is clearly so."""
    database = ModelGraphDatabase(examples, costs)
    merits = {example: np.zeros((len(example.labels), len(Label))) for example in examples}
    for truth in graphs:
        match = database.match(truth.graph)
        for own, node in enumerate(match.nodes):
            if node != DELETED:
                branch = LabelledGraph(
                    truth.graph, truth.labels[own : own + 1], truth.shares[[own]]
                )
                merits[match.example][node] += [merit(branch, [label]) for label in Label]
    return [
        replace(
            example,
            labels=tuple(
                list(Label)[row.argmax()] if row.max() > row[label.value] + _CLEAR_GAIN else label
                for label, row in zip(example.labels, merits[example], strict=True)
            ),
        )
        for example in examples
    ]


def main(motion_folder: Path) -> None:
    clips = [clip for clip in read_clips(motion_folder) if not clip.held_out]
    graphs = [label_skeleton(*pair) for pair in islice(random_skeletons(0, clips), GRAPHS)]
    graphs = [graphs[n] for n in np.random.default_rng(0).permutation(GRAPHS)]
    costs = fit_costs(graphs[:EXAMPLES], graphs[EXAMPLES : EXAMPLES + 1500])
    examples = as_examples(choose_examples(graphs, costs))
    write_examples(SHIPPED_FILE, relabelled(examples, costs, graphs), costs)


if __name__ == "__main__":
    typer.run(main)
