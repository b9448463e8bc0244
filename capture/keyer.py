"""Pictures to silhouettes, by background subtraction or chroma key."""

from dataclasses import dataclass

import numpy as np

from calibration.camera import Size
from capture.backdrop import Plate, Screen
from capture.picture import Picture, Silhouette
from kernels import keying, mask_cleaning
from kernels.mask_edges import refine_edges

_LUMA_TOLERANCE = 9.0
_CHROMA_TOLERANCE = 4.5
_SCREEN_TOLERANCE = 0.27


@dataclass(frozen=True)
class KeyTuning:
    """The operator's adjustments. `tolerance` and `clean_up` scale the defaults.

    `shadow` is the most light that a shadow takes away, as a share.
    """

    tolerance: float = 1.0
    shadow: float = 0.5
    clean_up: float = 1.0


class Keyer:
    """Keys pictures of one size, reusing its buffers. Each picture is judged alone."""

    def __init__(self, size: Size) -> None:
        self._cells = np.empty(((size[1] + 1) // 2, (size[0] + 1) // 2), np.uint8)
        self._queue = np.empty((self._cells.size, 2), np.int32)

    def key(self, picture: Picture, backdrop: Plate | Screen, tuning: KeyTuning) -> Silhouette:
        planes = (picture.luma, picture.u, picture.v)
        cells, queue = self._cells, self._queue
        if picture.u.shape != cells.shape:
            raise ValueError(f"a picture of {picture.size} does not fit this keyer")
        if isinstance(backdrop, Plate):
            exposure = keying.measure_exposure(*planes, backdrop.planes)
            limits = (
                _LUMA_TOLERANCE * tuning.tolerance,
                _CHROMA_TOLERANCE * tuning.tolerance,
                1 - tuning.shadow,
            )
            keying.compare_with_plate(planes, backdrop.planes, exposure, limits, cells)
        else:
            tolerance = min(_SCREEN_TOLERANCE + backdrop.spread, 0.4) * tuning.tolerance
            darkest = 0.6 * (1 - tuning.shadow)
            keying.compare_with_screen(planes, backdrop.colour, tolerance, darkest, cells)
        speck = round(tuning.clean_up * cells.size / 5000)
        count, top, bottom, left, right = mask_cleaning.keep_regions(cells, queue, speck)
        if not count:
            return Silhouette(np.zeros((0, 0), np.uint8), 0, 0, picture.size)
        box = cells[top:bottom, left:right].copy()
        if isinstance(backdrop, Plate):
            longest = round(tuning.clean_up * 0.3 * count**0.5)
            mask_cleaning.bridge_camouflage(box, planes, backdrop.planes, top, left, longest)
        pinhole, largest = (round(tuning.clean_up * count * share) for share in (0.001, 0.03))
        mask_cleaning.fill_holes(box, queue, pinhole, largest)
        inside = (box == mask_cleaning.PERSON).view(np.uint8)
        mask = refine_edges(*planes, inside, top, left)
        return Silhouette.cropped(mask, picture.size, 2 * left, 2 * top)
