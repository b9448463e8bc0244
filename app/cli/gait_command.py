"""The command that measures a walk."""

from pathlib import Path
from typing import Annotated

import typer

from analysis.gait.cameras import Scale
from app.cli.console import finish, progress_bar, say
from app.cli.options import AssistOption, Cameras, Key, Out, camera_names, check_range
from app.jobs.gait import gait_take
from app.pipeline.key_settings import Assist, KeyMethod, KeySettings
from app.text.gait_words import describe
from capture.take import open_take
from foundation.errors import InputError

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
) -> None:
    """Measure a walk and blend a character. Writes gait.json and blend.json."""
    check_range("--height-m", height_m, 0.5, 2.6, "metres")
    check_range("--distance-m", distance_m, 0.5, 100, "metres")
    check_range("--focal-px", focal_px, 50, 50_000, "pixels")
    check_range("--slow-motion", slow_motion, 0.1, 64, "times slower than life")
    if height_m and distance_m:
        raise InputError("--height-m and --distance-m each set the scale. Give only one of them.")
    if not height_m and (distance_m is None) != (focal_px is None):
        raise InputError(
            "--distance-m and --focal-px only work together. Give both, or --height-m."
        )
    with (
        open_take(take, camera_names(cameras)) as opened,
        progress_bar("Watching the walk", len(opened)) as advance,
    ):
        scale = Scale(height_m, distance_m, focal_px)
        settings = KeySettings(key, assist)
        found, warnings = gait_take(opened, out, settings, scale, clip, advance, slow_motion)
    if "period_s" not in found.values:
        warnings.append("Run this again with --slow-motion FACTOR to get the times.")
    for heading, text in describe(found):
        say(f"{heading}:", text, "bold")
    finish(warnings, out / "gait.json")
