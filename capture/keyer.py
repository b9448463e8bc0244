"""Pictures to silhouettes, by background subtraction or chroma key."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import compress

import numpy as np

from calibration.camera import Size
from capture.backdrop import Plate, Screen
from capture.picture import Picture, Silhouette
from kernels import keying, mask_cleaning
from kernels.jit import Bytes
from kernels.keying import Window
from kernels.mask_edges import refine_edges

_LUMA_TOLERANCE = 9.0
_CHROMA_TOLERANCE = 4.5
_SCREEN_TOLERANCE = 0.27
_SCOUTED_ROWS = 64
_Grader = Callable[[Window, Bytes], None]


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
        self._shape = ((size[1] + 1) // 2, (size[0] + 1) // 2)
        self._cells = np.empty(self._shape[0] * self._shape[1], np.uint8)
        self._queue = np.empty((self._cells.size, 2), np.int32)

    def key(self, picture: Picture, backdrop: Plate | Screen, tuning: KeyTuning) -> Silhouette:
        planes = (picture.luma, picture.u, picture.v)
        if picture.u.shape != self._shape or (
            isinstance(backdrop, Plate) and backdrop.planes.shape[1:] != self._shape
        ):
            raise ValueError("the picture, the plate and the keyer must have one size")
        cells, window = self._grade_around_person(_grader(planes, backdrop, tuning))
        speck = round(tuning.clean_up * self._cells.size / 5000)
        count, top, bottom, left, right = mask_cleaning.keep_regions(cells, self._queue, speck)
        if not count:
            return Silhouette(np.zeros((0, 0), np.uint8), 0, 0, picture.size)
        box, top, left = cells[top:bottom, left:right].copy(), window.top + top, window.left + left
        if isinstance(backdrop, Plate):
            longest = round(tuning.clean_up * 0.3 * count**0.5)
            mask_cleaning.bridge_camouflage(box, planes, backdrop.planes, top, left, longest)
        pinhole, largest = (round(tuning.clean_up * count * share) for share in (0.001, 0.03))
        mask_cleaning.fill_holes(box, self._queue, pinhole, largest)
        inside = (box == mask_cleaning.PERSON).view(np.uint8)
        mask = refine_edges(*planes, inside, top, left)
        return Silhouette.cropped(mask, picture.size, 2 * left, 2 * top)

    def _grade_around_person(self, grade: _Grader) -> tuple[Bytes, Window]:
        """Scout a few rows, then grade a box round what they show, or all if it is too small."""

        def graded(window: Window, rows: int, columns: int) -> tuple[Bytes, Window]:
            cells = self._cells[: rows * columns].reshape(rows, columns)
            grade(window, cells)
            return cells, window

        rows, columns = self._shape
        step = max(rows // _SCOUTED_ROWS, 1)
        scouted, _ = graded(Window(0, 0, step), len(range(0, rows, step)), columns)
        top, bottom, left, right = keying.clear_bounds(scouted)
        if top >= bottom:
            return graded(Window(0, 0, 1), 0, 0)
        margin = 4 * step
        top, bottom = max(top * step - margin, 0), min(bottom * step + margin, rows)
        left, right = max(left - margin, 0), min(right + margin, columns)
        cells, window = graded(Window(top, left, 1), bottom - top, right - left)
        rims = (cells[0], cells[-1], cells[:, 0], cells[:, -1])
        inner = (top > 0, bottom < rows, left > 0, right < columns)
        if any(rim.max() == keying.CLEAR for rim in compress(rims, inner)):
            return graded(Window(0, 0, 1), rows, columns)
        return cells, window


def _grader(
    planes: tuple[Bytes, Bytes, Bytes], backdrop: Plate | Screen, tuning: KeyTuning
) -> _Grader:
    if isinstance(backdrop, Plate):
        exposure = keying.measure_exposure(*planes, backdrop.planes)
        limits = np.array(
            [
                _LUMA_TOLERANCE * tuning.tolerance,
                _CHROMA_TOLERANCE * tuning.tolerance,
                1 - tuning.shadow,
            ]
        )
        return partial(keying.compare_with_plate, planes, backdrop.planes, exposure, limits)
    tolerance = min(_SCREEN_TOLERANCE + backdrop.spread, 0.4) * tuning.tolerance
    limits = np.array([tolerance, 0.6 * (1 - tuning.shadow)])
    return partial(keying.compare_with_screen, planes, backdrop.colour, limits)
