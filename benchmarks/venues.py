"""Film seeded public rooms with their troubles, and measure `hullbooth process` in them.

python -m benchmarks.venues FOLDER [--count 18] [--seconds 3] [--film-only] [-- PROCESS OPTIONS]

The first venues have one trouble each, and the rest have random mixtures. FOLDER gets `takes/`,
`truth/` and `results/`, each with a folder for every venue. A take that is there already is kept.
"""

import json
import shutil
from pathlib import Path
from typing import Annotated

import cv2
import numpy as np
import typer

from analysis.body.skeleton import JOINTS
from app.studio.filming import film
from app.studio.troubles import Trouble
from app.studio.venue import Venue
from app.threads import stop_library_pools
from benchmarks import takes
from benchmarks.truth import errors_mm, read_joints
from foundation.files import write_text

_MASK_EVERY = 10
_WRONG_MM, _SURE = 150, 0.35


def film_venue(venue: Venue, take: Path, truth: Path) -> None:
    """The truth comes first, so that a take that exists has all of it."""
    shutil.rmtree(truth, ignore_errors=True)
    (truth / "masks").mkdir(parents=True)
    lines = [",".join(["frame", "time_s", *(f"{j}_{axis}" for j in JOINTS for axis in "xyz")])]
    for frame in range(round(venue.duration_s * venue.fps)):
        time_s = frame / venue.fps
        cells = (f"{value:.5f}" for value in (time_s, *venue.true_joints(time_s).ravel()))
        lines.append(",".join([str(frame), *cells]))
        if frame % _MASK_EVERY == 0:
            for camera, seen in zip(venue.cameras, venue.true_silhouettes(time_s), strict=True):
                png = cv2.imencode(".png", seen.mask())[1]
                (truth / "masks" / f"{camera.name}_{frame:06d}.png").write_bytes(png.tobytes())
    write_text(truth / "joints.csv", "\n".join(lines) + "\n")
    write_text(truth / "troubles.txt", ",".join(sorted(venue.troubles)) + "\n")
    film(venue, take)


def scores(result: Path, truth: Path) -> tuple[float, float, float, int]:
    """The mean error in mm, the shares missing and sure but wrong, and the count of warnings."""
    found = read_joints(result / "joints.csv", ("x", "y", "z", "confidence"))
    errors = errors_mm(found[..., :3], read_joints(truth / "joints.csv"))
    missing, wrong = np.isnan(errors), (errors > _WRONG_MM) & (found[..., 3] >= _SURE)
    warnings = json.loads((result / "report.json").read_text(encoding="utf-8"))["warnings"]
    mean_mm = np.nan if missing.all() else errors[~missing].mean()
    return float(mean_mm), float(missing.mean()), float(wrong.mean()), len(warnings)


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
        cells = "refused | | |"
        if (result / "joints.csv").exists():
            cells = "{:.0f} | {:.0%} | {:.1%} | {}".format(*scores(result, truth))
        troubles = (truth / "troubles.txt").read_text(encoding="utf-8").strip()
        rows.append(f"| {name} | {troubles} | {cells} |")
    print("| Take | Troubles | Mean error, mm | Missing | Sure but wrong | Warnings |")
    print("|---|---|---|---|---|---|", *rows, sep="\n")


if __name__ == "__main__":
    typer.run(main)
