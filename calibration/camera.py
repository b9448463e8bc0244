"""A calibrated camera, in OpenCV's conventions."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import cv2
import numpy as np

from foundation.arrays import Bools, Floats, Records
from kernels.projection import CAMERA, project, ray_slopes

Size = tuple[int, int]
MAX_SIDE_PX = 8192


def same_shape(one: Size, other: Size) -> bool:
    """Whether one picture could be the other scaled: their aspects agree within 1%."""
    return abs(one[0] / one[1] * other[1] / other[0] - 1) <= 0.01


@dataclass(frozen=True, eq=False)
class Lens:
    """A camera that has no pose yet. The fields are as in `Camera`."""

    name: str
    size: Size
    matrix: Floats
    distortions: Floats
    fisheye: bool = False

    def posed(self, pose: Floats) -> "Camera":
        """The camera with this (4, 4) transform from the world to itself."""
        rotation, translation = pose[:3, :3].copy(), pose[:3, 3].copy()
        return Camera(
            self.name, self.size, self.matrix, rotation, translation, self.distortions, self.fisheye
        )

    def undistort(self, pixels: Floats) -> Floats:
        """The slopes (N, 2) of the rays through pixels (N, 2)."""
        points = np.require(pixels.reshape(-1, 2), np.float64, ["C", "W"])
        return ray_slopes(self._upright.record, points)

    @cached_property
    def _upright(self) -> "Camera":
        return self.posed(np.eye(4))


def rigid(rotation: Floats, translation: Floats) -> Floats:
    """The (4, 4) transform of a rotation matrix or Rodrigues vector, and a translation."""
    pose = np.eye(4)
    pose[:3, :3] = rotation if rotation.size == 9 else cv2.Rodrigues(rotation.astype(float))[0]
    pose[:3, 3] = translation.ravel()
    return pose


def inverse(pose: Floats) -> Floats:
    return rigid(pose[:3, :3].T, -pose[:3, :3].T @ pose[:3, 3])


def transformed(pose: Floats, points: Floats) -> Floats:
    return points @ pose[:3, :3].T + pose[:3, 3]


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

    @cached_property
    def lens(self) -> Lens:
        return Lens(self.name, self.size, self.matrix, self.distortions, self.fisheye)

    @property
    def pose(self) -> Floats:
        return rigid(self.rotation, self.translation)

    def in_frame(self, frame: Floats) -> "Camera":
        """The same camera, in a new world whose (4, 4) transform to the present one is `frame`."""
        return self.lens.posed(self.pose @ frame)

    @property
    def position(self) -> Floats:
        return -self.rotation.T @ self.translation

    def project(self, points: Floats) -> Floats:
        """Column, row and depth (N, 3) of world points (N, 3); NaN where no image forms."""
        return project(self.record, points)

    def sees(self, points: Floats) -> Bools:
        (x, y, _), (width, height) = self.project(points).T, self.size
        return (x >= -0.5) & (x < width - 0.5) & (y >= -0.5) & (y < height - 0.5)

    def rays(self, pixels: Floats) -> Floats:
        """World directions (N, 3) through pixels (N, 2), scaled to a depth of one metre."""
        return np.column_stack([self.lens.undistort(pixels), np.ones(len(pixels))]) @ self.rotation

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
