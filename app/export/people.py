"""Where a group's results lie: each person's in `people/<number>`, and the first's on top too."""

import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from analysis.tracking.group import MOST_PEOPLE

_PEOPLE = "people"


def person_folders(results: Path, count: int) -> list[Path]:
    """Made, to write into. One person's results lie on top alone."""
    if count == 1:
        return [results]
    folders = [results / _PEOPLE / str(number + 1) for number in range(count)]
    for folder in folders:
        folder.mkdir(parents=True, exist_ok=True)
    return folders


def copy_first_to_top(results: Path) -> None:
    if (first := results / _PEOPLE / "1").is_dir():
        shutil.copytree(first, results, dirs_exist_ok=True)


def companion_folders(results: Path) -> list[Path]:
    """Of the people after the first, where there are any."""
    folders = (results / _PEOPLE / str(number + 1) for number in range(1, MOST_PEOPLE))
    return [folder for folder in folders if (folder / "joints.csv").is_file()]


def for_everyone(names: Iterable[str]) -> list[str]:
    """Patterns for files with these names, on top and in any person's folder."""
    return [pattern for name in names for pattern in (name, f"{_PEOPLE}/[1-{MOST_PEOPLE}]/{name}")]


def remove_empty_folders(results: Path) -> None:
    """Those that an earlier run with more people has left."""
    people = results / _PEOPLE
    for folder in (*people.glob("*/*/"), *people.glob("*/"), people):
        with suppress(OSError):
            folder.rmdir()
