"""The numbers of a camera that a person can settle, and what is expected of them beforehand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from calibration.camera import Camera, Lens, Size, rigid
from foundation.arrays import Bools, Floats

# A turn about the camera's own centre and a shift, both in its own axes; the logarithm of its
# focal length; its first radial term; and seconds that are added to its clock.
TURN, SHIFT, POSE, LENS = slice(0, 3), slice(3, 6), slice(0, 6), slice(6, 8)
FOCAL, RADIAL, CLOCK, NUMBERS = 6, 7, 8, 9
# Webcams and phones: the focal length over the picture's longer side, and the first radial term.
_USUAL_FOCAL, _FOCAL_SPREAD = 0.8, 0.35
_USUAL_RADIAL, _RADIAL_SPREAD = -0.04, 0.08


def usual_lens(name: str, size: Size) -> Lens:
    focal_px, (cx, cy) = _USUAL_FOCAL * max(size), (np.array(size) - 1) / 2
    matrix = np.array([[focal_px, 0, cx], [0, focal_px, cy], [0, 0, 1]])
    return Lens(name, size, matrix, np.array([_USUAL_RADIAL, 0, 0, 0]))


def freeing(count: int, *kinds: slice | int, views: Sequence[int] | None = None) -> Bools:
    """(count, `NUMBERS`): true for these kinds of number, in the given views or in all."""
    free = np.zeros((count, NUMBERS), bool)
    for kind in kinds:
        free[slice(None) if views is None else list(views), kind] = True
    return free


def stepped(camera: Camera, step: Floats) -> Camera:
    if not step[:CLOCK].any():
        return camera
    matrix, distortions = camera.matrix.copy(), camera.distortions.copy()
    matrix[:2, :2] *= np.exp(step[FOCAL])
    distortions[0] += step[RADIAL]
    lens = replace(camera.lens, matrix=matrix, distortions=distortions)
    return lens.posed(rigid(step[TURN], step[SHIFT]) @ camera.pose)


@dataclass(frozen=True, eq=False)
class Setup:
    """Cameras, and the seconds `offsets_s` (V) to add to each one's times."""

    cameras: tuple[Camera, ...]
    offsets_s: Floats

    def stepped(self, steps: Floats) -> Self:
        """By `steps` (V, `NUMBERS`)."""
        cameras = tuple(map(stepped, self.cameras, steps))
        return replace(self, cameras=cameras, offsets_s=self.offsets_s + steps[:, CLOCK])

    def in_frame(self, frame: Floats) -> Self:
        return replace(self, cameras=tuple(camera.in_frame(frame) for camera in self.cameras))

    def lens_prior(self) -> tuple[Floats, Floats]:
        """The diagonal of the Hessian, and the gradient, each (V, `NUMBERS`)."""
        precisions, offsets = np.zeros((2, len(self.cameras), NUMBERS))
        precisions[:, LENS] = _FOCAL_SPREAD**-2, _RADIAL_SPREAD**-2
        offsets[:, LENS] = [
            (np.log(c.matrix[0, 0] / max(c.size) / _USUAL_FOCAL), c.distortions[0] - _USUAL_RADIAL)
            for c in self.cameras
        ]
        return precisions, precisions * offsets


def pixel_jacobian(camera: Camera, points: Floats) -> tuple[Floats, Floats, Floats]:
    """The pixels (N, 2) of points (N, 3), and their derivatives in the points (N, 2, 3) and in the
    camera's numbers (N, 2, `NUMBERS`). The clock's are left at 0.
    """
    nudge, pixels = 1e-6, camera.project(points)[:, :2]
    by_point = np.stack([camera.project(points + way)[:, :2] for way in nudge * np.eye(3)], -1)
    by_point = np.nan_to_num((by_point - pixels[..., None]) / nudge)
    local, by_local = points @ camera.rotation.T + camera.translation, by_point @ camera.rotation.T
    by_camera = np.zeros((len(points), 2, NUMBERS))
    by_camera[..., TURN], by_camera[..., SHIFT] = np.cross(local[:, None], by_local), by_local
    by_camera[..., FOCAL] = pixels - camera.matrix[:2, 2]
    slopes = local[:, :2] / local[:, 2:].clip(1e-3)
    by_camera[..., RADIAL] = np.diag(camera.matrix)[:2] * slopes * (slopes**2).sum(axis=1)[:, None]
    return pixels, by_point, np.nan_to_num(by_camera)
