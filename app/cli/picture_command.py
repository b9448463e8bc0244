"""The command that fits a jointed model to a silhouette."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.console import finish, say, waiting
from app.cli.options import Out
from app.cli.paper_option import MethodOption
from app.jobs import fit_image as job
from app.jobs.steps import Steps

commands = typer.Typer()


@commands.command("fit-image")
def fit_image(
    mask: Annotated[
        Path,
        typer.Argument(metavar="IMAGE", help="A mask of two tones, or a photograph of a person."),
    ],
    out: Out,
    model: Annotated[
        str, typer.Option(metavar="FILE", help="human, hand, or a model's file.")
    ] = "human",
    calibration: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Without one the view is orthographic.")
    ] = None,
    camera: Annotated[
        str, typer.Option(metavar="NAME", help="The image's camera in the calibration.")
    ] = "",
    view: Annotated[
        list[str] | None,
        typer.Option(metavar="CAMERA=IMAGE", help="A further view. May be repeated."),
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
    method: MethodOption = Steps.DEFAULT,
) -> None:
    """Find the pose of any jointed object from its silhouette. Writes pose.json and fit.png."""
    further = [(name, Path(path)) for name, _, path in (text.partition("=") for text in view or [])]
    options = job.FitOptions(
        model=model,
        calibration=calibration,
        camera=camera,
        views=further,
        root=root,
        root_px=root_px,
        scale_px=px_per_cm,
        scale_unit="cm",
        step_deg=step_deg,
        tolerance_px=tolerance_px,
        paper_only=method is Steps.PAPER,
    )
    options.check(lambda name: "--" + name.replace("_", "-"))
    with waiting("Searching"):
        estimate, _, warnings = job.fit_image(mask, options, out)
    say("Undetermined:", ", ".join(estimate.undetermined) or "none", "bold")
    finish(warnings, out / "pose.json")
