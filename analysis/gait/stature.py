"""A walker's standing height, with their shoes and hair."""

from collections.abc import Sequence

import numpy as np

from analysis.gait.cameras import NOMINAL_HEIGHT_M, GaitCameras
from analysis.gait.passes import Pass
from analysis.tracking.sphere_body import body_of
from calibration.camera import Camera
from foundation.arrays import Floats

_FRAMES = 12
# More than this under the soles is a treadmill's deck, and more over the head is a hat.
_THICKEST_M = 0.015


def fitted_height(walk: Pass, cameras: Sequence[Camera]) -> float:
    """The tracked body is bare, so what the silhouettes show above and below it is added."""
    posed = [each for each in walk.gait_frames if each.pose and each.shape is not None]
    assert posed[-1].shape is not None
    body, soles_m, hair_m = body_of(posed[-1].shape), [], []
    for gait_frame in posed[:: len(posed) // _FRAMES + 1]:
        assert gait_frame.pose is not None
        vertices = body.posed_vertices(gait_frame.pose)
        soles_m.append(vertices[:, 2].min())
        crown = vertices[vertices[:, 2] > vertices[:, 2].max() - 0.08]
        for camera, outline in zip(cameras, gait_frame.outlines, strict=True):
            if outline and outline.whole and camera.sees(crown).all():
                _, rows, depths_m = camera.project(crown).T
                above_px = rows.min() - (outline.top[1] - 0.5)
                hair_m.append(above_px * depths_m.mean() / camera.matrix[1, 1])
    soles = np.clip(np.median(soles_m), 0, _THICKEST_M)
    return float(
        body.height_m + soles + np.clip(np.median(hair_m or [0]), -_THICKEST_M, _THICKEST_M)
    )


def pinhole_height(walk: Pass, view: int, camera: Camera, single_s: Floats) -> float | None:
    """The paper's equation 8: pixels at single support, times distance over focal length.

    The lens is taken to be perfect, and the walker to stand straight.
    """
    heights = [
        outline.height_px * camera.project(np.append(walk.places[n], 0)[None])[0, 2]
        for n in np.abs(walk.times_s - single_s[:, None]).argmin(axis=1)
        if (outline := walk.gait_frames[n].outlines[view])
    ]
    return float(np.median(heights) / camera.matrix[1, 1]) if heights else None


def head_on_height(walk: Pass, gait_cameras: GaitCameras) -> float:
    """From how high the head gets above the floor."""
    if gait_cameras.scale is not None:
        return NOMINAL_HEIGHT_M
    tops_m = []
    for gait_frame, place in zip(walk.gait_frames, walk.places, strict=True):
        for camera, outline in zip(gait_cameras.cameras, gait_frame.outlines, strict=True):
            if outline and outline.whole:
                (x, y, z), eye = camera.rays(outline.top[None])[0], camera.position
                tops_m.append(eye[2] + np.hypot(*(place - eye[:2])) * z / np.hypot(x, y))
    return float(np.percentile(tops_m or [np.nan], 85))
