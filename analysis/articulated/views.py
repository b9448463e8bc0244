"""Masks and their cameras, cropped and packed for the search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import cv2
import numpy as np

from calibration.camera import Camera, Size
from foundation.arrays import Bools, Floats
from kernels.articulated.search import Views
from kernels.bits import packed

# An orthographic camera is a pinhole this far away.
FAR_M = 1e6
_MARGIN, _SPECK_SHARE = 0.15, 0.02


@dataclass(frozen=True, eq=False)
class Shot:
    """A mask that is not empty, of its camera's size, and any joints whose places are known."""

    mask: Bools
    camera: Camera
    joints_px: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def orthographic(self) -> bool:
        return bool(np.linalg.norm(self.camera.position) > FAR_M / 2)

    def without_specks(self) -> "Shot":
        """Far-off ones would only mislead about the middle and the size."""
        _, labels, stats, _ = cv2.connectedComponentsWithStats(self.mask.view(np.uint8))
        areas = stats[:, cv2.CC_STAT_AREA] * (np.arange(len(stats)) > 0)
        if np.count_nonzero(kept := areas > _SPECK_SHARE * areas.max()) == len(stats) - 1:
            return self
        return replace(self, mask=kept[labels])

    def cropped(self) -> tuple["Shot", tuple[int, int]]:
        """To the figure and a margin, with the crop's left and top."""
        box = np.array(cv2.boundingRect(self.mask.view(np.uint8)))
        margin = round(_MARGIN * box[2:].max()) + 2
        left, top = np.maximum(box[:2] - margin, 0).tolist()
        right, bottom = box[:2] + box[2:] + margin
        matrix, mask = (
            self.camera.matrix.copy(),
            np.ascontiguousarray(self.mask[top:bottom, left:right]),
        )
        matrix[:2, 2] -= (left, top)
        return Shot(
            mask, replace(self.camera, matrix=matrix, size=(mask.shape[1], mask.shape[0]))
        ), (left, top)


def orthographic(size: Size, px_per_m: float) -> Camera:
    """Looking along +Y, with the origin in the middle of the picture."""
    return Camera.looking_at(
        "orthographic", size, px_per_m * FAR_M, np.array([0, -FAR_M, 0]), np.zeros(3)
    )


def packed_views(shots: Sequence[Shot], most_px: float = np.inf, cropped: bool = True) -> Views:
    """Each is shrunk until its silhouette has at most `most_px` pixels."""
    pieces = [_reduced(shot, most_px) if cropped else shot for shot in shots]
    columns = max(piece.mask.shape[1] for piece in pieces)

    def stacked(layers: list[np.ndarray]) -> np.ndarray:
        return np.vstack(
            [np.pad(layer, ((0, 0), (0, columns - layer.shape[1]))) for layer in layers]
        )

    masks = [piece.mask.view(np.uint8) for piece in pieces]
    return Views(
        np.concatenate([piece.camera.record for piece in pieces]),
        np.cumsum([0, *map(len, masks)]),
        packed(stacked(masks) > 0),
        packed(stacked([mask - cv2.erode(mask, np.ones((3, 3), np.uint8)) for mask in masks]) > 0),
        stacked([cv2.distanceTransform(1 - mask, cv2.DIST_L2, 3) for mask in masks]),
    )


def area_of(views: Views) -> int:
    return int(np.bitwise_count(views.inside).sum())


def _reduced(shot: Shot, most_px: float) -> Shot:
    shot = shot.cropped()[0]
    mask, camera = shot.mask, shot.camera
    # A thin or scattered mask has a large picture for its area, so the picture is bounded too.
    shrink = np.sqrt(most_px / max(float(np.count_nonzero(mask)), mask.size / 40))
    if shrink >= 1:
        return shot
    width, height = (max(round(side * shrink), 1) for side in camera.size)
    cover = cv2.resize(mask.astype(np.float32), (width, height), interpolation=cv2.INTER_AREA)
    return Shot(cover >= cover.max() / 2, camera.resized((width, height)))
