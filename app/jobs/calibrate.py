"""Calibrating from recordings of a board, laid out as a take."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from calibration.board import Board
from calibration.camera import Camera, Lens
from calibration.detection import Corners, Detector, Shot
from calibration.importing.readers import plain_name
from calibration.misdescription import better_description
from calibration.solving.floor import Mark, on_floor
from calibration.solving.lenses import TooFewViewsError, lens_spread, solve_lens
from calibration.solving.mirroring import refuse_mirrored
from calibration.solving.positions import solve_positions
from calibration.solving.quality import Quality, judge
from capture.picture import Frame, Picture
from capture.source import spread_pictures
from capture.take import Take, View, fit_camera
from foundation.errors import InputError

MOST_FRAMES = 240
_HINT_PICTURES = 8


@dataclass(frozen=True, eq=False)
class Calibration:
    cameras: list[Camera]
    quality: Quality
    notes: list[str]


def _spread(count: int) -> list[int]:
    return np.unique(np.linspace(0, count - 1, MOST_FRAMES).astype(int)).tolist()


def _find(detector: Detector, frame: Frame | None, thorough: bool = False) -> Corners | None:
    return detector.find(frame.luma, thorough) if isinstance(frame, Picture) else None


def find_shots(take: Take, board: Board, advance: Callable[[], None]) -> list[Shot]:
    """The board in up to `MOST_FRAMES` frame sets, spread over the take."""
    detector, shots = Detector(board), []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for index in _spread(len(take)):
            found = pool.map(
                lambda view, at=index: _find(detector, take.frame(at, view)), range(len(take.views))
            )
            shots.append({view.name: c for view, c in zip(take.views, found, strict=True) if c})
            advance()
    return shots


def calibrate_lenses(
    take: Take, board: Board, advance: Callable[[], None]
) -> list[tuple[Lens, float]]:
    """Each camera from all of its own frames, which need not be in step with the others'.

    Each lens comes with the spread of its focal length.
    """
    # A part of a larger checkerboard can pass for the whole, so this comes before any failure.
    _refuse_misdescribed(take.views[0], board, quick=True)
    detector, lenses = Detector(board), []
    for view in take.views:
        views: list[Corners] = []
        for index in _spread(len(view.source.times_s)):
            views += filter(None, [_find(detector, view.source.read(index))])
            advance()
        lens = _lens_of(view, board, views)
        lenses.append((lens, lens_spread(lens, board, views)))
    return lenses


def _lens_of(view: View, board: Board, views: Sequence[Corners]) -> Lens:
    try:
        return solve_lens(view.name, view.source.size, board, views)
    except TooFewViewsError:
        _refuse_misdescribed(view, board)
        raise


def _refuse_misdescribed(view: View, board: Board, quick: bool = False) -> None:
    pictures = [picture.luma for picture in spread_pictures(view.source, _HINT_PICTURES)]
    if (better := better_description(board, pictures, quick)) is None:
        return
    if better.dictionary != board.dictionary:
        raise InputError(
            f"The board in camera {view.name} has the markers of {better.dictionary}, not of "
            f"{board.dictionary}. Give --dictionary {better.dictionary}."
        )
    raise InputError(
        f"The board in camera {view.name} has {better.columns}x{better.rows} squares, not "
        f"{board.columns}x{board.rows}. Count the squares, not their inner corners, and give "
        f"--squares {better.columns}x{better.rows}."
    )


def calibrate(
    take: Take,
    board: Board,
    given: Sequence[Lens],
    floor_frame: int | None,
    advance: Callable[[], None],
) -> Calibration:
    """Lenses, unless they are `given`; positions; and the floor if a frame set shows it."""
    if len(take.views) < 2:
        raise InputError(
            f"{take.folder} has one camera, and positions need two. Use --lenses-only."
        )
    if floor_frame is not None and floor_frame >= len(take):
        raise InputError(
            f"--floor-frame is {floor_frame}, but {take.folder} has frames 0 to {len(take) - 1}."
        )
    notes: list[str] = []
    lenses = given_lenses(take, given, notes) if given else []
    _refuse_misdescribed(take.views[0], board, quick=True)
    shots = find_shots(take, board, advance)
    lens_views = {}
    for view in () if given else take.views:
        lens_views[view.name] = [shot[view.name] for shot in shots if view.name in shot]
        lenses.append(_lens_of(view, board, lens_views[view.name]))
    if not any(shots):
        _refuse_misdescribed(take.views[0], board)
    cameras = solve_positions(board, lenses, shots, lens_views)
    refuse_mirrored(board, cameras, shots)
    if floor_frame is None:
        notes.append(
            "With no --floor-frame the world is the first camera's, and `process` needs a floor."
        )
    else:
        cameras = on_floor(cameras, _floor_marks(take, board, floor_frame))
    return Calibration(cameras, judge(board, cameras, shots, lens_views), notes)


def given_lenses(take: Take, given: Sequence[Lens], notes: list[str]) -> list[Lens]:
    by_name, lenses = {plain_name(lens.name).casefold(): lens for lens in given}, []
    for view in take.views:
        lens = by_name.get(plain_name(view.name).casefold())
        if lens is None:
            raise InputError(
                f"The file given with --lenses has no camera {view.name}, only "
                f"{', '.join(each.name for each in given)}. Rename the video or the lens."
            )
        camera = replace(lens, name=view.name).posed(np.eye(4))
        lenses.append(fit_camera(camera, f"Camera {view.name}", view.source.size, notes).lens)
    return lenses


def _floor_marks(take: Take, board: Board, index: int) -> dict[str, Mark]:
    detector, marks = Detector(board), {}
    for view, frame in zip(take.views, take.read(index), strict=True):
        if corners := _find(detector, frame, thorough=True):
            marks[view.name] = Mark.of_board(board, corners)
    if not marks:
        raise InputError(
            f"No camera finds the board in frame {index} of {take.folder}. Choose another "
            "--floor-frame, or click the board's corners in the set-up wizard."
        )
    return marks
