"""Where a walker is on the floor, from any number of cameras, calibrated or not."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.gait.frames import GaitFrame, Outline
from analysis.gait.smoothing import local_lines, running_median
from calibration.camera import Camera, Size
from foundation.arrays import Floats
from kernels.projection import pixel_ray

# With no calibration the walker is taken to be this tall, until the scale is known.
NOMINAL_HEIGHT_M = 1.7
# The focal length of a usual phone or webcam, in lengths of the picture's longer side.
_USUAL_FOCAL = 0.82
# The lowest pixel is the near edge of a shoe, which is this far in front of the body's middle.
_SHOE_TO_MIDDLE_M = 0.075
# A range from the feet counts this much beside a bearing.
_RANGE_WEIGHT = 0.05
_STEADY_OVER_S = 0.5


@dataclass(frozen=True)
class Scale:
    """What the operator knows about an uncalibrated camera. Any of it may be missing."""

    height_m: float | None = None
    distance_m: float | None = None
    focal_px: float | None = None


@dataclass(frozen=True, eq=False)
class GaitCameras:
    """The cameras that watch a walk. `scale` is None if they are calibrated.

    `focal_spread` is the standard deviation of the focal length's logarithm.
    """

    cameras: Sequence[Camera]
    scale: Scale | None = None
    focal_spread: float = 0.0

    @classmethod
    def uncalibrated(
        cls, name: str, size: Size, scale: Scale, lens_px: float = 0, focal_px: float | None = None
    ) -> Self:
        """A level pinhole at the origin stands in for the camera.

        `lens_px` is the longer side of the camera's own picture, if `size` has a margin round that.
        `focal_px` is a rough one from the video itself, for when the operator gives none.
        """
        spread = 0.03 if scale.focal_px else 0.1 if focal_px else 0.27
        focal_px = scale.focal_px or focal_px or _USUAL_FOCAL * (lens_px or max(size))
        camera = Camera.looking_at(name, size, focal_px, np.zeros(3), np.eye(3)[1])
        return cls([camera], scale, spread)

    def places(self, gait_frames: Sequence[GaitFrame]) -> list[Floats | None]:
        """Like `place`. A range that is only judged by apparent height is steadied over time."""
        places = [self.place(gait_frame) for gait_frame in gait_frames]
        seen = {n: place for n, place in enumerate(places) if place is not None}
        if self.scale is not None and seen:
            times_s = np.array([gait_frames[n].time_s for n in seen])
            ranges = np.array([place[1] for place in seen.values()])
            heights = running_median(times_s, 1 / ranges, _STEADY_OVER_S / 4)
            steadied = local_lines(times_s, heights, _STEADY_OVER_S)[0].clip(heights.min() / 2)
            for place, height in zip(seen.values(), steadied, strict=True):
                place /= height * place[1]
        return places

    def place(self, gait_frame: GaitFrame) -> Floats | None:
        """The walker's (x, y), or None if they are not well enough in view."""
        seen = [
            (camera, outline)
            for camera, outline in zip(self.cameras, gait_frame.outlines, strict=True)
            if outline and not outline.cut_sideways
        ]
        if len(seen) < min(len(self.cameras), 2):
            return None
        normal, pulled = np.zeros((2, 2)), np.zeros(2)
        for camera, outline in seen:
            along = _ray(camera, outline.middle)[:2]
            along /= np.hypot(*along)
            across = np.outer((along[1], -along[0]), (along[1], -along[0]))
            normal += across
            pulled += across @ camera.position[:2]
            if (foot := self._underfoot(camera, outline, along)) is not None:
                ranged = _RANGE_WEIGHT**2 * np.outer(along, along)
                normal += ranged
                pulled += ranged @ foot
        return (
            np.linalg.solve(normal, pulled).astype(float) if np.linalg.det(normal) > 1e-6 else None
        )

    def _underfoot(self, camera: Camera, outline: Outline, along: Floats) -> Floats | None:
        eye = camera.position
        if self.scale is not None:
            tall_px = max(outline.bottom[1] - outline.top[1], 1.0)
            return along / along[1] * NOMINAL_HEIGHT_M * camera.matrix[1, 1] / tall_px
        down = _ray(camera, outline.bottom)
        if outline.cut_upright or down[2] > -0.02:
            return None
        # The lowest foot may be ahead or behind, so only its depth in the picture is taken.
        axis = camera.rotation[2, :2]
        depth = -eye[2] / down[2] * (down[:2] @ axis)
        return eye[:2] + along * (depth / (along @ axis) + _SHOE_TO_MIDDLE_M)


def _ray(camera: Camera, pixel: Floats) -> Floats:
    return np.array(pixel_ray(camera.record[0], float(pixel[0]), float(pixel[1])))
