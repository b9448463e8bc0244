"""The floor and the origin, from a flat thing of known size that lies on the floor or on a box."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from calibration.board import Board
from calibration.camera import Camera, rigid, transformed
from calibration.detection import Corners
from calibration.solving.lenses import poses_seen
from foundation.arrays import Floats
from foundation.errors import InputError

_LOWEST_CAMERA_M = 0.05
_WORST_FIT_PX = 6.0


@dataclass(frozen=True, eq=False)
class Mark:
    """`pixels` (N, 2) in one view, and each way (ways, N, 3) that they may lie round the origin."""

    ways: Floats
    pixels: Floats

    @classmethod
    def of_board(cls, board: Board, corners: Corners) -> "Mark":
        points = board.corners[corners.ids] - np.append(board.extent_m / 2, 0)
        return cls(np.array([points, -points] if board.is_symmetric else [points]), corners.pixels)

    @classmethod
    def of_rectangle(cls, width_m: float, depth_m: float, clicks: Floats) -> "Mark":
        """Four corners, clicked in any order."""
        offsets = clicks - clicks.mean(axis=0)
        clicks = clicks[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))]
        corners = (
            np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]) * (width_m, depth_m, 0) / 2
        )
        return cls(np.array([np.roll(corners, turn, axis=0) for turn in range(4)]), clicks)


def on_floor(
    cameras: Sequence[Camera], marks: Mapping[str, Mark], height_m: float = 0.0
) -> list[Camera]:
    """The cameras in a world whose origin is on the floor, `height_m` under the marks' middle.

    All views count together, since one view at a grazing angle says little of the tilt.
    """
    views = [(camera, marks[camera.name]) for camera in cameras if camera.name in marks]

    def errors_px(pose: Floats) -> Floats:
        best = []
        for camera, mark in views:
            images = [
                camera.project(transformed(pose, way))[:, :2] - mark.pixels for way in mark.ways
            ]
            best.append(
                min(np.nan_to_num(images, nan=1e3), key=lambda errors: np.abs(errors).sum())
            )
        return np.concatenate(best).ravel()

    def refined(start: Floats) -> tuple[float, Floats]:
        fit = scipy.optimize.least_squares(
            lambda x: errors_px(start @ rigid(x[:3], x[3:])), np.zeros(6), loss="soft_l1"
        )
        return fit.cost, start @ rigid(fit.x[:3], fit.x[3:])

    starts = [
        np.linalg.inv(camera.pose) @ pose
        for camera, mark in views
        for way in mark.ways[:2]
        for pose in poses_seen(camera.lens, way, mark.pixels)
    ]
    starts.sort(key=lambda pose: np.abs(errors_px(pose)).sum())
    frame = min(map(refined, starts[:4]), key=lambda fit: fit[0])[1] if starts else np.eye(4)
    if not starts or np.abs(errors_px(frame)).mean() > _WORST_FIT_PX:
        raise InputError(
            "The floor's corners do not agree with the given size, or between the cameras. "
            "Check the size, and mark the corners again."
        )
    if np.median([camera.in_frame(frame).position[2] for camera in cameras]) < 0:
        frame = frame @ np.diag([1.0, -1, -1, 1])
    frame = frame @ rigid(np.eye(3), np.array([0, 0, -height_m]))
    standing = [camera.in_frame(frame) for camera in cameras]
    if low := [camera.name for camera in standing if camera.position[2] < _LOWEST_CAMERA_M]:
        raise InputError(
            f"That floor puts camera {', '.join(low)} underground. The board must lie flat on the "
            "floor: lay it down and try again."
        )
    return standing
