"""Seeded walks for the gait and angle benchmarks: CMU clips on random bodies, from random places.

The truth comes from the moving skeleton alone. A foot lands when its ankle is furthest ahead of the
pelvis.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks
from scipy.spatial.transform import Rotation

from analysis.body.dressing import dressed
from analysis.body.model import Body, body_model
from analysis.body.skeleton import BONE, MIRRORED_BONES, Pose, place_all
from analysis.tracking import priors
from app.export.tables import smooth_quaternions
from app.studio.studio import Stage, Studio
from calibration.camera import Camera
from foundation.arrays import Floats
from tools import build_pose_prior
from tools.cmu_motion import CLIP_FPS, Clip, read_clips

KINDS = ("plain", "short", "changing pace", "limp", "plain")
_SIZE = (800, 450)
_ANKLES = [BONE["left_foot"], BONE["right_foot"]]
_MIRROR = np.diag([-1.0, 1, 1])


@dataclass(frozen=True, eq=False)
class SeededWalk:
    """It goes along X. `landings_s` alternate, and `prints_m` are the ankles' places then."""

    name: str
    studio: Studio
    height_m: float
    landings_s: Floats
    prints_m: Floats
    left_first: bool

    @property
    def truth(self) -> dict[str, float]:
        steps_s, left = np.diff(self.landings_s), int(self.left_first)
        return {
            "height_m": self.height_m,
            "period_s": float(np.mean(self.landings_s[2:] - self.landings_s[:-2])),
            "stride_m": float(np.mean(self.prints_m[2:] - self.prints_m[:-2])),
            "step_gap_s": float(steps_s[left::2].mean() - steps_s[1 - left :: 2].mean()),
        }


def seeded_walks(cmu: Path, count: int, held_out: bool) -> Iterator[SeededWalk]:
    """By the subjects who are kept out of the MGDB, or else by the others."""
    clips = [c for c in read_clips(cmu) if c.kind == "walk" and c.held_out == held_out]
    for seed in range(count):
        rng = np.random.default_rng([seed, held_out])
        yield _walk(seed, clips[seed % len(clips)], KINDS[seed // len(clips) - seed % 5], rng)


@contextmanager
def prior_without_held_out(cmu: Path, path: Path) -> Iterator[None]:
    """The shipped pose prior has seen every subject, so the tracker gets one that has not."""
    if not path.exists():
        others = [clip for clip in read_clips(cmu) if not clip.held_out]
        with (
            patch.object(build_pose_prior, "read_clips", lambda _: others),
            patch.object(build_pose_prior, "ship", lambda _, **arrays: np.savez(path, **arrays)),
        ):
            build_pose_prior.main(cmu)
    with patch.object(priors, "PRIOR_FILE", path):
        priors.pose_prior.cache_clear()
        priors.typical_postures.cache_clear()
        yield


def _walk(seed: int, clip: Clip, kind: str, rng: np.random.Generator) -> SeededWalk:
    body = dressed(body_model().body(0.7 * rng.standard_normal(10), rng.uniform(1.35, 1.92)))
    roots, rotations = _along_x(clip, body, mirrored=rng.random() < 0.5)
    clip_s = np.arange(len(roots)) / CLIP_FPS
    root_at, turns_at = (CubicSpline(clip_s, v) for v in (roots, smooth_quaternions(rotations)))

    # The clip's time at each instant of the film.
    film_s, rate = np.arange(0, 6, 1 / 240), rng.uniform(0.9, 1.1)
    rates = np.full(len(film_s), rate)
    if kind == "changing pace":
        rates *= 1 + rng.choice([-0.18, 0.18]) * np.tanh(film_s - min(clip_s[-1], 4) / 2)
    played_s = np.cumsum(rates) / 240
    landed_s = _landings(clip_s, body, roots, rotations)[0]
    if kind == "limp":
        steps = np.interp(played_s, landed_s, np.arange(len(landed_s)))
        played_s += rng.choice([-1, 1]) * rng.uniform(0.015, 0.035) * np.cos(np.pi * steps)
    end_s = landed_s[min(3, len(landed_s) - 1)] + 0.25 if kind == "short" else clip_s[-1]
    keep = (played_s <= min(end_s, clip_s[-1])) & (root_at(played_s)[:, 0] < 4.6)
    film_s, played_s = film_s[keep], played_s[keep].clip(0)
    length_m = float(root_at(played_s[-1])[0])

    def motion(_: Body, time_s: float) -> Pose:
        at_s = np.interp(time_s, film_s, played_s)
        root = root_at(at_s) - (length_m / 2, 0, 0)
        return Pose(root, Rotation.from_quat(turns_at(at_s)).as_matrix())

    fine = Rotation.from_quat(turns_at(played_s).reshape(-1, 4)).as_matrix()
    truth = _landings(film_s, body, root_at(played_s), fine.reshape(len(film_s), -1, 3, 3))
    side = rng.choice([-90, 90]) + rng.uniform(-30, 30)
    front = rng.choice([0, 180], p=[0.7, 0.3]) + rng.uniform(-15, 15)
    cameras = [_camera("front", front, length_m, rng), _camera("side", side, length_m, rng)]
    stage = (Stage.LANE, Stage.PLAIN, Stage.BLUE)[seed % 3]
    studio = Studio(stage, cameras, body, motion, float(film_s[-1]))
    return SeededWalk(f"{seed:02}-{clip.name}-{kind.split()[-1]}", studio, body.height_m, *truth)


def _along_x(clip: Clip, body: Body, mirrored: bool) -> tuple[Floats, Floats]:
    """From the origin, with the travel and the height at which this body's feet stay put."""
    roots, rotations = clip.roots - clip.roots[0], clip.rotations.copy()
    if mirrored:
        roots, rotations = roots @ _MIRROR, _MIRROR @ rotations[:, MIRRORED_BONES] @ _MIRROR
    turn = Rotation.from_rotvec([0, 0, -np.arctan2(roots[-1, 1], roots[-1, 0])]).as_matrix()
    roots, rotations[:, 0] = roots @ turn.T, turn @ rotations[:, 0]
    ankles = place_all(body.offsets, rotations)[0][:, _ANKLES]
    moves = np.gradient(ankles[..., 0], axis=0)
    standing = (moves < 0) & (np.abs(ankles[..., 0]) < 0.12)
    roots *= np.median((-moves / np.gradient(roots[:, 0])[:, None])[standing])
    poses = (Pose(*each) for each in zip(roots, rotations, strict=True))
    lowest_m = [body.posed_vertices(pose, coarse=True)[:, 2].min() for pose in poses]
    roots[:, 2] -= gaussian_filter1d(lowest_m, 4)
    return roots, rotations


def _landings(
    times_s: Floats, body: Body, roots: Floats, rotations: Floats
) -> tuple[Floats, Floats, bool]:
    """Those within 0.1 s of an end are left out: a film does not show them as peaks."""
    ahead = place_all(body.offsets, rotations)[0][:, _ANKLES, 0]
    spacing = round(0.7 / (times_s[1] - times_s[0]))
    events = sorted(
        (frame, side)
        for side in (0, 1)
        for frame in find_peaks(ahead[:, side], 0.05, distance=spacing)[0]
        if 0.1 < times_s[frame] < times_s[-1] - 0.1
    )
    frames, sides = np.array(events).T
    return times_s[frames], roots[frames, 0] + ahead[frames, sides], bool(sides[0] == 0)


def _camera(name: str, bearing_deg: float, length_m: float, rng: np.random.Generator) -> Camera:
    """Just far enough to see the whole walk, or up to a third further."""
    focal_px, bearing = rng.uniform(0.62, 1.1) * _SIZE[0], np.radians(bearing_deg)
    way, eye_m = np.array([np.cos(bearing), np.sin(bearing), 0]), rng.uniform(0.7, 2.2)
    roll = Rotation.from_euler("z", rng.uniform(-4, 4), degrees=True).as_matrix()
    k1 = rng.uniform(-0.12, 0.02)
    ends = np.array([(x * (length_m / 2 + 0.5), 0, z) for x in (-1, 1) for z in (-0.05, 1.95)])

    def at(distance_m: float) -> Camera:
        place = distance_m * way + (0, 0, eye_m)
        level = Camera.looking_at(name, _SIZE, focal_px, place, np.array([0, 0, 0.9]))
        rotation = roll @ level.rotation
        lens = np.array([k1, -0.2 * k1, 0, 0])
        return replace(level, rotation=rotation, translation=-rotation @ place, distortions=lens)

    nearest_m = next(d for d in np.arange(2.5, 20, 0.25) if at(d).sees(ends).all())
    return at(nearest_m * rng.uniform(1, 1.33))
