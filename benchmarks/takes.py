"""Run the commands on every take of a data set, for a scorer to compare with the truth.

python -m benchmarks.takes FOLDER_OF_TAKES RESULTS [--match GLOB] -- COMMAND [OPTIONS]
"""

import subprocess
import sys
from pathlib import Path

import typer


def main(takes: Path, results: Path, command: list[str], match: str = "*") -> None:
    """A take that the command refuses, such as one camera for `process`, is passed over."""
    program = [sys.executable, str(Path(__file__).parents[1] / "main.py")]
    for take in sorted(takes.glob(match)):
        print(take.name, flush=True)
        words = [command[0], str(take), "--out", str(results / take.name), *command[1:]]
        if subprocess.call([*program, *words]) not in (0, 2):
            raise typer.Exit(1)


if __name__ == "__main__":
    typer.run(main)
