"""The commands that make a `calibration.toml`."""

import re
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from app.cli.console import finish, progress_bar, say
from app.jobs.calibrate import MOST_FRAMES, calibrate, calibrate_lenses
from app.jobs.from_person import calibrate_from_person, steps_from_person
from calibration.board import Board, Pattern
from calibration.camera import Lens
from calibration.importing.conversion import AXES, Answers, import_calibration
from calibration.solving.quality import lens_verdict
from calibration.toml_file import read_lenses, write_calibration
from capture.projects import project_in
from capture.source import check_size
from capture.take import open_take, stage_file_in
from foundation.errors import InputError

commands = typer.Typer()
OutFile = Annotated[Path, typer.Option(metavar="FILE", help="The calibration.toml to write.")]


class Units(StrEnum):
    M = "m"
    CM = "cm"
    MM = "mm"


@commands.command("calibrate")
def calibrate_folder(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="A take of a moving person, or of a board.")
    ],
    out: OutFile,
    from_person: Annotated[
        bool, typer.Option("--from-person", help="Use the person in the take, and no board.")
    ] = False,
    height_m: Annotated[
        float | None, typer.Option(help="That person's height, in their shoes.")
    ] = None,
    board: Annotated[
        Pattern | None, typer.Option(case_sensitive=False, help="The kind of board.")
    ] = None,
    squares: Annotated[
        str | None, typer.Option(metavar="4x5", help="Squares across and down.")
    ] = None,
    square_mm: Annotated[float | None, typer.Option(help="The side of a square.")] = None,
    marker_mm: Annotated[
        float | None, typer.Option(help="The side of a marker; else 3/4 of a square's.")
    ] = None,
    dictionary: Annotated[str, typer.Option(help="The markers' dictionary.")] = Board.dictionary,
    lenses_only: Annotated[bool, typer.Option("--lenses-only", help="Find no positions.")] = False,
    lenses: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the lenses from this file.")
    ] = None,
    floor_frame: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="A frame with the board on the floor.")
    ] = None,
) -> None:
    """Calibrate the cameras from a moving person, a ChArUco board or a checkerboard."""
    _check_out(out)
    if from_person:
        of_a_board = (board, squares, square_mm, marker_mm, floor_frame, lenses_only or None)
        if any(option is not None for option in of_a_board):
            raise InputError("--from-person uses no board. Drop the board's options.")
        if height_m is None:
            raise InputError("--from-person needs the person's height, as in --height-m 1.72.")
        _from_person(folder, height_m, read_lenses(lenses) if lenses else [], out)
        return
    if height_m is not None:
        raise InputError("--height-m goes with --from-person. Add that, or drop the height.")
    if board is None or squares is None or square_mm is None:
        raise InputError(
            "Give --from-person with --height-m, or describe a board with --board, --squares and "
            "--square-mm."
        )
    if lenses_only and (lenses or floor_frame is not None):
        raise InputError(
            "--lenses-only goes with neither --lenses nor --floor-frame. Drop one of them."
        )
    share = Board.marker_share if marker_mm is None or square_mm <= 0 else marker_mm / square_mm
    columns, rows = _pair("--squares", squares)
    described = Board(
        board, columns, rows, square_mm / 1000, share, dictionary.upper().removeprefix("DICT_")
    )
    given = read_lenses(lenses) if lenses else []
    with open_take(folder, calibrated=False) as take:
        if lenses_only:
            frames = sum(min(len(view.source.times_s), MOST_FRAMES) for view in take.views)
            with progress_bar("Finding the board", frames) as advance:
                found = calibrate_lenses(take, described, advance)
            for lens, spread in found:
                say(
                    f"{lens.name}:",
                    f"{_lens_words(lens, spread)}. {'. '.join(lens_verdict(spread))}",
                    "bold",
                )
            write_calibration(out, [lens for lens, _ in found], floor=False)
            finish([text for view in take.views for text in view.source.warnings], out)
            return
        with progress_bar("Finding the board", min(len(take), MOST_FRAMES)) as advance:
            result = calibrate(take, described, given, floor_frame, advance)
    for camera, each in zip(result.cameras, result.quality.cameras, strict=True):
        figures = f"{each.error_px:.2f} px, {each.error_mm:.1f} mm in {each.shots} views; "
        figures += f"{_lens_words(camera.lens, each.focal_spread)}."
        say(f"{each.name}:", f"{figures} {each.verdict}. {each.remedy}", "bold")
    say("Squares:", f"measured as {1000 * result.quality.square_m:.2f} mm", "bold")
    write_calibration(out, result.cameras, floor=floor_frame is not None)
    finish(take.warnings + result.notes + _stale_stage(out), out)


def _lens_words(lens: Lens, spread: float) -> str:
    words = f"{'fisheye, ' * lens.fisheye}focal length {lens.matrix[0, 0]:.1f} px"
    return f"{words} ± {spread:.1%}" if spread else words


def _from_person(folder: Path, height_m: float, given: Sequence[Lens], out: Path) -> None:
    with (
        open_take(folder, calibrated=False) as take,
        progress_bar("Following the person", steps_from_person(take)) as advance,
    ):
        found, warnings = calibrate_from_person(take, height_m, given, advance)
    for camera, spread in zip(found.cameras, found.focal_spreads, strict=True):
        lens = _lens_words(camera.lens, spread)
        say(f"{camera.name}:", f"{camera.position[2]:.2f} m above the floor, {lens}", "bold")
    say("Uncertainty:", f"{found.uncertainty_mm:.0f} mm within a metre of the middle", "bold")
    write_calibration(out, found.cameras)
    finish(warnings + _stale_stage(out), out)


@commands.command("import-calibration")
def import_foreign(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="Another tool's file or folder.")],
    out: OutFile,
    units: Annotated[
        Units | None, typer.Option(case_sensitive=False, help="Its unit of length.")
    ] = None,
    up: Annotated[
        str | None, typer.Option(metavar="AXIS", help="Its up axis, such as y or -z.")
    ] = None,
    size: Annotated[
        str | None, typer.Option(metavar="WxH", help="The pictures' size, if it has none.")
    ] = None,
    take: Annotated[
        Path | None, typer.Option(help="A take that gives the cameras' names and sizes.")
    ] = None,
    accept_odd: Annotated[
        bool, typer.Option("--accept-odd", help="Accept a lens that looks faulty.")
    ] = False,
) -> None:
    """Convert another tool's calibration. What can be inferred is, and the rest is asked for."""
    _check_out(out)
    axis = up.lower().strip().removeprefix("+") if up else None
    if axis is not None and axis not in AXES:
        raise InputError(f"--up is {up}. Choose from: {', '.join(AXES)}.")
    pixels = _pair("--size", size) if size else None
    if pixels:
        check_size("--size", pixels)
    sizes = {}
    if path.is_dir() and (project := project_in(path)) and project.calibration:
        path, take = project.calibration, take or path
    beside = (
        p for p in (out.parent, path.parent) if any((p / n).is_dir() for n in ("videos", "masks"))
    )
    if folder := take or next(beside, None):
        with open_take(folder, calibrated=False) as opened:
            sizes = {view.name: view.source.size for view in opened.views}
    imported = import_calibration(path, Answers(units, axis, pixels, sizes, accept_odd))
    write_calibration(out, imported.cameras, imported.has_floor)
    for note in imported.notes:
        say("Note:", note, "bold")
    finish(_stale_stage(out), out)


def _pair(option: str, text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"\s*(\d{1,6})\s*[xX×*]\s*(\d{1,6})\s*", text)):
        raise InputError(f"{option} is {text}. Give two whole numbers with an x between them.")
    return int(found[1]), int(found[2])


def _stale_stage(out: Path) -> list[str]:
    """The file may have been typed by hand, so it is the user's to delete."""
    if stage := stage_file_in(out.parent):
        return [
            f"{stage} was set for an earlier calibration, whose origin may differ. Check its "
            "corners, or delete it to have a stage proposed."
        ]
    return []


def _check_out(out: Path) -> None:
    if out.is_dir():
        raise InputError(
            f"{out} is a folder. Give a file for --out, such as {out / 'calibration.toml'}."
        )
