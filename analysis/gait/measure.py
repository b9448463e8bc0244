"""From frames of a walker to their gait.

See Okumura et al., sections 2.3 to 2.5 (docs/references.md).
"""

from collections.abc import Sequence

import numpy as np

from analysis.gait.cameras import GaitCameras, Scale
from analysis.gait.features import FEATURES, SKELETAL, Gait, GaitDiagnostics, length_power
from analysis.gait.frames import GaitFrame
from analysis.gait.passes import NoWalk, find_passes
from analysis.gait.plausibility import objections
from analysis.gait.quality import jitter, without_flaws
from analysis.gait.rhythm import Source
from analysis.gait.silhouette_features import SideView
from analysis.gait.stature import fitted_height, head_on_height, pinhole_height
from analysis.gait.stepping import Stepping, find_steps
from analysis.gait.uncertainty import Conditions, uncertainties
from analysis.gait.volume import front_volume

NO_SCALE = "no scale: give the person's height, or the camera's distance and focal length"
NO_FRONT = "no camera sees the walker from the front"
NO_SIDE = "no camera sees the walker from the side"
NO_SKELETON = "needs the tracked body, from two or more calibrated cameras"
NO_FACING = "one view along a treadmill does not show which side is the left"
UNCLEAR = "the silhouettes do not show it clearly"
_TRAVEL = ("stride_m", "speed_m_s")
_SIDED = ("left_step_s", "right_step_s", "step_asymmetry")
# With more of the outlines left out as flawed, they are why no walk is found.
_MOST_FLAWED = 0.12
# Standard deviations, as shares: of a height from the fitted body and from silhouettes, of a
# height or a distance that the operator gives, and of a calibration's scale.
_FITTED, _OUTLINED, _GIVEN, _CALIBRATED = 0.007, 0.014, 0.008, 0.003
# Of a belt's speed, and of a range that one camera takes from the floor.
_BELT, _RANGE = 0.02, 0.015


def measure_passes(
    gait_frames: Sequence[GaitFrame], gait_cameras: GaitCameras
) -> list[Gait] | NoWalk:
    """A gait for each straight pass, or why there is none."""
    sound, flawed_share = without_flaws(gait_frames)
    passes, why = find_passes(sound, gait_cameras.places(sound))
    results = [find_steps(walk, gait_cameras) for walk in passes]
    if gaits := [_gait(each, gait_cameras.scale) for each in results if isinstance(each, Stepping)]:
        return gaits
    if flawed_share > _MOST_FLAWED:
        return NoWalk.KEYING
    if why is NoWalk.TWO_PEOPLE:
        return why
    # The longest pass tells most, unless it is only short because of what `why` says.
    failures = [(len(w.places), r) for w, r in zip(passes, results, strict=True)]
    longest = max(failures, key=lambda each: each[0], default=(0, why))[1]
    assert isinstance(longest, NoWalk)
    vague = longest in (NoWalk.TOO_SHORT, NoWalk.STANDING)
    return why if vague and why in (NoWalk.TURNING, NoWalk.CURVED) else longest


def _gait(stepping: Stepping, scale: Scale | None) -> Gait:
    walk, side, steps, skeleton = stepping.walk, stepping.side, stepping.steps, stepping.skeleton
    cameras, view = stepping.gait_cameras.cameras, None
    if side is not None:
        front = front_volume(walk, stepping.gait_cameras) if len(cameras) > 1 else None
        left_m = float((cameras[side.view].position[:2] - walk.origin) @ walk.leftward)
        view = SideView.of(side, front, steps, left_m)
    found = steps.features() | (view.found if view else {})
    if skeleton:
        found |= skeleton.features(found["period_s"]) | {"height_m": fitted_height(walk, cameras)}
    if "height_m" not in found:
        found["height_m"] = head_on_height(walk, stepping.gait_cameras)

    stature, metres = found["height_m"], _metres(stepping, scale, found["height_m"])
    margins = uncertainties(
        found, steps, _conditions(stepping, scale), view.arm_scatter if view else 0
    )
    relative = {name: value / stature ** length_power(name) for name, value in found.items()}
    # With no scale the checks still hold, on a walker of the size that the cameras assume.
    objected = objections(relative, _scaled(found, metres or 1), _scaled(margins, metres or 1))
    values = _scaled(found, metres)
    missing = {name: _reason(name, found, stepping) for name in FEATURES if name not in values}
    diagnostics = GaitDiagnostics(
        stepping.times_s,
        steps.landings_s,
        bool(steps.left_first),
        stepping.track,
        walk.heading,
        stature,
        cameras[side.view if side else 0],
        view,
        None if "height_m" in objected else _by_silhouettes(stepping, view, scale, metres),
    )
    gait = Gait(
        values,
        missing,
        relative,
        1,
        {},
        skeleton.curves() if skeleton else {},
        diagnostics,
        steps.strides(None if "stride_m" in objected else metres),
        uncertainties=_scaled(margins, metres),
    )
    return gait.without(objected)


def _by_silhouettes(
    stepping: Stepping, view: SideView | None, scale: Scale | None, metres: float | None
) -> float | None:
    if not (view and stepping.side and metres) or (scale and scale.height_m):
        return None
    number = stepping.side.view
    camera = stepping.gait_cameras.cameras[number]
    height = pinhole_height(stepping.walk, number, camera, view.legs.single_s)
    return height and metres * height


def _conditions(stepping: Stepping, scale: Scale | None) -> Conditions:
    side, tracked = stepping.side, stepping.steps.source is Source.SKELETON
    size = _FITTED if tracked else _OUTLINED if side else 2 * _OUTLINED
    travel = float(np.hypot(_CALIBRATED, _BELT * stepping.walk.on_the_spot))
    if scale is not None and scale.height_m:
        size, travel = _GIVEN, float(np.linalg.norm([_GIVEN, _OUTLINED, stepping.length_deviation]))
    elif scale is not None:
        size, travel = np.hypot(2 * _GIVEN, [_OUTLINED, stepping.length_deviation]).tolist()
    elif len(stepping.gait_cameras.cameras) == 1:
        size, travel = np.hypot(_RANGE if side else 2 * _RANGE, [size, travel]).tolist()
    return Conditions(
        float(np.median(np.diff(stepping.times_s))),
        max(np.median([o.height_px for o in own]) for own in stepping.walk.outlines_by_view),
        jitter(side) if side else 0.0,
        float(np.median(np.abs(side.slants))) if side else 0.0,
        size,
        travel,
        stepping.lean_deviation,
    )


def _metres(stepping: Stepping, scale: Scale | None, stature: float) -> float | None:
    """The length of the cameras' unit, if it is known."""
    if scale is None:
        return 1.0
    if scale.height_m:
        return scale.height_m / stature
    if scale.distance_m and scale.focal_px and stepping.side:
        eye, walk = stepping.gait_cameras.cameras[0].position[:2], stepping.walk
        return scale.distance_m / abs(float((walk.origin - eye) @ walk.leftward))
    return None


def _scaled(found: dict[str, float], metres: float | None) -> dict[str, float]:
    return {
        name: float(value * (metres or 1) ** length_power(name))
        for name, value in found.items()
        if metres or not length_power(name)
    }


def _reason(name: str, found: dict[str, float], stepping: Stepping) -> str:
    if name in found:
        return NO_SCALE
    if name in _TRAVEL:
        return stepping.no_travel
    if name in _SIDED:
        return NO_FACING
    if name in SKELETAL:
        return UNCLEAR if stepping.skeleton else NO_SKELETON
    if stepping.side is None:
        return NO_SIDE
    return NO_FRONT if name == "width_m" else UNCLEAR
