"""Boiling one instant's views down to what the fit looks at."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from analysis.body.skeleton import unit
from analysis.tracking.appearance import SAME_COLOUR, Appearance
from analysis.tracking.landmarks import landmark_rays
from calibration.rig import Rig
from capture.picture import Picture, Silhouette
from foundation.arrays import Bytes, Floats, Longs, Singles
from kernels.keying.silhouette import Shares
from kernels.tracking.colour_terms import PATCH_COLUMNS, sample_colours, telling_patches
from kernels.tracking.landmark_terms import WEIGHT
from kernels.tracking.outlines import RAY_COLUMNS, outline_rays
from kernels.tracking.silhouette_terms import BOX_CELL_PX, BOX_FIELDS, BOX_START, Evidence

# The outline's error is taken to be this large, and independent again after this far along it.
_NOISE_M, _CORRELATION_M = 0.01, 0.08
_REACH_M = 0.6
_MASK_CELL_M, _COLOUR_CELL_M = 0.01, 0.025
# Rays are this far apart, times the root of the number of views: few views need more of each.
_SPACING_M = 0.018
_MOST_RAYS_A_VIEW, _MOST_RAYS_TOGETHER = 400, 900
_MOST_COLOUR_VIEWS = 4
_LEAST_PARALLAX = 0.4


@dataclass(frozen=True, eq=False)
class ViewObservation:
    """One camera's view of an instant. Ready masks have no picture.

    `landmarks` (33, 3) are the network's, if it ran: column, row and visibility. `shares` is
    how much of the person keying was unsure of, if it was ours that keyed them.
    `together` is the silhouette joined with those of any people who overlap it.
    """

    silhouette: Silhouette
    picture: Picture | None = None
    landmarks: Floats | None = None
    shares: Shares | None = None
    together: Silhouette | None = None

    @property
    def outline(self) -> Silhouette:
        return self.together or self.silhouette


def gather_evidence(
    rig: Rig, observations: Sequence[ViewObservation | None], focus: Floats, appearance: Appearance
) -> Evidence:
    """The evidence in every view, sampled evenly for a person near the point `focus`.

    A view with no silhouette, or an empty one, has no weight. If `appearance` has no palette yet,
    it gets one from these pictures.
    """
    count = len(rig.cameras)
    spacing_m = _SPACING_M * count**0.5
    px_per_m = rig.records["fx"] / np.linalg.norm(focus - rig.positions, axis=1).clip(0.5)
    seen = {view: s for view, s in enumerate(observations) if s and s.silhouette.pixels.size}
    rays = [np.empty((0, RAY_COLUMNS), np.float32)] * count
    masks = [np.empty(0, np.uint8)] * count
    boxes, weights = np.zeros((count, BOX_FIELDS), np.int64), np.zeros(count)
    boxes[:, BOX_CELL_PX] = cells = np.maximum(_MASK_CELL_M * px_per_m, 1).round().astype(int)
    for view, observation in seen.items():
        silhouette = observation.outline
        most = _MOST_RAYS_TOGETHER if observation.together else _MOST_RAYS_A_VIEW
        crop = (silhouette.pixels, silhouette.grades, silhouette.left, silhouette.top)
        rays[view] = outline_rays(rig.cameras[view].record, *crop, spacing_m * px_per_m[view], most)
        mask = silhouette.grades[:: cells[view], :: cells[view]]
        masks[view], boxes[view, :BOX_CELL_PX] = (
            mask.ravel(),
            (silhouette.left, silhouette.top, *mask.shape[::-1]),
        )
        weights[view] = 1 / (_NOISE_M**2 * _CORRELATION_M)
    boxes[:, BOX_START] = _starts(masks)[:-1]
    patches = _patches(rig, seen, px_per_m, appearance)
    landmarks = landmark_rays(rig.cameras, [s.landmarks if s else None for s in observations])
    if len(landmarks):
        # Loose clothes mislead the outlines most along a line that all cameras look down.
        landmarks[:, WEIGHT] /= (
            max(parallax(rig.positions[weights > 0], focus), _LEAST_PARALLAX) ** 2
        )
    return Evidence(
        rig.records,
        rig.positions,
        weights,
        _REACH_M,
        spacing_m,
        np.concatenate(rays),
        _starts(rays),
        np.concatenate(masks),
        boxes,
        np.concatenate(patches),
        _starts(patches),
        landmarks,
    )


def parallax(origins: Floats, point: Floats) -> float:
    """The sine of the angle, nearest to a right one, at which two of the cameras see a point."""
    sights = unit(point - origins)
    return float(np.sqrt(max(1 - np.abs(sights @ sights.T).min(initial=1) ** 2, 0)))


def _starts(parts: Sequence[Singles | Bytes]) -> Longs:
    return np.array([0, *accumulate(map(len, parts))], np.int64)


def _patches(
    rig: Rig, seen: dict[int, ViewObservation], px_per_m: Floats, appearance: Appearance
) -> list[Singles]:
    patches = [np.empty((0, PATCH_COLUMNS), np.float32)] * len(rig.cameras)
    grids = {}
    for view in list(seen)[:: 1 + (len(seen) - 1) // _MOST_COLOUR_VIEWS] if seen else []:
        silhouette, picture = seen[view].silhouette, seen[view].picture
        if picture is not None:
            grid = (silhouette.left, silhouette.top, max(round(_COLOUR_CELL_M * px_per_m[view]), 3))
            grids[view] = sample_colours(picture.planes, silhouette.pixels, *grid), grid
    if grids and not len(appearance.palette):
        colours = np.concatenate([colours.reshape(-1, 3) for colours, _ in grids.values()])
        appearance.choose_palette(colours[np.isfinite(colours[:, 0])])
    for view, (colours, grid) in grids.items():
        camera = rig.cameras[view].record
        patches[view] = telling_patches(camera, colours, appearance.palette, SAME_COLOUR, *grid)
    return patches
