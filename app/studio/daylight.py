"""Daylight through a window, as a cloud clears and returns."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from app.studio.performance import LOOP_S
from foundation.arrays import Floats

# Blue, green and red: the sky's light is cool and the sun's is warm.
SKY_TINT, SUN_TINT = np.array([1.15, 1.0, 0.85]), np.array([0.75, 1.0, 1.15])
_WINDOW_M = 5.5


@dataclass(frozen=True, eq=False)
class Daylight:
    """`sun` (3) points at the sun, and `patch` (3) is the middle of its light on the floor.

    The two gains are the light that is added under a clear sky, as shares of the room's own.
    """

    sun: Floats
    patch: Floats
    half_window_m: Floats
    sky_gain: float
    sun_gain: float
    onset_s: float
    rise_s: float

    @classmethod
    def random(cls, rng: np.random.Generator, onset_s: float) -> Self:
        bearing, elevation = rng.uniform(0, 2 * np.pi), np.radians(rng.uniform(28, 45))
        sun = np.cos(elevation) * np.array([np.cos(bearing), np.sin(bearing), np.tan(elevation)])
        patch = np.append(rng.uniform(-0.5, 0.5, 2) - 0.5 * sun[:2], 0)
        half_window_m = rng.uniform((0.8, 0.7), (1.4, 1.2))
        sky_gain, sun_gain, rise_s = rng.uniform((0.2, 0.4, 0.4), (0.45, 0.8, 1.2))
        return cls(sun, patch, half_window_m, sky_gain, sun_gain, onset_s, rise_s)

    def clearness(self, time_s: float) -> float:
        """From 0 under the cloud to 1. The cloud is back before the performance loops."""
        times_s = [self.onset_s, self.onset_s + self.rise_s, 6.0, 7.5, 9.0, LOOP_S - 2, LOOP_S]
        return float(np.interp(time_s % LOOP_S, times_s, [0, 1, 0.9, 0.35, 1, 0.8, 0]))

    def skylight(self, points: np.ndarray) -> np.ndarray:
        """The gain at points (..., 3), which fades away from the window."""
        towards_m = points[..., :2] @ self.sun[:2] / np.hypot(*self.sun[:2])
        return self.sky_gain * np.clip(0.4 + towards_m / _WINDOW_M, 0, 1)

    def sunlight(self, points: np.ndarray) -> np.ndarray:
        """The gain at points (..., 3) from the beam through a window of four panes."""
        level = np.hypot(*self.sun[:2])
        sideways = np.array([-self.sun[1], self.sun[0], 0]) / level
        upwards = np.cross(self.sun, sideways) / level
        across, up = (np.abs((points - self.patch) @ axis) for axis in (sideways, upwards))
        inside_m = np.minimum(self.half_window_m[0] - across, self.half_window_m[1] - up)
        inside_m = np.minimum(inside_m, np.minimum(across, up) - 0.03)
        return self.sun_gain * np.clip(0.5 + inside_m / 0.04, 0, 1)
