"""One uncalibrated camera's tilt, roll and lens, and the path's angle, from the walker alone.

The head keeps its height, the feet stay on the floor, the body keeps its lean, and the chest looks
thinnest where it is seen square on. The camera that makes this so is fitted by least squares. What
the walk does not show stays near what is usual, and widens the uncertainty.
"""

from dataclasses import dataclass, replace

import cv2
import numpy as np
import scipy
from scipy.spatial.transform import Rotation

from analysis.gait.cameras import NOMINAL_HEIGHT_M, GaitCameras
from analysis.gait.frames import Outline
from analysis.gait.passes import Pass
from analysis.gait.smoothing import robust_deviation
from calibration.camera import Camera
from foundation.arrays import Floats

# The unknowns: the logs of the focal length and of the distance from the path, the tilt down, the
# roll, the turn from square on, the lens's k1, the camera's height, and the walker's lean.
_FOCAL, _DISTANCE, _TILT, _ROLL, _TURN, _K1, _EYE, _LEAN = range(8)
# Then the chest's depth and breadth, how far it is turned from the path, and how far the lens's
# axis is from the middle of the picture, in focal lengths.
_DEPTH, _BREADTH, _TWIST, _OFF_CENTRE = range(8, 12)
# Last, how the chest turns to and fro with each stride.
_SWIVEL = slice(12, 14)
_USUAL = np.array([0, 0, 0.07, 0, 0, -0.03, 1.3, 0.03, 0.22, 0.43, 0, 0, 0, 0])
_SPREADS = np.array([np.nan, 3, 0.2, 0.07, 0.45, 0.06, 1.0, 0.06, 0.1, 0.06, 0.05, 0.001, 0.2, 0.2])
# A picture is only taken to be cropped off centre if that lowers the sum of squares by this much.
_CROPPED_SPREAD, _CROPPED_GAIN = 0.4, 12.0
# The lowest pixel is a shoe's near edge, this far from the plane that the body moves in.
_SHOE_M = 0.06
# What one step says of the head, the floor, the lean and the chest is never surer than this.
_LEAST_NOISE = np.array([0.006, 0.008, 0.012, 0.025])
_MOST_FRAMES = 90


@dataclass(frozen=True, eq=False)
class Recovered:
    """The pass in a world whose floor is at z = 0, where the walker is about of nominal height.

    The deviations are standard ones: of lengths along the path as a share, and of the lean.
    """

    walk: Pass
    gait_cameras: GaitCameras
    length_deviation: float
    lean_deviation: float


def recover(walk: Pass, stand_in: GaitCameras, step_s: float) -> Recovered:
    """`walk` is in the world of the level camera that stood in for the real one."""
    assert stand_in.scale is not None
    seen = [(g.time_s, o) for g in walk.gait_frames if (o := g.outlines[0])]
    whole = [each for each in seen if each[1].whole]
    seen = whole if len(whole) > 0.4 * len(seen) else seen
    seen = seen[:: len(seen) // _MOST_FRAMES + 1]
    times_s = np.array([time_s for time_s, _ in seen])
    direction = 1.0 if walk.heading[0] > 0 else -1.0
    fit = _Fit(stand_in.cameras[0], times_s, [o for _, o in seen], step_s, direction)

    usual, spreads = _USUAL.copy(), _SPREADS.copy()
    usual[_DISTANCE] = np.log(max(abs(float(walk.origin @ walk.leftward)), 0.5))
    spreads[_FOCAL] = stand_in.focal_spread
    unknowns = usual.copy()
    unknowns[_TURN] = np.arctan(walk.heading[1] / walk.heading[0])
    # Neighbouring frames err alike, so each step counts as two measurements.
    repeats = np.sqrt(max(len(times_s) * step_s / np.ptp(times_s) / 2, 1))
    noise = 5 * _LEAST_NOISE

    def residuals(guess: Floats) -> Floats:
        misses = fit.misses(guess) / noise[:, None]
        softened = misses / (1 + (misses / 2) ** 2) ** 0.25
        return np.append(softened / repeats, (guess - usual) / spreads)

    def solved(start: Floats) -> tuple[Floats, float]:
        found = scipy.optimize.least_squares(
            residuals, start, x_scale=spreads, max_nfev=15, ftol=1e-3
        )
        return found.x, 2 * found.cost

    spreads[_OFF_CENTRE], cropped = _CROPPED_SPREAD, unknowns
    for _ in range(2):
        cropped = solved(cropped)[0]
        noise = np.hypot([robust_deviation(own) for own in fit.misses(cropped)], _LEAST_NOISE)
    cropped, cropped_squares = solved(cropped)
    spreads[_OFF_CENTRE] = _SPREADS[_OFF_CENTRE]
    unknowns, squares = solved(np.where(np.arange(len(usual)) == _OFF_CENTRE, 0, cropped))
    if squares - cropped_squares > _CROPPED_GAIN:
        unknowns, spreads[_OFF_CENTRE] = cropped, _CROPPED_SPREAD
    jacobian = scipy.optimize.approx_fprime(unknowns, residuals, 1e-5)
    covariance = np.linalg.inv(jacobian.T @ jacobian)
    slope = scipy.optimize.approx_fprime(unknowns, fit.log_travel, 1e-5)
    if not stand_in.scale.height_m and stand_in.scale.distance_m:
        slope[_DISTANCE] -= 1

    camera = fit.camera(unknowns)
    middles = np.array([o.middle for g in walk.gait_frames if (o := g.outlines[0])])
    places = np.column_stack([_on_plane(camera, middles)[:, 0], np.zeros(len(middles))])
    return Recovered(
        replace(walk, places=places, origin=places.mean(axis=0), heading=np.array([direction, 0])),
        GaitCameras([camera]),
        float(np.sqrt(slope @ covariance @ slope)),
        float(np.sqrt(covariance[_LEAN, _LEAN])),
    )


class _Fit:
    """The walker moves in the plane y = 0, and the camera stands at x = 0 on its negative side."""

    def __init__(
        self, level: Camera, times_s: Floats, outlines: list[Outline], step_s: float, way: float
    ) -> None:
        self._level, self._way = level, way
        hulls = [cv2.convexHull(np.concatenate(o.contours)).reshape(-1, 2) for o in outlines]
        self._hulls = np.concatenate(hulls).astype(float)
        self._starts = np.cumsum([0, *map(len, hulls)])[:-1]
        self._marks = np.array([_marks(o) for o in outlines]).reshape(-1, 2)
        # The head bobs and the limbs swing with each step, which says nothing of the camera.
        angles = np.outer(2 * np.pi * times_s / step_s, [1, 0.5])
        self._waves = np.column_stack([np.cos(angles), np.sin(angles)])
        self._amplitudes = np.linalg.pinv(np.column_stack([self._waves, np.ones(len(angles))]))[:4]

    def camera(self, unknowns: Floats) -> Camera:
        matrix = self._level.matrix.copy()
        matrix[[0, 1], [0, 1]] *= np.exp(unknowns[_FOCAL])
        matrix[0, 2] += unknowns[_OFF_CENTRE] * matrix[0, 0]
        turn = Rotation.from_euler("yxz", unknowns[[_TURN, _TILT, _ROLL]] * (-1, 1, 1))
        rotation = turn.as_matrix() @ self._level.rotation
        eye = np.array([0, -np.exp(unknowns[[_DISTANCE, _FOCAL]].sum()), unknowns[_EYE]])
        # With this k2 the lens never folds back, whatever k1 is tried.
        lens = np.array([unknowns[_K1], 3 * unknowns[_K1] ** 2, 0, 0])
        return Camera(self._level.name, self._level.size, matrix, rotation, -rotation @ eye, lens)

    def misses(self, unknowns: Floats) -> Floats:
        """(4, frames): of the head and the floor in metres, the lean, and the chest as a share."""
        camera = self.camera(unknowns)
        heights = _on_plane(camera, self._hulls)[:, 1]
        tops = np.maximum.reduceat(heights, self._starts)
        lows = np.minimum.reduceat(heights, self._starts)
        lows += (unknowns[_EYE] - lows) * _SHOE_M / -camera.position[1]
        upper, lower, left, right = _on_plane(camera, self._marks).reshape(-1, 4, 2).swapaxes(0, 1)
        leans = self._way * np.arctan2(*(upper - lower).T)
        sight = np.arctan2(upper[:, 0], -camera.position[1])
        turned = sight + unknowns[_TWIST] + self._waves[:, 1::2] @ unknowns[_SWIVEL]
        chests = np.hypot(unknowns[_DEPTH] * np.cos(turned), unknowns[_BREADTH] * np.sin(turned))
        seen = np.abs(right - left)[:, 0] * np.cos(sight)
        misses = np.array(
            [tops - NOMINAL_HEIGHT_M, lows, leans - unknowns[_LEAN], seen / chests - 1]
        )
        return misses - misses @ self._amplitudes.T @ self._waves.T

    def log_travel(self, unknowns: Floats) -> float:
        return float(np.log(np.ptp(_on_plane(self.camera(unknowns), self._marks[::4])[:, 0])))


def _marks(outline: Outline) -> Floats:
    """(4, 2): the centroids of the upper body and of the legs, and the chest's two edges."""
    mask, corner = outline.mask()
    rows = len(mask)
    middles = []
    for first, last in ((0, rows // 4 + 1), (rows * 11 // 20, rows)):
        moments = cv2.moments(mask[first:last])
        middles.append(np.array([moments["m10"], moments["m01"]]) / moments["m00"] + (0, first))
    half = mask[round(0.17 * rows) : round(0.25 * rows) + 1].sum(axis=1).mean() / 255 / 2
    edges = [(middles[0][0] + way * half, 0.21 * rows) for way in (-1, 1)]
    return np.array([*middles, *edges]) + corner


def _on_plane(camera: Camera, pixels: Floats) -> Floats:
    """Where the rays through pixels (N, 2) meet the walker's plane, as (x, z)."""
    rays, eye = camera.rays(pixels), camera.position
    return eye[::2] - eye[1] * rays[:, ::2] / np.maximum(rays[:, 1:2], 0.02)
