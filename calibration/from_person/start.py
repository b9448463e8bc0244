"""A first guess of the clocks and the cameras, from the network's 3D guess in each view alone."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.spatial.transform import Rotation

from calibration.camera import Camera, Lens, rigid
from calibration.from_person.tracks import HIP, Track, both
from foundation.arrays import Floats

_LAG_STEP_S = 0.02
_LEAST_OVERLAP = 0.4
_MOST_INSTANTS = 200
# A clock is taken to be right unless another lag matches better by this much.
_CLEAR_LEAD = 0.05


def _shapes_at(track: Track, times_s: Floats) -> tuple[Floats, Floats]:
    """The network's points (..., J, 3) at times (...), and whether it saw them (...)."""
    assert track.shapes is not None
    place = np.interp(times_s, track.times_s, np.arange(len(track.times_s)))
    before = place.astype(int)
    after, share = (before + 1).clip(0, len(track.times_s) - 1), (place - before)[..., None, None]
    within = (times_s >= track.times_s[0] - 1e-3) & (times_s <= track.times_s[-1] + 1e-3)
    seen = track.seen[before] & (track.seen[after] | (share[..., 0, 0] < 0.05)) & within
    return (1 - share) * track.shapes[before] + share * track.shapes[after], seen.astype(float)


def likeness_by_lag(one: Track, other: Track, lags_s: Floats) -> Floats:
    """How alike the two motions are, from 0 to 1, with each lag added to the other's times.

    It is the correlation of the limbs' movements once the views are turned to match, so it needs
    no calibration. A short overlap matches by chance more easily, and counts for less.
    """
    times_s = one.times_s[:: len(one.times_s) // _MOST_INSTANTS + 1]
    ours, we_saw = _shapes_at(one, times_s)
    likeness = np.zeros(len(lags_s))
    shortest_s = min(np.ptp(one.times_s), np.ptp(other.times_s))
    for number, lag_s in enumerate(lags_s):
        theirs, they_saw = _shapes_at(other, times_s - lag_s)
        shared = we_saw * they_saw > 0
        if shared.sum() < 5 or (overlap := np.ptp(times_s[shared]) / shortest_s) < _LEAST_OVERLAP:
            continue
        a, b = (
            (each[shared] - each[shared].mean(axis=0)).reshape(-1, 3) for each in (ours, theirs)
        )
        matched = np.linalg.svd(a.T @ b, compute_uv=False).sum()
        likeness[number] = matched / np.sqrt((a**2).sum() * (b**2).sum() + 1e-9) * overlap**0.25
    return likeness


def first_offsets(tracks: Sequence[Track], longest_s: float) -> Floats:
    """Seconds (V) to add to each track's times, counted from the first's."""
    reach = int(longest_s / _LAG_STEP_S)
    lags_s, count = _LAG_STEP_S * np.arange(-reach, reach + 1, dtype=np.float64), len(tracks)
    # Every fifth lag finds the place, since whole movements last longer than that.
    sparse_s = lags_s[reach % 5 :: 5]
    curves = {}
    for one, other in combinations(range(count), 2):
        curve = np.interp(lags_s, sparse_s, likeness_by_lag(tracks[one], tracks[other], sparse_s))
        curves[one, other], curves[other, one] = curve, curve[::-1]

    def support(view: int, placed: dict[int, float]) -> Floats:
        along = [np.interp(lags_s - s, lags_s, curves[n, view], 0, 0) for n, s in placed.items()]
        return np.mean(along, axis=0) + _CLEAR_LEAD * np.isin(lags_s, list(placed.values()))

    placed = {0: 0.0}
    while waiting := [view for view in range(count) if view not in placed]:
        view = max(waiting, key=lambda each: support(each, placed).max())
        placed[view] = float(lags_s[support(view, placed).argmax()])
    return np.array([placed[view] for view in range(count)])


def _in_camera(lens: Lens, track: Track, times_s: Floats) -> tuple[Floats, Floats]:
    """The points (T, J, 3) from the camera, with their weights. The apparent size gives depth."""
    (pixels, weights, metre_px), (shapes, seen) = track.at(times_s), _shapes_at(track, times_s)
    sights = np.column_stack([lens.undistort(both(pixels, HIP).clip(0, lens.size)), seen * 0 + 1])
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
