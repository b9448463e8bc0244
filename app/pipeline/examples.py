"""The model graphs that the user has added."""

from collections.abc import Sequence
from pathlib import Path

from analysis.graph_method.graph import BranchGraph
from analysis.graph_method.labels import Label
from analysis.graph_method.mgdb import Example, ModelGraphDatabase
from analysis.graph_method.mgdb_file import database_with, read_examples, write_examples
from app.folders import data_folder
from app.pipeline.pipeline import PoseSettings


def examples_file() -> Path:
    return data_folder() / "mgdb-examples.json"


def user_database() -> ModelGraphDatabase:
    return database_with(examples_file())


def user_pose_settings(people: int = 1) -> PoseSettings:
    return PoseSettings(database=user_database(), people=people)


def own_examples() -> list[Example]:
    return read_examples(examples_file()) if examples_file().exists() else []


def add_example(name: str, graph: BranchGraph, labels: Sequence[Label]) -> None:
    # The newest goes first, so that it wins against an earlier labelling of the same graph.
    write_examples(examples_file(), [Example(name, graph, tuple(labels)), *own_examples()])


def remove_example(name: str) -> None:
    write_examples(examples_file(), [entry for entry in own_examples() if entry.name != name])
