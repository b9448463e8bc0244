"""The one trajectory type: joints over time, as a results folder holds them."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.model import Body, body_model
from analysis.body.outfit import Outfit
from analysis.body.posing import between
from analysis.body.skeleton import BONES, JOINT_BONES, JOINTS, Pose, place_all
from analysis.motion.columns import JOINT_COLUMNS, ROTATION_COLUMNS, SKELETON_VERSION
from capture.take import DEFAULT_FPS
from foundation.arrays import Bools, Floats, Longs
from foundation.errors import InputError
from foundation.files import DAMAGE, plain_numbers, read_json
from foundation.tables import read_table

_SPEED_OVER_S = 0.2


@dataclass(frozen=True, eq=False)
class AnimatedBody:
    """The person who was seen longest. Where nobody is seen, the nearest pose is held.

    For someone who `is_seated` throughout, `height_m` is the model's and no measurement.
    """

    body: Body
    height_m: float
    offsets: Floats
    roots: Floats
    rotations: Floats
    outfit: Outfit = field(default_factory=Outfit)
    is_seated: bool = False

    def pose(self, frame: int) -> Pose:
        return Pose(self.roots[frame], self.rotations[frame])


@dataclass(frozen=True, eq=False)
class Motion:
    """One person's joints over time.

    Attributes
    ----------
    times_s : (frames,) ndarray
        Each frame's time in seconds.
    joints_m : (frames, joints, 3) ndarray
        World positions in metres with Z up, in the order of `joint_names`. NaN where nobody is
        seen.
    confidence : (frames, joints) ndarray
        From 0 to 1, and NaN where nobody is seen.
    skeleton : AnimatedBody or None
        The bones and their rotations. None from the MGDB method, or if nobody is seen at all.
    companions : tuple of Motion
        The other people, if several were followed.
    """

    times_s: Floats
    joints_m: Floats
    confidence: Floats
    skeleton: AnimatedBody | None
    companions: tuple["Motion", ...] = ()

    @classmethod
    def read(cls, folder: Path) -> Self | None:
        """None if nobody is seen at all."""
        motion = cls.load(folder)
        return motion if motion.seen.any() else None

    @classmethod
    def load(cls, folder: Path) -> Self:
        """All NaN if nobody is seen at all."""
        try:
            table = _numbers(folder / "joints.csv", ["time_s", *JOINT_COLUMNS])
            if not (np.diff(plain_numbers(table[:, 0], "time_s", -1, most=1e7)) > 0).all():
                raise ValueError("its times do not rise")
            joints = table[:, 1:].reshape(len(table), len(JOINTS), 4)
            if not (seen := np.isfinite(joints[:, 0, 0])).any():
                return cls(table[:, 0], joints[..., :3], joints[..., 3], None)
            plain_numbers(joints[seen], "joints", -1, len(JOINTS), 4)
            skeleton = _skeleton(folder, seen) if (folder / "skeleton.json").exists() else None
            return cls(table[:, 0], joints[..., :3], joints[..., 3], skeleton)
        except DAMAGE as error:
            raise InputError(
                f"The results in {folder} are damaged. Run `hullbooth batch` to make them again."
            ) from error

    @property
    def joint_names(self) -> tuple[str, ...]:
        return JOINTS

    @property
    def seen(self) -> Bools:
        return np.isfinite(self.joints_m[:, 0, 0])

    @property
    def fps(self) -> float:
        """The usual rate. Times are stored to a microsecond, so it is taken over the whole span."""
        steps = np.diff(self.times_s)
        usual = steps[np.abs(steps / np.median(steps) - 1) < 0.3] if len(steps) else steps
        return round(1 / float(usual.mean()), 3) if len(usual) else DEFAULT_FPS

    @property
    def skeleton_gap_m(self) -> float:
        """How far the one fixed skeleton's joints are from the measured ones, at worst."""
        assert self.skeleton is not None
        placed = place_all(self.skeleton.offsets, self.skeleton.rotations)[0][:, JOINT_BONES]
        return float(
            np.nanmax(np.linalg.norm(placed + self.skeleton.roots[:, None] - self.joints_m, axis=2))
        )

    def movement_m_s(self, frames: slice = slice(None)) -> float | None:
        """The joints' mean speed."""
        times_s, joints = self.times_s[frames], self.joints_m[frames]
        lag = max(min(round(_SPEED_OVER_S * self.fps), len(times_s) - 1), 1)
        moved_m = np.linalg.norm(joints[lag:] - joints[:-lag], axis=2).mean(axis=1)
        speeds = (moved_m / (times_s[lag:] - times_s[:-lag]))[np.isfinite(moved_m)]
        return float(speeds.mean()) if len(speeds) else None

    def evenly_timed(self) -> "Motion":
        """For formats that have one rate. Dropped or jittered frames are filled in between."""
        even = self.times_s[0] + np.arange(round(np.ptp(self.times_s) * self.fps) + 1) / self.fps
        if len(even) == len(self.times_s) and np.abs(even - self.times_s).max() < 0.1 / self.fps:
            return self
        places = np.interp(even, self.times_s, np.arange(len(self.times_s)))
        before, after, shares = (
            np.floor(places).astype(int),
            np.ceil(places).astype(int),
            places % 1,
        )
        joints = self.joints_m[before] + shares[:, None, None] * (
            self.joints_m[after] - self.joints_m[before]
        )
        if (skeleton := self.skeleton) is not None:
            poses = [
                between(skeleton.pose(a), skeleton.pose(b), share)
                for a, b, share in zip(before, after, shares, strict=True)
            ]
            skeleton = replace(
                skeleton,
                roots=np.array([p.root for p in poses]),
                rotations=np.array([p.rotations for p in poses]),
            )
        return Motion(even, joints, self.confidence[before], skeleton)


def _numbers(path: Path, wanted: list[str]) -> Floats:
    """By the columns' names, since a spreadsheet may have saved the file again."""
    columns, rows = read_table(path, lambda names: "time_s" in names, limit_mb=500) or ([], [])
    places = [columns.index(name) for name in wanted]
    return np.array(
        [[float(row[at].replace(",", ".") or "nan") for at in places] for _, row in rows]
    )


def _skeleton(folder: Path, seen: Bools) -> AnimatedBody:
    stored = read_json(folder / "skeleton.json", 50, SKELETON_VERSION)
    person = max(stored["people"], key=lambda each: each["last_frame"] - each["first_frame"])
    shape = plain_numbers(person.get("shape", [0]), "shape", -1, most=100)
    is_seated = person["height_m"] is None
    height_m = body_model().body(shape).height_m if is_seated else float(person["height_m"])
    if not 0.3 < height_m < 3:
        raise ValueError("no such height")
    table = _numbers(folder / "rotations.csv", ROTATION_COLUMNS)[_nearest(seen)]
    plain_numbers(table, "rotations", -1, -1)
    rotations = (
        Rotation.from_quat(table[:, 3:].reshape(-1, 4)).as_matrix().reshape(len(table), -1, 3, 3)
    )
    return AnimatedBody(
        body_model().body(shape, height_m),
        height_m,
        plain_numbers([person["offsets_m"][bone] for bone in BONES], "offsets_m", -1, 3),
        table[:, :3],
        rotations,
        Outfit.read(folder),
        is_seated,
    )


def _nearest(seen: Bools) -> Longs:
    frames = np.flatnonzero(seen)
    return frames[
        np.interp(np.arange(len(seen)), frames, np.arange(len(frames))).round().astype(int)
    ]
