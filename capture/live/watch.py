"""Noticing a camera that has been bumped or swapped, from the background that it should show."""

import cv2
import numpy as np

from capture.keying.alignment import detail
from capture.picture import Picture
from foundation.arrays import Bytes

_MOVED_PX = 2.0
_FEWEST_FEATURES = 12
_CHECKS_IN_A_ROW = 2


class BackgroundWatch:
    """Follows the background's corners. Before a featureless screen it says nothing."""

    def __init__(self, name: str, background: Picture) -> None:
        self._name, self._reference = name, _detail(background)
        corners = cv2.goodFeaturesToTrack(self._reference, 120, 0.05, 12)
        strength = cv2.cornerMinEigenVal(self._reference, 5)
        corners = np.empty((0, 2), np.float32) if corners is None else corners.reshape(-1, 2)
        x, y = corners.astype(int).T
        self._corners = corners[strength[y, x] > 1e-3]
        self._failures = 0
        self.alert = ""

    def check(self, picture: Picture) -> None:
        if len(self._corners) < _FEWEST_FEATURES:
            return
        found, tracked, errors = cv2.calcOpticalFlowPyrLK(
            self._reference, _detail(picture), self._corners, None, winSize=(15, 15)
        )
        matched = (tracked.ravel() > 0) & (errors.ravel() < 9)
        moves_px = 2 * np.linalg.norm(found.reshape(-1, 2) - self._corners, axis=1)[matched]
        # A person hides some corners, so it is enough that a quarter are where they were.
        still = np.count_nonzero(moves_px < _MOVED_PX) > len(self._corners) / 4
        self._failures = 0 if still else self._failures + 1
        what = (
            f"has moved by about {np.median(moves_px):.0f} px"
            if matched.mean() > 0.4
            else "does not show its stored background: it has been moved, covered or swapped"
        )
        if self._failures < _CHECKS_IN_A_ROW:
            self.alert = ""
        elif not self.alert:
            self.alert = f"Camera {self._name} {what}. Redo it in the set-up wizard."


def _detail(picture: Picture) -> Bytes:
    return detail(picture.cells()[0])
