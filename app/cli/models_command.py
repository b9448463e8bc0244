"""`hullbooth models`: the person network's files."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.console import say, spinner
from app.folders import models_folder
from capture.person_network.models import install_models, why_unavailable

commands = typer.Typer(help="The person network, which helps where keying is in doubt.")


@commands.command()
def install(
    source: Annotated[
        Path | None,
        typer.Option(
            "--from",
            metavar="PATH",
            help="A wheel of mediapipe 0.10.14, or a folder with the models. Needs no network.",
        ),
    ] = None,
) -> None:
    """Put the person network into the data folder. pip downloads 36 MB, of which 9 MB are kept."""
    folder = models_folder()
    with spinner("Getting the person network"):
        installed = install_models(folder, source)
    heading = "Installed" if installed else "Already installed:"
    say(heading, f"the person network, in {folder}", "bold green")
    if notice := why_unavailable(folder):
        say("Warning:", notice, "bold yellow")
