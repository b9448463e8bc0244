"""The upper body in a volume: its front and back lines, its stoop and size, and the arms' sweep.

See Okumura et al., sections 2.4.1, 2.5.2 and 2.5.3 (docs/references.md).
"""

from dataclasses import dataclass

import numpy as np

from analysis.gait.phases import ARMS
from analysis.gait.volume import COLUMNS, ROWS, Volume, rows_between
from foundation.arrays import Bytes, Floats, Longs

_BELLY = rows_between(0.33, 0.55)
# From the back of the head to the waist. The paper goes lower, and takes the buttocks for a stoop.
BACK = rows_between(0.06, 0.43)
_HEAD_ROWS = 8
# With the paper's 8 the curvature is that of the collar, whatever the stoop.
_CURVATURE_ROWS = 20
_ARM_TO_MIDDLE, _HALF_THICKNESS = 0.13, 0.07  # of the height
# A body is about this many times as wide, with its arms, as it is thick.
_USUAL_WIDTH = 1.9
# Head and trunk are this share of a person, and at mid-stance a walker keeps this of their height.
_LEANING_SHARE, _WALKING_SHARE = 0.47, 0.985


@dataclass(frozen=True, eq=False)
class Sweep:
    """What the arms covered in one step, ahead of the body and behind it, as volume pictures."""

    front: Bytes
    back: Bytes
    areas_m2: Floats
    trust: float


def frames_near(volume: Volume, times_s: Floats) -> Longs:
    return np.abs(volume.times_s - times_s[:, None]).argmin(axis=1)


def edges(frames: Bytes) -> tuple[Floats, Floats]:
    """The back and front lines (N, rows) to a part of a pixel; NaN where a row is empty."""
    cover = frames / 255
    backs = COLUMNS - np.maximum.accumulate(cover, axis=2).sum(axis=2)
    fronts = np.maximum.accumulate(cover[..., ::-1], axis=2).sum(axis=2)
    empty = np.where(cover.max(axis=2) < 0.5, np.nan, 0)
    return backs + empty, fronts + empty


def back_line(volume: Volume, closed: Longs) -> Floats | None:
    """Its column in each row of `BACK`, over the frames in which the arms are `closed`."""
    backs = edges(volume.frames[closed])[0][:, BACK]
    weights = np.isfinite(backs) * volume.trust[closed, None]
    if not weights.any(axis=0).all():
        return None
    return (np.nan_to_num(backs) * weights).sum(axis=0) / weights.sum(axis=0)


def stoop(back: Floats) -> tuple[float, float]:
    """The back's forward slope, and its mean k-curvature, in radians."""
    slope = -np.polyfit(np.arange(_HEAD_ROWS, len(back)), back[_HEAD_ROWS:], 1)[0]
    leans = np.arctan((back[:-_CURVATURE_ROWS] - back[_CURVATURE_ROWS:]) / _CURVATURE_ROWS)
    bends = leans[:-_CURVATURE_ROWS] - leans[_CURVATURE_ROWS:]
    return float(np.arctan(slope)), float(bends.mean())


def standing_height(volume: Volume, single: Longs, slope: float) -> float:
    """From the head's height at single support, with the knee's bend and the stoop undone."""
    upright = 1 - _LEANING_SHARE * (1 - np.cos(max(slope, 0)))
    return float(np.median(volume.tops_m[single]) / (_WALKING_SHARE * upright))


def width_and_thickness(
    side: Volume, front: Volume | None, closed_s: Floats
) -> tuple[float | None, float]:
    """Across the belly, taking its section for an ellipse to undo each view's slant."""
    rows, seen = [], []
    for volume, order in ((side, 1), (front, -1)):
        if volume is not None:
            near = frames_near(volume, closed_s)
            cover = volume.frames[near, _BELLY].sum(axis=2).mean(axis=1) / 255
            rows.append(
                np.column_stack([volume.slants[near] ** 2, np.ones(len(near))])[:, ::order]
                * volume.trust[near, None]
            )
            seen.append((cover * volume.pixel_m[near]) ** 2 * volume.trust[near])
    if front is None:
        return None, float(np.sqrt(seen[0].sum() / (rows[0] @ (_USUAL_WIDTH**2, 1)).sum()))
    squares = np.linalg.lstsq(np.vstack(rows), np.concatenate(seen))[0]
    width, thickness = np.sqrt(squares.clip(0))
    return float(width), float(thickness)


def sweep(volume: Volume, start_s: float, stop_s: float, camera_m: float) -> Sweep | None:
    """Between two single supports: all that stood out from the body's lines.

    `camera_m` is the camera's distance, negative if the arm that is in front is the further one.
    """
    within = (volume.times_s >= start_s) & (volume.times_s <= stop_s)
    if within.sum() < 3:
        return None
    frames, slants = volume.frames[within][:, ARMS], volume.slants[within, None]
    pixel_m = float(volume.pixel_m[within].mean())
    # Seen at a slant the trunk looks thicker, and the arms are shifted opposite ways.
    swelling = ROWS * (np.hypot(_HALF_THICKNESS, _ARM_TO_MIDDLE * slants) - _HALF_THICKNESS)
    shifts = ROWS * _ARM_TO_MIDDLE * slants * np.sign(camera_m)
    pictures, areas_m2 = [], []
    for way in (1, -1):
        facing = frames[..., ::way]
        lines = edges(facing)[1] - swelling
        # The innermost line of the step is the body's own, even where an arm never closes.
        body = np.nan_to_num(lines, nan=COLUMNS).min(axis=0)
        reaches = np.nan_to_num(lines - body)
        clear = np.clip(reaches / 4 - 0.5, 0, 1)
        true_reaches = np.maximum(reaches + clear * (swelling - shifts), 0).max(axis=0)
        outside = np.clip(np.arange(COLUMNS) + 1 - (body + swelling)[..., None], 0, 1)
        picture = np.zeros((ROWS, COLUMNS), np.uint8)
        picture[ARMS] = (facing * outside).max(axis=0)
        filled = np.minimum(picture[ARMS].sum(axis=1) / 255 / reaches.max(axis=0).clip(0.5), 1)
        nearness = 1 - way * ROWS * pixel_m * _ARM_TO_MIDDLE / camera_m
        areas_m2.append(filled @ true_reaches * (pixel_m * nearness) ** 2)
        pictures.append(picture[:, ::way])
    return Sweep(pictures[0], pictures[1], np.array(areas_m2), float(volume.trust[within].mean()))
