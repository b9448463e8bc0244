"""Whether the floor is under the feet, and whether up is up."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from analysis.tracking.rig.findings import Finding, Flaw
from calibration.camera import Camera, inverse, rigid, transformed
from calibration.from_person.levelling import floor_frame
from foundation.arrays import Floats

# Soles sink no deeper than this by any error of the fit. Higher than the second, someone may
# well stand on a treadmill.
SUNK_M, FLOATING_M = 0.08, 0.22
TILTED, _LYING = np.radians(6), np.radians(30)
_UNDERGROUND_M = 0.2
# A file's up is nearly always one of its axes, and its floor is then usually at 0.
_AXIS_WITHIN, _ZERO_WITHIN_M = np.radians(8), 0.05


def sole_height_m(supports: Floats) -> float:
    """How high the lowest of the spheres (T, N, 4) is when the person is not in the air."""
    return float(np.quantile((supports[..., 2] - supports[..., 3]).min(axis=1), 0.3))


def _angle(up: Floats) -> float:
    return float(np.arccos(up[2].clip(-1, 1)))


def _roll(cameras: Sequence[Camera], up: Floats) -> float:
    return float(np.mean([np.abs(camera.rotation[:2] @ up).min() for camera in cameras]))


def check_world(
    cameras: Sequence[Camera], supports: Floats, plumbs: Floats
) -> tuple[list[Finding], Floats]:
    """The findings, and the transform (4, 4) to this world from one without them.

    The arguments are as `floor_frame` takes them. A person may lean or lie down, so the cameras'
    own attitude or a body under the floor must bear them out.
    """
    up, findings = floor_frame(cameras, supports, plumbs)[:3, 2], []
    tops = -np.mean([camera.rotation[1] for camera in cameras], axis=0)
    if _angle(up) > _LYING:
        if tops @ up > tops[2] or sole_height_m(supports) < -_UNDERGROUND_M:
            findings.append(Finding(Flaw.NOT_UPRIGHT, amount=_angle(up)))
            axis = np.eye(3)[np.abs(up).argmax()] * np.sign(up[np.abs(up).argmax()])
            up = axis if up @ axis > np.cos(_AXIS_WITHIN) else up
    elif _angle(up) > TILTED and _roll(cameras, up) < 0.6 * _roll(cameras, np.eye(3)[2]):
        findings.append(Finding(Flaw.TILTED, amount=_angle(up)))
    turn = Rotation.align_vectors([up], [[0, 0, 1.0]])[0].as_matrix() if findings else np.eye(3)
    height_m = sole_height_m(in_world(rigid(turn, np.zeros(3)), supports))
    if not findings and not -SUNK_M < height_m < FLOATING_M:
        findings.append(Finding(Flaw.SUNK if height_m < 0 else Flaw.FLOATING, amount=abs(height_m)))
    shift_m = height_m if findings and abs(height_m) > _ZERO_WITHIN_M else 0.0
    return findings, rigid(turn, shift_m * turn[:, 2])


def in_world(frame: Floats, spheres: Floats) -> Floats:
    """Spheres (..., 4) in the world from which `frame` leads to theirs."""
    return np.concatenate([transformed(inverse(frame), spheres[..., :3]), spheres[..., 3:]], -1)
