"""What gait measurement keeps of an instant: small enough to hold minutes of them."""

from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np

from capture.picture import Silhouette
from foundation.arrays import Floats, Ints

# Pieces smaller than this share of the largest are specks.
_SPECK_SHARE = 0.02
# A separate blob is a second person if it has these shares of the first's area and height.
_SECOND_AREA, _SECOND_HEIGHT = 0.25, 0.5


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
            and np.ptp(np.concatenate(other)[:, 1]) > _SECOND_HEIGHT * (high - low)[1]
            for other in others
        )
        moments = [cv2.moments(contour) for contour in own]
        middle = np.sum([(m["m10"], m["m01"]) for m in moments], axis=0) / area
        cut = (low <= 0) | (high >= np.array(silhouette.size) - 1)
        top, bottom = (points[points[:, 1] == row].mean(axis=0) for row in (low[1], high[1]))
        return cls(own, holes, middle, top, bottom, bool(cut[0]), bool(cut[1]), company)

    @property
    def whole(self) -> bool:
        return not (self.cut_sideways or self.cut_upright)


@dataclass(frozen=True, eq=False)
class GaitFrame:
    """Each camera's outline. With a tracked body, its `joints` (`JOINTS`, 3) and its `shape`."""

    time_s: float
    outlines: list[Outline | None]
    joints: Floats | None = None
    shape: Floats | None = None
    crowded: bool = False

    @property
    def company(self) -> bool:
        return self.crowded or any(outline.company for outline in self.outlines if outline)


def _area(contours: list[Ints]) -> float:
    return sum(cv2.contourArea(contour) for contour in contours)


def _columns_of_pieces(contours: list[Ints]) -> list[list[Ints]]:
    """Groups, largest first. A detached head or foot joins the piece that it is close to."""
    pieces = sorted(contours, key=cv2.contourArea, reverse=True)
    least, groups = _SPECK_SHARE * cv2.contourArea(pieces[0]), [[pieces[0]]]
    for piece in pieces[1:]:
        if cv2.contourArea(piece) < least:
            break
        for group in groups:
            points = np.concatenate(group)
            gap = np.maximum(piece.min(axis=0) - points.max(axis=0), points.min(0) - piece.max(0))
            sizeable = np.ptp(piece[:, 1]) > _SECOND_HEIGHT * np.ptp(points[:, 1])
            abreast = gap[1] < -0.5 * np.ptp(piece[:, 1])
            if gap.max() < 0.15 * np.ptp(points[:, 1]) and not (sizeable and abreast):
                group.append(piece)
                break
        else:
            groups.append([piece])
    return sorted(groups, key=_area, reverse=True)
