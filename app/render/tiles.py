"""A camera's picture at a small size, with its mask shown."""

from dataclasses import dataclass

import numpy as np

from app.pipeline.frames import KeyedFrame
from app.render.colours import WINDOW, rgb
from capture.picture import Picture
from foundation.arrays import Bytes
from kernels.drawing.preview import shrink_to_rgb, whiten

_NO_PICTURE = rgb(WINDOW)


@dataclass(frozen=True)
class TileOptions:
    """How camera pictures are prepared. `longest_px` is the room that one has on screen.

    `body` is the opacity of the avatar over them.
    """

    longest_px: int = 256
    picture: bool = True
    mask: bool = True
    only: int | None = None
    body: float = 0.0


NO_TILES = TileOptions(only=-1)


def camera_tile(view: KeyedFrame, options: TileOptions) -> Bytes | None:
    if view.frame is None:
        return None
    scale = min(options.longest_px / max(view.frame.size), 1.0)
    width, height = (max(round(side * scale), 1) for side in view.frame.size)
    image, silhouette = (
        np.empty((height, width, 3), np.uint8),
        view.silhouette if options.mask else None,
    )
    if options.picture and isinstance(view.frame, Picture):
        shrink_to_rgb(view.frame.planes, *view.frame.size, 0.6 if silhouette else 1.0, image)
    else:
        image[:] = np.tile(_NO_PICTURE, (width, 1))
    if silhouette is not None:
        scale = view.frame.size[0] / width
        whiten(image, silhouette.pixels, silhouette.left, silhouette.top, scale, 0.45)
    return image
