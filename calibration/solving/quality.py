"""How good a calibration is, in pixels and millimetres, and what to do if it is not."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from calibration.board import Board
from calibration.camera import Camera
from calibration.detection import Corners, Shot
from calibration.solving.lenses import lens_spread
from calibration.solving.positions import locate_board
from foundation.arrays import Floats

# The limits of the verdicts Good and Usable.
_ERRORS_MM, _ERRORS_PX, _FOCAL_SPREADS = (4.0, 10.0), (1.5, 4.0), (0.015, 0.04)
_VERDICTS = ("Good", "Usable", "Poor")
# The limits in pixels are for a picture this wide.
_USUAL_WIDTH_PX = 1280


def lens_verdict(focal_spread: float) -> tuple[str, str]:
    """With its remedy."""
    grade = bisect(_FOCAL_SPREADS, focal_spread)
    remedy = (
        "Its lens is loosely known. Show the board closer and more tilted, all over its picture."
    )
    return _VERDICTS[grade], remedy if grade else ""


@dataclass(frozen=True)
class CameraQuality:
    """Median distances from a camera's corners to where all views together put them.

    `focal_spread` is how loosely the views determine its focal length, or 0 if that was given.
    """

    name: str
    shots: int
    error_px: float
    error_mm: float
    focal_spread: float = 0.0
    width_px: int = _USUAL_WIDTH_PX

    @property
    def verdict(self) -> str:
        if not self.shots:
            return "Not checked"
        return max(_VERDICTS[self._fit], lens_verdict(self.focal_spread)[0], key=_VERDICTS.index)

    @property
    def remedy(self) -> str:
        if not self.shots:
            return "It shares no view of the board here."
        if self.verdict != _VERDICTS[self._fit]:
            return lens_verdict(self.focal_spread)[1]
        return (
            "",
            "For better, redo it with a stiff board held still.",
            "Redo it. It may have moved, or refocused.",
        )[self._fit]

    @property
    def _fit(self) -> int:
        """A small rig errs by few millimetres however wrong it is, so the pixels count too."""
        scaled_px = self.error_px * min(_USUAL_WIDTH_PX / self.width_px, 1)
        return max(bisect(_ERRORS_MM, self.error_mm), bisect(_ERRORS_PX, scaled_px))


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


def judge(
    board: Board,
    cameras: Sequence[Camera],
    shots: Sequence[Shot],
    lens_views: Mapping[str, Sequence[Corners]] | None = None,
) -> Quality:
    """The lenses that have `lens_views` are graded too."""
    spreads = {
        c.name: lens_spread(c.lens, board, lens_views[c.name])
        for c in cameras
        if lens_views and lens_views.get(c.name)
    }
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
        CameraQuality(
            name,
            len(own),
            _median([e[0] for e in own]),
            _median([e[1] for e in own]),
            spreads.get(name, 0.0),
            max(by_name[name].size),
        )
        for name, own in errors.items()
    ]
    return Quality(each, _median([e[0] for own in errors.values() for e in own]), _median(sides))


def _median(parts: list[Floats]) -> float:
    values = np.concatenate([[], *parts])
    values = values[np.isfinite(values)]
    return float(np.median(values)) if len(values) else np.nan


def tape_verdict(one: Camera, other: Camera, measured_m: float, by_person: bool = False) -> str:
    """Compare the distance between two cameras with a tape measure: the only check of the scale."""
    solved_m = float(np.linalg.norm(one.position - other.position))
    off = solved_m / measured_m - 1
    if abs(off) < (0.04 if by_person else 0.015):
        verdict = "That agrees."
    elif by_person:
        verdict = "Check the height that you gave, and walk round more of the stage."
    else:
        verdict = "Measure a square of the board, and correct its size."
    return f"The calibration says {solved_m:.3f} m, {off:+.1%} of the tape. {verdict}"
