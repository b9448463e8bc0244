"""What the empty stage looks like: a plate of it, or the colour of its screen."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

import cv2
import numpy as np

from capture.picture import Picture
from foundation.arrays import Bools, Bytes, Floats, Longs
from kernels.keying.comparison import GAIN, LUMA_SLACK, UNKNOWN_SLACK
from kernels.keying.survey import measure_exposure, sample_tiles

_NEUTRAL = np.array([16.0, 128.0, 128.0])
_LEAST_SATURATION = 12.0
_FEWEST_SIGHTS = 2
# A cell flickers if it varies this many times as much as most do, and by these levels more.
_FLICKER, _FLICKER_LEVELS = 2.0, 6.0
Count = TypeVar("Count", int, Longs)


@dataclass(frozen=True, eq=False)
class Plate:
    """The empty stage as planes (5, rows, columns) of cells: Y, U, V and two slacks."""

    planes: Bytes

    @classmethod
    def of(
        cls, pictures: Sequence[Picture], covered: Sequence[Bools] = (), empty: bool = True
    ) -> Self:
        """The median of the pictures, so that someone who passes through leaves no trace.

        `covered` says, for each picture, which cells do not show the backdrop. A cell that is
        covered in nearly all of them is unknown. If the stage was `empty` throughout, so is a
        cell that flickers.
        """
        layers = [_at_exposure_of(pictures[0], picture) for picture in pictures]
        for layer, hidden in zip(layers, covered, strict=False):
            layer[:, hidden] = 255  # sorted to the end
        stack, unknown = _sorted_by_cell(layers), np.zeros(layers[0].shape[1:], np.uint8)
        if covered:
            counts = len(pictures) - np.sum(covered, axis=0)
            unknown[counts < _FEWEST_SIGHTS] = 1
            ranks = np.array(_quartile_ranks(counts.clip(1)))[:, None]
            low, below, above, high = np.take_along_axis(np.array(stack), ranks, 0)
        else:
            low, below, above, high = (stack[rank] for rank in _quartile_ranks(len(pictures)))
        colour, noise = (below + above.astype(np.float32)) / 2, (high - low).astype(np.float32)
        # Shake and compression move edges a little, so cells near them get more tolerance.
        square = np.ones((3, 3), np.uint8)
        edges = [cv2.morphologyEx(plane, cv2.MORPH_GRADIENT, square) for plane in colour]
        if empty and len(pictures) > 2:
            spread = cv2.blur(noise.sum(axis=0), (5, 5))
            unknown[spread > _FLICKER * np.median(spread[::4, ::4]) + _FLICKER_LEVELS] = 1
        noise = np.minimum([cv2.blur(plane, (3, 3)) for plane in noise], 6)
        luma = 0.2 * edges[0] + noise[0]
        chroma = 0.3 * cv2.magnitude(*edges[1:]) + 0.02 * edges[0] + 0.7 * cv2.magnitude(*noise[1:])
        planes = np.stack([*colour, luma, 4 * chroma]).round().clip(0, 254).astype(np.uint8)
        planes[LUMA_SLACK, cv2.dilate(unknown, square) > 0] = UNKNOWN_SLACK
        return cls(planes)


def _quartile_ranks(count: Count) -> list[Count]:
    """Among so many sorted values: the lower quartile, the two middle ones, the upper quartile."""
    return [count // 4, (count - 1) // 2, count // 2, 3 * count // 4]


def _sorted_by_cell(layers: list[Bytes]) -> list[Bytes]:
    """Whole layers swap at once, which is several times quicker than sorting each cell's few."""
    for turn in range(len(layers)):
        for n in range(turn % 2, len(layers) - 1, 2):
            low = np.minimum(layers[n], layers[n + 1])
            np.maximum(layers[n], layers[n + 1], out=layers[n + 1])
            layers[n] = low
    return layers


def _at_exposure_of(reference: Picture, picture: Picture) -> Bytes:
    tile = max(round(picture.u.size**0.5 / 32), 1)
    count = len(range(0, picture.u.shape[0], tile)) * len(range(0, picture.u.shape[1], tile))
    samples, plate, light = np.zeros((3, 5, count), np.float32)
    light[GAIN] = 1
    sample_tiles(picture.planes, tile, samples)
    sample_tiles(reference.planes, tile, plate)
    gain = min(max(measure_exposure(samples, plate, light)[0], 0.4), 2.5)
    return np.stack(
        [
            cv2.addWeighted(plane, 1 / gain, plane, 0, zero * (1 - 1 / gain))
            for plane, zero in zip(picture.cells(), _NEUTRAL, strict=True)
        ]
    )


@dataclass(frozen=True, eq=False)
class Screen:
    """A screen's colour as Y, U and V, and how widely it varies, as a share of its saturation."""

    colour: Floats
    spread: float = 0.0

    @classmethod
    def find(cls, picture: Picture, least_share: float) -> Self | None:
        """The commonest strong colour, if it covers `least_share` of the picture."""
        colours = picture.cells()[:, ::4, ::4].reshape(3, -1).T - _NEUTRAL
        saturation = np.hypot(colours[:, 1], colours[:, 2])
        strong = (saturation > _LEAST_SATURATION) & (saturation > 0.25 * colours[:, 0])
        hues = np.degrees(np.arctan2(colours[:, 2], colours[:, 1]))
        counts = np.histogram(hues[strong], bins=72, range=(-180, 180))[0]
        hue = 5 * np.argmax(sum(np.roll(counts, shift) for shift in range(-2, 3))) - 177.5
        screen = colours[strong & (np.abs((hues - hue + 180) % 360 - 180) < 15)]
        if len(screen) < max(least_share * len(colours), 1):
            return None
        colour = np.median(screen, axis=0)
        light = screen @ colour / (colour @ colour)
        off = np.linalg.norm(screen / light[:, None] - colour, axis=1) / np.hypot(*colour[1:])
        return cls(colour + _NEUTRAL, float(np.percentile(off, 90)))

    @classmethod
    def picked(cls, picture: Picture, column: int, row: int) -> Self | None:
        """The colour around a pixel, unless it is too grey to key on."""
        x, y = column // 2, row // 2
        patch = picture.cells()[:, max(y - 3, 0) : y + 4, max(x - 3, 0) : x + 4]
        colour = np.median(patch.reshape(3, -1), axis=1)
        return cls(colour) if np.hypot(*(colour - _NEUTRAL)[1:]) > _LEAST_SATURATION else None

    @property
    def is_warm(self) -> bool:
        """Whether it has the hue of wood, brick or skin, which nobody would choose for a screen."""
        _, blue, red = self.colour - _NEUTRAL
        return bool(blue < 0 < red)

    def plate(self, shape: tuple[int, int]) -> Plate:
        """A plate of this one colour, with so many rows and columns of cells."""
        cell = np.array([*self.colour, 0, 0]).round().astype(np.uint8)
        return Plate(np.tile(cell[:, None, None], (1, *shape)))

    @property
    def rgb(self) -> tuple[int, int, int]:
        luma, u, v = (
            np.full((n, n), c, np.uint8) for n, c in zip((2, 1, 1), self.colour, strict=True)
        )
        blue, green, red = Picture(luma, u, v, (2, 2)).to_bgr()[0, 0].tolist()
        return red, green, blue
