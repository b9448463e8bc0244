"""Finding a board's corners in a picture. The one place that knows OpenCV's array shapes."""

from dataclasses import dataclass, replace
from itertools import product

import cv2
import numpy as np
from scipy.spatial.distance import pdist

from calibration.board import Board, Pattern
from foundation.arrays import Bytes, Floats, Longs

_FEWEST_CORNERS = 6


@dataclass(frozen=True, eq=False)
class Corners:
    """The `pixels` (N, 2) of the corners that `ids` pick from `Board.corners`."""

    ids: Longs
    pixels: Floats

    def shift_px(self, other: "Corners | None") -> float:
        """How far the shared corners have moved; infinite if there are none."""
        if other is None:
            return np.inf
        _, own, theirs = np.intersect1d(self.ids, other.ids, return_indices=True)
        moves = np.linalg.norm(self.pixels[own] - other.pixels[theirs], axis=1)
        return float(moves.mean()) if len(own) else np.inf


# One instant: the corners in each camera that saw the board, by the camera's name.
Shot = dict[str, Corners]


class Detector:
    """Finds one board. A ChArUco board may be inverted, mirrored, or laid out the old way, or have
    its columns and rows given the wrong way round; the first good sighting settles the layout.
    """

    def __init__(self, board: Board) -> None:
        self.board = board
        self._layouts = list(product((False, True), (False, True)))
        self._inversions = [False, True]

    def find(self, grey: Bytes, thorough: bool = False) -> Corners | None:
        """`thorough` also tries the picture enlarged, for a board that is far or at a slant."""
        find = self._charuco if self.board.pattern is Pattern.CHARUCO else self._checkerboard
        found = find(grey)
        if thorough and (found is None or len(found.ids) < len(self.board.corners)):
            for stretch in ((2, 2), (2, 4)):
                large = find(
                    cv2.resize(
                        grey, None, fx=stretch[0], fy=stretch[1], interpolation=cv2.INTER_CUBIC
                    )
                )
                if large is not None and (found is None or len(large.ids) > len(found.ids)):
                    found = replace(large, pixels=(large.pixels + 0.5) / stretch - 0.5)
        return found

    def _charuco(self, grey: Bytes) -> Corners | None:
        for mirrored, inverted in product((False, True), self._inversions):
            image = cv2.flip(grey, 1) if mirrored else grey
            found = self._in_any_layout(~image if inverted else image, inverted)
            if found is not None and mirrored:
                found.pixels[:, 0] = grey.shape[1] - 1 - found.pixels[:, 0]
            if found is not None:
                return found
        return None

    def _in_any_layout(self, image: Bytes, inverted: bool) -> Corners | None:
        board = self.board
        markers, marker_ids, _ = cv2.aruco.ArucoDetector(
            board.opencv().getDictionary()
        ).detectMarkers(image)
        if len(markers) < 3:
            return None
        sightings = []
        for swapped, legacy in self._layouts:
            layout = replace(board, columns=board.rows, rows=board.columns) if swapped else board
            detector = cv2.aruco.CharucoDetector(layout.opencv(legacy))
            pixels, ids, _, _ = detector.detectBoard(
                image, markerCorners=markers, markerIds=marker_ids
            )
            if ids is None or len(ids) < min(_FEWEST_CORNERS, len(board.corners)):
                continue
            ids = ids.ravel().astype(np.int64)
            if swapped:
                # The corner's number on the board turned by a quarter.
                row, column = np.divmod(ids, layout.columns - 1)
                ids = column * (board.columns - 1) + board.columns - 2 - row
            corners = Corners(ids, _sharpened(image, board, ids, pixels.reshape(-1, 2)))
            if _is_flat_grid(board, corners):
                sightings.append((corners, (swapped, legacy)))
        if not sightings:
            return None
        corners, layout_found = max(sightings, key=lambda sighting: len(sighting[0].ids))
        if len(corners.ids) >= 0.8 * len(board.corners):
            self._layouts, self._inversions = [layout_found], [inverted]
        return corners

    def _checkerboard(self, grey: Bytes) -> Corners | None:
        board = self.board
        inner = (board.columns - 1, board.rows - 1)
        flags = (
            cv2.CALIB_CB_ADAPTIVE_THRESH | cv2.CALIB_CB_NORMALIZE_IMAGE | cv2.CALIB_CB_FAST_CHECK
        )
        seen, pixels = cv2.findChessboardCorners(grey, inner, flags=flags)
        if not seen:
            seen, pixels = cv2.findChessboardCornersSB(
                grey, inner, flags=cv2.CALIB_CB_NORMALIZE_IMAGE
            )
        if not seen:
            return None
        grid = pixels.reshape(*inner[::-1], 2)
        (ax, ay), (bx, by) = grid[0, -1] - grid[0, 0], grid[-1, 0] - grid[0, 0]
        grid = grid if ax * by > ay * bx else grid[:, ::-1]
        # Every camera must start from the same end: the one where the first inner square is dark.
        x, y = ((grid[:-1, :-1] + grid[1:, 1:]) / 2).astype(int).transpose(2, 0, 1)
        even = np.indices(x.shape).sum(axis=0) % 2 == 0
        grid = grid if grey[y, x][even].mean() < grey[y, x][~even].mean() else grid[::-1, ::-1]
        ids = np.arange(len(board.corners))
        corners = Corners(ids, _sharpened(grey, board, ids, grid.reshape(-1, 2)))
        return corners if _is_flat_grid(board, corners) else None


def _sharpened(grey: Bytes, board: Board, ids: Longs, pixels: Floats) -> Floats:
    """Corners to a fraction of a pixel, from a window that stays clear of the markers."""
    apart_px, apart_m = pdist(pixels), pdist(board.corners[ids])
    square_px = board.square_m * (apart_px / apart_m).min()
    clear = 0.3 if board.pattern is Pattern.CHECKERBOARD else 0.4 * (1 - board.marker_share)
    reach = int(np.clip(round(clear * square_px), 2, 11))
    stop = (cv2.TERM_CRITERIA_EPS | cv2.TERM_CRITERIA_COUNT, 30, 0.005)
    start = np.array(pixels, np.float32, order="C").clip(
        0, np.array(grey.shape[::-1], np.float32) - 1
    )
    return (
        cv2.cornerSubPix(grey, start, (reach, reach), (-1, -1), stop).reshape(-1, 2).astype(float)
    )


def _is_flat_grid(board: Board, corners: Corners) -> bool:
    """Whether the corners span an area and fit a plane's image, but for a lens's bending."""
    flat = board.corners[corners.ids, :2]
    if np.linalg.svd(flat - flat.mean(axis=0), compute_uv=False)[1] < 0.95 * board.square_m:
        return False
    homography = cv2.findHomography(flat, corners.pixels)[0]
    if homography is None:
        return False
    off = cv2.perspectiveTransform(flat[None], homography)[0] - corners.pixels
    span_px = np.ptp(corners.pixels, axis=0).max()
    if np.abs(off).max() < 1.5 + 0.03 * span_px:
        return True
    # A fisheye bends a board further than that, but smoothly, as a wrong number does not.
    x, y = ((flat - flat.mean(axis=0)) / np.ptp(flat, axis=0)).T
    cubic = np.polynomial.polynomial.polyvander2d(x, y, (3, 3))[
        :, np.add.outer(range(4), range(4)).ravel() < 4
    ]
    rough_px = np.abs(off - cubic @ np.linalg.lstsq(cubic, off)[0]).max()
    return bool(len(flat) >= 2 * cubic.shape[1] and rough_px < 1 + 0.008 * span_px)
