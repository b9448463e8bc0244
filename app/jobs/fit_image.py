"""The work of `fit-image`: checking its options, reading its images, fitting and writing."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from analysis.articulated.fitting import Estimate, SearchSettings, fit_model
from analysis.articulated.model import Model
from analysis.articulated.views import Shot
from app.jobs import pictures
from app.jobs.limits import check_range
from app.jobs.photograph import read_figure
from calibration.toml_file import read_calibration
from capture.take import fit_camera
from foundation.errors import InputError
from foundation.units import METRES_PER


@dataclass(frozen=True)
class FitOptions:
    """`scale_px` is an orthographic view's pixels for each `scale_unit`. `views` are further
    cameras' names with their images.
    """

    model: str
    calibration: Path | None
    camera: str
    views: Sequence[tuple[str, Path]]
    root: str | None
    root_px: tuple[float, float] | None
    scale_px: float | None
    scale_unit: str
    step_deg: float
    tolerance_px: float | None
    paper_only: bool

    def check(self, spelt: Callable[[str], str]) -> None:
        """`spelt` gives an option's name as the caller writes it."""
        scale, metres = spelt(f"px_per_{self.scale_unit}"), METRES_PER[self.scale_unit]
        root_px, calibration = spelt("root_px"), spelt("calibration")
        check_range(spelt("step_deg"), self.step_deg, 5, 90, "degrees")
        check_range(scale, self.scale_px, metres, 1e6 * metres, "pixels")
        check_range(spelt("tolerance_px"), self.tolerance_px, 0, 1e8, "pixels")
        for place in self.root_px or ():
            check_range(root_px, place, -1e4, 2e4, "pixels")
        if self.calibration is None and (self.camera or self.views):
            raise InputError(f"Cameras are named only in a calibration. Give {calibration} too.")
        if (self.root_px and not self.scale_px) or (self.calibration and self.scale_px):
            raise InputError(
                f"{root_px} needs {scale}, and both are for a view with no calibration."
            )
        if self.paper_only and not self.root_px:
            raise InputError(f"The paper's method must be told the root's place. Give {root_px}.")


class FittedImage(NamedTuple):
    estimate: Estimate
    shots: list[Shot]
    warnings: list[str]


def fit_image(image: Path, options: FitOptions, out: Path) -> FittedImage:
    """With options that have been checked."""
    model, notes = pictures.model_named(options.model), list[str]()
    names = [part.name for part in model.parts]
    if options.root not in (None, *names):
        raise InputError(
            f"{options.model} has no part named {options.root}. Choose from: {', '.join(names)}."
        )
    if options.calibration is None:
        notes += (figure := read_figure(image)).warnings
        px_per_m = options.scale_px and options.scale_px / METRES_PER[options.scale_unit]
        shots = [pictures.shot_of(figure, model, px_per_m=px_per_m)]
    else:
        images = [(options.camera, image), *options.views]
        shots = _calibrated_shots(options.calibration, images, model, notes)
    settings = SearchSettings(
        math.radians(options.step_deg),
        options.tolerance_px,
        options.root,
        options.root_px,
        options.paper_only,
    )
    estimate = fit_model(model, shots, settings)
    return FittedImage(estimate, shots, pictures.write_estimate(out, estimate, shots, notes))


def _calibrated_shots(
    calibration: Path, images: Sequence[tuple[str, Path]], model: Model, notes: list[str]
) -> list[Shot]:
    """From cameras' names with their images. A calibration of one camera needs no name."""
    cameras = {camera.name.casefold(): camera for camera in read_calibration(calibration)}
    shots = []
    for name, path in images:
        key = name.strip().casefold() or (next(iter(cameras)) if len(cameras) == 1 else "")
        if (camera := cameras.get(key) or cameras.get(f"cam_{key}")) is None:
            names = ", ".join(each.name for each in cameras.values())
            raise InputError(
                f"{calibration} has no camera named “{name}”. Give --camera one of: {names}."
            )
        notes += (figure := read_figure(path)).warnings
        height, width = figure.mask.shape
        shots.append(
            pictures.shot_of(figure, model, fit_camera(camera, path, (width, height), notes))
        )
    if len({shot.camera.name for shot in shots}) < len(shots):
        raise InputError("Two images are given for one camera. Give each camera once.")
    return shots
