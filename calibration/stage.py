"""The stage: the region of the floor on which people are looked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Self

import cv2
import numpy as np

from calibration.camera import Camera
from foundation.arrays import Floats

# Further than this from where the cameras aim, a person is a few pixels wide or behind a wall.
_FARTHEST_M = 4.5
_PROBE_M = 0.1
BODY_HEIGHTS_M = (0.5, 0.9, 1.3)
# Cameras surround the stage if no gap between them, seen from its middle, is wider than this.
_WIDEST_GAP = np.radians(165)
_CLEAR_OF_TRIPODS_M = 0.3
# Axes within this of their mean cross far away or not at all, wherever the person stands.
_PARALLEL = np.radians(8)
# People stand about where a picture is this high.
_FRAMED_M = 3.0


class Floor(Enum):
    """How far a calibration can be believed to have Z up and the floor at z = 0."""

    KNOWN = auto()
    # Another tool's, whose cameras stand as they would above a floor.
    LIKELY = auto()
    # The same, from a tool whose origin is often above the floor.
    DOUBTFUL = auto()
    UNKNOWN = auto()


@dataclass(frozen=True, eq=False)
class StageArea:
    """A convex outline (N, 2) on the floor, in metres, with its corners in order.

    Of several people on the stage, the one nearest to `middle` (2) is followed.
    """

    outline: Floats
    middle: Floats

    @classmethod
    def around(cls, points: Floats) -> Self:
        """The least convex area that holds the points (N, 2), with its middle at its centroid."""
        outline = cv2.convexHull(points.astype(np.float32)).reshape(-1, 2)
        moments = cv2.moments(outline)
        middle = (
            np.array([moments["m10"], moments["m01"]]) / moments["m00"]
            if moments["m00"] > 0
            else outline.mean(axis=0)
        )
        return cls(outline.astype(float), middle.astype(float))

    @classmethod
    def proposed(cls, cameras: Sequence[Camera], min_views: int, centre: Floats) -> Self:
        """Where `min_views` cameras see a person's trunk, inside the tripods if they form a ring.

        `centre` (3) is any point that the cameras see together.
        """
        aim = _aim(cameras, centre)
        across = np.arange(-_FARTHEST_M, _FARTHEST_M, _PROBE_M)
        spots = np.stack(np.meshgrid(across, across), -1).reshape(-1, 2)
        spots = spots[np.hypot(*spots.T) < _FARTHEST_M] + aim
        views = [
            np.sum([camera.sees(np.insert(spots, 2, height_m, axis=1)) for camera in cameras], 0)
            for height_m in BODY_HEIGHTS_M
        ]
        usable = np.max(views, axis=0) >= min_views
        tripods = np.array([camera.position[:2] for camera in cameras])
        bearings = np.sort(np.arctan2(*(tripods - aim).T))
        if np.diff(bearings, append=bearings[0] + 2 * np.pi).max() < _WIDEST_GAP:
            usable &= _inside_ring(spots - aim, tripods - aim)
        if usable.sum() < 3:
            return cls.around(centre[:2] + np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]]))
        area = cls.around(spots[usable])
        return cls(area.outline, aim) if area.outside_m(aim[None])[0] <= 0 else area

    @property
    def size_m(self) -> Floats:
        """Its extent along X and along Y."""
        return np.ptp(self.outline, axis=0)

    @property
    def area_m2(self) -> float:
        return float(cv2.contourArea(self.outline.astype(np.float32)))

    def outside_m(self, points: Floats) -> Floats:
        """How far points (N, 2 or 3) lie beyond the outline's edges; negative on the stage."""
        edges = np.roll(self.outline, -1, axis=0) - self.outline
        normals = edges[:, ::-1] * (1, -1) / np.hypot(*edges.T).clip(1e-9)[:, None]
        return (points[:, :2] @ normals.T - (self.outline * normals).sum(axis=1)).max(axis=1)


def _aim(cameras: Sequence[Camera], centre: Floats) -> Floats:
    """The spot (2) under the point nearest to all optical axes, or else under `centre`.

    Cameras that look the same way aim at the distance from which they frame a person well.
    """
    axis = np.mean([camera.rotation[2] for camera in cameras], axis=0)
    if np.linalg.norm(axis) > np.cos(_PARALLEL):
        distance_m = _FRAMED_M * np.mean([c.matrix[1, 1] / c.size[1] for c in cameras])
        ahead = np.mean([camera.position for camera in cameras], axis=0) + distance_m * axis
        if _view_count(cameras, ahead) >= 2:
            return ahead[:2]
    normal, target = 1e-3 * np.eye(3), 1e-3 * centre
    for camera in cameras:
        across = np.eye(3) - np.outer(camera.rotation[2], camera.rotation[2])
        normal, target = normal + across, target + across @ camera.position
    aim = np.linalg.solve(normal, target).astype(float)
    return (aim if _view_count(cameras, aim) >= 2 else centre)[:2]


def _view_count(cameras: Sequence[Camera], point: Floats) -> int:
    return sum(bool(camera.sees(point[None])[0]) for camera in cameras)


def _inside_ring(spots: Floats, tripods: Floats) -> np.ndarray:
    """Both are counted from the ring's middle. The ring's radius blends from tripod to tripod."""
    radii = np.interp(
        np.arctan2(*spots.T), np.arctan2(*tripods.T), np.hypot(*tripods.T), period=2 * np.pi
    )
    return np.hypot(*spots.T) < radii - _CLEAR_OF_TRIPODS_M
