"""Model graphs on disk: the shipped database, and the user's own examples in the same form."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from analysis.graph_method.graph import ATTRIBUTES, BranchGraph
from analysis.graph_method.labels import Label
from analysis.graph_method.mgdb import EditCosts, Example, ModelGraphDatabase
from analysis.graph_method.pruning import MAX_BRANCHES
from foundation.errors import InputError
from foundation.files import DAMAGE, read_json, write_text

FORMAT_VERSION = 1
SHIPPED_FILE = Path(__file__).with_name("mgdb.json")


@cache
def shipped_database() -> ModelGraphDatabase:
    stored = json.loads(SHIPPED_FILE.read_text(encoding="utf-8"))["costs"]
    costs = EditCosts(np.array(stored["changing"]), np.array(stored["dropping"]), stored["edge"])
    return ModelGraphDatabase(read_examples(SHIPPED_FILE), costs)


def database_with(path: Path) -> ModelGraphDatabase:
    """The shipped database, with the examples in `path` if that file exists."""
    shipped = shipped_database()
    own = read_examples(path) if path.exists() else []
    return ModelGraphDatabase([*own, *shipped.examples], shipped.costs)


def read_examples(path: Path) -> list[Example]:
    try:
        return [_example(entry) for entry in read_json(path, 5, FORMAT_VERSION)["examples"]]
    except DAMAGE as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise InputError(
            f"{path} is not a list of model graphs: {cause}. Correct the file, or move it away."
        ) from error


def write_examples(path: Path, examples: Sequence[Example], costs: EditCosts | None = None) -> None:
    head: dict[str, Any] = {"format_version": FORMAT_VERSION, "attributes": ATTRIBUTES}
    if costs is not None:
        head["costs"] = {name: np.round(value, 4).tolist() for name, value in vars(costs).items()}
    entries = [
        {
            "name": example.name,
            "labels": [label.name for label in example.labels],
            "edges": example.graph.edges,
            "nodes": example.graph.attributes.round(3).tolist(),
        }
        for example in examples
    ]
    # One example a line keeps the file editable and its changes readable.
    lines = ",\n".join(json.dumps(entry, ensure_ascii=False) for entry in entries)
    write_text(path, f'{json.dumps(head)[:-1]}, "examples": [\n{lines}\n]}}\n')


def _example(entry: dict[str, Any]) -> Example:
    name = str(entry["name"])
    labels = tuple(Label[label.strip().upper()] for label in entry["labels"])
    attributes = np.array(entry["nodes"], float)
    if not 0 < len(labels) <= MAX_BRANCHES or attributes.shape != (len(labels), len(ATTRIBUTES)):
        raise ValueError(
            f"{name} needs 1 to {MAX_BRANCHES} labels, with {len(ATTRIBUTES)} numbers for each"
        )
    if not np.all((attributes >= -1) & (attributes < 100)):
        raise ValueError(f"{name} has a number that is out of range")
    edges = [(one, other) for one, other in entry["edges"]]
    if any(a == b or not {a, b} <= set(range(len(labels))) for a, b in edges):
        raise ValueError(f"{name} has an edge that does not join two of its nodes")
    return Example(name, BranchGraph.from_edges(attributes.clip(0), edges), labels)
