"""The wizard's camera pictures, with what the step has found drawn on them."""

import cv2
import numpy as np

from app.pipeline.frames import KeyedFrame
from app.render.colours import ACCENT, LEFT, rgb
from app.render.tiles import TileOptions, camera_tile
from app.setup.collecting import coverage
from app.setup.guide import Snapshot
from app.setup.steps import LensStep
from foundation.arrays import Bytes

Tiles = dict[str, Bytes]


def preview_tiles(snapshot: Snapshot, longest_px: int) -> Tiles:
    look, tiles = snapshot.look, {}
    for name, picture in snapshot.pictures.items():
        tile = camera_tile(KeyedFrame(picture, look.silhouettes.get(name)), TileOptions(longest_px))
        assert tile is not None
        if isinstance(snapshot.step, LensStep) and name not in look.draft.lenses:
            covered = coverage(look.draft.lens_views.get(name, []), picture.size).astype(np.uint8)
            tinted = cv2.addWeighted(tile, 0.6, np.full_like(tile, rgb(ACCENT)), 0.4, 0)
            cv2.copyTo(
                tinted,
                cv2.resize(covered, tile.shape[1::-1], interpolation=cv2.INTER_NEAREST),
                tile,
            )
        if corners := look.corners.get(name):
            for spot in (
                (16 * corners.pixels * tile.shape[1] / picture.size[0]).astype(int).tolist()
            ):
                cv2.circle(tile, spot, 16 + longest_px // 16, rgb(LEFT), -1, cv2.LINE_AA, 4)
        tiles[name] = tile
    return tiles
