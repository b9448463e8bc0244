"""Finding a camera whose picture is mirrored, as a webcam's often is.

One view cannot tell, since a board may be seen from behind. But the mirrored camera then seems to
stand beyond the board, at another place for each pose of it.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from calibration.board import Board, Pattern
from calibration.camera import Camera, Lens
from calibration.detection import Corners, Shot
from calibration.solving.positions import solve_positions
from calibration.solving.quality import judge
from foundation.errors import InputError

# A mirrored camera leaves more than this, and flipping it back takes away more than this share.
_SUSPECT_PX, _LEAST_GAIN = 0.6, 0.5
_SHOTS_A_CAMERA = 8


def mirrored_words(camera: str) -> str:
    return (
        f"The picture of camera {camera} is mirrored. Switch mirroring off in the camera's own "
        "settings, and record again."
    )


def refuse_mirrored(board: Board, cameras: Sequence[Camera], shots: Sequence[Shot]) -> None:
    """Of two cameras, either may be the one."""
    shots = [shot for shot in shots if len(shot) > 1]
    if not _worst_px(board, cameras, shots) > _SUSPECT_PX:
        return
    shots = shots[:: len(shots) // (_SHOTS_A_CAMERA * len(cameras)) + 1]
    errors_px = {}
    for name in (None, *(camera.name for camera in cameras)):
        lenses = [_flipped_lens(c.lens) if c.name == name else c.lens for c in cameras]
        widths = {camera.name: camera.size[0] for camera in cameras}
        flipped = [
            {n: _flipped(board, c, widths[n]) if n == name else c for n, c in shot.items()}
            for shot in shots
        ]
        with suppress(InputError):
            errors_px[name] = _worst_px(board, solve_positions(board, lenses, flipped, {}), flipped)
    limit_px = (1 - _LEAST_GAIN) * errors_px.get(None, 0)
    if better := [name for name, error_px in errors_px.items() if name and error_px < limit_px]:
        best_px = min(errors_px[name] for name in better)
        raise InputError(
            mirrored_words(" / ".join(n for n in better if errors_px[n] < 1.5 * best_px))
        )


def _worst_px(board: Board, cameras: Sequence[Camera], shots: Sequence[Shot]) -> float:
    return max((c.error_px for c in judge(board, cameras, shots).cameras if c.shots), default=0.0)


def _flipped_lens(lens: Lens) -> Lens:
    matrix, distortions = lens.matrix.copy(), lens.distortions.copy()
    matrix[0, 1:] = -matrix[0, 1], lens.size[0] - 1 - matrix[0, 2]
    distortions[3] *= 1 if lens.fisheye else -1
    return replace(lens, matrix=matrix, distortions=distortions)


def _flipped(board: Board, corners: Corners, width: int) -> Corners:
    """Markers keep their numbers. A checkerboard was numbered as if it were not mirrored."""
    ids = corners.ids
    if board.pattern is Pattern.CHECKERBOARD:
        grid = np.arange(len(board.corners)).reshape(board.rows - 1, board.columns - 1)
        ids = (grid[:, ::-1] if board.columns % 2 else grid[::-1]).ravel()[ids]
    return Corners(ids, corners.pixels * (-1, 1) + (width - 1, 0))
