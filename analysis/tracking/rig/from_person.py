"""Calibrating a rig from a person of known height who moves on its stage."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.tracking.rig.body_bundle import BodyBundle, tracked_instants
from analysis.tracking.rig.footage import Footage
from calibration.camera import Camera, transformed
from calibration.from_person.levelling import floor_frame
from calibration.from_person.numbers import (
    CLOCK,
    FOCAL,
    LENS,
    NUMBERS,
    POSE,
    Setup,
    freeing,
    pixel_jacobian,
)
from calibration.rig import Rig
from foundation.arrays import Floats
from foundation.errors import InputError

LOWEST_M, TALLEST_M = 0.8, 2.5
GOOD_MM, WORST_MM = 25.0, 50.0
# The robust scale of each step of the adjustment.
SCALES_M = (0.05, 0.04, 0.03, 0.02, 0.02, 0.02, 0.02)
_INSTANTS, _FEWEST_INSTANTS, _FEWEST_POSES = 48, 6, 2.0
_WORST_MISFIT = 0.2
# Hair, shoes and posture leave this much doubt in the height of a fitted body.
_SCALE_SPREAD = 0.015
# The body model and the one-term lens miss in ways that more frames do not average out. On rendered
# takes the true errors are about this many times what the Hessian alone says.
_UNMODELLED = 3.5
# The uncertainty holds this far round the middle of the motion, from the ankles to the head.
_REACH_M, _HEIGHTS_M = 1.0, (0.1, 0.9, 1.7)
_ON_THE_FLOOR_M = 0.04
MOVE_MORE = "Walk round the whole stage for twenty seconds, turn, and wave both arms."


@dataclass(frozen=True, eq=False)
class PersonCalibration:
    """`offsets_s` (V) is to be added to each camera's times.

    `uncertainty_mm` is how far a point within a metre of the stage's middle is likely to be off.
    `focal_spreads` (V) are shares of the focal lengths, and `misfits` (V) is the share of each
    outline that the fitted body misses.
    """

    cameras: list[Camera]
    offsets_s: Floats
    uncertainty_mm: float
    focal_spreads: Floats
    misfits: Floats


def check_height(height_m: float) -> None:
    if not LOWEST_M <= height_m <= TALLEST_M:
        raise InputError(
            f"A height of {height_m:g} m is not plausible. Give it in metres, from {LOWEST_M} to "
            f"{TALLEST_M}, as in 1.72."
        )


def refine(
    rough: Setup,
    footage: Footage,
    height_m: float,
    keep_lenses: bool,
    advance: Callable[[], None] = lambda: None,
) -> PersonCalibration:
    """From the landmarks' rough rig to one that fits the silhouettes. Raises `InputError`."""
    too_little = f"The motion settles too little of the cameras' places. {MOVE_MORE}"
    try:
        rig = Rig.of(list(rough.cameras))
    except InputError as error:
        raise InputError(too_little) from error
    instants = tracked_instants(rig, footage, rough.offsets_s, _INSTANTS)
    if _travel_m(footage) < 0.1:
        raise InputError(too_little)
    if len(instants) < _FEWEST_INSTANTS:
        raise InputError(
            "No body fits what the cameras show. One person must be alone on the stage, in close "
            "clothes that stand out from the room."
        )
    if sum(instant.worth for instant in instants) < _FEWEST_POSES:
        raise InputError(too_little)
    free = freeing(len(rig.cameras), POSE, CLOCK, *[LENS] * (not keep_lenses))
    free[0, CLOCK] = False
    bundle = BodyBundle(rig, rough.offsets_s, footage, instants, height_m)
    setup = bundle.adjust(free, SCALES_M, advance)
    if (misfits := bundle.misfits).max() > _WORST_MISFIT:
        raise InputError(
            f"The fitted body does not match camera {rig.cameras[int(misfits.argmax())].name}. "
            "Check that it stood still, and that the person stands out from the room in it."
        )
    frame = floor_frame(setup.cameras, *stance_of_spheres(bundle.spheres))
    covariance = bundle.covariance(free)
    uncertainty_mm = 1000 * _spread_m(setup.cameras, covariance, frame)
    if not uncertainty_mm < WORST_MM:
        raise InputError(
            f"The motion leaves the calibration uncertain by {uncertainty_mm:.0f} mm, and the "
            f"limit is {WORST_MM:.0f} mm. {MOVE_MORE}"
        )
    focal_spreads = np.sqrt(covariance.diagonal().reshape(-1, NUMBERS)[:, FOCAL])
    cameras = list(setup.in_frame(frame).cameras)
    return PersonCalibration(cameras, setup.offsets_s, uncertainty_mm, focal_spreads, misfits)


def _travel_m(footage: Footage) -> float:
    """How widely the liveliest landmark ranges, in the view that shows that best."""
    return max(
        float((t.pixels[t.seen].std(axis=0) / np.median(t.metre_px[t.seen])).max())
        for t in footage.tracks
    )


def stance_of_spheres(spheres: Floats) -> tuple[Floats, Floats]:
    """What `floor_frame` takes, from fitted bodies (T, S, 4) in a world that is nearly level."""
    bottoms_m, masses = spheres[..., 2] - spheres[..., 3], spheres[..., 3:] ** 2
    bearing = np.exp((bottoms_m.min(axis=1, keepdims=True) - bottoms_m) / _ON_THE_FLOOR_M)[
        ..., None
    ]
    centres, feet = ((spheres[..., :3] * w).sum(axis=1) / w.sum(axis=1) for w in (masses, bearing))
    return spheres, centres - feet


def probe_points() -> Floats:
    """Where the uncertainty is stated (N, 3)."""
    spots = np.mgrid[-2:3, -2:3].reshape(2, -1).T * _REACH_M / 2
    spots = spots[np.hypot(*spots.T) <= _REACH_M]
    return np.array([(*spot, height_m) for spot in spots for height_m in _HEIGHTS_M])


def _spread_m(cameras: Sequence[Camera], covariance: Floats, frame: Floats) -> float:
    """The root mean square error of the probes, apart from a rigid motion of the whole world."""
    points = transformed(frame, probe_points())
    points = points[np.sum([camera.sees(points) for camera in cameras], axis=0) > 1]
    if len(points) < 4:
        return np.inf
    normal, pulls = np.zeros((len(points), 3, 3)), []
    for camera in cameras:
        _, by_point, by_camera = pixel_jacobian(camera, points)
        by_point = by_point * camera.sees(points)[:, None, None]
        normal += by_point.mT @ by_point
        pulls.append(by_point.mT @ by_camera)
    moves = np.linalg.solve(normal, np.concatenate(pulls, axis=2)).reshape(3 * len(points), -1)
    arms = points - points.mean(axis=0)
    rigid_moves = np.concatenate(
        [np.cross(np.eye(3), arms[:, None]).mT, np.tile(np.eye(3), (len(points), 1, 1))], axis=2
    ).reshape(-1, 6)
    moves -= rigid_moves @ np.linalg.lstsq(rigid_moves, moves)[0]
    variance = (
        _UNMODELLED**2 * ((moves @ covariance) * moves).sum() + _SCALE_SPREAD**2 * (arms**2).sum()
    )
    return float(np.sqrt(variance / len(points)))
