"""The gait silhouette volume: a pass's silhouettes, upright, centred and of one height.

Each outline is first carried along its rays to an upright plane through the walker, which undoes
the lens, the camera's tilt and the change of distance along the lane.

See Okumura et al., section 2.3.1 (docs/references.md).
"""

from dataclasses import dataclass

import cv2
import numpy as np
import scipy

from analysis.body.skeleton import unit
from analysis.gait.cameras import GaitCameras
from analysis.gait.passes import Pass
from calibration.camera import Camera
from foundation.arrays import Bytes, Floats

COLUMNS, ROWS = 88, 128
_OVERSAMPLE, _SHIFT = 3, 4
_HEAD_SHARE = 0.14
# A camera that looks further than this from square on is not used for that view.
_MOST_SLANT = np.tan(np.radians(50))


@dataclass(frozen=True, eq=False)
class Volume:
    """`frames` (N, 128, 88) is coverage from 0 to 255. In a side view the walker faces right.

    For each frame: `pixel_m` is a pixel's size, `along_m` the place of the picture's middle on the
    plane, `tops_m` the head's height above `floors_m`, and `slants` the tangent of the angle from
    square on.
    """

    view: int
    times_s: Floats
    frames: Bytes
    pixel_m: Floats
    along_m: Floats
    tops_m: Floats
    floors_m: Floats
    slants: Floats

    @property
    def trust(self) -> Floats:
        """Seen at a slant, the near arm and shoulder seem to stand out from the body."""
        return 1 / (1 + (self.slants / 0.3) ** 2) ** 2


def side_volume(walk: Pass, gait_cameras: GaitCameras) -> Volume | None:
    along = (walk.places - walk.origin) @ walk.heading
    places = walk.origin + np.outer(along, walk.heading)
    if len(gait_cameras.cameras) > 1:
        places = walk.places
    return _best_volume(walk, gait_cameras, places, walk.heading, holes=False)


def front_volume(walk: Pass, gait_cameras: GaitCameras) -> Volume | None:
    """From the front a hole is the gap under an arm; from the side it is a flaw."""
    return _best_volume(walk, gait_cameras, walk.places, walk.leftward, holes=True)


def _best_volume(
    walk: Pass, gait_cameras: GaitCameras, places: Floats, across: Floats, holes: bool
) -> Volume | None:
    """From the camera that sees most of the pass most squarely. `across` lies in the plane."""
    normal, choices = np.array([across[1], -across[0]]), []
    for view, camera in enumerate(gait_cameras.cameras):
        sight = unit(places - camera.position[:2])
        slants = sight @ across / np.maximum(np.abs(sight @ normal), 1e-6)
        own = [gait_frame.outlines[view] for gait_frame in walk.gait_frames]
        whole = np.array([bool(outline and outline.whole) for outline in own])
        if (
            whole.mean() > 0.4
            and np.ptp(np.log(np.abs((places - camera.position[:2]) @ normal))) < 0.2
        ):
            # At one distance, and often whole: the shoes only graze the picture's edge.
            whole = np.array([bool(outline and not outline.cut_sideways) for outline in own])
        used = np.flatnonzero(whole & (np.abs(slants) < _MOST_SLANT))
        choices.append((np.sum(1 / (1 + slants[used] ** 2)), view, used, slants[used]))
    _, view, used, slants = max(choices, key=lambda choice: choice[0])
    if len(used) < 8:
        return None
    outlines = [walk.gait_frames[n].outlines[view] for n in used]
    contours = [outline.contours + outline.holes * holes for outline in outlines if outline]
    figures = _on_plane(gait_cameras.cameras[view], contours, places[used], across)
    times_s = np.array([walk.gait_frames[n].time_s for n in used])
    return _normalised(view, times_s, figures, slants, on_floor=gait_cameras.scale is None)


def _on_plane(
    camera: Camera, contours: list[list[np.ndarray]], places: Floats, across: Floats
) -> list[list[Floats]]:
    """Each frame's contours as (distance along `across`, height), in metres."""
    normal, eye = np.array([across[1], -across[0]]), camera.position
    rays = camera.rays(np.concatenate([contour for own in contours for contour in own]))
    depths = np.repeat((places - eye[:2]) @ normal, [sum(map(len, own)) for own in contours])
    hits = eye + rays * (depths / (rays[:, :2] @ normal))[:, None]
    points = np.column_stack([hits[:, :2] @ across, hits[:, 2]])
    pieces = iter(np.split(points, np.cumsum([len(c) for own in contours for c in own])))
    return [[next(pieces) for _ in own] for own in contours]


def _normalised(
    view: int, times_s: Floats, figures: list[list[Floats]], slants: Floats, on_floor: bool
) -> Volume:
    points = [np.concatenate(figure) for figure in figures]
    lows, tops = np.array([(own[:, 1].min(), own[:, 1].max()) for own in points]).T
    # The near shoe is drawn below the floor's line, so the picture must reach down to it.
    trend = np.polyval(np.polyfit(times_s - times_s[0], lows, 1), times_s - times_s[0])
    bottoms = trend + np.percentile(lows - trend, 10)
    tops = np.clip(
        tops, *(scipy.ndimage.median_filter(tops, 7, mode="mirror") + d for d in (-0.03, 0.03))
    )
    pixel_m = np.maximum(tops - bottoms, 0.1) / ROWS
    # Arms and legs swing, so frames are lined up by the head.
    heads = np.array(
        [
            _middle(own, top, _HEAD_SHARE * ROWS * size)
            for own, top, size in zip(points, tops, pixel_m, strict=True)
        ]
    )
    bodies = np.array([(own[:, 0].min() + own[:, 0].max()) / 2 for own in points])
    glide = np.polyval(np.polyfit(times_s - times_s[0], heads, 2), times_s - times_s[0])
    # A head that keys badly would shake the whole body.
    sway = scipy.ndimage.gaussian_filter1d(scipy.ndimage.median_filter(heads - glide, 3), 1.0)
    along_m = glide + sway + np.median(bodies - heads)
    frames = np.array([_drawn(*each) for each in zip(figures, along_m, tops, pixel_m, strict=True)])
    floors = 0 * tops if on_floor else trend + np.percentile(lows - trend, 60)
    return Volume(view, times_s, frames, pixel_m, along_m, tops - floors, floors, slants)


def _middle(points: Floats, top: float, depth: float) -> float:
    head = points[points[:, 1] > min(top, points[:, 1].max()) - depth, 0]
    return float(head.min() + head.max()) / 2


def _drawn(figure: list[Floats], along_m: float, top_m: float, pixel_m: float) -> Bytes:
    fine = np.zeros((ROWS * _OVERSAMPLE, COLUMNS * _OVERSAMPLE), np.uint8)
    pixels = [(piece - (along_m, top_m)) * (1, -1) / pixel_m + (COLUMNS / 2, 0) for piece in figure]
    fixed = [((own * _OVERSAMPLE - 0.5) * (1 << _SHIFT)).round().astype(np.int32) for own in pixels]
    cv2.fillPoly(fine, fixed, 255, shift=_SHIFT)
    return cv2.resize(fine, (COLUMNS, ROWS), interpolation=cv2.INTER_AREA)


def rows_between(top: float, bottom: float) -> slice:
    """The rows between two shares of the height, counted from the top."""
    return slice(round(top * ROWS), round(bottom * ROWS))
