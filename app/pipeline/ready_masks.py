"""Dividing ready masks among the people whom they show."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.tracking.alerts import CROWDED, OVERFULL
from analysis.tracking.prediction import Prediction
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.whereabouts import Whereabouts
from calibration.camera import Camera
from calibration.rig import Rig
from capture.keying.occupants import OccupantFinder, Occupants, marked_tiles
from capture.keying.stage_survey import tile_for
from capture.picture import Silhouette
from foundation.arrays import Bytes, Floats
from kernels.grades import LIKELY, UNLIKELY
from kernels.keying.floor_light import TileMaps
from kernels.keying.guidance import OTHER
from kernels.keying.survey import CHANGED, SAME

# While one person is alone, others are looked for only this often.
_SURVEY_EVERY_S = 0.29


class MaskDivider:
    """Takes frame sets in time order. The masks of someone who is alone stay as they are."""

    def __init__(self, rig: Rig) -> None:
        self._rig, self._finder, self._whereabouts = (
            rig,
            OccupantFinder(rig),
            Whereabouts(rig.stage),
        )
        self._tiles_px = [2 * tile_for(camera, rig) for camera in rig.cameras]
        self._alone_s = -np.inf

    def step(self, frames: FrameSet, expected: Sequence[Prediction | None]) -> FrameSet:
        masks = [v.frame if isinstance(v.frame, Silhouette) else None for v in frames.views]
        time_s, found = frames.time_s, Occupants.nobody(len(expected))
        here = [number for number, each in enumerate(expected) if each]
        if len(here) != 1 or not 0 < time_s - self._alone_s < _SURVEY_EVERY_S:
            wanted = self._whereabouts.wanted(expected, time_s)
            found = self._finder.find(self._maps(masks), wanted)
            self._whereabouts.note(found, time_s)
            here = [n for n, own in enumerate(found.people) if len(own) or expected[n]]
            self._alone_s = time_s if len(here) == 1 and not found.others else -np.inf
        views = []
        for camera, tile_px, view, mask in zip(
            self._rig.cameras, self._tiles_px, frames.views, masks, strict=True
        ):
            if mask is None:
                views.append(view)
                continue
            parts = [Silhouette(mask.pixels[:0, :0].copy(), 0, 0, mask.size)] * len(expected)
            if len(here) > 1 or found.others:
                for n in here:
                    parts[n] = _part(mask, camera, tile_px, found.people[n], found.beside(n))
            else:
                parts[here[0] if here else 0] = mask
            first, *rest = (KeyedFrame(mask, part) for part in parts)
            views.append(replace(first, companions=tuple(rest)))
        alert = OVERFULL if len(expected) > 1 else CROWDED
        news = (
            [alert] if self._whereabouts.has_company(time_s) and alert not in frames.alerts else []
        )
        return replace(frames, views=views, alerts=[*frames.alerts, *news])

    def _maps(self, masks: Sequence[Silhouette | None]) -> TileMaps:
        tiles = {n: _changed(mask, self._tiles_px[n]) for n, mask in enumerate(masks) if mask}
        grids = np.zeros((len(masks), 3), np.int64)
        states = np.zeros((len(masks), max(each.size for each in tiles.values())), np.uint8)
        for view, own in tiles.items():
            grids[view], states[view, : own.size] = (*own.shape, self._tiles_px[view]), own.ravel()
        return TileMaps(self._rig.records, grids, states, np.zeros((0, 0, 0), np.float32))


def _grid(mask: Silhouette, tile_px: int) -> tuple[int, int]:
    return -(-mask.size[1] // tile_px), -(-mask.size[0] // tile_px)


def _changed(mask: Silhouette, tile_px: int) -> Bytes:
    """Each tile's state, by the pixel in its middle."""
    states = np.full(_grid(mask, tile_px), SAME, np.uint8)
    down, across = ((tile_px // 2 - start) % tile_px for start in (mask.top, mask.left))
    rows, columns = np.nonzero(mask.pixels[down::tile_px, across::tile_px])
    states[rows + (mask.top + down) // tile_px, columns + (mask.left + across) // tile_px] = CHANGED
    return states


def _part(
    mask: Silhouette, camera: Camera, tile_px: int, own: Floats, others: Sequence[Floats]
) -> Silhouette:
    """Without what is only the others'. Where they overlap the person, the outline is a guess."""
    if not mask.pixels.size:
        return mask
    shape, (height, width) = _grid(mask, tile_px), mask.pixels.shape
    tiles = np.ix_(
        (mask.top + np.arange(height)) // tile_px, (mask.left + np.arange(width)) // tile_px
    )
    theirs = marked_tiles(camera, shape, tile_px, own[:0], others) == OTHER
    only_theirs = marked_tiles(camera, shape, tile_px, own, others) == OTHER
    most = np.where(only_theirs, UNLIKELY, np.where(theirs, LIKELY, 255)).astype(np.uint8)
    grades = np.minimum(mask.grades, most[tiles])
    pixels = np.where(grades >= LIKELY, mask.pixels, np.uint8(0))
    if not pixels.any():
        return Silhouette.cropped(pixels, mask.size)
    return Silhouette(pixels, mask.left, mask.top, mask.size, grades)
