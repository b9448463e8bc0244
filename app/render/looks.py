"""A moving avatar in each of the looks that an event can choose."""

from collections import deque
from dataclasses import replace
from itertools import product

import cv2
import numpy as np
from scipy.spatial.transform import Rotation

from analysis.body.footing import Footing
from analysis.body.skeleton import BONE, Pose, place_bones, unit
from analysis.hull import Hull
from app.render.avatar.character import Avatar
from app.render.seating import Seating
from app.render.style import Look
from app.render.surfaces import Surface
from foundation.arrays import Floats

VOXEL_M, TRAIL_S = 0.034, 1.0
_LONGEST_STEP_S = 0.3
# A bone that turns less than this in a frame is smoothed. Faster ones are not held back.
_TREMBLE, _LEAST_FOLLOWING = 0.1, 0.35
_RAINBOW = np.array(
    [(90, 110, 255), (60, 215, 235), (120, 235, 130), (255, 215, 70), (255, 100, 130)]
)
_CORNERS = np.array(list(product((-1.0, 1.0), repeat=3)))
_SIDES = np.array(
    [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
)
_CUBE = _SIDES[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
# Each ribbon streams from between two points of a bone, given as metres along it.
_RIBBONS = {"hand": (-0.02, 0.14), "foot": (-0.09, 0.01)}
_RIBBON_BONES = [BONE[f"{side}_{limb}"] for limb in _RIBBONS for side in ("left", "right")]
_RIBBON_ENDS = np.repeat(list(_RIBBONS.values()), 2, axis=0)


class Performer:
    """Give it poses in time order. After a jump in time it starts afresh."""

    def __init__(self, look: Look) -> None:
        self._look, self._footing, self._seating = look, Footing(), Seating()
        self._last: tuple[float, Pose, Pose] | None = None
        self._trail: deque[tuple[float, Floats]] = deque()

    def step(self, avatar: Avatar, pose: Pose, time_s: float) -> Pose:
        """The pose as it is shown: steadied, and with its feet on the floor."""
        if self._last and time_s == self._last[0]:
            return self._last[2]
        if self._last and 0 < time_s - self._last[0] < _LONGEST_STEP_S:
            elapsed_s, pose = time_s - self._last[0], _steadied(self._last[1], pose)
        else:
            elapsed_s, self._footing, self._trail = _LONGEST_STEP_S, Footing(), deque()
            self._seating = Seating()
        shown = self._footing.apply(avatar.body, pose, elapsed_s)
        self._seating.add(avatar, shown, elapsed_s)
        self._last = time_s, pose, shown
        if self._look is Look.RIBBONS:
            joints, turns = (
                each[_RIBBON_BONES] for each in place_bones(avatar.body.offsets, shown)
            )
            along = avatar.build.scale * _RIBBON_ENDS[..., None] * turns[:, None, :, 2]
            self._trail.append((time_s, joints[:, None] - along))
            while time_s - self._trail[0][0] > TRAIL_S:
                self._trail.popleft()
        return shown

    def surfaces(
        self, avatar: Avatar, pose: Pose, time_s: float, hull: Hull | None = None
    ) -> list[Surface]:
        """Without a `hull`, as in a replay, the voxels are the character's."""
        figure = avatar.posed(self.step(avatar, pose, time_s))
        seat = self._seating.surfaces()
        if self._look is Look.VOXELS:
            centres = _shell(hull) if hull else _voxels(figure)
            return [
                replace(_cubes(centres, avatar.body.height_m), shadow=figure.shadow),
                *([] if hull else seat),
            ]
        return [figure, *seat, *([_ribbons(self._trail)] if len(self._trail) > 2 else [])]


def _steadied(before: Pose, pose: Pose) -> Pose:
    changes = Rotation.from_matrix(before.rotations.transpose(0, 2, 1) @ pose.rotations).as_rotvec()
    shares = np.minimum(_LEAST_FOLLOWING + np.linalg.norm(changes, axis=1) / _TREMBLE, 1)
    turns = Rotation.from_rotvec(changes * (shares[:, None] - 1)).as_matrix()
    return Pose(pose.root, pose.rotations @ turns)


def _shell(hull: Hull) -> Floats:
    """The centres of the voxels that have an empty neighbour."""
    cells, places = hull.grid.ravel(), hull.places
    steps = [way * step for step in hull.grid.strides for way in (-1, 1)]
    return hull.centres(places[~np.all([cells[places + step] for step in steps], axis=0)])


def _voxels(figure: Surface) -> Floats:
    """The cells that the surface passes through. Long triangles are sampled along their edges."""
    corners = figure.vertices[figure.faces[::2, 1:]]
    long = corners[np.abs(corners[:, 0] - corners[:, 1]).max(axis=1) > VOXEL_M]
    between = np.linspace(long[:, 0], long[:, 1], 7).reshape(-1, 3)
    cells = np.floor(np.vstack([figure.vertices, between]) / VOXEL_M).astype(int)
    low = cells.min(axis=0)
    grid = np.zeros(cells.max(axis=0) - low + 1, bool)
    grid[tuple((cells - low).T)] = True
    return (np.argwhere(grid) + low + 0.5) * VOXEL_M


def _cubes(centres: Floats, height_m: float) -> Surface:
    corners = (centres[:, None] + 0.39 * VOXEL_M * _CORNERS).reshape(-1, 3)
    faces = (_CUBE + 8 * np.arange(len(centres))[:, None, None]).reshape(-1, 3).astype(np.int32)
    stops = np.linspace(0, height_m, len(_RAINBOW))
    colours = np.column_stack([np.interp(corners[:, 2], stops, own) for own in _RAINBOW.T])
    return Surface(corners, faces, np.tile(_CORNERS, (len(centres), 1)), colours)


def _ribbons(trail: deque[tuple[float, Floats]]) -> Surface:
    """Strips that are seen from both sides, and taper with their age."""
    times_s, edges = (np.array(each) for each in zip(*trail, strict=True))
    count = 4 * len(edges)
    flat = cv2.resize(
        edges.reshape(len(edges), -1), (edges[0].size, count), interpolation=cv2.INTER_CUBIC
    )
    edges, youth = (
        flat.reshape(count, -1, 2, 3),
        np.linspace(1 - np.ptp(times_s) / TRAIL_S, 1, count),
    )
    middles = edges.mean(axis=2, keepdims=True)
    vertices = (middles + (edges - middles) * np.sqrt(youth.clip(0))[:, None, None, None]).clip(
        min=(-np.inf, -np.inf, 0.005)
    )
    here = np.arange(vertices[..., 0].size, dtype=np.int32).reshape(vertices.shape[:3])
    quads = np.stack([here[:-1, :, 0], here[:-1, :, 1], here[1:, :, 1], here[1:, :, 0]], -1)
    faces = quads[..., [0, 1, 2, 0, 2, 3, 2, 1, 0, 3, 2, 0]].reshape(-1, 3)
    stops = np.linspace(0, 1, len(_RAINBOW))
    colours = np.column_stack([np.interp(youth, stops, own) for own in _RAINBOW.T])
    normals = np.tile(unit(np.array([0.0, 0, 1])), (here.size, 1))
    return Surface(
        vertices.reshape(-1, 3), faces.copy(), normals, colours.repeat(here[0].size, axis=0)
    )
