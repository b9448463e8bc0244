"""A hand-held camera's pictures, as a camera on a tripod would have taken them.

The background's corners are followed, and each frame is explained as a turn of the camera about its
own centre. The pictures are then turned back onto one canvas that holds them all.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import cv2
import numpy as np
from scipy.spatial.transform import Rotation

from calibration.camera import Size
from capture.keying.alignment import detail
from capture.picture import Picture
from capture.source import Source
from foundation.arrays import Bytes, Floats, Singles

# Corners are followed in a picture of at most this many pixels a side, a few to each grid cell.
_FOLLOWED_PX, _GRID, _CORNERS_A_CELL = 640, (10, 6), 3
_LEAST_CORNER, _LEAST_ROUNDNESS, _FEWEST_CORNERS = 4e-5, 0.08, 15
# A move is believed if it lowers the difference to this share, in this share of the grid's cells.
_BETTER, _BETTER_CELLS = 0.75, 0.2
# The corners that agree must span this share of the width, or they may be the walker's own.
_LEAST_SPAN = 0.45
# A camera that stays within this share of its picture's longer side is taken to be still.
_STILL = 0.005
_FOLLOWED = 0.9
# Through a frame that cannot be followed, a camera keeps this share of its speed.
_MOMENTUM, _JUMP_PX = 0.9, 1.5
# In lengths of the longer side. The last is as good as a plain shift, which a moving crop is.
_FOCALS = np.append(np.geomspace(0.4, 3, 24), 30)
# A turn shows the focal length once it sweeps this share of the picture.
_TELLING_SWEEP = 0.2
_LARGEST_CANVAS, _MOST_CANVAS_PX = np.array([4.0, 1.8]), 4096
_MOSAIC_PICTURES = 25


@dataclass(frozen=True, eq=False)
class _Match:
    """The same corners (N, 2) in a key frame and in a later one, from the picture's middle."""

    key: int
    before: Floats
    after: Floats


@dataclass(frozen=True, eq=False)
class CameraMotion:
    """Each frame's match, or None where the background could not be followed.

    `reach` is how far the picture was seen to move, as a share of its longer side.
    """

    matches: list[_Match | None]
    reach: float

    @classmethod
    def of(cls, source: Source, advance: Callable[[], None] = lambda: None) -> Self:
        matches = _follow(source, advance)
        places = np.zeros((len(matches), 3))
        for index, match in enumerate(matches[1:], 1):
            places[index] = places[match.key] + _move(match) if match else places[index - 1]
        spans = np.ptp(np.percentile(places, [2, 98], axis=0), axis=0)
        return cls(matches, float(spans.max() - 1) / max(source.size))

    @property
    def can_be_undone(self) -> bool:
        """Whether the camera moves, and was followed well enough to steady it."""
        return self.reach > _STILL and sum(map(bool, self.matches)) > _FOLLOWED * len(self.matches)


class SteadiedSource:
    """A `Source` on a canvas whose middle is the lens's axis. Others' frames fill what one lacks.

    `focal_px` is known if the camera turned far enough to show it.
    """

    def __init__(self, source: Source, motion: CameraMotion) -> None:
        matches = motion.matches
        self._source, self.times_s, self.warnings = source, source.times_s, source.warnings
        found, long_px = [match for match in matches if match], max(source.size)
        sample = found[:: len(found) // 60 + 1]
        misses = [sum(_turn(match, long_px * focal)[1] for match in sample) for focal in _FOCALS]
        focal_px = long_px * float(_FOCALS[best := int(np.argmin(misses))])
        turns: list[Floats] = []
        for match in matches:
            turns.append(turns[match.key] @ _turn(match, focal_px)[0] if match else _onward(turns))
        rotvecs = Rotation.from_matrix(turns).as_rotvec()
        middle = Rotation.from_rotvec((rotvecs.min(axis=0) + rotvecs.max(axis=0)) / 2)
        telling = focal_px * np.ptp(rotvecs[:, :2], axis=0).max() > _TELLING_SWEEP * long_px
        self.focal_px = focal_px if telling and 0 < best < len(_FOCALS) - 2 else None

        lens, own = np.diag([focal_px, focal_px, 1]), np.array(source.size)
        centred = lens @ middle.inv().as_matrix() @ np.array(turns) @ np.linalg.inv(lens)
        corners = np.array([(x, y, 1) for x in (-0.5, 0.5) for y in (-0.5, 0.5)]) * (*own, 1)
        reached = centred @ corners.T
        reach = np.abs(reached[:, :2] / reached[:, 2:].clip(0.05)).max(axis=(0, 2))
        wanted = np.minimum(2 * reach, _LARGEST_CANVAS * own)
        self.scale = float(min(1, _MOST_CANVAS_PX / wanted.max()))
        width, height = 2 * np.ceil(self.scale * wanted / 2).astype(int)
        self.size: Size = (int(width), int(height))
        shrink = np.diag([self.scale, self.scale, 1])
        self._warps = _shift(self.size, 1) @ shrink @ centred @ _shift(source.size, -1)

    def read(self, index: int) -> Picture | None:
        mosaic = self._mosaic.copy()
        return Picture.from_bgr(mosaic) if self._paint(index, mosaic) else None

    def border(self, index: int) -> Singles:
        """The corners (4, 2) of a frame's own picture on the canvas."""
        corners = np.array([[(0, 0), (1, 0), (1, 1), (0, 1)]]) * (np.array(self._source.size) - 1.0)
        return cv2.perspectiveTransform(corners, self._warps[index])[0].astype(np.float32)

    def close(self) -> None:
        """The source stays open for whoever opened it."""

    def _paint(self, index: int, canvas: Bytes, alpha: bool = False) -> bool:
        if not isinstance(picture := self._source.read(index), Picture):
            return False
        image = cv2.cvtColor(picture.to_bgr(), cv2.COLOR_BGR2BGRA) if alpha else picture.to_bgr()
        cv2.warpPerspective(
            image, self._warps[index], self.size, canvas, borderMode=cv2.BORDER_TRANSPARENT
        )
        return True

    @cached_property
    def _mosaic(self) -> Bytes:
        """At each pixel, the median of the frames that show it."""
        indices = np.unique(np.linspace(0, len(self.times_s) - 1, _MOSAIC_PICTURES).astype(int))
        layers = np.zeros((len(indices), *self.size[::-1], 4), np.uint8)
        for index, layer in zip(indices, layers, strict=True):
            self._paint(int(index), layer, alpha=True)
        rows = []
        for band in np.array_split(layers, 16, axis=1):
            shown = band[..., 3:] == 255
            ordered = np.sort(np.where(shown, band[..., :3], np.uint8(255)), axis=0)
            median = np.take_along_axis(ordered, shown.sum(axis=0)[None] // 2, axis=0)[0]
            rows.append(median * shown.any(axis=0))
        return np.concatenate(rows)


def _follow(source: Source, advance: Callable[[], None]) -> list[_Match | None]:
    """Each frame against the last key frame, which drifts less than frame against frame."""
    shrink = -(-max(source.size) // _FOLLOWED_PX)
    middle = (np.array(source.size) - 1) / 2
    matches: list[_Match | None] = []
    key, reference, corners = 0, None, np.empty((0, 2), np.float32)
    guess, step = corners, np.zeros(2, np.float32)
    for index in range(len(source.times_s)):
        advance()
        if not isinstance(picture := source.read(index), Picture):
            matches.append(None)
            continue
        image, match = detail(picture.luma, shrink), None
        if reference is not None and (found := _agreeing(reference, image, corners, guess + step)):
            before, after, now = found
            guess, step = now, (now - guess).mean(axis=0)
            match = _Match(key, *((p + 0.5) * shrink - 0.5 - middle for p in (before, after)))
        else:
            step *= _MOMENTUM
        matches.append(match)
        if not match or np.abs(_move(match)).max() > 0.08 * max(source.size):
            key, reference, corners = index, image, _corners(image)
            guess = corners
    return matches


def _corners(image: Bytes) -> Singles:
    """Along a stripe nothing can be followed, so a corner must be strong in both directions."""
    both = cv2.cornerEigenValsAndVecs(image, 7, 3)[..., :2]
    strength = both.min(axis=2) * (both.min(axis=2) > _LEAST_ROUNDNESS * both.max(axis=2))
    peaks = (strength == cv2.dilate(strength, np.ones((9, 9)))) & (strength > _LEAST_CORNER)
    rows, columns = np.nonzero(peaks)
    points = np.column_stack([columns, rows])[np.argsort(-strength[rows, columns])]
    cells = (points * _GRID // image.shape[::-1]) @ (1, _GRID[0])
    kept = [points[cells == cell][:_CORNERS_A_CELL] for cell in range(_GRID[0] * _GRID[1])]
    return np.concatenate(kept).astype(np.float32)


def _agreeing(
    reference: Bytes, image: Bytes, corners: Singles, guess: Singles
) -> tuple[Floats, Floats, Singles] | None:
    """The corners that move as one, there and here; and where all of them now are."""
    if len(corners) < _FEWEST_CORNERS:
        return None
    found, followed, errors = cv2.calcOpticalFlowPyrLK(
        reference,
        image,
        corners,
        guess.copy(),
        winSize=(17, 17),
        flags=cv2.OPTFLOW_USE_INITIAL_FLOW,
    )
    good = (followed.ravel() > 0) & (errors.ravel() < 9)
    if good.sum() < _FEWEST_CORNERS:
        return None
    homography, agreed = cv2.findHomography(corners[good], found[good], cv2.RANSAC, 1.0)
    if homography is None or agreed.sum() < max(_FEWEST_CORNERS, len(corners) / 4):
        return None
    before, after = (own[good][agreed.ravel() > 0].astype(float) for own in (corners, found))
    if np.ptp(np.percentile(before[:, 0], [5, 95])) < _LEAST_SPAN * image.shape[1]:
        return None
    if not _explains(homography, reference, image):
        # A camera does not jump back to where it was, so then the frame is only not understood.
        return (before, before, corners) if np.abs(guess - corners).mean() < _JUMP_PX else None
    return before, after, cv2.perspectiveTransform(corners[None], homography)[0]


def _explains(homography: Floats, reference: Bytes, image: Bytes) -> bool:
    """Whether it matches the pictures better than standing still does. Noise moves corners too."""
    moved = image.copy()
    cv2.warpPerspective(
        reference, homography, image.shape[::-1], moved, borderMode=cv2.BORDER_TRANSPARENT
    )
    warped, still = (
        cv2.resize(cv2.absdiff(own, image).astype(np.float32), _GRID, interpolation=cv2.INTER_AREA)
        for own in (moved, reference)
    )
    better, worse = np.mean(warped < _BETTER * still), np.mean(still < _BETTER * warped)
    return bool(better > max(_BETTER_CELLS, 2 * worse))


def _move(match: _Match) -> Floats:
    """The corners' shift across and down, and how far a roll moves them, in pixels."""
    moves = match.after - match.before
    shift, arms = moves.mean(axis=0), match.before - match.before.mean(axis=0)
    roll = np.sum(arms[:, 0] * moves[:, 1] - arms[:, 1] * moves[:, 0]) / np.sum(arms**2)
    return np.append(shift, roll * np.abs(arms).max())


def _onward(turns: list[Floats]) -> Floats:
    """The next turn of a camera that goes on as it was going."""
    if len(turns) < 2:
        return np.eye(3)
    step = Rotation.from_matrix(turns[-2].T @ turns[-1]).as_rotvec()
    return np.asarray(turns[-1] @ Rotation.from_rotvec(_MOMENTUM * step).as_matrix())


def _turn(match: _Match, focal_px: float) -> tuple[Floats, float]:
    """The rotation from a frame to its key frame, and the squared pixels that it leaves."""
    rays = [np.column_stack([p, np.full(len(p), focal_px)]) for p in (match.before, match.after)]
    before, after = (own / np.linalg.norm(own, axis=1, keepdims=True) for own in rays)
    with warnings.catch_warnings(action="ignore"):
        turn = Rotation.align_vectors(before, after)[0].as_matrix()
    turned = after @ turn.T
    return turn, float(np.sum((focal_px * turned[:, :2] / turned[:, 2:] - match.before) ** 2))


def _shift(size: Size, way: int) -> Floats:
    """From a picture's middle to its pixels, or with -1 back."""
    shift = np.eye(3)
    shift[:2, 2] = way * (np.array(size) - 1) / 2
    return shift
