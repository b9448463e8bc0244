"""Cameras that watch one stage, and the volume that they share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import cv2
import numpy as np

from calibration.camera import Camera
from calibration.stage import StageArea
from foundation.arrays import Floats, Records
from foundation.errors import InputError

MAX_CAMERAS = 8
STAGE_HEIGHT_M = 2.8
STANDING_M = 1.8
REACH_M = 12.0
_PROBE_M = 0.2
_SMALLEST_VOLUME_M3 = 0.15
_WIDEST_RIG_M = 60.0


@dataclass(frozen=True, eq=False)
class Rig:
    """2 to 8 cameras and their working volume: where at least `min_views` of them see.

    `low` and `high` are the corners of the volume's box. `centre` and `radius_m` describe the part
    that the most cameras see. `footprint` (N, 2) outlines where most see a standing adult whole.
    People are looked for on the `stage` alone.
    """

    cameras: tuple[Camera, ...]
    min_views: int
    low: Floats
    high: Floats
    centre: Floats
    radius_m: float
    footprint: Floats
    stage: StageArea

    @classmethod
    def of(cls, cameras: list[Camera], stage: StageArea | None = None) -> Self:
        """Find the working volume, or raise `InputError` if the cameras make no rig.

        With no `stage`, one is proposed from what the cameras see.
        """
        names = ", ".join(camera.name for camera in cameras)
        if not 2 <= len(cameras) <= MAX_CAMERAS:
            raise InputError(
                f"A 3D skeleton needs 2 to {MAX_CAMERAS} cameras, and there is only one ({names})."
                " Add a camera."
                if len(cameras) == 1
                else f"A 3D skeleton needs 2 to {MAX_CAMERAS} cameras, and there are"
                f" {len(cameras)} ({names}). Choose some with --cameras."
            )
        positions = np.array([camera.position for camera in cameras])
        _check_positions(positions, names)
        probes = _probe_grid(positions)
        seen = np.array([sees_nearby(camera, probes) for camera in cameras])
        views = seen.sum(axis=0)
        min_views = min_views_of(len(cameras))
        shared = probes[views >= min_views]
        if len(shared) * _PROBE_M**3 < _SMALLEST_VOLUME_M3:
            raise InputError(
                f"The views of {names} share no volume above the floor. Aim the cameras at one "
                "stage, and check that the calibration has Z up and the floor at z = 0."
            )
        low, high = shared.min(axis=0) - _PROBE_M, shared.max(axis=0) + _PROBE_M
        low[2], high[2] = 0.0, min(high[2], STAGE_HEIGHT_M)
        best = probes[views == views.max()]
        centre = np.median(best, axis=0)
        radius_m = float(np.percentile(np.linalg.norm((best - centre)[:, :2], axis=1), 90))
        return cls(
            tuple(cameras),
            min_views,
            low,
            high,
            centre,
            radius_m,
            _footprint(probes[views >= 0.75 * len(cameras)]),
            stage or StageArea.proposed(cameras, min_views, centre),
        )

    @cached_property
    def positions(self) -> Floats:
        return np.array([camera.position for camera in self.cameras])

    @cached_property
    def records(self) -> Records:
        """The cameras as kernels take them."""
        return np.concatenate([camera.record for camera in self.cameras])

    @property
    def warnings(self) -> list[str]:
        around = self.centre + np.mgrid[-1:2, -1:2, -1:2].reshape(3, -1).T * 0.5
        return [
            f"By the calibration, camera {camera.name} looks away from the stage. Recalibrate it."
            for camera in self.cameras
            if not camera.sees(around).any()
        ]


def min_views_of(camera_count: int) -> int:
    """How many cameras must see a point for it to be in the working volume."""
    return max(2, (camera_count + 1) // 2)


def _check_positions(positions: Floats, names: str) -> None:
    span_m = float(np.ptp(positions, axis=0).max())
    if span_m > _WIDEST_RIG_M:
        raise InputError(
            f"The calibration puts {names} up to {span_m:.0f} m apart. It is probably in "
            "millimetres or centimetres: convert its translations to metres."
        )
    if span_m < 0.1:
        raise InputError(
            f"The calibration puts {names} all in one place, so their views share no volume that "
            "can be measured. Calibrate the cameras' positions."
        )


def _footprint(shared: Floats) -> Floats:
    spots, counts = np.unique(shared[shared[:, 2] < STANDING_M, :2], axis=0, return_counts=True)
    whole = spots[counts == round(STANDING_M / _PROBE_M)].astype(np.float32)
    return cv2.convexHull(whole).reshape(-1, 2).astype(float) if len(whole) else np.empty((0, 2))


def _probe_grid(positions: Floats) -> Floats:
    middle = positions.mean(axis=0)
    across = np.arange(-REACH_M, REACH_M, _PROBE_M)
    heights = np.arange(_PROBE_M / 2, STAGE_HEIGHT_M, _PROBE_M)
    return np.stack(np.meshgrid(middle[0] + across, middle[1] + across, heights), -1).reshape(-1, 3)


def sees_nearby(camera: Camera, points: Floats) -> np.ndarray:
    """Which points (N, 3) are in the camera's picture and within its reach."""
    seen = camera.sees(points)
    seen[seen] = np.linalg.norm(points[seen] - camera.position, axis=1) < REACH_M
    return seen
