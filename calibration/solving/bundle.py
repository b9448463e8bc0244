"""Robust bundle adjustment: all lenses, camera poses and board poses at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from calibration.board import Board
from calibration.camera import Camera, rigid
from calibration.detection import Corners
from foundation.arrays import Floats, Longs

# A camera's numbers: a turn, a shift, then fx, fy, cx, cy, k1, k2, p1, p2, k3.
_POSE, _CAMERA = 6, 15
_ROBUST_PX = 1.0
# The spread that is expected of the terms that few views leave loose: p1, p2 and k3, and fx - fy.
_DISTORTION_SPREADS = np.array([10, 1.0, 0.004, 0.004, 0.3])
_FISHEYE_SPREADS = np.array([0.3, 0.1, 0.03, 0.01, 1.0])
_ASPECT_SPREAD_PX = 1.0


@dataclass(frozen=True, eq=False)
class Sightings:
    """What one camera saw: `pixels` (N, 2) of board `points` (N, 3), each on one of `boards`."""

    boards: Longs
    points: Floats
    pixels: Floats
    weights: Floats

    @classmethod
    def of(cls, board: Board, views: Sequence[tuple[int, Corners]]) -> "Sightings":
        """Each view comes with the number of its placing of the board."""
        return cls(
            np.concatenate([np.full(len(corners.ids), number) for number, corners in views]),
            np.concatenate([board.corners[corners.ids] for _, corners in views]),
            np.concatenate([corners.pixels for _, corners in views]),
            np.ones(sum(len(corners.ids) for _, corners in views)),
        )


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


def focal_spread(bundle: Bundle, seen: Sightings) -> float:
    """How loosely a lone camera's views determine its focal length, as a share of that.

    Corners in one view err together, through blur or a bent board, so the Hessian alone flatters.
    The jackknife over whole views does not.
    """
    _, residuals, jacobian = _linearise(bundle, [seen])
    owners, parts = np.append(seen.boards.repeat(2), np.full(6, -1)), []
    by_lens, jacobian = jacobian[:, _POSE:_CAMERA].toarray(), jacobian.tocsr()
    for board in range(len(bundle.boards)):
        rows, first = np.flatnonzero(owners == board), _CAMERA + _POSE * board
        own, by_pose = by_lens[rows], jacobian[rows, first : first + _POSE].toarray()
        own = own - by_pose @ np.linalg.lstsq(by_pose, own)[0]
        parts.append((own.T @ own, own.T @ residuals[rows]))
    prior = by_lens[owners < 0]
    hessian = sum(part for part, _ in parts) + prior.T @ prior + 1e-9 * np.eye(_CAMERA - _POSE)
    gradient = sum(part for _, part in parts) + prior.T @ residuals[owners < 0]
    without = [np.linalg.solve(hessian - h, gradient - g)[0] for h, g in parts]
    formal = np.mean(residuals**2) * np.linalg.inv(hessian)[0, 0]
    variance = max((len(parts) - 1) * float(np.var(without)), float(formal))
    return variance**0.5 / float(bundle.cameras[0].matrix[0, 0])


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
    # A fisheye's derivatives come in another order, and it has four terms.
    by_place = jacobian[..., 11:14] if camera.fisheye else jacobian[..., 3:6]
    by_lens = np.insert(jacobian[..., :8], 8, 0, axis=2) if camera.fisheye else jacobian[..., 6:15]
    by_board = by_place @ to_camera[:, :3, :3]
    parts = [np.cross(local[:, None], by_place), by_place, by_lens]
    parts += [np.cross(seen.points[:, None], by_board), by_board]
    return pixels.reshape(-1, 2) - seen.pixels, np.concatenate(parts, axis=2)


def _lens_prior(camera: Camera) -> tuple[Floats, Floats]:
    jacobian = np.zeros((6, _CAMERA))
    jacobian[0, 6:8] = np.array([1, -1]) / _ASPECT_SPREAD_PX
    jacobian[1:, 10:] = np.diag(1 / (_FISHEYE_SPREADS if camera.fisheye else _DISTORTION_SPREADS))
    numbers = np.zeros(_CAMERA)
    numbers[6:8], numbers[10 : 10 + len(camera.distortions)] = (
        np.diag(camera.matrix)[:2],
        camera.distortions[:5],
    )
    return jacobian @ numbers, jacobian
