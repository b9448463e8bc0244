"""What the empty stage looks like: a plate of it, or the colour of its screen."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np

from capture.picture import Picture
from kernels.jit import Bytes, Floats
from kernels.keying import measure_exposure

_NEUTRAL = np.array([16.0, 128.0, 128.0])
_LEAST_SATURATION = 12.0


@dataclass(frozen=True, eq=False)
class Plate:
    """The empty stage in the form that `compare_with_plate` takes. It never adapts."""

    planes: Bytes

    @classmethod
    def of(cls, pictures: Sequence[Picture]) -> Self:
        """The median of the pictures, so that someone who passes through leaves no trace."""
        first = pictures[0].cells()
        stack = _sorted_by_cell([_at_exposure_of(first, picture) for picture in pictures])
        count = len(pictures)
        colour = (stack[count // 2] + stack[(count - 1) // 2].astype(np.float32)) / 2
        noise = (stack[(3 * count) // 4] - stack[count // 4]).astype(np.float32)
        # Shake and compression move edges a little, so cells near them get more tolerance.
        square = np.ones((3, 3), np.uint8)
        edges = [cv2.morphologyEx(plane, cv2.MORPH_GRADIENT, square) for plane in colour]
        noise = np.minimum([cv2.blur(plane, (3, 3)) for plane in noise], 6)
        luma = 0.2 * edges[0] + noise[0]
        chroma = 0.3 * cv2.magnitude(*edges[1:]) + 0.02 * edges[0] + 0.7 * cv2.magnitude(*noise[1:])
        return cls(np.clip(np.stack([*colour, luma, 4 * chroma]).round(), 0, 255).astype(np.uint8))


def _sorted_by_cell(layers: list[Bytes]) -> list[Bytes]:
    """Whole layers swap at once, which is several times quicker than sorting each cell's few."""
    for turn in range(len(layers)):
        for n in range(turn % 2, len(layers) - 1, 2):
            low = np.minimum(layers[n], layers[n + 1])
            np.maximum(layers[n], layers[n + 1], out=layers[n + 1])
            layers[n] = low
    return layers


def _at_exposure_of(reference: Bytes, picture: Picture) -> Bytes:
    gain = measure_exposure(*picture.planes, reference)[0]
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
    def rgb(self) -> tuple[int, int, int]:
        luma, u, v = (
            np.full((n, n), c, np.uint8) for n, c in zip((2, 1, 1), self.colour, strict=True)
        )
        blue, green, red = Picture(luma, u, v, (2, 2)).to_bgr()[0, 0].tolist()
        return red, green, blue
