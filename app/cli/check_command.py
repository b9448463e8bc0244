"""The command that tests a take's rig against the person in it."""

from pathlib import Path
from typing import Annotated

import typer

from analysis.tracking.rig.findings import Flaw
from app.cli.console import say, waiting
from app.cli.options import AssistOption, Cameras, Key, TakeArgument, camera_names
from app.jobs.check import IN_THE_CALIBRATION, check_take, keep_in_take, mended_cameras
from app.pipeline.key_settings import Assist, KeyMethod, KeySettings
from app.pipeline.rig_words import flaw_words, remedy_words
from calibration.stage import Floor
from calibration.toml_file import write_calibration
from capture.take import open_take, stage_file_in

commands = typer.Typer()


@commands.command()
def check(
    take: TakeArgument,
    keep: Annotated[
        bool, typer.Option("--keep", help="Mend the take. Its old calibration is kept beside it.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the mended calibration here.")
    ] = None,
    key: Key = KeyMethod.AUTO,
    cameras: Cameras = "",
    assist: AssistOption = Assist.AUTO,
) -> None:
    """Test the cameras, their clocks and the floor against the person. Exit 1 if a flaw is left."""
    with (
        open_take(take, camera_names(cameras), needs_floor=False) as opened,
        waiting("Following the person"),
    ):
        had_floor = opened.floor is Floor.KNOWN
        diagnosis = check_take(opened, KeySettings(key, assist))
        names = [view.name for view in opened.views]
    for warning in opened.warnings:
        say("Warning:", warning, "bold yellow")
    mendable = (*IN_THE_CALIBRATION, Flaw.OUT_OF_STEP) if keep else ()
    left = [finding for finding in diagnosis.findings if finding.flaw not in mendable]
    for finding in diagnosis.findings:
        remedy = f" {remedy_words(finding, take, names)}" if finding in left else ""
        say("Found:", flaw_words(finding) + remedy, "bold yellow")
    if not diagnosis.findings:
        say(
            "Sound:", "The cameras, their clocks and the floor agree with the person.", "bold green"
        )
    mended, written = mended_cameras(diagnosis), []
    if out is not None:
        write_calibration(out, mended)
        written.append(out)
    if keep:
        changed = mended if diagnosis.has(*IN_THE_CALIBRATION) or not had_floor else []
        written += keep_in_take(opened, changed, diagnosis.offsets_s)
        if diagnosis.has(Flaw.TILTED, Flaw.NOT_UPRIGHT) and (stage := stage_file_in(take)):
            say("Warning:", f"{stage} was set in the old world. Check its corners.", "bold yellow")
    for path in written:
        say("Wrote", str(path), "bold green")
    raise typer.Exit(int(bool(left)))
