"""Deciding which sightings of the board are worth keeping, and when there are enough."""

from collections.abc import Sequence

import cv2
import numpy as np

from app.setup.draft import Draft
from calibration.board import Board
from calibration.camera import Lens, Size
from calibration.detection import Corners, Shot
from calibration.solving.lenses import poses_seen
from calibration.solving.positions import camera_groups
from foundation.arrays import Bools, Bytes

LENS_VIEWS, SHARED_SHOTS, LINK_SHOTS = 14, 24, 8
_MOST_LENS_VIEWS = 40
_LEAST_COVERAGE = 0.7
_COVERAGE_CELLS = (6, 4)
# Shares of the picture's width.
_NEW, _STILL, _STEADY = 0.03, 0.003, 0.012
# The steepest step in grey, as a share of the board's contrast; a blur of 6 px gives about this.
_LEAST_SHARPNESS = 0.16
_LEAST_TILT_SPREAD = 0.15


def is_sharp(grey: Bytes, corners: Corners) -> bool:
    """Across and down alike, since motion blurs one way only."""
    x, y, width, height = cv2.boundingRect(corners.pixels.astype(np.float32))
    board = cv2.blur(grey[max(y, 0) : y + height, max(x, 0) : x + width], (2, 2)).astype(np.float32)
    contrast = np.ptp(np.percentile(board[::3, ::3], [10, 90])) + 1
    steps = (np.percentile(np.abs(np.diff(board, axis=axis))[::2], 99) for axis in (0, 1))
    return bool(min(steps) > _LEAST_SHARPNESS * contrast)


def is_new_lens_view(
    corners: Corners, before: Corners | None, kept: Sequence[Corners], size: Size
) -> bool:
    steady = corners.shift_px(before) < _STEADY * size[0]
    return steady and all(corners.shift_px(other) > _NEW * size[0] for other in kept)


def coverage(views: Sequence[Corners], size: Size) -> Bools:
    """(rows, columns): the parts of the picture in which a corner has been seen."""
    pixels = np.vstack([np.empty((0, 2)), *(view.pixels for view in views)])
    return np.histogramdd(pixels, _COVERAGE_CELLS, [(0, size[0]), (0, size[1])])[0].T > 0


def lens_progress(views: Sequence[Corners], size: Size) -> float:
    """1 when there are enough views over enough of the picture. Corners are hard to reach."""
    wanted = min(len(views) / LENS_VIEWS, coverage(views, size).mean() / _LEAST_COVERAGE)
    return min(max(wanted, len(views) / _MOST_LENS_VIEWS), 1.0)


def is_tilted_enough(lens: Lens, board: Board, views: Sequence[Corners]) -> bool:
    """Boards that are all parallel cannot tell a long lens from a short one that is closer."""
    poses = [
        pose
        for view in views
        for pose in poses_seen(lens, board.corners[view.ids], view.pixels)[:1]
    ]
    return bool(
        np.linalg.norm(np.std([pose[:3, 2] for pose in poses], axis=0)) > _LEAST_TILT_SPREAD
    )


def new_shot(draft: Draft, seen: Shot, before: Shot) -> Shot | None:
    """The views of a board that is held still, if they add something for a camera not yet placed.

    Cameras that are not in step see a moving board in different places.
    """
    widths = {name: draft.lenses[name].size[0] for name in seen}
    shot = {
        name: c for name, c in seen.items() if c.shift_px(before.get(name)) < _STILL * widths[name]
    }
    if len(shot) < 2 or all(name in draft.placed for name in shot):
        return None
    repeats = (
        set(shot) <= set(other) and all(shot[n].shift_px(other[n]) < _NEW * widths[n] for n in shot)
        for other in draft.shots
    )
    return None if any(repeats) else shot


def shot_counts(draft: Draft) -> dict[str, int]:
    shots = draft.shots_in_use
    return {name: sum(name in shot for shot in shots) for name in draft.names}


def next_position_task(draft: Draft) -> str:
    """Where to hold the board now; nothing if there is enough to solve."""
    main, *others = camera_groups(
        draft.names, draft.shots_in_use, LINK_SHOTS, [c.name for c in draft.cameras]
    )
    if others:
        return (
            f"Hold the board where {' or '.join(others[0])} sees it together with"
            f" {' or '.join(main)}."
        )
    counts = shot_counts(draft)
    short = [name for name in draft.lacking(draft.placed) if counts[name] < SHARED_SHOTS]
    return (
        f"Hold it in more places, high and low, between {min(short, key=counts.__getitem__)} and"
        " its neighbours."
        if short
        else ""
    )
