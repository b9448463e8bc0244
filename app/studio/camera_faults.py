"""A venue's cameras: set up by eye, cheap, and sometimes knocked."""

from dataclasses import dataclass, replace
from typing import Self

import cv2
import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.skeleton import unit
from app.studio.studio import camera_ring
from calibration.camera import Camera, Size
from foundation.arrays import Bytes, Floats


def uneven_ring(rng: np.random.Generator, count: int, size: Size) -> tuple[Camera, ...]:
    """`camera_ring`, with each camera's place, aim and lens a little off."""
    cameras = []
    for even in camera_ring(count, size, start=rng.uniform(0, 2 * np.pi)):
        position = even.position + rng.uniform(-0.2, 0.2, 3) - (0, 0, 0.05)
        target = rng.uniform((-0.15, -0.15, 0.88), (0.15, 0.15, 1.0))
        focal_px = even.matrix[0, 0] * rng.uniform(0.93, 1.03)
        camera = Camera.looking_at(even.name, size, focal_px, position, target)
        cameras.append(replace(camera, distortions=even.distortions * rng.uniform(0.6, 1.3)))
    return tuple(cameras)


@dataclass(frozen=True, eq=False)
class Bump:
    """From `time_s` on, the camera of this one's name is `turned`."""

    turned: Camera
    time_s: float

    @classmethod
    def random(cls, rng: np.random.Generator, camera: Camera, time_s: float) -> Self:
        """By 0.7 to 2 degrees about its own centre, and mostly in pan and tilt."""
        rotvec = unit(rng.normal(0, (1, 1, 0.2))) * np.radians(rng.uniform(0.7, 2.0))
        turn = Rotation.from_rotvec(rotvec).as_matrix()
        rotation, translation = turn @ camera.rotation, turn @ camera.translation
        return cls(replace(camera, rotation=rotation, translation=translation), time_s)


@dataclass(frozen=True, eq=False)
class Webcam:
    """A soft lens, and an exposure and a white balance that hunt.

    Each is the sum of two waves. `amplitudes` (2, 4) is in log gain, and its rows are the waves.
    """

    blur_px: float
    amplitudes: Floats
    rates_hz: Floats
    phases: Floats

    @classmethod
    def random(cls, rng: np.random.Generator, size: Size) -> Self:
        amplitudes = rng.uniform(0.5, 1, (2, 4)) * np.outer([1, 0.3], [0.16, 0.06, 0.015, 0.06])
        rates_hz = rng.uniform(0.6, 1.4, (2, 4)) * [[0.12], [0.5]]
        blur_px = rng.uniform(0.7, 1.3) * size[1] / 540
        return cls(blur_px, amplitudes, rates_hz, rng.uniform(0, 2 * np.pi, (2, 4)))

    def gains(self, time_s: float) -> Floats:
        """Of blue, green and red."""
        waves = self.amplitudes * np.sin(2 * np.pi * self.rates_hz * time_s + self.phases)
        exposure, *balance = waves.sum(axis=0)
        return np.exp(exposure + np.array(balance))

    def filmed(self, image: Bytes, time_s: float) -> Bytes:
        soft = cv2.GaussianBlur(image, (5, 5), self.blur_px)
        return cv2.transform(soft, np.diag(self.gains(time_s)))
