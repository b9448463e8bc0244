"""Who is on the stage: a coarse hull of all views' tiles, divided among the people."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import cv2
import numpy as np
from scipy.spatial.distance import cdist

from calibration.camera import Camera
from calibration.rig import STAGE_HEIGHT_M, Rig
from foundation.arrays import Bools, Bytes, Floats, Ints, Longs
from kernels.keying.floor_light import TileMaps
from kernels.keying.guidance import OTHER, OWN
from kernels.keying.occupancy import BLOCK, VOXEL_M, mark_tiles, occupied_voxels
from kernels.keying.survey import UNKNOWN

# Someone on the stage's edge reaches this far beyond it.
OVERHANG_M = 0.4
# A cluster with a voxel this near to an expected joint is the person, as far as the second length.
_TOUCHING_M, _OWN_M = 0.2, 0.6
# A person's coarse hull is larger and taller than this, and reaches this near to the floor.
_LEAST_M3, _LEAST_TALL_M, _GROUNDED_M = 0.03, 0.35, 0.4
# Rays to onlookers cross above the stage by chance, so a hull in the air must be large.
_LEAST_FLOATING_M3 = 0.07
_PIECES_M = 0.6
# Light on the floor leaves a low mound in the hull, so a second person must be taller than this.
_CHILD_M = 0.7
# In a view, a second person shows at least this share of their size beside the others.
_APART_SHARE = 0.2
# Seen from above, people who touch are heaps this high and this far apart, with a dip between.
_HEAP_M, _HEAPS_APART_M, _DIP_SHARE = 0.5, 0.35, 0.7
# Legs are looked for this far to each side under a hull that floats.
_STANCE_M = 0.24
# Views agree on a small thing by chance, unless there are this many.
_THING_VIEWS = 4
_NOWHERE = np.empty((0, 3))


class Spot(NamedTuple):
    """Where on the floor (2) someone is looked for, and how far from there they may be."""

    point: Floats
    reach_m: float = math.inf

    def away_m(self, place: Floats) -> float:
        return math.dist(place[:2], self.point)

    def admits(self, place: Floats) -> bool:
        return self.away_m(place) < self.reach_m


@dataclass(frozen=True, eq=False)
class Occupants:
    """Voxels' centres (N, 3): of each of the `people` who may be followed, and of the `others`.

    `things` is whatever else the views agree on, such as a ball.
    """

    people: list[Floats]
    others: list[Floats] = field(default_factory=list)
    things: Floats = field(default_factory=lambda: _NOWHERE)

    @classmethod
    def nobody(cls, places: int) -> "Occupants":
        return cls([_NOWHERE] * places)

    def beside(self, number: int) -> list[Floats]:
        """Everyone but one of the people."""
        return [*self.people[:number], *self.people[number + 1 :], *self.others]


def marked_tiles(
    camera: Camera, shape: tuple[int, ...], tile_px: int, own: Floats, others: Sequence[Floats]
) -> Bytes:
    """`OWN` in the tiles that show some voxels, and `OTHER` in those that show only the rest."""
    marks = np.zeros(shape, np.uint8)
    for points in others:
        mark_tiles(camera.record, tile_px, points, OTHER, marks)
    mark_tiles(camera.record, tile_px, own, OWN, marks)
    return marks


class OccupantFinder:
    def __init__(self, rig: Rig) -> None:
        self._rig, self._blocks, self._left_out = rig, _blocks_over(rig), 0

    def find(self, maps: TileMaps, wanted: Sequence[Floats | Spot]) -> Occupants:
        """Each person is `wanted` at their expected joints (N, 3), or else nearest to a spot."""
        found = self._divide(maps, wanted, floating=True)
        vacant = all(isinstance(each, Spot) for each in wanted)
        if vacant and not any(map(len, found.people)) and np.count_nonzero(maps.grids[:, 0]) > 2:
            # One faulty camera would veto everyone, so each in turn is left out.
            grids = maps.grids.copy()
            grids[self._left_out] = 0
            found = self._divide(maps._replace(grids=grids), wanted, floating=False)
            if not any(map(len, found.people)):
                self._left_out = (self._left_out + 1) % len(grids)
        return found

    def _divide(self, maps: TileMaps, wanted: Sequence[Floats | Spot], floating: bool) -> Occupants:
        views = int(np.count_nonzero(maps.grids[:, 0]))
        min_views = min(self._rig.min_views, max(2, (views + 1) // 2))
        points, witnesses, clusters = occupied_voxels(maps, self._blocks, min_views)
        if not len(points):
            return Occupants.nobody(len(wanted))
        if len(wanted) > 1:
            clusters = _parted(points, clusters)
        owners = _owners(points, clusters, wanted)
        sizes = np.bincount(clusters, owners < 0) * VOXEL_M**3
        groups = [(clusters == n) & (owners < 0) for n in np.flatnonzero(sizes > _LEAST_M3)]
        alone = all(isinstance(each, Spot) for each in wanted)
        groups = [
            g for g in groups if self._stands(points[g], witnesses[g], views, floating and alone)
        ]
        groups = self._without_ghosts(maps, points, groups, owners >= 0)
        people = [points[owners == number] for number in range(len(wanted))]
        spots = {n: each for n, each in enumerate(wanted) if isinstance(each, Spot)}
        # Whoever was lost a moment ago has the first choice.
        for number, spot in sorted(spots.items(), key=lambda each: each[1].reach_m):
            choices = [
                at
                for at, group in enumerate(groups)
                if spot.admits(points[group].mean(axis=0))
                and (_is_upright(points[group]) or not (owners >= 0).any())
            ]
            if choices:
                own = groups.pop(min(choices, key=lambda at: _rank(points[groups[at]], spot)))
                # A head, a hand or a shoe is cut off where the clothes between match the backdrop.
                middle = points[own, :2].mean(axis=0)
                near = np.linalg.norm(points[:, :2] - middle, axis=1) < _PIECES_M
                owners[own | (near & ~np.any([owners >= 0, *groups], axis=0))] = number
                people[number] = np.concatenate([points[owners == number], _under(points[own])])
        seen, changed = witnesses.T
        solid = (changed == seen) & (seen >= _THING_VIEWS) & (points[:, 2] > 2 * VOXEL_M)
        others = [points[group] for group in groups if _is_upright(points[group])]
        return Occupants(people, others, points[solid & (owners < 0)])

    def _stands(self, points: Floats, witnesses: Ints, views: int, floating: bool) -> bool:
        """Whether a cluster could be a person on the stage."""
        (seen, changed), heights_m = witnesses.T, points[:, 2]
        if np.ptp(heights_m) < _LEAST_TALL_M - VOXEL_M or np.mean(2 * changed >= seen) < 0.3:
            return False
        if self._rig.stage.outside_m(points.mean(axis=0)[None])[0] > 0:
            return False
        if heights_m.min() < _GROUNDED_M:
            return True
        return floating and int((seen == views).sum()) * VOXEL_M**3 > _LEAST_FLOATING_M3

    def _without_ghosts(
        self, maps: TileMaps, points: Floats, groups: list[Bools], followed: Bools
    ) -> list[Bools]:
        """Where rays to different people cross, the hull has a body that no view needs."""
        groups = list(groups)
        while len(groups) + followed.any() > 1:
            everyone = np.any([followed, *groups], axis=0)
            shares = [self._share_apart(maps, points[g], points[everyone & ~g]) for g in groups]
            if min(shares) > _APART_SHARE:
                break
            del groups[int(np.argmin(shares))]
        return groups

    def _share_apart(self, maps: TileMaps, own: Floats, rest: Floats) -> float:
        """How much of a cluster two views show beside all the rest."""
        shares = [0.0, 0.0]
        for camera, (rows, columns, tile_px), states in zip(
            self._rig.cameras, maps.grids.tolist(), maps.states, strict=True
        ):
            if rows:
                changed = states[: rows * columns].reshape(rows, columns) >= UNKNOWN
                whole = marked_tiles(camera, changed.shape, tile_px, own, [])[changed]
                beside = marked_tiles(camera, changed.shape, tile_px, rest, [own])[changed] == OTHER
                shares.append(np.count_nonzero(beside) / (np.count_nonzero(whole) or 1))
        return sorted(shares)[-2]


def _owners(points: Floats, clusters: Ints, wanted: Sequence[Floats | Spot]) -> Longs:
    """The followed person whom each voxel belongs to, or -1."""
    gaps_m = np.full((1 + len(wanted), len(points)), _OWN_M)
    for own_m, joints in zip(gaps_m[1:], wanted, strict=True):
        if not isinstance(joints, Spot):
            near_m = cdist(points, joints).min(axis=1)
            touching = near_m < _TOUCHING_M
            # In a group, a hand may well be on someone who is not yet followed.
            least = 0.25 * np.bincount(clusters) * (len(wanted) > 1)
            held = (np.bincount(clusters, touching) > least)[clusters]
            own_m[:] = np.where(held | (near_m < _TOUCHING_M / 2), near_m, _OWN_M)
    return gaps_m.argmin(axis=0) - 1


def _parted(points: Floats, clusters: Ints) -> Ints:
    """The clusters' numbers, with a new one for each further person who touches another."""
    parted = clusters.copy()
    for cluster in np.flatnonzero(np.bincount(clusters) * VOXEL_M**3 > 2 * _LEAST_M3):
        own = np.flatnonzero(clusters == cluster)
        cells = ((points[own, :2] - points[own, :2].min(axis=0)) / VOXEL_M).round().astype(int) + 1
        if len(peaks := _heaps(cells)) > 1:
            parted[own] = parted.max() + 1 + cdist(cells, peaks).argmin(axis=1)
    return parted


def _heaps(cells: Longs) -> list[Longs]:
    """The peaks in a floor plan of how many voxels stand on each of the `cells` (N, 2)."""
    plan_m = np.zeros(cells.max(axis=0) + 2)
    np.add.at(plan_m, tuple(cells.T), VOXEL_M)
    plan_m = cv2.GaussianBlur(plan_m, (3, 3), 0.6, borderType=cv2.BORDER_CONSTANT)
    tops = np.argwhere((plan_m == cv2.dilate(plan_m, np.ones((3, 3)))) & (plan_m > _HEAP_M))
    peaks: list[Longs] = []
    for top in sorted(tops, key=lambda cell: -plan_m[tuple(cell)]):
        _, heaps = cv2.connectedComponents(
            (plan_m > _DIP_SHARE * plan_m[tuple(top)]).view(np.uint8)
        )
        if all(
            heaps[tuple(top)] != heaps[tuple(peak)]
            and math.dist(top, peak) * VOXEL_M > _HEAPS_APART_M
            for peak in peaks
        ):
            peaks.append(top)
    return peaks


def _is_upright(points: Floats) -> bool:
    return bool(points[:, 2].min() < _GROUNDED_M and points[:, 2].max() > _CHILD_M)


def _rank(points: Floats, spot: Spot) -> tuple[bool, float]:
    """Whoever is on the floor comes first, and of those the nearest."""
    return bool(points[:, 2].min() > _GROUNDED_M), spot.away_m(points.mean(axis=0))


def _under(points: Floats) -> Floats:
    """The space under a hull that floats, where it may have legs that match the floor."""
    lowest_m = points[:, 2].min()
    if lowest_m < 2 * VOXEL_M:
        return _NOWHERE
    base = points[points[:, 2] < lowest_m + 0.3]
    reach = np.arange(-_STANCE_M, _STANCE_M + 1e-6, VOXEL_M)
    column = np.stack(np.meshgrid(reach, reach, np.arange(0, lowest_m, VOXEL_M)), -1).reshape(-1, 3)
    return column + np.append(base[:, :2].mean(axis=0), 0)


def _blocks_over(rig: Rig) -> Floats:
    """The centres (N, 3) of the blocks that fill the space over the stage."""
    side_m, outline = BLOCK * VOXEL_M, rig.stage.outline
    low, high = outline.min(axis=0) - OVERHANG_M, outline.max(axis=0) + OVERHANG_M
    axes = [np.arange(a, b + side_m / 2, side_m) for a, b in zip(low, high, strict=True)]
    heights = np.arange(side_m / 2, STAGE_HEIGHT_M, side_m)
    blocks = np.stack(np.meshgrid(*axes, heights), -1).reshape(-1, 3)
    blocks = blocks[rig.stage.outside_m(blocks) < OVERHANG_M]
    return blocks[
        sum(camera.sees(blocks) * 1 for camera in rig.cameras) >= max(rig.min_views - 1, 1)
    ]
