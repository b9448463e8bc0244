"""A jointed model fitted to masks, and its files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from analysis.articulated.fitting import Estimate, Placed
from analysis.articulated.model import Model, moves_of
from analysis.articulated.model_file import SHIPPED, read_model, shipped_model
from analysis.articulated.views import Shot, orthographic
from app.export.folder import staged_output
from app.jobs.photograph import Figure
from calibration.camera import Camera
from capture.images import write_png
from foundation.arrays import Bools
from foundation.errors import InputError
from foundation.files import write_json
from kernels.articulated.search import SCALE

FORMAT_VERSION = 1
_POOR_ERROR = 0.3


def model_named(name: str) -> Model:
    """A shipped model's name, or a file's path."""
    return (
        shipped_model(name)
        if name in SHIPPED and not Path(name).is_file()
        else read_model(Path(name))
    )


def flat_shot(mask: Bools, model: Model, px_per_m: float | None = None) -> Shot:
    """With no scale given, the model at its own size would be about as large as the figure."""
    if px_per_m is None:
        px_per_m = float(
            np.sqrt(4 * np.count_nonzero(mask) / sum(part.area for part in model.parts))
        )
    return Shot(mask, orthographic((mask.shape[1], mask.shape[0]), px_per_m))


def shot_of(
    figure: Figure, model: Model, camera: Camera | None = None, px_per_m: float | None = None
) -> Shot:
    """With no camera the view is orthographic."""
    if figure.photograph is not None and model.name == "hand":
        raise InputError("Only a whole person can be found in a photograph. Give a mask of a hand.")
    camera = camera or flat_shot(figure.mask, model, px_per_m).camera
    return Shot(figure.mask, camera, figure.joints_px)


def error_of(placed: Placed, shots: Sequence[Shot]) -> float:
    """At the pictures' own size."""
    wrong = sum(np.count_nonzero(placed.silhouette(shot) ^ shot.mask) for shot in shots)
    return float(wrong / sum(np.count_nonzero(shot.mask) for shot in shots))


def fit_warnings(error: float) -> list[str]:
    poor = (
        f"The fit is poor: it misses {error:.0%} of the silhouette. Check that this is the right"
        " model, and that one whole figure is in the mask."
    )
    return [poor] if error > _POOR_ERROR else []


def write_estimate(
    out: Path, estimate: Estimate, shots: Sequence[Shot], notes: Sequence[str] = ()
) -> list[str]:
    """Returns the warnings."""
    error = error_of(estimate.best, shots)
    warnings = [*notes, *fit_warnings(error)]
    content = {
        "model": estimate.best.rooted.model.name,
        "cameras": [shot.camera.name for shot in shots],
        **_plain(estimate.best, shots[0]),
        "error": round(error, 5),
        "undetermined": estimate.undetermined,
        "rivals": [_plain(rival, shots[0]) for rival in estimate.rivals],
        "warnings": warnings,
    }
    with staged_output(out, []) as staging:
        write_json(staging / "pose.json", FORMAT_VERSION, content)
        write_png(
            staging / "fit.png", estimate.best.silhouette(shots[0]).view(np.uint8) * np.uint8(255)
        )
    return warnings


def _plain(placed: Placed, shot: Shot) -> dict[str, Any]:
    rooted, joints, scale = placed.rooted, placed.joints, float(np.exp(placed.state[SCALE]))
    pixels = np.nan_to_num(shot.camera.project(np.array(list(joints.values())))[:, :2])
    return {
        "error": round(placed.error, 5),
        "root": rooted.names[0],
        "root_rotation": (moves_of(rooted.tree, placed.state)[0, :, :3] / scale).round(5).tolist(),
        "scale": round(scale, 4),
        "angles_deg": {
            name: np.degrees(own).round(1).tolist()
            for name, own in rooted.angles(placed.state).items()
        },
        "joints_m": {name: place.round(4).tolist() for name, place in joints.items()},
        "joints_px": dict(zip(joints, pixels.round(1).tolist(), strict=True)),
    }
