"""A first guess of the cameras, from the network's 3D guess in each view alone."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from calibration.camera import Camera, Lens, rigid
from calibration.from_person.tracks import HIP, Track, both
from foundation.arrays import Floats


def _in_camera(lens: Lens, track: Track, times_s: Floats) -> tuple[Floats, Floats]:
    """The points (T, J, 3) from the camera, with their weights. The apparent size gives depth."""
    (pixels, weights, metre_px), (shapes, seen) = track.at(times_s), track.shapes_at(times_s)
    sights = np.column_stack(
        [lens.undistort(both(pixels, HIP).clip(0, lens.size)), np.ones(len(seen))]
    )
    sights = np.nan_to_num(sights)
    # The network sees its crop as if it were straight ahead.
    axes = np.cross([0, 0, 1.0], sights / np.linalg.norm(sights, axis=1, keepdims=True))
    turned = shapes @ Rotation.from_rotvec(axes).as_matrix().mT
    hips = sights * (lens.matrix[0, 0] / metre_px)[:, None]
    return turned + hips[:, None], weights * seen[:, None]


def _relative_pose(ours: Floats, theirs: Floats, weights: Floats) -> Floats:
    """The transform from our points (T, J, 3) to theirs. Apparent depth is too rough to turn by."""
    hips = both(ours, HIP), both(theirs, HIP)
    a, b, trust = ours - hips[0][:, None], theirs - hips[1][:, None], weights
    for _ in range(6):
        turn = Rotation.align_vectors(b.reshape(-1, 3), a.reshape(-1, 3), trust.ravel())[0]
        gaps_m = np.linalg.norm(a @ turn.as_matrix().T - b, axis=2).mean(axis=1, keepdims=True)
        trust = weights / (1 + (gaps_m / 0.1) ** 2) ** 2
    shared = weights.any(axis=1)
    return rigid(turn.as_matrix(), np.median((hips[1] - turn.apply(hips[0]))[shared], axis=0))


def first_cameras(
    lenses: Sequence[Lens], tracks: Sequence[Track], offsets_s: Floats, times_s: Floats
) -> list[Camera]:
    """In the first camera's world. Each is placed against the mean of those before it.

    The tracks must chain together by the instants that they share.
    """
    views = [
        _in_camera(lens, track, times_s - offset_s)
        for lens, track, offset_s in zip(lenses, tracks, offsets_s, strict=True)
    ]
    poses, (points, weights) = {0: np.eye(4)}, views[0]
    while waiting := [view for view in range(len(lenses)) if view not in poses]:
        view = max(waiting, key=lambda n: np.minimum(weights, views[n][1]).sum())
        own, trust = views[view]
        pose = poses[view] = _relative_pose(points, own, np.minimum(weights, trust))
        share = (trust / (weights + trust).clip(1e-9))[..., None]
        points = points + share * ((own - pose[:3, 3]) @ pose[:3, :3] - points)
        weights = weights + trust
    return [lens.posed(poses[view]) for view, lens in enumerate(lenses)]
