"""Poses on seven people, indexed by where their head, hands and feet are.

See Ohyama et al., sections 3.1 and 3.2 (docs/references.md).
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations
from pathlib import Path
from typing import Self
from zipfile import BadZipFile, ZipFile

import numpy as np
from scipy.spatial import KDTree

from analysis.anthropometry.reading import WEIGHT
from analysis.body.alignment import rigid_fit
from analysis.body.model import Body, body_model
from analysis.body.skeleton import BONE, BONES, place_all
from analysis.shape.from_measurements.completion import complete
from analysis.shape.from_measurements.tables import FIELDS, Sex, tables
from analysis.shape.from_scan.reeb import find_limbs
from analysis.tracking.sphere_body import rotations_of, rotvecs_of
from foundation.arrays import Floats
from foundation.errors import InputError
from foundation.files import MEGABYTE, check_version, replacing

LIBRARY_FILE = Path(__file__).with_name("poses.npz")
FORMAT_VERSION = 1
MOST_POSES = 200_000
APART_M = 0.05
ENDS = tuple(BONE[name] for name in ("head", "left_hand", "right_hand", "left_toes", "right_toes"))
# Each build's sex, height in metres and weight in kilograms. A child is added to them.
_ADULTS = (
    (Sex.FEMALE, 1.55, 48),
    (Sex.FEMALE, 1.64, 88),
    (Sex.FEMALE, 1.73, 64),
    (Sex.MALE, 1.68, 62),
    (Sex.MALE, 1.77, 108),
    (Sex.MALE, 1.88, 84),
)
_CHILD = np.array([-2.0])
_PAIRS = np.array(list(combinations(range(len(ENDS)), 2))).T
_STEP = np.pi / 127
_SEARCHED = 400


def thinned(rotations: Floats, most: int = MOST_POSES) -> Floats:
    """The poses (N, bones, 3, 3) that have a joint 5 cm from its place in each one kept before."""
    rotations = rotations.copy()
    rotations[:, 0] = np.eye(3)
    joints = place_all(body_model().body().offsets, rotations)[0]
    ends = joints[:, ENDS].reshape(len(joints), -1)
    tree, kept = KDTree(ends), np.ones(len(joints), bool)
    for pose in range(len(joints)):
        if kept[pose]:
            near = np.array(tree.query_ball_point(ends[pose], APART_M, p=np.inf))
            near = near[near > pose]
            kept[
                near[np.linalg.norm(joints[near] - joints[pose], axis=2).max(axis=1) < APART_M]
            ] = False
    return rotations[kept][:most]


@cache
def builds() -> list[Floats]:
    """The shapes of the library's people."""
    people = [complete(sex, {"stature": height, WEIGHT: weight}) for sex, height, weight in _ADULTS]
    values = [np.array([person.values[name] for name in FIELDS]) for person in people]
    adults = [
        tables(p.sex).part_shapes(own).mean(axis=0) for p, own in zip(people, values, strict=True)
    ]
    return [_CHILD, *adults]


@cache
def template_ends() -> tuple[Floats, Floats]:
    """On the mean body: the tips in their bones' frames, and the geodesic distances, in heights."""
    body = body_model().body()
    found = find_limbs(body.vertices, body.model.faces, body.height_m)
    order = [
        int(
            np.argmin(
                [np.linalg.norm(limb.tip - body.joints[end]) for limb in found.limbs[: len(ENDS)]]
            )
        )
        for end in ENDS
    ]
    tips = np.array([found.limbs[n].tip for n in order]) - body.joints[list(ENDS)]
    local = np.einsum("eji,ej->ei", body.rest_rotations[list(ENDS)], tips)
    return local / body.height_m, found.distances[np.ix_(order, order)] / body.height_m


@dataclass(frozen=True, eq=False)
class Retrieved:
    """A pose of the library on one of its builds, moved to lie over the five points."""

    shape: Floats
    root: Floats
    rotations: Floats


@dataclass(frozen=True, eq=False)
class PoseLibrary:
    """`rotations` is (N, bones, 3, 3). Only those are stored, a byte for each number."""

    rotations: Floats

    @classmethod
    def load(cls, path: Path = LIBRARY_FILE) -> Self:
        try:
            with ZipFile(path) as packed:
                if sum(entry.file_size for entry in packed.infolist()) > 20 * MEGABYTE:
                    raise InputError(
                        f"{path} holds more than {MOST_POSES} poses. Build it from fewer."
                    )
            with np.load(path) as stored:
                check_version(path, stored["format_version"].item(), FORMAT_VERSION)
                turns = (
                    stored["turns"]
                    .astype(np.int8)
                    .reshape(max(len(stored["turns"]), 1), 3 * len(BONES))
                )
            return cls(rotations_of(_STEP * turns))
        except (OSError, ValueError, KeyError, IndexError, BadZipFile) as error:
            raise InputError(
                f"{path} is not a pose library. Build one with `hullbooth body build-poses`."
            ) from error

    def save(self, path: Path) -> None:
        turns = (rotvecs_of(self.rotations) / _STEP).round().astype(np.int8)
        with replacing(path) as draft, draft.open("wb") as file:
            np.savez_compressed(file, format_version=FORMAT_VERSION, turns=turns)

    def nearest(self, tips: Floats, count: int) -> list[Retrieved]:
        """For five points in the order of `ENDS`. The index knows only the distances between them,
        which a mirror image shares, so what it finds is ranked again by rigid alignment.
        """
        ends, index = self._index
        found = np.atleast_1d(index.query(_spans(tips), min(_SEARCHED, len(ends)))[1])
        turns, shifts = rigid_fit(ends[found], np.broadcast_to(tips, ends[found].shape))
        gaps = ends[found] @ turns.transpose(0, 2, 1) + shifts[:, None] - tips
        errors_m, results = np.sqrt((gaps**2).sum(axis=2).mean(axis=1)), []
        for n in np.argsort(errors_m)[:count]:
            build, pose = divmod(found[n], len(self.rotations))
            rotations = self.rotations[pose].copy()
            rotations[0] = turns[n] @ rotations[0]
            results.append(Retrieved(builds()[build], shifts[n], rotations))
        return results

    @cached_property
    def _index(self) -> tuple[Floats, KDTree]:
        ends = np.concatenate([self._ends_on(body_model().body(build)) for build in builds()])
        return ends, KDTree(_spans(ends), balanced_tree=False)

    def _ends_on(self, body: Body) -> Floats:
        joints, world = place_all(body.offsets, self.rotations)
        return joints[:, ENDS] + np.einsum(
            "neij,ej->nei", world[:, ENDS], body.height_m * template_ends()[0]
        )


@cache
def shipped_library() -> PoseLibrary:
    return PoseLibrary.load()


def _spans(ends: Floats) -> Floats:
    return np.linalg.norm(ends[..., _PAIRS[0], :] - ends[..., _PAIRS[1], :], axis=-1)
