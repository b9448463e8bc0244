"""Damage sound files at random, and look for a reader that does anything but read or refuse.

python -m tools.fuzz [--seconds 10] [--seed 0]
"""

import os
import re
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from random import Random

import typer

from foundation.errors import InputError
from tools.sample_files import READERS, write_samples

_WORDS = (
    *("", "0", "-1", "1e308", "-1e308", "1e-320", "nan", "inf", "NaN", "Infinity", "9" * 400),
    *("true", "null", '""', '"x"', "[]", "{}", "[[]]", "[0]", "1.5", "99999999999", "あ", "\0"),
)
_TOKEN = re.compile(r'"[^"\n]*"|\[[^\[\]]*\]|\{[^{}]*\}|[-+.\w]+')
_VALUE = re.compile(r'"[^"\n]*"|[-+.\w]+')


def damaged(text: str, rng: Random) -> str:
    for _ in range(rng.randint(1, 3)):
        if tokens := list(rng.choice((_TOKEN, _VALUE)).finditer(text)):
            start, stop = rng.choice(tokens).span()
            edits = (
                *[text[:start] + rng.choice(_WORDS) + text[stop:]] * 5,
                text[:start] + rng.choice(tokens)[0] + text[stop:],
                text[:start] + text[stop:].partition("\n")[2],
                text[:stop] + text[start:],
                text[:start],
            )
            text = rng.choice(edits)
    return text


def findings(
    path: Path, read: Callable[[Path], object], seeds: Iterator[int]
) -> Iterator[tuple[int, Exception]]:
    """A warning counts too, as it means a number that nothing checked."""
    sound = path.read_text(encoding="utf-8")
    read(path)
    for seed in seeds:
        path.write_text(damaged(sound, Random(seed)), encoding="utf-8")
        try:
            with warnings.catch_warnings(action="error"):
                read(path)
        except InputError:
            pass
        except Exception as error:
            yield seed, error
    path.write_text(sound, encoding="utf-8")


def main(seconds: float = 10, seed: int = 0) -> None:
    """`seconds` is for each reader. The exit status is 1 if anything is found."""

    def seeds() -> Iterator[int]:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            yield next(numbers)

    places, numbers = set(), count(seed)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["HULLBOOTH_HOME"] = scratch
        write_samples(Path(scratch))
        for name, read in READERS.items():
            for found_by, error in findings(Path(scratch, name), read, seeds()):
                stack = traceback.extract_tb(error.__traceback__)
                ours = [frame for frame in stack if "site-packages" not in frame.filename][-1]
                if (place := (name, ours.filename, ours.lineno, type(error))) not in places:
                    places.add(place)
                    print(f"{name}, seed {found_by}: {error!r:.100} at {ours.name}:{ours.lineno}")
    print(f"{next(numbers) - seed} files, {len(places)} findings")
    raise typer.Exit(bool(places))


if __name__ == "__main__":
    typer.run(main)
