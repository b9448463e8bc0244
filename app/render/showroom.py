"""The scenery in which avatars stand, with their shadows on its floor."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageOps

from app.render.colours import rgb
from app.render.style import Scenery, Style
from app.render.surfaces import Surface, draw_surface
from calibration.camera import Camera, Size
from foundation.arrays import Bytes, Floats
from kernels.drawing.scenery import floor_light, paint_scenery

# The zenith, the horizon, the floor, the pool of light on it, and the seams between its tiles.
_COLOURS = {
    Scenery.NIGHT: ("#0e1330", "#2f4690", "#1d2a5c", "#6c8ad6", "#a9c4ff"),
    Scenery.GALLERY: ("#8da4ba", "#dde6ec", "#b4bfc9", "#f2efe9", "#9aa5b1"),
    Scenery.SUNSET: ("#3c2f74", "#f6a374", "#6d4479", "#d48c8c", "#ffd9b0"),
}
_SHADOW_REACH_M, _SHADOW_CELLS = 0.55, 80


def viewpoint(
    size: Size, focus: Floats, azimuth: float, span_m: float, mirrored: bool = False
) -> Camera:
    """A camera that looks at `focus` (x, y), and takes in a height of `span_m`."""
    target = np.array([*focus, 0.355 * span_m])
    position = target + 2 * span_m * np.array([np.cos(azimuth), np.sin(azimuth), 0.11])
    eye = Camera.looking_at("showroom", size, 2.0 * min(size[1], 1.4 * size[0]), position, target)
    if not mirrored:
        return eye
    flip = np.diag([-1.0, 1, 1])
    return replace(eye, rotation=flip @ eye.rotation, translation=flip @ eye.translation)


class Showroom:
    """The scenery is painted again only when the camera is another."""

    def __init__(self, style: Style | None = None) -> None:
        self.style = style or Style()
        self._scenery: tuple[Camera, Bytes] | None = None

    def draw(
        self, eye: Camera, pool: Floats, surfaces: Sequence[Surface], marks: Sequence[Surface] = ()
    ) -> Bytes:
        """RGB. The light falls on `pool` (x, y), and `marks` are painted on the floor."""
        if self._scenery is None or self._scenery[0] is not eye:
            self._scenery = eye, self._paint(eye, pool)
        image = self._scenery[1].copy()
        if marks:
            draw_surface(image, eye, Surface.together(marks), 0.75, lit=False)
        for surface in surfaces:
            if len(surface.shadow):
                _cast_shadow(image, eye, surface.shadow)
        if surfaces:
            draw_surface(image, eye, Surface.together(surfaces))
        if self.style.logo and (logo := _logo(self.style.logo, eye.size)) is not None:
            margin, (pixels, shares) = eye.size[1] // 30, logo
            corner = image[
                margin : margin + len(pixels), -margin - pixels.shape[1] : -margin or None
            ]
            corner[:] = cv2.blendLinear(pixels, corner, shares, 1 - shares)
        return image

    def _paint(self, eye: Camera, pool: Floats) -> Bytes:
        backdrop = _backdrop(self.style.backdrop, eye.size) if self.style.backdrop else None
        if backdrop is not None:
            return backdrop
        image = np.empty((*eye.size[::-1], 3), np.uint8)
        to_rays = eye.rotation.T @ np.linalg.inv(eye.matrix)
        colours = [rgb(colour) for colour in _COLOURS[self.style.scenery]]
        singles = (np.array(each, np.float32) for each in (to_rays, eye.position, pool, colours))
        paint_scenery(next(singles), next(singles), next(singles), next(singles), image)
        return image


def _cast_shadow(image: Bytes, eye: Camera, spheres: Floats) -> None:
    low = spheres[:, :2].min(axis=0) - _SHADOW_REACH_M
    high = spheres[:, :2].max(axis=0) + _SHADOW_REACH_M
    corners = np.array([(x, y, 0) for x in (low[0], high[0]) for y in (low[1], high[1])])
    if not np.isfinite(pixels := eye.project(corners)[:, :2]).all():
        return
    (left, top), (right, bottom) = np.clip(
        [pixels.min(axis=0), pixels.max(axis=0) + 1], 0, eye.size
    ).astype(int)
    if left >= right or top >= bottom:
        return
    xs, ys = np.linspace(low, high, _SHADOW_CELLS, dtype=np.float32).T.copy()
    light = floor_light(spheres.astype(np.float32), xs, ys)
    cells = np.array([(0, 0), (0, 1), (1, 0), (1, 1)], np.float32) * (_SHADOW_CELLS - 1)
    warp = cv2.getPerspectiveTransform(cells, (pixels - (left, top)).astype(np.float32))
    seen = cv2.warpPerspective(light, warp, (right - left, bottom - top), borderValue=255)
    region = image[top:bottom, left:right]
    cv2.multiply(region, cv2.merge([seen] * 3), region, 1 / 255)


@lru_cache(maxsize=4)
def _backdrop(path: Path, size: Size) -> Bytes | None:
    """None if the event's picture has gone, and the scenery then stands in."""
    try:
        with Image.open(path) as picture:
            return np.array(ImageOps.fit(picture.convert("RGB"), size))
    except OSError:
        return None


@lru_cache(maxsize=4)
def _logo(path: Path, size: Size) -> tuple[Bytes, np.ndarray] | None:
    """Its colours and its opacity, at a size that suits the picture."""
    try:
        with Image.open(path) as picture:
            room = max(size[0] // 7, 8), max(size[1] // 8, 8)
            logo = np.array(ImageOps.contain(picture.convert("RGBA"), room))
    except (OSError, ValueError):
        return None
    return logo[..., :3].copy(), logo[..., 3].astype(np.float32) / 255
