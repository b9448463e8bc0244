"""A calibrated camera, in OpenCV's conventions."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import cv2
import numpy as np

from kernels.jit import Bools, Floats, Records
from kernels.projection import CAMERA, project

Size = tuple[int, int]
MAX_SIDE_PX = 8192


@dataclass(frozen=True, eq=False)
class Camera:
    """A lens and its pose. `rotation` (3, 3) and `translation` (metres) take world to camera.

    `size` is (width, height). `distortions` is k1, k2, p1, p2[, k3[, k4, k5, k6]], or k1 to k4
    for a fisheye.
    """

    name: str
    size: Size
    matrix: Floats
    rotation: Floats
    translation: Floats
    distortions: Floats = field(default_factory=lambda: np.zeros(4))
    fisheye: bool = False

    @classmethod
    def looking_at(
        cls, name: str, size: Size, focal_px: float, position: Floats, target: Floats
    ) -> Self:
        """An upright camera with no distortion."""
        forward = (target - position) / np.linalg.norm(target - position)
        right = np.cross(forward, [0.0, 0.0, 1.0])
        right /= np.linalg.norm(right)
        rotation = np.stack([right, np.cross(forward, right), forward])
        cx, cy = (np.array(size) - 1) / 2
        matrix = np.array([[focal_px, 0, cx], [0, focal_px, cy], [0, 0, 1]])
        return cls(name, size, matrix, rotation, -rotation @ position)

    @property
    def position(self) -> Floats:
        return -self.rotation.T @ self.translation

    def project(self, points: Floats) -> Floats:
        """Column, row and depth (N, 3) of world points (N, 3); NaN where no image forms."""
        return project(self.record, points)

    def sees(self, points: Floats) -> Bools:
        pixels = self.project(points)[:, :2]
        return np.all((pixels >= -0.5) & (pixels < np.array(self.size) - 0.5), axis=1)

    def rays(self, pixels: Floats) -> Floats:
        """World directions (N, 3) through pixels (N, 2), scaled to a depth of one metre."""
        undistort = cv2.fisheye.undistortPoints if self.fisheye else cv2.undistortPoints
        flat = undistort(pixels.reshape(-1, 1, 2).astype(float), self.matrix, self.distortions)
        return np.column_stack([flat.reshape(-1, 2), np.ones(len(pixels))]) @ self.rotation

    def resized(self, size: Size) -> Self:
        """The same camera, for its picture scaled to another size."""
        sx, sy = np.array(size) / self.size
        scaling = np.array([[sx, 0, (sx - 1) / 2], [0, sy, (sy - 1) / 2], [0, 0, 1]])
        return replace(self, size=size, matrix=scaling @ self.matrix)

    @cached_property
    def record(self) -> Records:
        """This camera as kernels take it: an array of one record."""
        record = np.zeros(1, CAMERA)
        record["rotation"], record["translation"] = self.rotation, self.translation
        record["fx"], record["skew"], record["cx"] = self.matrix[0]
        record["fy"], record["cy"] = self.matrix[1, 1:]
        record["width"], record["height"] = self.size
        names = "k1 k2 k3 k4" if self.fisheye else "k1 k2 p1 p2 k3 k4 k5 k6"
        for name, value in zip(names.split(), self.distortions, strict=False):
            record[name] = value
        record["fisheye"] = self.fisheye
        record["fold_r2"] = _fold_radius(record) ** 2
        return record


def _fold_radius(record: Records) -> float:
    """The ray slope past which the lens model turns back, and would draw the unseen in view."""
    lens = record.copy()
    lens["rotation"], lens["translation"], lens["fold_r2"] = np.eye(3), 0, np.inf
    lens["p1"] = lens["p2"] = 0
    slopes = np.tan(np.radians(np.linspace(0, 88, 881)))
    columns = project(lens, np.column_stack([slopes, 0 * slopes, 1 + 0 * slopes]))[:, 0]
    turning = np.flatnonzero(np.diff(columns) <= 0)
    return float(slopes[turning[0] if len(turning) else -1])
