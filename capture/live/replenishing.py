"""Conditional replenishment: decoding only the parts of a JPEG that differ from the last picture.

A block's mean can be read without decoding it, and most of a booth's picture stands still.
"""

import math
from functools import cache

import cv2
import numpy as np

from capture.live.jpeg_header import Header, header_of
from capture.picture import Picture
from capture.planes import CHROMA_SPAN, LUMA_SPAN
from foundation.arrays import Bools, Singles
from kernels.jpeg_blocks import draw_units, find_blocks, mean_changes

# A unit is decoded if a block's mean has moved so many levels. Past the second, so are its
# neighbours, where the edge of the same thing may have moved no mean.
_CHANGED_LEVELS, _MOVED_LEVELS = 2.0, 8.0
# Every unit is decoded once in this many pictures in any case.
REFRESH_EVERY = 12


class Replenisher:
    """For one camera. `share` is how much of the last picture was decoded."""

    def __init__(self) -> None:
        self._last: Picture | None = None
        self._means: Singles = np.zeros((0, 0), np.float32)
        self._count, self.share = 0, 1.0

    def picture(self, data: bytes) -> Picture | None:
        """None if the frame is damaged, or of a kind that needs a full decoder."""
        if (header := header_of(data)) is None:
            return None
        scan, units = np.frombuffer(data, np.uint8, offset=header.start), math.prod(header.grid)
        found = find_blocks(scan, header.codes, units, header.blocks, header.interval)
        if not len(found.dc):
            return None
        last, (width, height) = self._last, header.size
        if last and last.size == header.size and self._means.shape == found.dc.shape:
            chosen = self._choose(header, mean_changes(found.dc, header.steps, self._means))
            planes = last.luma.copy(), last.u.copy(), last.v.copy()
        else:
            chosen, self._means = np.ones(header.grid, bool), np.empty(found.dc.shape, np.float32)
            u, v = np.empty((2, height // 2, width // 2), np.uint8)
            planes = np.empty((height, width), np.uint8), u, v
        waves = _waves(header.unit_rows)
        draw_units(found, header.codes, header.steps, waves, chosen, self._means, planes)
        self._last, self.share = Picture(*planes, header.size), np.count_nonzero(chosen) / units
        return self._last

    def _choose(self, header: Header, changes: Singles) -> Bools:
        changes, self._count = changes.reshape(header.grid), self._count + 1
        nearby = cv2.dilate(changes, np.ones((3, 3), np.uint8))
        chosen = (changes > _CHANGED_LEVELS) | (nearby > _MOVED_LEVELS)
        chosen[self._count % REFRESH_EVERY :: REFRESH_EVERY] = True
        return chosen


@cache
def _waves(unit_rows: int) -> Singles:
    """The inverse DCT's basis in zigzag order, for Y and for colour, as a `Picture` holds them."""
    places = [(down, across) for down in range(8) for across in range(8)]
    zigzag = sorted(places, key=lambda p: (sum(p), p[0] if sum(p) % 2 else p[1]))
    cosines = cv2.idct(np.eye(8), flags=cv2.DCT_ROWS)
    basis = np.array([np.outer(cosines[down], cosines[across]) for down, across in zigzag])
    waves = np.zeros((2, 64, 8, 8), np.float32)
    waves[0], rows = LUMA_SPAN * basis, unit_rows // 2
    waves[1, :, :rows] = CHROMA_SPAN * basis.reshape(64, rows, -1, 8).mean(axis=2)
    return waves.reshape(2, 64, 64)
