"""One standing body from any side, with tapes on it and perhaps its clothes round it."""

from collections.abc import Sequence

import cv2
import numpy as np

from analysis.body.outfit import Colour
from app.render.colours import CARD, rgb
from app.render.surfaces import Surface, draw_surface
from calibration.camera import Camera, Size
from foundation.arrays import Bytes, Floats

_BACKGROUND = rgb(CARD)


def draw_figure(
    size: Size,
    azimuth: float,
    surface: Surface,
    veil: Surface | None = None,
    tapes: Sequence[tuple[Floats, Colour, int]] = (),
) -> Bytes:
    """RGB. A tape is a line through points (N, 3), with its colour and its width in pixels."""
    low, high = surface.vertices.min(axis=0), surface.vertices.max(axis=0)
    middle, extent = (low + high) / 2, 1.12 * (high - low)
    focal_px = 8 * min(size[1] / extent[2], size[0] / extent[:2].max())
    position = middle + 8 * np.array([np.cos(azimuth), np.sin(azimuth), 0.2])
    eye = Camera.looking_at("figure", size, focal_px, position, middle)
    image = np.full((*size[::-1], 3), _BACKGROUND, np.uint8)
    draw_surface(image, eye, surface)
    if veil is not None:
        draw_surface(image, eye, veil, 0.3)
    for points, colour, width in tapes:
        line = (16 * eye.project(points)[:, :2]).astype(np.int32)
        cv2.polylines(image, [line], False, colour, width, cv2.LINE_AA, 4)
    return image
