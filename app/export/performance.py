"""A take's results read back from their folder, as the motion writers and the replay take them."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.dressing import mannequin
from analysis.body.model import Body, body_model
from analysis.body.posing import between
from analysis.body.skeleton import BONES, JOINT_BONES, JOINTS, Pose, place_all
from app.export.tables import SKELETON_VERSION
from calibration.errors import InputError
from calibration.files import check_version, read_text
from kernels.jit import Bools, Floats, Longs


@dataclass(frozen=True, eq=False)
class Skeleton:
    """The person who was seen longest. Where nobody is seen, the nearest pose is held."""

    body: Body
    height_m: float
    offsets: Floats
    roots: Floats
    rotations: Floats

    def pose(self, frame: int) -> Pose:
        return Pose(self.roots[frame], self.rotations[frame])


@dataclass(frozen=True, eq=False)
class Performance:
    """`joints` (frames, `JOINTS`, 3) are NaN where nobody is seen. MGDB gives no skeleton."""

    times_s: Floats
    joints: Floats
    confidence: Floats
    skeleton: Skeleton | None

    @classmethod
    def read(cls, folder: Path) -> Self | None:
        """None if nobody is seen at all."""
        try:
            table = _numbers(folder / "joints.csv")
            joints = table[:, 2:].reshape(len(table), len(JOINTS), 4)
            if not (seen := np.isfinite(joints[:, 0, 0])).any():
                return None
            skeleton = _skeleton(folder, seen) if (folder / "skeleton.json").exists() else None
            return cls(table[:, 1], joints[..., :3], joints[..., 3], skeleton)
        except (ValueError, KeyError, IndexError, TypeError) as error:
            raise InputError(
                f"The results in {folder} are damaged. Run `hullbooth batch` to make them again."
            ) from error

    @property
    def seen(self) -> Bools:
        return np.isfinite(self.joints[:, 0, 0])

    @property
    def fps(self) -> float:
        """The usual rate. Times are stored to a microsecond, so it is taken over the whole span."""
        steps = np.diff(self.times_s)
        usual = steps[np.abs(steps / np.median(steps) - 1) < 0.3] if len(steps) else steps
        return round(1 / float(usual.mean()), 3) if len(usual) else 30.0

    @property
    def skeleton_gap_m(self) -> float:
        """How far the one fixed skeleton's joints are from the measured ones, at worst."""
        assert self.skeleton is not None
        placed = place_all(self.skeleton.offsets, self.skeleton.rotations)[0][:, JOINT_BONES]
        return float(
            np.nanmax(np.linalg.norm(placed + self.skeleton.roots[:, None] - self.joints, axis=2))
        )

    def evenly_timed(self) -> "Performance":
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
        joints = self.joints[before] + shares[:, None, None] * (
            self.joints[after] - self.joints[before]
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
        return Performance(even, joints, self.confidence[before], skeleton)


def _numbers(path: Path) -> Floats:
    lines = read_text(path, limit_mb=2000).splitlines()[1:]
    return np.array([[float(cell or "nan") for cell in line.split(",")] for line in lines])


def _skeleton(folder: Path, seen: Bools) -> Skeleton:
    stored = json.loads(read_text(folder / "skeleton.json", limit_mb=50))
    check_version(folder / "skeleton.json", stored["format_version"], SKELETON_VERSION)
    person = max(stored["people"], key=lambda each: each["last_frame"] - each["first_frame"])
    body = mannequin(body_model().body(np.array(person.get("shape", [])), person["height_m"]))
    table = _numbers(folder / "rotations.csv")[_nearest(seen), 2:]
    rotations = (
        Rotation.from_quat(table[:, 3:].reshape(-1, 4)).as_matrix().reshape(len(table), -1, 3, 3)
    )
    return Skeleton(
        body,
        person["height_m"],
        np.array([person["offsets_m"][bone] for bone in BONES]),
        table[:, :3],
        rotations,
    )


def _nearest(seen: Bools) -> Longs:
    frames = np.flatnonzero(seen)
    return frames[
        np.interp(np.arange(len(seen)), frames, np.arange(len(frames))).round().astype(int)
    ]
