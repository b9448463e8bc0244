"""The command that fits a jointed model to a silhouette."""

import math
from pathlib import Path
from typing import Annotated

import typer

from analysis.articulated.fitting import SearchSettings, fit_model
from app.cli.console import finish, say, waiting
from app.cli.options import Out
from app.jobs import pictures
from app.jobs.limits import check_range
from capture.images import read_mask
from foundation.errors import InputError

commands = typer.Typer()


@commands.command("fit-image")
def fit_image(
    mask: Annotated[
        Path, typer.Argument(metavar="MASK", help="White on black, or black on white.")
    ],
    out: Out,
    model: Annotated[
        str, typer.Option(metavar="FILE", help="human, hand, or a model's file.")
    ] = "human",
    calibration: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Without one the view is orthographic.")
    ] = None,
    camera: Annotated[
        str, typer.Option(metavar="NAME", help="The mask's camera in the calibration.")
    ] = "",
    view: Annotated[
        list[str] | None,
        typer.Option(metavar="CAMERA=MASK", help="A further view. May be repeated."),
    ] = None,
    root: Annotated[
        str | None, typer.Option(metavar="PART", help="The part to search from.")
    ] = None,
    root_px: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="X Y", help="Where the root's joint is, if known."),
    ] = None,
    px_per_cm: Annotated[
        float | None, typer.Option(help="An orthographic view's scale, if known.")
    ] = None,
    step_deg: Annotated[float, typer.Option(help="Between sampled angles.")] = 20,
    tolerance_px: Annotated[
        float | None, typer.Option(help="How much a part may spill. Default: 1% of the figure.")
    ] = None,
) -> None:
    """Find the pose of any jointed object from its silhouette. Writes pose.json and fit.png."""
    check_range("--step-deg", step_deg, 5, 90, "degrees")
    check_range("--px-per-cm", px_per_cm, 0.01, 1e4, "pixels")
    check_range("--tolerance-px", tolerance_px, 0, 1e8, "pixels")
    for place in root_px or ():
        check_range("--root-px", place, -1e4, 2e4, "pixels")
    if calibration is None and (camera or view):
        raise InputError(
            "--camera and --view name cameras of a calibration. Give it with --calibration."
        )
    if (root_px and not px_per_cm) or (calibration and (root_px or px_per_cm)):
        raise InputError(
            "--root-px needs --px-per-cm, and both are for a view with no calibration."
        )
    jointed, notes = pictures.model_named(model), list[str]()
    if root is not None and root not in (names := [part.name for part in jointed.parts]):
        raise InputError(
            f"{model} has no part named {root}. Give --root one of: {', '.join(names)}."
        )
    if calibration is None:
        shots = [pictures.flat_shot(read_mask(mask), jointed, px_per_cm and 100 * px_per_cm)]
    else:
        further = [
            (name, Path(path)) for name, _, path in (text.partition("=") for text in view or [])
        ]
        shots = pictures.calibrated_shots(calibration, [(camera, mask), *further], notes)
    with waiting("Searching"):
        estimate = fit_model(
            jointed, shots, SearchSettings(math.radians(step_deg), tolerance_px, root, root_px)
        )
    warnings = pictures.write_estimate(out, estimate, shots, notes)
    say("Undetermined:", ", ".join(estimate.undetermined) or "none", "bold")
    finish(warnings, out / "pose.json")
