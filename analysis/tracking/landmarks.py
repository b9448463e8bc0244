"""The person network's landmarks as rays for the fit, and as joints where several views agree."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from analysis.body.skeleton import BONE, SIDES
from calibration.camera import Camera
from foundation.arrays import Floats
from kernels.projection import pixel_ray
from kernels.tracking.landmark_terms import (
    DIRECTION,
    FRAME,
    JOINT,
    LANDMARK_COLUMNS,
    OFFSET,
    ORIGIN,
    WEIGHT,
)

# For the bone that starts at each left joint: the network's landmark, whose right one is the next;
# the bone that carries it; its offset from our joint in that bone's frame; and its spread, both in
# metres. `python -m tools.fit_landmarks` measures them. A spread is a quarter more than the
# median miss there, since real pictures are harder.
_LEFT_LANDMARKS = {
    "upper_arm": (11, "chest", (-0.015, -0.001, 0.03), 0.025),
    "forearm": (13, "upper_arm", (-0.003, -0.011, 0.002), 0.029),
    "hand": (15, "forearm", (-0.009, -0.008, -0.005), 0.023),
    "thigh": (23, "pelvis", (0.001, -0.022, -0.028), 0.035),
    "shin": (25, "thigh", (0.001, -0.002, -0.001), 0.026),
    "foot": (27, "shin", (0.001, -0.004, 0.022), 0.017),
}
# Views agree on a joint if their rays pass this close to it.
AGREEMENT_M = 0.12
_WILD_M, _SLIGHT_WEIGHT = 0.2, 300
_LONGEST_KEPT_S = 0.12


def _table() -> tuple[list[int], Floats]:
    numbers, rows = [], []
    for turn, side in enumerate(SIDES):
        for bone, (number, carrier, offset, spread_m) in _LEFT_LANDMARKS.items():
            row = np.zeros(LANDMARK_COLUMNS)
            row[JOINT], row[WEIGHT] = BONE[f"{side}_{bone}"], spread_m**-2
            row[FRAME] = BONE[carrier if carrier in BONE else f"{side}_{carrier}"]
            row[OFFSET:] = np.multiply(offset, (1 - 2 * turn, 1, 1))
            numbers.append(number + turn)
            rows.append(row)
    return numbers, np.array(rows)


# The twelve landmarks in use, by the network's numbers, and the bone that starts at each.
LANDMARKS, _ROWS = _table()
LANDMARK_BONES = _ROWS[:, JOINT].astype(int)
SHOULDERS, HIPS = [0, 6], [3, 9]
_NO_RAYS = np.empty((0, LANDMARK_COLUMNS))


def rays_through(camera: Camera, pixels: Floats) -> Floats:
    """A row for each pixel (N, 2), with only its origin and its direction filled in."""
    rows, lens = np.zeros((len(pixels), LANDMARK_COLUMNS)), camera.record[0]
    rows[:, ORIGIN:DIRECTION] = camera.position
    # The lens model means nothing far outside the picture.
    pixels = pixels.clip(-0.1 * np.array(camera.size), 1.1 * np.array(camera.size))
    rows[:, DIRECTION:OFFSET] = [pixel_ray(lens, u, v) for u, v in pixels.tolist()]
    return np.nan_to_num(rows)


def landmark_rays(cameras: Sequence[Camera], landmarks: Sequence[Floats | None]) -> Floats:
    """Twelve rows for each view that has landmarks (33, 3), as `pull_to_landmarks` takes them."""
    views = [_NO_RAYS]
    for camera, own in zip(cameras, landmarks, strict=True):
        if own is not None:
            rows = _ROWS + rays_through(camera, own[LANDMARKS, :2])
            # A hidden joint is a guess, but an informed one.
            rows[:, WEIGHT] *= 0.15 + 0.85 * own[LANDMARKS, 2] ** 2
            views.append(rows)
    return np.concatenate(views)


def by_view(rays: Floats) -> Floats:
    """`landmark_rays` as (views, 12, columns)."""
    return rays.reshape(-1, len(LANDMARKS), LANDMARK_COLUMNS)


def gaps_m(rays: Floats, points: Floats) -> Floats:
    """How far rays (..., columns) pass from points (..., 3)."""
    ways, directions = points - rays[..., ORIGIN:DIRECTION], rays[..., DIRECTION:OFFSET]
    along = (ways * directions).sum(axis=-1, keepdims=True).clip(0)
    return np.linalg.norm(ways - along * directions, axis=-1)


def mean_gaps_m(rays: Floats, joints: Floats) -> Floats:
    """How far the landmarks (12) lie from the bones' `joints`, in the weighted mean of the views.

    One wild view counts as only a little off, and so do views that weigh next to nothing.
    """
    views = by_view(rays)
    gaps = gaps_m(views, joints[LANDMARK_BONES]).clip(0, _WILD_M) * views[..., WEIGHT]
    return gaps.sum(axis=0) / (views[..., WEIGHT].sum(axis=0) + _SLIGHT_WEIGHT)


def nearest_points(rays: Floats, weights: Floats, guess: Floats | None = None) -> Floats:
    """The points (N, 3) nearest to rays (views, N, columns). A `guess` settles what they do not."""
    directions = rays[..., DIRECTION:OFFSET]
    across = weights[..., None, None] * (
        np.eye(3) - directions[..., None] * directions[..., None, :]
    )
    hold = (1e-9 if guess is None else 0.02) * weights.sum(axis=0).clip(1e-9)[:, None, None]
    targets = (across @ rays[..., ORIGIN:DIRECTION, None]).sum(axis=0)
    if guess is not None:
        targets += hold * guess[..., None]
    return np.linalg.solve(across.sum(axis=0) + hold * np.eye(3), targets)[..., 0]


def triangulate(rays: Floats) -> Floats | None:
    """The twelve joints (12, 3) on which most views agree, or None if no two see one person."""
    views = by_view(rays)
    best, most = None, 0.0
    for pair in combinations(views, 2):
        points = nearest_points(np.array(pair), np.ones((2, len(LANDMARKS))))
        close = (1 - (gaps_m(views, points) / AGREEMENT_M) ** 2).clip(0)
        if np.count_nonzero(close.mean(axis=1) > 0.5) >= 2 and close.sum() > most:
            best, most = points, close.sum()
    if best is None:
        return None
    for _ in range(2):
        weights = views[..., WEIGHT] / (1 + (2 * gaps_m(views, best) / AGREEMENT_M) ** 2) ** 2
        best = nearest_points(views, weights, best)
    return best


class RecentLandmarks:
    """Live, the network sees one view at a time. Its last look at each other view still counts."""

    def __init__(self) -> None:
        self._views: dict[bytes, tuple[float, Floats]] = {}

    def joined(self, rays: Floats, time_s: float, speeds_m_s: Floats) -> Floats:
        """`rays`, and the older ones, which weigh less the further each joint (B) has moved."""
        self._views |= {
            view[0, ORIGIN:DIRECTION].tobytes(): (time_s, view) for view in by_view(rays)
        }
        self._views = {k: v for k, v in self._views.items() if 0 <= time_s - v[0] < _LONGEST_KEPT_S}
        views = [_NO_RAYS]
        for seen_s, view in self._views.values():
            moved_m = (time_s - seen_s) * speeds_m_s[LANDMARK_BONES]
            views.append(view.copy())
            views[-1][:, WEIGHT] /= 1 + moved_m**2 * view[:, WEIGHT]
        return np.concatenate(views)
