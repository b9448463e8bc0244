"""A lens from views of a board, and a board's pose through a known lens."""

from collections.abc import Sequence

import cv2
import numpy as np

from calibration.board import Board
from calibration.camera import Lens, Size, rigid
from calibration.detection import Corners
from calibration.solving.bundle import Bundle, Sightings, adjust, corner_errors_px, focal_spread
from foundation.arrays import Floats
from foundation.errors import InputError

FEWEST_VIEWS = 4
_MOST_VIEWS = 40
# Views closer than this share of the picture's width add nothing.
_NEW_VIEW_SHARE = 0.02
# A fisheye is tried for a lens this wide or this badly fitted, and taken if it leaves this share.
_WIDE_FOCAL, _POOR_FIT_PX, _FISHEYE_LEAD = 0.55, 1.0, 0.8


class TooFewViewsError(InputError):
    """The board was hardly found."""


def distinct_views(views: Sequence[Corners], size: Size, most: int = _MOST_VIEWS) -> list[Corners]:
    """Views that differ from each other, the fullest first."""
    kept: list[Corners] = []
    for view in sorted(views, key=lambda view: -len(view.ids)):
        if all(view.shift_px(other) > _NEW_VIEW_SHARE * size[0] for other in kept):
            kept.append(view)
    return kept[:: len(kept) // most + 1]


def solve_lens(name: str, size: Size, board: Board, views: Sequence[Corners]) -> Lens:
    """Focal lengths, centre and two radial terms, or a fisheye where that fits clearly better."""
    views = distinct_views(views, size)
    if len(views) < FEWEST_VIEWS:
        raise TooFewViewsError(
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
    lens = Lens(name, size, matrix, distortions.ravel()[:5])
    if matrix[0, 0] < _WIDE_FOCAL * max(size) or min(r[0] for r in results) > _POOR_FIT_PX:
        lens = _or_fisheye(lens, board, views)
    matrix = lens.matrix
    off_centre = np.abs(matrix[:2, 2] / size - 0.5).max()
    if not (0.15 < matrix[0, 0] / max(size) < 8 and off_centre < 0.4):
        raise InputError(
            f"The views of the board do not determine the lens of camera {name}. Tilt the board "
            "in different directions, and fill more of the picture with it."
        )
    return lens


def _adjusted(
    lens: Lens, board: Board, views: Sequence[Corners]
) -> tuple[Bundle, Sightings] | None:
    """The lens with all its terms fitted. None if it cannot place the boards."""
    poses = [poses_seen(lens, board.corners[view.ids], view.pixels)[:1] for view in views]
    if sum(map(len, poses)) < max(FEWEST_VIEWS, len(views) / 2):
        return None
    placed = [view for view, pose in zip(views, poses, strict=True) if pose]
    seen = Sightings.of(board, list(enumerate(placed)))
    bundle = Bundle([lens.posed(np.eye(4))], np.array([pose[0] for pose in poses if pose]))
    return adjust(bundle, [seen], [False], [True]), seen


def _or_fisheye(lens: Lens, board: Board, views: Sequence[Corners]) -> Lens:
    def error_px(fit: tuple[Bundle, Sightings] | None) -> float:
        """Of the worst tenth, since the models differ only near the picture's edge."""
        if fit is None or len(fit[0].boards) < len(views):
            return np.inf
        return float(np.quantile(corner_errors_px(fit[0], [fit[1]]), 0.9))

    fits = []
    for share in (0.3, 0.45):
        matrix = np.diag([share * max(lens.size), share * max(lens.size), 1])
        matrix[:2, 2] = (np.array(lens.size) - 1) / 2
        fits.append(_adjusted(Lens(lens.name, lens.size, matrix, np.zeros(4), True), board, views))
    best = min(fits, key=error_px)
    is_better = error_px(best) < _FISHEYE_LEAD * error_px(_adjusted(lens, board, views))
    return best[0].cameras[0].lens if best and is_better else lens


def lens_spread(lens: Lens, board: Board, views: Sequence[Corners]) -> float:
    """The standard deviation of the focal length that these views leave, as a share of it."""
    fit = _adjusted(lens, board, distinct_views(views, lens.size))
    if fit is None:
        return np.inf
    # The other cameras may have pulled it away from what its own views say. Either may be right.
    pulled = fit[0].cameras[0].matrix[0, 0] / lens.matrix[0, 0] - 1
    return max(focal_spread(*fit), abs(float(pulled)) / 2)


def poses_seen(lens: Lens, points: Floats, pixels: Floats) -> list[Floats]:
    """The transforms (4, 4) from a flat object to the camera: the better of two first.

    A small flat object looks nearly the same tilted one way as the other.
    """
    slopes = lens.undistort(pixels)
    if not np.isfinite(slopes).all():
        return []
    _, turns, shifts, _ = cv2.solvePnPGeneric(
        points, slopes, np.eye(3), None, flags=cv2.SOLVEPNP_IPPE
    )
    poses = [rigid(turn, shift) for turn, shift in zip(turns, shifts, strict=True)]
    return [pose for pose in poses if np.isfinite(pose).all()]
