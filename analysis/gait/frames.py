"""What gait measurement keeps of an instant: small enough to hold minutes of them."""

from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np

from analysis.body.skeleton import Pose
from capture.picture import Silhouette
from foundation.arrays import Bytes, Floats, Ints

# Pieces smaller than this share of the largest are specks.
_SPECK_SHARE, _MOST_PIECES = 0.02, 24
# A separate blob is a second person if it has these shares of the first's area and height.
_SECOND_AREA, _SECOND_HEIGHT = 0.25, 0.5
# A walker is at most this many heights wide, and has at least this area in heights squared.
_WIDEST, _LEAST_AREA = 1.0, 0.045


@dataclass(frozen=True, eq=False)
class Outline:
    """One person's contours in pixels. `company` is a second person beside them."""

    contours: list[Ints]
    holes: list[Ints]
    middle: Floats
    top: Floats
    bottom: Floats
    cut_sideways: bool
    cut_upright: bool
    company: bool

    @classmethod
    def of(cls, silhouette: Silhouette | None) -> Self | None:
        if silhouette is None or not silhouette.pixels.size:
            return None
        corner = (silhouette.left, silhouette.top)
        found, family = cv2.findContours(
            silhouette.pixels, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE, offset=corner
        )
        outer, holes = (
            [
                c.reshape(-1, 2)
                for c, up in zip(found, family[0, :, 3], strict=True)
                if (up >= 0) == inner
            ]
            for inner in (False, True)
        )
        own, *others = _columns_of_pieces(outer)
        area, points = _area(own), np.concatenate(own)
        low, high = points.min(axis=0), points.max(axis=0)
        if area < 50:
            return None
        company = any(
            _area(other) > _SECOND_AREA * area
            and _is_upright(other)
            and np.ptp(np.concatenate(other)[:, 1]) > _SECOND_HEIGHT * (high - low)[1]
            for other in others
        )
        moments = [cv2.moments(contour) for contour in own]
        middle = np.sum([(m["m10"], m["m01"]) for m in moments], axis=0) / area
        cut = (low <= 0) | (high >= np.array(silhouette.size) - 1)
        top, bottom = (points[points[:, 1] == row].mean(axis=0) for row in (low[1], high[1]))
        return cls(own, holes, middle, top, bottom, bool(cut[0]), bool(cut[1]), company)

    @property
    def height_px(self) -> float:
        return float(self.bottom[1] - self.top[1] + 1)

    @property
    def upright(self) -> bool:
        """Whether it has a walker's proportions, and is not a shadow or a shred."""
        return _is_upright(self.contours)

    def mask(self) -> tuple[Bytes, Ints]:
        """Its box with the outline filled, and that box's corner."""
        points = np.concatenate(self.contours)
        corner = points.min(axis=0)
        mask = np.zeros(np.ptp(points, axis=0)[::-1] + 1, np.uint8)
        cv2.fillPoly(mask, [contour - corner for contour in self.contours], 255)
        return mask, corner

    @property
    def whole(self) -> bool:
        return not (self.cut_sideways or self.cut_upright)


@dataclass(frozen=True, eq=False)
class GaitFrame:
    """Each camera's outline. A tracked body adds `joints` (`JOINTS`, 3), `shape` and `pose`."""

    time_s: float
    outlines: list[Outline | None]
    joints: Floats | None = None
    shape: Floats | None = None
    crowded: bool = False
    pose: Pose | None = None

    @property
    def company(self) -> bool:
        return self.crowded or any(outline.company for outline in self.outlines if outline)


def _area(contours: list[Ints]) -> float:
    return sum(cv2.contourArea(contour) for contour in contours)


def _is_upright(contours: list[Ints]) -> bool:
    width, height = np.ptp(np.concatenate(contours), axis=0) + 1
    return bool(width < _WIDEST * height and _area(contours) > _LEAST_AREA * height**2)


def _columns_of_pieces(contours: list[Ints]) -> list[list[Ints]]:
    """Groups, largest first. A detached head or foot joins the pieces that it is close to."""
    pieces = sorted(contours, key=cv2.contourArea, reverse=True)
    least = _SPECK_SHARE * cv2.contourArea(pieces[0])
    waiting, groups = [p for p in pieces if cv2.contourArea(p) >= least][:_MOST_PIECES], []
    while waiting:
        group = [waiting.pop(0)]
        # A head may be close only to a chest that has just joined.
        while near := [n for n, piece in enumerate(waiting) if _belongs(piece, group)]:
            group.append(waiting.pop(near[0]))
        groups.append(group)
    return sorted(groups, key=_area, reverse=True)


def _belongs(piece: Ints, group: list[Ints]) -> bool:
    points = np.concatenate(group)
    gap = np.maximum(piece.min(axis=0) - points.max(axis=0), points.min(0) - piece.max(0))
    tall = np.ptp(points[:, 1])
    sizeable = np.ptp(piece[:, 1]) > _SECOND_HEIGHT * tall
    abreast = gap[1] < -0.5 * np.ptp(piece[:, 1])
    above = gap[0] < 0 and piece[:, 1].max() < points[:, 1].min()
    return bool(gap.max() < (0.25 if above else 0.15) * tall and not (sizeable and abreast))
