"""How good a calibration is, in pixels and millimetres, and what to do if it is not."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration.board import Board
from calibration.camera import Camera
from calibration.detection import Shot
from calibration.solving.positions import locate_board
from foundation.arrays import Floats

_GOOD_MM, _USABLE_MM = 4.0, 10.0


@dataclass(frozen=True)
class CameraQuality:
    """Median distances from a camera's corners to where all views together put them."""

    name: str
    shots: int
    error_px: float
    error_mm: float

    @property
    def verdict(self) -> str:
        if not self.shots:
            return "Not checked"
        return (
            "Good"
            if self.error_mm < _GOOD_MM
            else "Usable"
            if self.error_mm < _USABLE_MM
            else "Poor"
        )

    @property
    def remedy(self) -> str:
        return {
            "Not checked": "It shares no view of the board here.",
            "Good": "",
            "Usable": "For better, redo it with a stiff board held still.",
            "Poor": "Redo it. It may have moved, or refocused.",
        }[self.verdict]


@dataclass(frozen=True)
class Quality:
    """`square_m` is a square's side as the cameras measure it; NaN if they cannot."""

    cameras: list[CameraQuality]
    error_px: float
    square_m: float


def triangulate(board: Board, cameras: Sequence[Camera], shot: Shot) -> Floats:
    """(corners, 3): the point nearest to each corner's rays; NaN unless two cameras see it."""
    count = len(board.corners)
    normal, target, views = np.zeros((count, 3, 3)), np.zeros((count, 3)), np.zeros(count)
    for camera in cameras:
        if corners := shot.get(camera.name):
            rays = camera.rays(corners.pixels)
            across = (
                np.eye(3) - rays[:, :, None] * rays[:, None] / (rays**2).sum(axis=1)[:, None, None]
            )
            normal[corners.ids] += across
            target[corners.ids] += across @ camera.position
            views[corners.ids] += 1
    points = np.linalg.solve(normal + 1e-12 * np.eye(3), target[..., None])[..., 0]
    return np.where(views[:, None] > 1, points, np.nan)


def judge(board: Board, cameras: Sequence[Camera], shots: Sequence[Shot]) -> Quality:
    by_name = {camera.name: camera for camera in cameras}
    errors: dict[str, list[Floats]] = {name: [] for name in by_name}
    sides = []
    for shot in (shot for shot in shots if len(shot) > 1):
        if board.is_symmetric and (located := locate_board(board, by_name, shot)):
            shot = located[1]
        points = triangulate(board, cameras, shot)
        grid = points.reshape(board.rows - 1, board.columns - 1, 3)
        sides += [np.linalg.norm(np.diff(grid, axis=axis), axis=2).ravel() for axis in (0, 1)]
        for name, corners in shot.items():
            images = by_name[name].project(points[corners.ids])
            pixels = np.linalg.norm(images[:, :2] - corners.pixels, axis=1)
            errors[name].append(
                np.array([pixels, 1000 * pixels * images[:, 2] / by_name[name].matrix[0, 0]])
            )
    each = [
        CameraQuality(name, len(own), _median([e[0] for e in own]), _median([e[1] for e in own]))
        for name, own in errors.items()
    ]
    return Quality(each, _median([e[0] for own in errors.values() for e in own]), _median(sides))


def _median(parts: list[Floats]) -> float:
    values = np.concatenate([[], *parts])
    values = values[np.isfinite(values)]
    return float(np.median(values)) if len(values) else np.nan


def tape_verdict(one: Camera, other: Camera, measured_m: float) -> str:
    """Compare the distance between two cameras with a tape measure: the only check of the scale."""
    solved_m = float(np.linalg.norm(one.position - other.position))
    off = solved_m / measured_m - 1
    verdict = (
        "That agrees."
        if abs(off) < 0.015
        else "Measure a square of the board, and correct its size."
    )
    return f"The calibration says {solved_m:.3f} m, {off:+.1%} of the tape. {verdict}"
