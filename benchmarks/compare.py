"""Film short takes in the virtual studio, and score Hullbooth and MediaPipe Pose on them.

python -m benchmarks.compare FOLDER [--seconds 3] [--mediapipe-python PYTHON]

FOLDER gets `takes/`, `truth/`, a folder under `results/` for each method, and MediaPipe's own
environment unless one is named. A take that is there already is kept.
"""

import shutil
from pathlib import Path
from typing import Annotated

import typer

from analysis.tracking.confidence import LEAST_SURE
from app.folders import models_folder
from app.studio.studio import Studio
from app.studio.troubles import Trouble
from app.studio.venue import Venue
from app.threads import stop_library_pools
from benchmarks import mediapipe_baseline, takes
from benchmarks.score import JOINT_HEADINGS, WRONG_MM, print_table, score_joints
from benchmarks.truth import film_with_truth
from capture.person_network.models import why_unavailable

_VENUES = {
    "venue-plain": [],
    "venue-crowd-screens": [Trouble.CROWD, Trouble.SCREENS],
    "venue-daylight-gloss": [Trouble.DAYLIGHT, Trouble.GLOSS],
    "venue-webcams-camouflage": [Trouble.WEBCAMS, Trouble.CAMOUFLAGE],
}
_OUR_OPTIONS = {"default": [], "live": ["--live"]}


def studios(seconds: float) -> dict[str, Studio]:
    """A clean ring of eight, and venues of four cameras, each with its own room and performer."""
    venues = {
        name: Venue.of(seed, troubles, duration_s=seconds)
        for seed, (name, troubles) in enumerate(_VENUES.items())
    }
    return {"ring-of-eight": Studio(duration_s=seconds), **venues}


def main(
    folder: Path,
    seconds: Annotated[float, typer.Option(min=0.5, help="The length of each take.")] = 3.0,
    mediapipe_python: Annotated[
        Path | None, typer.Option(exists=True, help=f"Has {mediapipe_baseline.REQUIREMENT}.")
    ] = None,
) -> None:
    stop_library_pools()
    python = mediapipe_python or mediapipe_baseline.make_environment(folder / "mediapipe")
    results, rows = folder / "results", []
    for name, studio in studios(seconds).items():
        take, truth = folder / "takes" / name, folder / "truth" / name
        if not take.exists():
            print(f"Filming {name}", flush=True)
            film_with_truth(studio, take, truth)
        for method in (*_OUR_OPTIONS, "mediapipe"):
            joints = results / method / name / "joints.csv"
            # A refused take writes nothing, and must not be scored by an earlier run's results.
            shutil.rmtree(joints.parent, ignore_errors=True)
            if method in _OUR_OPTIONS:
                takes.main(take.parent, results / method, ["process", *_OUR_OPTIONS[method]], name)
            else:
                mediapipe_baseline.track(python, take, joints.parent)
            cells = ["refused"]
            if joints.exists():
                cells = score_joints(joints, truth / "joints.csv").cells()
            rows.append([name, method, *cells])
    print_table(["Take", "Method", *JOINT_HEADINGS], rows)
    print(
        f"\nSure but wrong: over {WRONG_MM} mm off at a confidence of {LEAST_SURE} or more."
        " MediaPipe's confidence is its visibility.\n"
        "The performer is Hullbooth's own body model, which"
        " flatters it: part of MediaPipe's error is a different idea of where a joint is."
    )
    print(why_unavailable(models_folder()) or "Hullbooth's optional person network is installed.")


if __name__ == "__main__":
    typer.run(main)
