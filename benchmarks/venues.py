"""Film seeded public rooms with their troubles, and measure `hullbooth process` in them.

python -m benchmarks.venues FOLDER [--count 18] [--seconds 3] [--film-only] [-- PROCESS OPTIONS]

The first venues have one trouble each, and the rest have random mixtures. FOLDER gets `takes/`,
`truth/` and `results/`, each with a folder for every venue. A take that is there already is kept.
"""

import json
import shutil
from pathlib import Path
from typing import Annotated

import typer

from app.studio.troubles import Trouble
from app.studio.venue import Venue
from app.threads import stop_library_pools
from benchmarks import takes
from benchmarks.score import JOINT_HEADINGS, JointScore, print_table, score_joints
from benchmarks.truth import film_with_truth
from foundation.files import write_text


def film_venue(venue: Venue, take: Path, truth: Path) -> None:
    truth.mkdir(parents=True, exist_ok=True)
    write_text(truth / "troubles.txt", ",".join(sorted(venue.troubles)) + "\n")
    film_with_truth(venue, take, truth)


def scores(result: Path, truth: Path) -> tuple[float, float, float, int]:
    """A `JointScore`, and the count of warnings."""
    warnings = json.loads((result / "report.json").read_text(encoding="utf-8"))["warnings"]
    return *score_joints(result / "joints.csv", truth / "joints.csv"), len(warnings)


def main(
    folder: Path,
    options: Annotated[list[str] | None, typer.Argument(help="For `process`, after --.")] = None,
    count: int = 18,
    seconds: float = 3.0,
    film_only: bool = False,
) -> None:
    stop_library_pools()
    names = []
    for seed in range(count):
        alone = list(Trouble)[seed : seed + 1]
        names.append(name := f"{seed:02d}-{alone[0] if alone else 'mixture'}")
        if not (folder / "takes" / name).exists():
            print(f"Filming {name}", flush=True)
            venue = Venue.of(seed, alone or None, duration_s=seconds)
            film_venue(venue, folder / "takes" / name, folder / "truth" / name)
    if film_only:
        return
    rows = []
    for name in names:
        result, truth = folder / "results" / name, folder / "truth" / name
        # A refused take writes nothing, and must not be scored by an earlier run's results.
        shutil.rmtree(result, ignore_errors=True)
        takes.main(folder / "takes", folder / "results", ["process", *(options or [])], name)
        cells = ["refused"]
        if (result / "joints.csv").exists():
            figures = scores(result, truth)
            cells = [*JointScore(*figures[:3]).cells(), str(figures[3])]
        troubles = (truth / "troubles.txt").read_text(encoding="utf-8").strip()
        rows.append([name, troubles, *cells])
    print_table(["Take", "Troubles", *JOINT_HEADINGS, "Warnings"], rows)


if __name__ == "__main__":
    typer.run(main)
