"""Lining a plate up again with a camera that has turned a little."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from calibration.camera import Camera
from capture.keying.backdrop import Plate
from capture.picture import Picture
from foundation.arrays import Bytes, Floats
from kernels.keying.comparison import UNKNOWN_SLACK

# Corners are followed in a picture of at most this many cells a side.
_LONGEST_SIDE = 512
_FEWEST_CORNERS = 12
# The plate's own slack covers a smaller move than this, in cells.
_LEAST_MOVE = 0.9
_AGREEMENT = 1.0


@dataclass(frozen=True, eq=False)
class Shift:
    """The same corners (N, 2) in pixels, as the plate has them and as the camera sees them now."""

    before: Floats
    after: Floats
    homography: Floats

    def moved_plate(self, plate: Plate) -> Plate:
        """What has come into view is unknown."""
        to_pixels = np.array([[2, 0, 0.5], [0, 2, 0.5], [0, 0, 1]])
        warp, size = (
            np.linalg.inv(to_pixels) @ self.homography @ to_pixels,
            plate.planes.shape[:0:-1],
        )
        planes = [
            cv2.warpPerspective(plane, warp, size, flags=blend, borderValue=beyond)
            for plane, blend, beyond in zip(
                plate.planes,
                [cv2.INTER_LINEAR] * 3 + [cv2.INTER_NEAREST] * 2,
                (128, 128, 128, UNKNOWN_SLACK, 0),
                strict=True,
            )
        ]
        return Plate(np.stack(planes))

    def turned_camera(self, camera: Camera) -> tuple[Camera, float]:
        """The camera turned about its own centre to match, and the angle in radians."""
        before, after = (camera.rays(px) @ camera.rotation.T for px in (self.before, self.after))
        left, _, right = np.linalg.svd(_unit(after).T @ _unit(before))
        turn = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
        turned = replace(
            camera, rotation=turn @ camera.rotation, translation=turn @ camera.translation
        )
        return turned, float(np.linalg.norm(cv2.Rodrigues(turn)[0]))


class ShiftFinder:
    """Follows a plate's corners. Before a featureless backdrop it finds nothing."""

    def __init__(self, plate: Plate) -> None:
        self._shrink = -(-max(plate.planes.shape) // _LONGEST_SIDE)
        self._reference = detail(plate.planes[0], self._shrink)
        corners = cv2.goodFeaturesToTrack(self._reference, 150, 0.02, 12)
        self._corners = np.empty((0, 2), np.float32) if corners is None else corners.reshape(-1, 2)
        self._known = self._corners

    def find(self, picture: Picture) -> Shift | None:
        """The whole shift since the plate was taken, if it is not the one that was last found."""
        if len(self._corners) < _FEWEST_CORNERS:
            return None
        found, followed, errors = cv2.calcOpticalFlowPyrLK(
            self._reference,
            detail(picture.cells()[0], self._shrink),
            self._corners,
            self._known.copy(),
            winSize=(15, 15),
            flags=cv2.OPTFLOW_USE_INITIAL_FLOW,
        )
        good = (followed.ravel() > 0) & (errors.ravel() < 9)
        moves = np.linalg.norm(found - self._known, axis=1)[good]
        # People and screens move some corners, so it is enough that a third are where they were.
        if len(moves) < _FEWEST_CORNERS or np.quantile(moves, 1 / 3) * self._shrink < _LEAST_MOVE:
            return None
        before, after = self._corners[good], found[good]
        homography, agreed = cv2.findHomography(before, after, cv2.RANSAC, _AGREEMENT)
        if homography is None or agreed.sum() < max(_FEWEST_CORNERS, len(self._corners) / 3):
            return None
        self._known = cv2.perspectiveTransform(self._corners[None], homography)[0]
        before, after = (
            (points[agreed.ravel() > 0] + 0.5) * 2 * self._shrink - 0.5
            for points in (before, after)
        )
        return Shift(before, after, cv2.findHomography(before, after)[0])


def detail(luma: Bytes, shrink: int = 1) -> Bytes:
    """Without the slow changes that light and exposure make."""
    if shrink > 1:
        luma = cv2.resize(luma, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA)
    smooth = cv2.GaussianBlur(luma, (0, 0), 1.0)
    return cv2.addWeighted(smooth, 1, cv2.blur(smooth, (21, 21)), -1, 128)


def _unit(rays: Floats) -> Floats:
    return rays / np.linalg.norm(rays, axis=1, keepdims=True)
