"""The commands that look after cameras and their clocks."""

import math
from pathlib import Path
from typing import Annotated

import typer

from app.cli.console import finish, progress_bar, say, waiting
from app.cli.display import check_display
from app.jobs import doctor
from app.jobs import sync as aligning
from app.jobs.support_report import write_report
from app.playback.warm_up import warm_up
from capture.take import open_take
from foundation.errors import InputError

commands = typer.Typer()


@commands.command()
def sync(
    take: Annotated[Path, typer.Argument(metavar="TAKE", help="Clips that were started apart.")],
    manual: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="CAMERA=SECONDS",
            help="Set how much later a clip started; estimates nothing.",
        ),
    ] = None,
) -> None:
    """Estimate the clips' time offsets from the footage, and write them to the take's take.toml."""
    warnings = []
    with open_take(take, calibrated=False) as opened:
        offsets_s = opened.offsets_s | dict(map(_assignment, manual or []))
        if not manual:
            with progress_bar("Watching", aligning.frames_to_examine(opened)) as advance:
                found = aligning.estimate(opened, advance)
            offsets_s |= {
                name: each.seconds for name, each in found.items() if each.seconds is not None
            }
            warnings = [
                f"The footage does not settle camera {name}, so it is left as it was. Give its"
                f" offset with --set {name}=SECONDS."
                for name, each in found.items()
                if each.seconds is None
            ]
    aligning.save_offsets(take, offsets_s)
    for name, seconds in offsets_s.items():
        say(f"{name}:", f"{seconds:+.3f} s", "bold")
    finish(warnings, take / "take.toml")


def _assignment(text: str) -> tuple[str, float]:
    name, _, value = text.rpartition("=")
    try:
        seconds = float(value.replace(",", "."))
    except ValueError:
        seconds = math.nan
    if not name or not abs(seconds) < 1e6:
        raise InputError(f"--set is {text}. Give a camera and seconds, as in --set cam_2=0.35.")
    return name.strip(), seconds


@commands.command("doctor")
def check_computer(
    report: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write a report to send, with no names in it."),
    ] = None,
) -> None:
    """Check the libraries, cameras, disk and speed. The exit status is 1 if something is wrong."""
    try:
        check_display()
        window = doctor.Check("Window", True, "A screen and Qt's libraries are there.")
    except InputError as error:
        window = doctor.Check("Window", False, str(error))
    checks = list(map(_shown, (doctor.libraries(), doctor.person_network(), window, doctor.disk())))
    checks += map(_shown, doctor.cameras())
    with waiting("Measuring the speed"):
        warm_up(lambda share: None)
        speed = doctor.speed()
    checks.append(_shown(speed))
    if report is not None:
        write_report(report, checks)
        finish([], report)
    raise typer.Exit(0 if all(check.passed for check in checks if check.required) else 1)


def _shown(check: doctor.Check) -> doctor.Check:
    colour = {"ok": "green", "note": "yellow", "FIX": "red"}[check.verdict]
    say(f"{check.verdict:3} {check.subject}:", check.text, f"bold {colour}")
    return check
