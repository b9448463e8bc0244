"""Who is on the stage, from all views' surveys together, and which tiles show them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.spatial.distance import cdist

from calibration.camera import Camera
from calibration.rig import STAGE_HEIGHT_M, Rig
from capture.keying.keyer import Keyer
from foundation.arrays import Bytes, Floats, Ints, Singles
from kernels.keying.comparison import GAIN, RATIO
from kernels.keying.floor_light import TileMaps, floor_spots, weigh_floor_light
from kernels.keying.guidance import OTHER, OWN
from kernels.keying.occupancy import BLOCK, VOXEL_M, mark_tiles, occupied_voxels
from kernels.keying.survey import SAME, UNKNOWN

# A tile is about this wide in the middle of the stage, so that its middle cell cannot miss an arm.
_TILE_M = 0.045
# Someone on the stage's edge reaches this far beyond it.
_OVERHANG_M = 0.4
# A cluster with a voxel this near to an expected joint is the person, as far as the second length.
_TOUCHING_M, _OWN_M = 0.2, 0.6
# A person's coarse hull is larger and taller than this, and reaches this near to the floor.
_LEAST_M3, _LEAST_TALL_M, _GROUNDED_M = 0.03, 0.35, 0.4
# Rays to onlookers cross above the stage by chance, so a hull in the air must be large.
_LEAST_FLOATING_M3 = 0.07
_PIECES_M = 0.6
# Light on the floor leaves a low mound in the hull, so a second person must be taller than this.
_CHILD_M = 0.7
# In a view, a second person shows at least this share of the first one's size.
_APART_SHARE = 0.12
# Legs are looked for this far to each side under a hull that floats.
_STANCE_M = 0.24
# Views agree on a small thing by chance, unless there are this many.
_THING_VIEWS = 4
_NOWHERE = np.empty((0, 3))


@dataclass(frozen=True, eq=False)
class Occupants:
    """Voxels' centres (N, 3): of the person who is followed, and of each of the `others`.

    `things` is whatever else the views agree on, such as a ball.
    """

    own: Floats = field(default_factory=lambda: _NOWHERE)
    others: list[Floats] = field(default_factory=list)
    things: Floats = field(default_factory=lambda: _NOWHERE)

    def merged(self) -> "Occupants":
        """With all of them taken for the person."""
        return Occupants(np.concatenate([self.own, *self.others, self.things]))


def tile_for(camera: Camera, rig: Rig) -> int:
    """The side of a camera's tiles, in cells."""
    distance_m = np.linalg.norm(camera.position - [*rig.stage.middle, 1.0])
    cells = round(_TILE_M * camera.matrix[0, 0] / max(distance_m, 1.0) / 2)
    return int(np.clip(cells, max(max(camera.size) // 640, 2), 24))


class StageSurvey:
    def __init__(self, rig: Rig) -> None:
        self._rig, self._blocks = rig, _blocks_over(rig)
        self._spots: dict[int, Singles] = {}
        self._left_out = 0

    def show_floor(self, view: int, keyer: Keyer) -> None:
        """Tell a view's keyer which of its tiles are on the stage's floor."""
        on_floor = np.isfinite(self._floor(view, keyer)[:, 0])
        keyer.floor = on_floor.view(np.uint8).reshape(keyer.floor.shape)

    def find(
        self,
        keyers: Sequence[Keyer | None],
        joints: Floats | None,
        spot: Floats,
        excused: Collection[int] = (),
    ) -> Occupants:
        """From keyers that have looked at this instant. `joints` are where the person is expected.

        With no `joints`, the person is whoever stands nearest to `spot` (2). The views
        that are `excused` cannot veto anything.
        """
        maps = self._maps(keyers, excused)
        regraded = maps.states.copy()
        for view, keyer in enumerate(keyers):
            if keyer and maps.grids[view, 0] and not keyer.survey.is_screen:
                bare = weigh_floor_light(keyer.survey, maps, view, self._floor(view, keyer))
                regraded[view, : keyer.survey.states.size] = keyer.survey.states.ravel()
                regraded[view, bare] = SAME
        maps = maps._replace(states=regraded)
        found = self._occupants(maps, joints, spot)
        if joints is None and not len(found.own) and np.count_nonzero(maps.grids[:, 0]) > 2:
            # One faulty camera would veto everyone, so each in turn is left out.
            maps.grids[self._left_out] = 0
            found = self._occupants(maps, None, spot, floating=False)
            if not len(found.own):
                self._left_out = (self._left_out + 1) % len(keyers)
        others = [each for each in found.others if self._shows_apart(each, found.own, keyers)]
        return replace(found, others=others)

    def _shows_apart(self, points: Floats, own: Floats, keyers: Sequence[Keyer | None]) -> bool:
        """Whether two views show a cluster beside the person. Otherwise it may be their ghost."""
        views = 0
        for view, keyer in enumerate(keyers):
            if keyer:
                marks = self.marks(view, keyer, Occupants(own, [points]))
                beside = (marks == OTHER) & (keyer.survey.states >= UNKNOWN)
                views += bool(beside.sum() > _APART_SHARE * np.count_nonzero(marks == OWN))
        return views >= 2

    def marks(self, view: int, keyer: Keyer, occupants: Occupants) -> Bytes:
        """The tiles that show the occupants."""
        marks, record = keyer.no_marks(), self._rig.cameras[view].record
        for points in occupants.others:
            mark_tiles(record, 2 * keyer.tile, points, OTHER, marks)
        mark_tiles(record, 2 * keyer.tile, occupants.own, OWN, marks)
        return marks

    def _maps(self, keyers: Sequence[Keyer | None], excused: Collection[int]) -> TileMaps:
        most = max(keyer.survey.states.size for keyer in keyers if keyer)
        maps = TileMaps(
            self._rig.records,
            np.zeros((len(keyers), 3), np.int64),
            np.empty((len(keyers), most), np.uint8),
            np.empty((len(keyers), 3, most), np.float32),
        )
        for view, keyer in enumerate(keyers):
            if keyer and view not in excused:
                states = keyer.survey.states
                maps.grids[view] = *states.shape, 2 * keyer.tile
                maps.states[view, : states.size] = states.ravel()
                maps.changes[view, :, : states.size] = keyer.survey.compared[RATIO:]
                maps.changes[view, 0, : states.size] *= keyer.survey.light[GAIN]
        return maps

    def _floor(self, view: int, keyer: Keyer) -> Singles:
        if view not in self._spots:
            camera = self._rig.cameras[view]
            rows, columns = keyer.survey.states.shape
            spots = floor_spots(camera.record, rows, columns, 2 * keyer.tile)
            spots[~(self._rig.stage.outside_m(spots.astype(float)) < _OVERHANG_M)] = np.nan
            self._spots[view] = spots
        return self._spots[view]

    def _occupants(
        self, maps: TileMaps, joints: Floats | None, spot: Floats, floating: bool = True
    ) -> Occupants:
        views = int(np.count_nonzero(maps.grids[:, 0]))
        min_views = min(self._rig.min_views, max(2, (views + 1) // 2))
        points, witnesses, clusters = occupied_voxels(maps, self._blocks, min_views)
        if not len(points):
            return Occupants()
        own, below = np.zeros(len(points), bool), _NOWHERE
        if joints is not None:
            gaps_m = cdist(points, joints).min(axis=1)
            touching = np.bincount(clusters, gaps_m < _TOUCHING_M) > 0
            own = touching[clusters] & (gaps_m < _OWN_M)
        sizes = np.bincount(clusters, ~own)
        groups = [(clusters == n) & ~own for n in np.flatnonzero(sizes * VOXEL_M**3 > _LEAST_M3)]
        floating = floating and joints is None
        people = [g for g in groups if self._stands(points[g], witnesses[g], views, floating)]
        if joints is None and people:
            people.sort(key=lambda group: _rank(points[group], spot))
            own, *people = people
            below = _under(points[own])
            # A head, a hand or a shoe is cut off where the clothes between match the backdrop.
            near = np.linalg.norm(points[:, :2] - points[own, :2].mean(axis=0), axis=1) < _PIECES_M
            own = own | (near & ~np.any([~near, *people], axis=0))
        others = [points[group] for group in people]
        seen, changed = witnesses.T
        solid = ~own & (changed == seen) & (seen >= _THING_VIEWS) & (points[:, 2] > 2 * VOXEL_M)
        return Occupants(
            np.concatenate([points[own], below]),
            [o for o in others if o[:, 2].min() < _GROUNDED_M and o[:, 2].max() > _CHILD_M],
            points[solid],
        )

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


def _rank(points: Floats, spot: Floats) -> tuple[bool, float]:
    """Whoever is on the floor comes first, and of those the nearest."""
    away_m = np.linalg.norm(points[:, :2].mean(axis=0) - spot)
    return bool(points[:, 2].min() > _GROUNDED_M), float(away_m)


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
    low, high = outline.min(axis=0) - _OVERHANG_M, outline.max(axis=0) + _OVERHANG_M
    axes = [np.arange(a, b + side_m / 2, side_m) for a, b in zip(low, high, strict=True)]
    heights = np.arange(side_m / 2, STAGE_HEIGHT_M, side_m)
    blocks = np.stack(np.meshgrid(*axes, heights), -1).reshape(-1, 3)
    blocks = blocks[rig.stage.outside_m(blocks) < _OVERHANG_M]
    return blocks[
        sum(camera.sees(blocks) * 1 for camera in rig.cameras) >= max(rig.min_views - 1, 1)
    ]
