"""Robust bundle adjustment: all lenses, camera poses and board poses at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from calibration.camera import Camera, rigid
from foundation.arrays import Floats, Longs

# A camera's numbers: a turn, a shift, then fx, fy, cx, cy, k1, k2, p1, p2, k3.
_POSE, _CAMERA = 6, 15
_ROBUST_PX = 1.0
# The spread that is expected of the terms that few views leave loose: p1, p2 and k3, and fx - fy.
_DISTORTION_SPREADS = np.array([10, 1.0, 0.004, 0.004, 0.3])
_ASPECT_SPREAD_PX = 1.0


@dataclass(frozen=True, eq=False)
class Sightings:
    """What one camera saw: `pixels` (N, 2) of board `points` (N, 3), each on one of `boards`."""

    boards: Longs
    points: Floats
    pixels: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class Bundle:
    """`boards` (M, 4, 4) take each placing of the board to the world."""

    cameras: list[Camera]
    boards: Floats

    def stepped(self, step: Floats) -> "Bundle":
        own, boards = np.split(step, [_CAMERA * len(self.cameras)])
        cameras = []
        for camera, change in zip(self.cameras, own.reshape(-1, _CAMERA), strict=True):
            matrix, distortions = camera.matrix.copy(), camera.distortions.copy()
            matrix[[0, 1, 0, 1], [0, 1, 2, 2]] += change[6:10]
            distortions[:5] += change[10 : 10 + len(distortions)]
            lens = replace(camera.lens, matrix=matrix, distortions=distortions)
            cameras.append(lens.posed(rigid(change[:3], change[3:6]) @ camera.pose))
        moves = np.array([rigid(change[:3], change[3:]) for change in boards.reshape(-1, _POSE)])
        return Bundle(cameras, self.boards @ moves)


def adjust(
    bundle: Bundle,
    sightings: Sequence[Sightings],
    free_poses: Sequence[bool],
    free_lenses: Sequence[bool],
) -> Bundle:
    """Levenberg-Marquardt with Cauchy's loss, on sparse normal equations."""
    per_camera = [
        [pose] * _POSE + [lens] * (_CAMERA - _POSE)
        for pose, lens in zip(free_poses, free_lenses, strict=True)
    ]
    free = np.flatnonzero(np.append(per_camera, np.ones(_POSE * len(bundle.boards))))
    cost, residuals, jacobian = _linearise(bundle, sightings)
    damping = 1e-4
    for _ in range(60):
        by_free = jacobian[:, free]
        hessian, step = (by_free.T @ by_free).tocsc(), np.zeros(jacobian.shape[1])
        damped = hessian + sparse.diags_array(damping * hessian.diagonal() + 1e-9)
        step[free] = -spsolve(damped.tocsc(), by_free.T @ residuals)
        trial = bundle.stepped(step)
        linearised = _linearise(trial, sightings)
        if not linearised[0] < cost:
            damping *= 10
            if damping > 1e3:
                break
            continue
        gain, bundle, damping = cost - linearised[0], trial, damping / 5
        cost, residuals, jacobian = linearised
        if gain < 1e-6 * cost:
            break
    return bundle


def corner_errors_px(bundle: Bundle, sightings: Sequence[Sightings]) -> Floats:
    """Of every sighted corner, camera after camera."""
    pairs = zip(bundle.cameras, sightings, strict=True)
    errors = [_reproject(camera, bundle.boards[seen.boards], seen)[0] for camera, seen in pairs]
    return np.linalg.norm(np.concatenate(errors), axis=1)


def _linearise(
    bundle: Bundle, sightings: Sequence[Sightings]
) -> tuple[float, Floats, sparse.csc_array]:
    """The cost, and the residuals and their Jacobian, weighted for one robust step."""
    width = _CAMERA * len(bundle.cameras) + _POSE * len(bundle.boards)
    cost, residuals, blocks = 0.0, [], []
    for number, (camera, seen) in enumerate(zip(bundle.cameras, sightings, strict=True)):
        errors, jacobian = _reproject(camera, bundle.boards[seen.boards], seen)
        ratios = 1 + (errors**2).sum(axis=1, keepdims=True) / _ROBUST_PX**2
        scales = np.sqrt(seen.weights[:, None] / ratios)
        own = np.tile(_CAMERA * number + np.arange(_CAMERA), (len(errors), 1))
        board = _CAMERA * len(bundle.cameras) + _POSE * seen.boards[:, None] + np.arange(_POSE)
        columns = np.hstack([own, board]).repeat(2, axis=0)
        starts = columns.shape[1] * np.arange(len(columns) + 1)
        values = (jacobian * scales[..., None]).ravel()
        doubts, doubt_jacobian = _lens_prior(camera)
        prior = np.zeros((len(doubts), width))
        prior[:, _CAMERA * number : _CAMERA * (number + 1)] = doubt_jacobian
        cost += _ROBUST_PX**2 * seen.weights @ np.log(ratios[:, 0]) + doubts @ doubts
        residuals += [(errors * scales).ravel(), doubts]
        blocks += [
            sparse.csr_array((values, columns.ravel(), starts), (len(columns), width)),
            sparse.csr_array(prior),
        ]
    return cost, np.concatenate(residuals), sparse.vstack(blocks).tocsc()


def _reproject(camera: Camera, boards: Floats, seen: Sightings) -> tuple[Floats, Floats]:
    """Errors (N, 2), and their slopes (N, 2, 21) in the camera's numbers and the board's."""
    to_camera = camera.pose @ boards
    local = np.einsum("nij,nj->ni", to_camera[:, :3, :3], seen.points) + to_camera[:, :3, 3]
    project = cv2.fisheye.projectPoints if camera.fisheye else cv2.projectPoints
    pixels, jacobian = project(
        local[:, None], np.zeros(3), np.zeros(3), camera.matrix, camera.distortions
    )
    jacobian = np.pad(jacobian, ((0, 0), (0, 1))).reshape(len(local), 2, -1)
    # A fisheye's derivatives come in another order, and its lens is never adjusted.
    by_place = jacobian[..., 11:14] if camera.fisheye else jacobian[..., 3:6]
    by_board = by_place @ to_camera[:, :3, :3]
    parts = [np.cross(local[:, None], by_place), by_place, jacobian[..., 6:15]]
    parts += [np.cross(seen.points[:, None], by_board), by_board]
    return pixels.reshape(-1, 2) - seen.pixels, np.concatenate(parts, axis=2)


def _lens_prior(camera: Camera) -> tuple[Floats, Floats]:
    jacobian = np.zeros((6, _CAMERA))
    jacobian[0, 6:8] = np.array([1, -1]) / _ASPECT_SPREAD_PX
    jacobian[1:, 10:] = np.diag(1 / _DISTORTION_SPREADS)
    numbers = np.zeros(_CAMERA)
    numbers[6:8], numbers[10 : 10 + len(camera.distortions)] = (
        np.diag(camera.matrix)[:2],
        camera.distortions[:5],
    )
    return jacobian @ numbers, jacobian
