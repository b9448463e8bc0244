"""Removing ghost limbs from a hull before it is thinned.

Few cameras leave solids where nobody is, wherever one limb's outline crosses another's. Time
tells that nobody was there a moment ago, and colour that the cameras see different things there.
"""

from collections.abc import Sequence

import cv2
import numpy as np
import scipy
from scipy.spatial import KDTree

from analysis.hull import Hull
from calibration.camera import Camera
from capture.picture import Picture
from foundation.arrays import Floats, Longs

# Beyond the first a voxel is a ghost by time alone, and beyond the second if its colours clash.
_FAR_M, _LOOSE_M, _CLASH = 0.08, 0.04, 0.1
_JOINING_M = 0.07
_CELL_VOXELS, _SURFACE_VOXELS = 1.3, 4


def without_ghosts(
    hull: Hull, gaps_m: Floats, cameras: Sequence[Camera], pictures: Sequence[Picture | None]
) -> Hull:
    """`gaps_m` is how far each of `hull.places` lies beyond the person's expected surface.

    A voxel always stays if some camera sees it where the expected person is not.
    """
    far, loose = gaps_m > _FAR_M, np.flatnonzero(gaps_m > _LOOSE_M)
    if not len(loose):
        return hull
    centres, needed = hull.centres(hull.places), np.zeros(len(loose), bool)
    colours = np.full((len(cameras), len(loose), 3), np.nan)
    for camera, picture, own in zip(cameras, pictures, colours, strict=True):
        if not np.isfinite(pixels := camera.project(centres)).all():
            continue
        # For each line of sight, the depth at which it meets the expected person.
        cell_px = _CELL_VOXELS * hull.voxel_m * camera.matrix[0, 0] / pixels[:, 2].mean()
        column, row = (pixels[:, :2].clip(0, camera.size) / cell_px).astype(int).T
        depths = np.full((row.max() + 1, column.max() + 1), np.inf, np.float32)
        np.minimum.at(depths, (row[~far], column[~far]), pixels[~far, 2].astype(np.float32))
        cells, pixels = (row[loose], column[loose]), pixels[loose]
        inside = ((pixels[:, :2] >= 0) & (pixels[:, :2] < camera.size)).all(axis=1)
        needed |= inside & (cv2.erode(depths, np.ones((3, 3), np.uint8))[cells] > 1e9)
        if picture is not None:
            clear = inside & (depths[cells] > pixels[:, 2] - _SURFACE_VOXELS * hull.voxel_m)
            own[clear] = _hue_and_brightness(picture, pixels[clear, :2] / camera.size)
    spans = np.linalg.norm(np.fmax.reduce(colours) - np.fmin.reduce(colours), axis=1)
    ghosts = loose[~needed & (far[loose] | (spans > _CLASH))]
    if len(ghosts) and (needed & far[loose]).any():
        # What joins a needed part to the body stays too, or that part would be cut off.
        anchors = KDTree(centres[loose[needed & far[loose]]])
        ghosts = ghosts[
            np.isinf(anchors.query(centres[ghosts], distance_upper_bound=_JOINING_M)[0])
        ]
    return _largest_part(hull, ghosts) if len(ghosts) else hull


def _hue_and_brightness(picture: Picture, shares: Floats) -> Floats:
    """(N, 3) at shares of the picture's size. Light changes brightness most, so it counts least."""
    x, y = (shares * picture.size).astype(int).T
    light = picture.luma[y, x] + 20.0
    u, v = (plane[y // 2, x // 2] - 128.0 for plane in (picture.u, picture.v))
    return np.column_stack([u / light, v / light, 0.11 * np.log(light)])


def _largest_part(hull: Hull, ghosts: Longs) -> Hull:
    grid = hull.grid.copy()
    grid.ravel()[hull.places[ghosts]] = 0
    parts = scipy.ndimage.label(grid, np.ones((3, 3, 3)))[0]
    sizes = np.bincount(parts.ravel()[hull.places], minlength=2)[1:]
    if sizes.max() < len(hull.places) / 3:  # Then it is the expectation that is wrong.
        return hull
    return Hull((parts == 1 + sizes.argmax()).view(np.uint8), hull.origin, hull.voxel_m)
