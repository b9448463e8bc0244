"""What makes a region of the floor unfit to be a stage."""

from collections.abc import Sequence

import numpy as np

from calibration.camera import Camera
from calibration.rig import REACH_M, min_views_of, sees_nearby
from calibration.stage import BODY_HEIGHTS_M, StageArea

_SMALLEST_M2 = 0.25
_WIDEST_M = 2.5 * REACH_M
# Enough for one person to stand on.
_LEAST_SEEN_M2 = 0.1
_PROBES = 60
# A file's numbers are rounded, so a middle on the edge may lie just beyond it.
_ROUNDING_M = 0.01


def stage_problem(stage: StageArea, cameras: Sequence[Camera]) -> str:
    """Why these cameras cannot follow anyone on this stage, and the remedy; or nothing."""
    if (span_m := stage.size_m.max()) > _WIDEST_M:
        return (
            f"The stage is {span_m:.0f} m across, and the limit is {_WIDEST_M:.0f} m. If its "
            "corners are in centimetres or millimetres, convert them to metres."
        )
    if stage.area_m2 < _SMALLEST_M2:
        return (
            f"The stage covers {stage.area_m2:.2g} m², and a person needs {_SMALLEST_M2} m². "
            "Move its corners apart."
        )
    if _seen_m2(stage, cameras) < _LEAST_SEEN_M2:
        return "Too few cameras see the stage. Move it to where their views meet."
    if stage.outside_m(stage.middle[None])[0] > _ROUNDING_M:
        return "The stage's middle is outside its corners. Move it onto the stage."
    return ""


def _seen_m2(stage: StageArea, cameras: Sequence[Camera]) -> float:
    """How much of the stage has enough views of a person's trunk."""
    across = np.linspace(stage.outline.min(axis=0), stage.outline.max(axis=0), _PROBES)
    spots = np.stack(np.meshgrid(*across.T), -1).reshape(-1, 2)
    spots = spots[stage.outside_m(spots) <= 0]
    views = [
        sum(sees_nearby(camera, np.insert(spots, 2, height_m, axis=1)) * 1 for camera in cameras)
        for height_m in BODY_HEIGHTS_M
    ]
    seen = np.max(views, axis=0) >= min(min_views_of(len(cameras)), len(cameras))
    return stage.area_m2 * seen.sum() / max(len(spots), 1)
