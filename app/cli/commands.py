"""The commands and their options."""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Annotated, cast

import typer
from typer.core import TyperGroup
from typer.main import get_command

from analysis.body.model import body_model
from app.cli import (
    batch_command,
    body_commands,
    calibration_commands,
    camera_commands,
    check_command,
    gait_command,
    models_command,
    picture_command,
)
from app.cli.console import finish, progress_bar, say
from app.cli.display import check_display
from app.cli.options import (
    AssistOption,
    Cameras,
    Export,
    Key,
    Out,
    People,
    TakeArgument,
    camera_names,
)
from app.jobs.bodies import read_own_body
from app.jobs.exporting import parse_formats
from app.jobs.process import process_take
from app.jobs.segment import open_for_masks, segment_take
from app.pipeline.examples import user_database
from app.pipeline.key_settings import Assist, KeyMethod, KeySettings
from app.pipeline.pipeline import Method, PoseSettings
from app.playback.opening import Playable
from app.playback.saved_rig import SavedRig
from app.studio.filming import film
from app.studio.lane import Lane
from app.studio.studio import Stage, Studio, camera_ring
from app.studio.troubles import DEMO_TROUBLES, Trouble, parse_troubles
from app.studio.venue import DEMO_SEED, Venue
from app.studio.visitors import Visitors
from app.threads import stop_library_pools
from calibration.rig import MAX_CAMERAS
from capture.take import open_take
from foundation.errors import InputError, explain

application = typer.Typer(
    help="A motion-capture booth from 2 to 8 cameras. `hullbooth` or `hullbooth TAKE` opens it.",
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
application.add_typer(calibration_commands.commands)
application.add_typer(check_command.commands)
application.add_typer(camera_commands.commands)
application.add_typer(batch_command.commands)
application.add_typer(gait_command.commands)
application.add_typer(picture_command.commands)
application.add_typer(body_commands.commands, name="body")
application.add_typer(models_command.commands, name="models")

StageOption = Annotated[Stage, typer.Option(case_sensitive=False, help="The virtual stage.")]


@application.command("open")
def open_window(
    take: Annotated[Path | None, typer.Argument(metavar="[TAKE]", help="A take to play.")] = None,
    stage: Annotated[
        Stage | None, typer.Option(case_sensitive=False, help="Open the virtual studio.")
    ] = None,
    cameras: Cameras = "",
) -> None:
    """Open the window: on a take, the saved rig, or virtual cameras. The default command."""
    if take is not None:
        if not take.exists():
            raise InputError(
                f"{take} is neither a take's folder nor a command ({', '.join(command_names())}). "
                "Check the spelling."
            )
        open_take(take, camera_names(cameras)).close()
    check_display()
    # Loaded by name so that the other commands work where Qt cannot.
    run_window: Callable[[Playable, list[str], bool], int] = import_module(
        "app.ui.shell.application"
    ).run
    usual = SavedRig() if SavedRig().exists() else Stage.GREEN
    raise typer.Exit(run_window(take or stage or usual, camera_names(cameras), not (take or stage)))


@application.command()
def process(
    take: TakeArgument,
    out: Out,
    method: Annotated[
        Method, typer.Option(case_sensitive=False, help="How to find the joints.")
    ] = PoseSettings.method,
    live: Annotated[
        bool, typer.Option("--live", help="Use past frames only, as the window does.")
    ] = False,
    key: Key = KeyMethod.AUTO,
    cameras: Cameras = "",
    export: Export = "",
    voxel_cm: Annotated[int, typer.Option(min=1, max=2, help="The size of a voxel.")] = 2,
    body: Annotated[
        Path | None,
        typer.Option(metavar="MESH", help="The person's own body, from `hullbooth body`."),
    ] = None,
    assist: AssistOption = Assist.AUTO,
    people: People = 1,
) -> None:
    """Find the joints in a take. Writes joints.csv, angles.csv, rotations.csv and a report."""
    shape = body_model().shape_of(read_own_body(body).vertices) if body else None
    pose = PoseSettings(method, voxel_cm / 100, user_database(), shape, people)
    with (
        open_take(take, camera_names(cameras)) as opened,
        progress_bar("Processing", len(opened)) as advance,
    ):
        warnings = process_take(
            opened, out, KeySettings(key, assist), pose, live, advance, parse_formats(export)
        )
    finish(warnings, out / "joints.csv")


@application.command()
def segment(
    take: TakeArgument,
    out: Out,
    key: Key = KeyMethod.AUTO,
    cameras: Cameras = "",
    assist: AssistOption = Assist.AUTO,
) -> None:
    """Key the person out. Writes masks/<camera>_<frame>.png."""
    opened, notes = open_for_masks(take, camera_names(cameras))
    with opened, progress_bar("Keying", len(opened)) as advance:
        warnings = segment_take(opened, out, KeySettings(key, assist), advance)
    finish(notes + warnings, out / "masks")


@application.command("film")
def film_take(
    out: Out,
    stage: StageOption = Stage.GREEN,
    cameras: Annotated[
        int | None,
        typer.Option(
            min=2, max=MAX_CAMERAS, help="How many cameras: 8, or 4 in the venue. The lane has two."
        ),
    ] = None,
    seconds: Annotated[float, typer.Option(min=0.1, max=600, help="How long.")] = 4.0,
    seed: Annotated[
        int | None, typer.Option(min=0, help="Draws the venue's room, people and troubles.")
    ] = None,
    troubles: Annotated[
        str | None,
        typer.Option(metavar="A,B", help=f"The venue's troubles: {', '.join(Trouble)}, or none."),
    ] = None,
    visitors: Annotated[
        Visitors | None, typer.Option(case_sensitive=False, help="Who is on the venue's stage.")
    ] = None,
) -> None:
    """Film the virtual performer into a new take, to try the other commands on."""
    if out.exists():
        raise InputError(f"{out} exists already. Give a new folder for --out.")
    studio: Studio
    if stage is Stage.VENUE:
        usual = DEMO_TROUBLES if seed is None else None
        studio = venue = Venue.of(
            DEMO_SEED if seed is None else seed,
            usual if troubles is None else parse_troubles(troubles),
            cameras or 4,
            duration_s=seconds,
            visitors=visitors or Visitors.ADULT,
        )
        say("Troubles:", ", ".join(sorted(venue.troubles)) or "none", "bold")
    elif seed is not None or troubles is not None or visitors:
        flag = "--seed" if seed is not None else "--visitors" if visitors else "--troubles"
        raise InputError(
            f"{flag} is for the venue, and the stage is {stage}. "
            f"Give --stage venue, or leave {flag} out."
        )
    elif stage is Stage.LANE:
        studio = Lane(duration_s=seconds)
    else:
        studio = Studio(stage, camera_ring(cameras or 8), duration_s=seconds)
    with progress_bar("Filming", round(seconds * studio.fps)) as advance:
        film(studio, out, lambda share: advance())
    finish([], out)


@cache
def _group() -> TyperGroup:
    return cast(TyperGroup, get_command(application))


def command_names() -> list[str]:
    return list(_group().commands)


def run(words: list[str]) -> None:
    if not words or words[0] not in (*command_names(), "--help", "-h"):
        words = ["open", *words]
    stop_library_pools()
    try:
        _group()(words, prog_name="hullbooth")
    except (InputError, OSError) as error:
        if isinstance(error, OSError) and error.filename is None:
            raise
        say("Error:", explain(error), "bold red")
        sys.exit(2)
