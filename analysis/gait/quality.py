"""Whether silhouettes show a whole person well enough to be measured."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.gait.frames import GaitFrame, Outline
from analysis.gait.smoothing import running_median
from analysis.gait.volume import ROWS, Volume, rows_between

_NEIGHBOURS_S = 0.4
# Between frames, a walker's height in the picture stays within this share of its neighbours'.
_HEIGHT_JUMP = 0.13
_HEAD, _TRUNK = rows_between(0.03, 0.1), rows_between(0.2, 0.55)
# Of the height: how thick a trunk and its arms can look, from the side or at a slant.
_THINNEST, _THICKEST = 0.07, 0.42
# Anything broader at the top is a pair of shoulders or hips.
_BROADEST_HEAD = 0.21
_MOST_EMPTY_ROWS, _MOST_JITTER = 0.15, 0.035


def without_flaws(gait_frames: Sequence[GaitFrame]) -> tuple[list[GaitFrame], float]:
    """With no outline where it cannot be a whole walker's. Also the share that was left out."""
    columns, flawed, count = [], 0, 0
    times_s = np.array([gait_frame.time_s for gait_frame in gait_frames])
    for outlines in zip(*(gait_frame.outlines for gait_frame in gait_frames), strict=True):
        kept: list[Outline | None] = list(outlines)
        whole = np.array([n for n, o in enumerate(outlines) if o and o.whole], int)
        upright = np.array([n for n in whole if outlines[n].upright], int)
        heights = np.array([outlines[n].height_px for n in upright])
        usual = running_median(times_s[upright], heights, _NEIGHBOURS_S)
        for n in np.setdiff1d(whole, upright[np.abs(heights - usual) < _HEIGHT_JUMP * usual]):
            kept[n], flawed = None, flawed + 1
        columns.append(kept)
        count += len(whole)
    rows = zip(gait_frames, zip(*columns, strict=True), strict=True)
    return [replace(g, outlines=list(own)) for g, own in rows], flawed / max(count, 1)


def jitter(volume: Volume) -> float:
    """How much the head's height shakes from frame to frame, as a share of the height."""
    return float(np.median(np.abs(np.diff(volume.tops_m, 2))) / np.median(volume.tops_m))


def is_a_person(side: Volume) -> bool:
    """A mask that holds only a part of someone is the wrong shape once it is scaled to them."""
    widths = side.frames.sum(axis=2) / 255 / ROWS / np.hypot(1, side.slants)[:, None]
    return bool(
        _THINNEST < np.median(widths[:, _TRUNK]) < _THICKEST
        and np.median(widths[:, _HEAD]) < _BROADEST_HEAD
        and np.mean(widths < 0.01) < _MOST_EMPTY_ROWS
        and jitter(side) < _MOST_JITTER
    )
