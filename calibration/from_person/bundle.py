"""Bundle adjustment of cameras and clocks against a person's landmarks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from calibration.from_person.numbers import CLOCK, NUMBERS, Setup, pixel_jacobian
from calibration.from_person.tracks import (
    ANKLE,
    ELBOW,
    HIP,
    KNEE,
    ROBUST_M,
    SHOULDER,
    SIDE,
    WRIST,
    Rays,
    Track,
)
from foundation.arrays import Bools, Floats

# Each bone's ends, and its usual length between the network's landmarks as a share of the height.
_BONES = (
    (SHOULDER, ELBOW, 0.155),
    (ELBOW, WRIST, 0.145),
    (SHOULDER, HIP, 0.3),
    (HIP, KNEE, 0.23),
    (KNEE, ANKLE, 0.225),
)
_LANDMARK_M, _BONE_M, _PROPORTION_SPREAD = 0.025, 0.03, 0.05
# The network repeats its errors from one moment to the next, and between neighbouring joints.
_INDEPENDENT_S = 1.0
_CLOCK_NUDGE_S, _LONGEST_CLOCK_STEP_S = 0.015, 0.05
_LOST_M = 1.0


class _Equations(NamedTuple):
    """Each instant's own Hessian (T, P, P) and gradient, the Hessian and gradient of what they all
    share (G), and the blocks (T, P, G) between the two.
    """

    cost: float
    own: Floats
    own_gradient: Floats
    shared: Floats
    shared_gradient: Floats
    between: Floats


class LandmarkBundle:
    """Levenberg-Marquardt with Cauchy's loss. The points are eliminated by the Schur complement.

    With `height_m`, each bone keeps one length, near the usual one. That gives the scale, and helps
    with the focal lengths where there are few cameras.
    """

    def __init__(
        self, setup: Setup, tracks: Sequence[Track], times_s: Floats, height_m: float | None = None
    ) -> None:
        self.setup, self._tracks = setup, tracks
        shared = (Rays.of(setup.cameras, tracks, setup.offsets_s, times_s).weights > 0).any(axis=2)
        self.times_s = times_s[shared.sum(axis=0) > 1]
        rays = self.rays()
        self.points, self._total = rays.triangulate(), float(rays.weights.sum())
        self._usual_m = np.array([share * height_m for *_, share in _BONES] if height_m else [])
        self._lengths_m = self._usual_m
        period_s = np.median(np.diff(times_s)) if len(times_s) > 1 else _INDEPENDENT_S
        self._worth = min(period_s / _INDEPENDENT_S, 1.0)

    def rays(self) -> Rays:
        return Rays.of(self.setup.cameras, self._tracks, self.setup.offsets_s, self.times_s)

    def adjust(self, free: Bools, steps: int = 12, scale_m: float = ROBUST_M) -> Setup:
        """`free` (V, `NUMBERS`) says which numbers may change."""
        chosen = np.flatnonzero(np.append(free, np.ones(len(self._usual_m), bool)))
        now, damping = self._linearise(free, scale_m), 1e-3
        for _ in range(steps):
            before = self.setup, self.points, self._lengths_m
            self._step(now, chosen, damping)
            trial = self._linearise(free, scale_m)
            if trial.cost < now.cost:
                gain, now, damping = now.cost - trial.cost, trial, damping / 8
                if gain < 5e-4 * now.cost:
                    break
            else:
                (self.setup, self.points, self._lengths_m), damping = before, 20 * damping + 1e-3
        return self.setup

    def _step(self, now: _Equations, chosen: np.ndarray, damping: float) -> None:
        own = now.own * (1 + damping * np.eye(now.own.shape[1])) + 1e-3 * np.eye(now.own.shape[1])
        between = now.between[..., chosen]
        taken = np.linalg.solve(own, np.concatenate([between, now.own_gradient[..., None]], axis=2))
        removed = np.tensordot(between, taken, ((0, 1), (0, 1)))
        shared = now.shared[np.ix_(chosen, chosen)]
        reduced = shared + np.diag(0.01 * damping * shared.diagonal() + 1e-2) - removed[:, :-1]
        step = np.zeros(len(now.shared))
        step[chosen] = -np.linalg.solve(reduced, now.shared_gradient[chosen] - removed[:, -1])
        moves = -taken[..., -1] - taken[..., :-1] @ step[chosen]
        cameras, lengths = np.split(step, [NUMBERS * len(self._tracks)])
        cameras = cameras.reshape(-1, NUMBERS)
        cameras[:, CLOCK] = cameras[:, CLOCK].clip(-_LONGEST_CLOCK_STEP_S, _LONGEST_CLOCK_STEP_S)
        self.setup, self._lengths_m = self.setup.stepped(cameras), self._lengths_m + lengths
        self.points = self.points + moves.reshape(self.points.shape)

    def _linearise(self, free: Bools, scale_m: float) -> _Equations:
        (frames, count, _), width = self.points.shape, free.size + len(self._usual_m)
        own, own_gradient = np.zeros((frames, count, 3, count, 3)), np.zeros((frames, count, 3))
        shared, gradient = np.zeros((width, width)), np.zeros(width)
        between, blocks = np.zeros((frames * count, 3, width)), np.zeros((frames * count, 3, 3))
        loss = total = 0.0
        for view, (camera, track) in enumerate(zip(self.setup.cameras, self._tracks, strict=True)):
            times_s = self.times_s - self.setup.offsets_s[view]
            seen, trust, metre_px = track.at(times_s)
            pixels, by_point, by_camera = pixel_jacobian(camera, self.points.reshape(-1, 3))
            if free[view, CLOCK]:
                earlier, later = (track.at(times_s + way * _CLOCK_NUDGE_S)[0] for way in (-1, 1))
                by_camera[..., CLOCK] = (later - earlier).reshape(-1, 2) / (2 * _CLOCK_NUDGE_S)
            per_px = 1 / metre_px.repeat(count)
            errors = np.nan_to_num((pixels - seen.reshape(-1, 2)) * per_px[:, None], nan=_LOST_M)
            ratios = 1 + (errors**2).sum(axis=1) / scale_m**2
            loss, total = loss + trust.ravel() @ np.log(ratios), total + trust.sum()
            roots = np.sqrt(self._worth * trust.ravel() / ratios) / _LANDMARK_M
            by_point, by_camera = (
                j * (roots * per_px)[:, None, None] for j in (by_point, by_camera)
            )
            errors, at = errors * roots[:, None], slice(NUMBERS * view, NUMBERS * (view + 1))
            blocks += by_point.mT @ by_point
            own_gradient += (by_point.mT @ errors[..., None]).reshape(own_gradient.shape)
            between[..., at] = by_point.mT @ by_camera
            rows = by_camera.reshape(-1, NUMBERS)
            shared[at, at], gradient[at] = rows.T @ rows, rows.T @ errors.ravel()
        for point, block in enumerate(blocks.reshape(frames, count, 3, 3).swapaxes(0, 1)):
            own[:, point, :, point] = block
        # The mean, so that a clock gains nothing by sliding its landmarks out of the overlap.
        cost = self._worth * (scale_m / _LANDMARK_M) ** 2 * loss * self._total / max(total, 1e-9)
        precisions, pulls = (part * free for part in self.setup.lens_prior())
        shared[np.diag_indices(free.size)] += precisions.ravel()
        gradient[: free.size] += pulls.ravel()
        cost += float((pulls**2 / precisions.clip(1e-9)).sum())
        parts = _Equations(
            cost, own, own_gradient, shared, gradient, between.reshape(frames, count, 3, width)
        )
        return _Equations(
            cost + self._add_bones(parts, free.size),
            own.reshape(frames, 3 * count, -1),
            own_gradient.reshape(frames, -1),
            shared,
            gradient,
            between.reshape(frames, -1, width),
        )

    def _add_bones(self, parts: _Equations, first: int) -> float:
        """Into equations that still have an axis for the points. Returns the cost."""
        cost = 0.0
        for bone, (length_m, usual_m) in enumerate(
            zip(self._lengths_m, self._usual_m, strict=True)
        ):
            at, precision = first + bone, (_PROPORTION_SPREAD * usual_m) ** -2
            parts.shared[at, at] += precision
            parts.shared_gradient[at] += precision * (length_m - usual_m)
            cost += precision * (length_m - usual_m) ** 2
            for ends in (np.array(_BONES[bone][:2]) + side for side in (0, SIDE)):
                ways = self.points[:, ends[0]] - self.points[:, ends[1]]
                spans_m = np.linalg.norm(ways, axis=1).clip(1e-6)
                ways, errors = ways / spans_m[:, None], spans_m - length_m
                ratios = 1 + (errors / _BONE_M) ** 2
                cost += self._worth * np.log(ratios).sum()
                weights = self._worth / ratios / _BONE_M**2
                parts.shared[at, at] += weights.sum()
                parts.shared_gradient[at] -= weights @ errors
                for end, sign in zip(ends, (1, -1), strict=True):
                    pulls = sign * weights[:, None] * ways
                    parts.own_gradient[:, end] += pulls * errors[:, None]
                    parts.between[:, end, :, at] -= pulls
                    for other, way in zip(ends, (1, -1), strict=True):
                        parts.own[:, end, :, other] += way * pulls[..., None] * ways[:, None]
        return cost
