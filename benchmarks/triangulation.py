"""From a pose network's landmarks in each view to smooth joints in the world."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy import ndimage, signal

from calibration.camera import Camera
from foundation.arrays import Floats

# Below this visibility a landmark is a guess. Above it, the weighting does the rest.
_LEAST_VISIBILITY = 0.1
# A view whose ray passes further than this from the joint has found something else.
_OUTLIER_M = 0.1
_LONGEST_GAP_S = 1 / 3
_CUTOFF_HZ = 6.0


def triangulate(cameras: Sequence[Camera], landmarks: Floats) -> Floats:
    """Joints (frames, joints, 4) from landmarks (cameras, frames, joints, 3).

    A landmark is a column, a row and a visibility, or NaN. A joint is a place and the mean
    visibility of the views that agree on it, or NaN if no two do.
    """
    flat = np.nan_to_num(landmarks.reshape(len(cameras), -1, 3))
    origins = np.array([camera.position for camera in cameras])
    # `rays` undoes the lens's distortion.
    rays = np.array([c.rays(seen[:, :2]) for c, seen in zip(cameras, flat, strict=True)])
    usable = (flat[..., 2] >= _LEAST_VISIBILITY) & np.isfinite(rays).all(axis=-1)
    rays /= np.linalg.norm(rays, axis=-1, keepdims=True)
    joints = np.full((flat.shape[1], 4), np.nan)
    for number, views in enumerate(usable.T):
        joints[number] = _consensus(origins[views], rays[views, number], flat[views, number, 2])
    return joints.reshape(*landmarks.shape[1:3], 4)


def _consensus(origins: Floats, rays: Floats, weights: Floats) -> Floats:
    """Every pair of views proposes a point, and the views that support the best one refine it."""
    across = np.eye(3) - rays[:, :, None] * rays[:, None, :]
    matrices = weights[:, None, None] * across
    vectors = np.einsum("vij,vj->vi", matrices, origins)

    def nearest_point(views: list[int]) -> Floats:
        return np.linalg.lstsq(matrices[views].sum(0), vectors[views].sum(0), rcond=None)[0]

    best, best_support = [], 0.0
    for pair in combinations(range(len(rays)), 2):
        offsets = np.einsum("vij,vj->vi", across, nearest_point(list(pair)) - origins)
        closeness = np.maximum(1 - (offsets**2).sum(axis=1) / _OUTLIER_M**2, 0)
        if np.count_nonzero(closeness) >= 2 and weights @ closeness > best_support:
            best, best_support = np.flatnonzero(closeness).tolist(), weights @ closeness
    return np.append(nearest_point(best), weights[best].mean()) if best else np.full(4, np.nan)


def smoothed(joints: Floats, fps: float) -> Floats:
    """Short gaps are bridged at no confidence, and each unbroken run is low-passed with no lag."""
    joints, frames = joints.copy(), np.arange(len(joints))
    low_pass = signal.butter(2, _CUTOFF_HZ, fs=fps, output="sos")
    for track in joints.swapaxes(0, 1):
        seen = np.isfinite(track[:, 0])
        for (gap,) in ndimage.find_objects(ndimage.label(~seen)[0]):
            inside = gap.start > 0 and gap.stop < len(track)
            if inside and gap.stop - gap.start <= _LONGEST_GAP_S * fps:
                for axis in range(3):
                    track[gap, axis] = np.interp(frames[gap], frames[seen], track[seen, axis])
                track[gap, 3] = 0
        for (run,) in ndimage.find_objects(ndimage.label(np.isfinite(track[:, 0]))[0]):
            padding = min(run.stop - run.start - 1, round(fps / 2))
            track[run, :3] = signal.sosfiltfilt(low_pass, track[run, :3], axis=0, padlen=padding)
    return joints
