"""The command that measures a walk."""

from pathlib import Path
from typing import Annotated

import typer

from analysis.gait.cameras import Scale
from app.cli.console import finish, progress_bar, say
from app.cli.options import AssistOption, Cameras, Key, Out, People, camera_names
from app.jobs.gait import gait_take
from app.jobs.limits import check_gait_options
from app.pipeline.key_settings import Assist, KeyMethod, KeySettings
from app.text.gait_words import describe
from capture.take import open_take

commands = typer.Typer()


@commands.command()
def gait(
    take: Annotated[
        Path, typer.Argument(metavar="VIDEO_OR_TAKE", help="A video, or a take's folder.")
    ],
    out: Out,
    height_m: Annotated[
        float | None, typer.Option(metavar="H", help="With no calibration: the person's height.")
    ] = None,
    distance_m: Annotated[
        float | None, typer.Option(metavar="D", help="Or from the camera to the line of the walk,")
    ] = None,
    focal_px: Annotated[
        float | None, typer.Option(metavar="F", help="with the camera's focal length.")
    ] = None,
    slow_motion: Annotated[
        float | None,
        typer.Option(metavar="FACTOR", help="How many times too slowly the video plays."),
    ] = None,
    key: Key = KeyMethod.AUTO,
    cameras: Cameras = "",
    clip: Annotated[
        bool, typer.Option("--clip", help="Also write the character's walk as walk.mp4.")
    ] = False,
    assist: AssistOption = Assist.AUTO,
    people: People = 1,
) -> None:
    """Measure a walk and blend a character. Writes gait.json and blend.json."""
    scale = Scale(height_m, distance_m, focal_px)
    check_gait_options(scale, slow_motion, lambda name: "--" + name.replace("_", "-"))
    with (
        open_take(take, camera_names(cameras)) as opened,
        progress_bar("Watching the walk", len(opened)) as advance,
    ):
        settings = KeySettings(key, assist)
        gaits, warnings = gait_take(
            opened, out, settings, scale, clip, advance, slow_motion, people
        )
    if any("period_s" not in found.values for found in gaits.values()):
        warnings.append("Run this again with --slow-motion FACTOR to get the times.")
    for number, found in gaits.items():
        if people > 1:
            say(f"Person {number}", "", "bold underline")
        for heading, text in describe(found):
            say(f"{heading}:", text, "bold")
    finish(warnings, out / "gait.json" if people == 1 else out)
