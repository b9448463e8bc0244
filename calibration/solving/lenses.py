"""A lens from views of a board, and a board's pose through a known lens."""

from collections.abc import Sequence

import cv2
import numpy as np

from calibration.board import Board
from calibration.camera import Lens, Size, rigid
from calibration.detection import Corners
from foundation.arrays import Floats
from foundation.errors import InputError

FEWEST_VIEWS = 4
_MOST_VIEWS = 40
# Views closer than this share of the picture's width add nothing.
_NEW_VIEW_SHARE = 0.02


def distinct_views(views: Sequence[Corners], size: Size, most: int = _MOST_VIEWS) -> list[Corners]:
    """Views that differ from each other, the fullest first."""
    kept: list[Corners] = []
    for view in sorted(views, key=lambda view: -len(view.ids)):
        if all(view.shift_px(other) > _NEW_VIEW_SHARE * size[0] for other in kept):
            kept.append(view)
    return kept[:: len(kept) // most + 1]


def solve_lens(name: str, size: Size, board: Board, views: Sequence[Corners]) -> Lens:
    """Focal lengths, centre and two radial terms: what a handful of views can pin down."""
    views = distinct_views(views, size)
    if len(views) < FEWEST_VIEWS:
        raise InputError(
            f"Camera {name} has {len(views)} different views of the board, and its lens needs at "
            f"least {FEWEST_VIEWS}. Check the board's description, and show it close up, tilted, "
            "in all parts of the picture."
        )
    points = [board.corners[view.ids].astype(np.float32) for view in views]
    pixels = [view.pixels.astype(np.float32) for view in views]
    flags = cv2.CALIB_USE_INTRINSIC_GUESS | cv2.CALIB_ZERO_TANGENT_DIST | cv2.CALIB_FIX_K3
    flags |= cv2.CALIB_FIX_ASPECT_RATIO
    results = []
    # With no first guess, or a bad one, OpenCV can settle far from the answer.
    for focal_px in max(size) * np.array([0.55, 1.1]):
        guess = np.array(
            [[focal_px, 0, (size[0] - 1) / 2], [0, focal_px, (size[1] - 1) / 2], [0, 0, 1]]
        )
        results.append(
            cv2.calibrateCamera(points, pixels, size, guess, np.zeros(5), flags=flags)[:3]
        )
    _, matrix, distortions = min(results, key=lambda result: result[0])
    off_centre = np.abs(matrix[:2, 2] / size - 0.5).max()
    if not (0.15 < matrix[0, 0] / max(size) < 8 and off_centre < 0.4):
        raise InputError(
            f"The views of the board do not determine the lens of camera {name}. Tilt the board "
            "in different directions, and fill more of the picture with it."
        )
    return Lens(name, size, matrix, distortions.ravel()[:5])


def poses_seen(lens: Lens, points: Floats, pixels: Floats) -> list[Floats]:
    """The transforms (4, 4) from a flat object to the camera: the better of two first.

    A small flat object looks nearly the same tilted one way as the other.
    """
    slopes = lens.undistort(pixels)
    _, turns, shifts, _ = cv2.solvePnPGeneric(
        points, slopes, np.eye(3), None, flags=cv2.SOLVEPNP_IPPE
    )
    poses = [rigid(turn, shift) for turn, shift in zip(turns, shifts, strict=True)]
    return [pose for pose in poses if np.isfinite(pose).all()]
