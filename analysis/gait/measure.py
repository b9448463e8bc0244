"""From frames of a walker to their gait.

See Okumura et al., sections 2.3 to 2.5 (docs/references.md).
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from analysis.body.skeleton import SIDES
from analysis.gait import phases, trunk
from analysis.gait.cameras import GaitCameras
from analysis.gait.features import (
    ARM_AREAS,
    FEATURES,
    SKELETAL,
    Gait,
    GaitDiagnostics,
    length_power,
)
from analysis.gait.frames import GaitFrame
from analysis.gait.passes import NoWalk, Pass, find_passes
from analysis.gait.strides import Strides
from analysis.gait.volume import Volume, front_volume, side_volume
from analysis.tracking.sphere_body import body_of
from foundation.arrays import Floats

NO_SCALE = "no scale: give the person's height, or the camera's distance and focal length"
NO_FRONT = "no camera sees the walker from the front"
NO_SKELETON = "needs the tracked body, from two or more calibrated cameras"
UNCLEAR = "the silhouettes do not show it clearly"


def measure_passes(
    gait_frames: Sequence[GaitFrame], gait_cameras: GaitCameras
) -> list[Gait] | NoWalk:
    """A gait for each straight pass, or why there is none."""
    passes, why = find_passes(gait_frames, gait_cameras.places(gait_frames))
    results = [_measure(walk, gait_cameras) for walk in passes]
    if gaits := [result for result in results if isinstance(result, Gait)]:
        return gaits
    sideways = why is NoWalk.TOO_SHORT and NoWalk.NOT_SIDEWAYS in results
    return NoWalk.NOT_SIDEWAYS if sideways else why


def _measure(walk: Pass, gait_cameras: GaitCameras) -> Gait | NoWalk:
    side = side_volume(walk, gait_cameras)
    if side is None:
        return NoWalk.NOT_SIDEWAYS
    step_s = phases.step_duration(side.times_s, phases.second_moments(side, phases.LEGS))
    if step_s is None:
        return NoWalk.TOO_SHORT
    legs, arms = (phases.find_phases(side, rows, step_s) for rows in (phases.LEGS, phases.ARMS))
    strides = Strides.of(walk, step_s)
    landings_s = strides.landings_s if strides else phases.landings(side, step_s)
    if len(landings_s) < 3 or not len(legs.single_s):
        return NoWalk.TOO_SHORT
    camera_left_m = float(
        (gait_cameras.cameras[side.view].position[:2] - walk.origin) @ walk.leftward
    )
    if strides:
        left_first = strides.left_first
    else:
        left_first = phases.near_foot_leads_first(side, landings_s) == (camera_left_m > 0)

    found = _rhythm(walk, landings_s, left_first)
    closed_s = arms.single_s if len(arms.single_s) > 1 else legs.single_s
    closed, slope = trunk.frames_near(side, closed_s), 0.0
    if (back := trunk.back_line(side, closed)) is not None:
        slope, found["back_curvature"] = trunk.stoop(back)
        found["back_slope_deg"] = float(np.degrees(slope))
    shapes = [gait_frame.shape for gait_frame in walk.gait_frames if gait_frame.shape is not None]
    if strides and shapes:
        found["height_m"] = body_of(shapes[-1]).height_m
    else:
        single = trunk.frames_near(side, legs.single_s)
        found["height_m"] = trunk.standing_height(side, single, slope)
    front = front_volume(walk, gait_cameras) if len(gait_cameras.cameras) > 1 else None
    width_m, found["thickness_m"] = trunk.width_and_thickness(side, front, closed_s)
    found |= {} if width_m is None else {"width_m": width_m}
    sweeps = _sweeps(side, landings_s, step_s, -camera_left_m if left_first else camera_left_m)
    found |= _arm_areas(sweeps, left_first)
    found |= strides.features(found["period_s"]) if strides else {}

    clearest = sorted(sweeps.values(), key=lambda sweep: -sweep.trust)[:2]
    figure = side.frames[closed[side.trust[closed].argmax()]]
    swept = np.max([[0 * figure] * 2, *([each.front, each.back] for each in clearest)], axis=0)
    diagnostics = GaitDiagnostics(
        side.times_s,
        legs,
        arms,
        landings_s,
        left_first,
        figure,
        swept,
        back,
        _track(walk, side),
        found["height_m"],
    )
    relative = {name: v / found["height_m"] ** length_power(name) for name, v in found.items()}
    values = _in_metres(found, walk, gait_cameras)
    missing = {
        name: _reason(name, found, tracked=strides is not None)
        for name in FEATURES
        if name not in values
    }
    return Gait(values, missing, relative, 1, {}, strides.curves() if strides else {}, diagnostics)


def _track(walk: Pass, side: Volume) -> Floats:
    times_s = [gait_frame.time_s for gait_frame in walk.gait_frames]
    along_m = np.interp(side.times_s, times_s, (walk.places - walk.origin) @ walk.heading)
    return np.column_stack([walk.origin + np.outer(along_m, walk.heading), side.floors_m])


def _rhythm(walk: Pass, landings_s: Floats, left_first: bool) -> dict[str, float]:
    """Over whole strides, so that neither a limp nor the surge within a step tilts the means."""
    period_s = float(np.mean(landings_s[2:] - landings_s[:-2]))
    steps_s = np.diff(landings_s)
    left_s, right_s = steps_s[int(left_first) :: 2].mean(), steps_s[int(not left_first) :: 2].mean()
    along_m = np.interp(
        landings_s, [g.time_s for g in walk.gait_frames], walk.places @ walk.heading
    )
    stride_m = float(np.mean(along_m[2:] - along_m[:-2]))
    return {
        "period_s": period_s,
        "cadence_per_min": 120 / period_s,
        "speed_m_s": stride_m / period_s,
        "stride_m": stride_m,
        "left_step_s": float(left_s),
        "right_step_s": float(right_s),
        "step_asymmetry": _asymmetry(left_s, right_s),
    }


def _sweeps(
    side: Volume, landings_s: Floats, step_s: float, camera_m: float
) -> dict[int, trunk.Sweep]:
    """By the number of the landing in their middle. `camera_m` is signed for the first one."""
    middles_s = (landings_s[1:] + landings_s[:-1]) / 2
    spans = pairwise([landings_s[0] - step_s / 2, *middles_s, landings_s[-1] + step_s / 2])
    found = (
        trunk.sweep(side, start, stop, camera_m * (-1) ** n)
        for n, (start, stop) in enumerate(spans)
    )
    return {number: sweep for number, sweep in enumerate(found) if sweep}


def _arm_areas(sweeps: dict[int, trunk.Sweep], left_first: bool) -> dict[str, float]:
    """The arm in front is on the other side from the foot that lands."""
    found = {}
    for number, side in enumerate(SIDES):
        own = [s for n, s in sweeps.items() if (n + (not left_first)) % 2 == number]
        if own:
            front, back = np.average([s.areas_m2 for s in own], 0, [s.trust for s in own])
            found[f"{SIDES[1 - number]}_arm_front_m2"] = float(front)
            found[f"{side}_arm_back_m2"] = float(back)
    if len(found) == len(ARM_AREAS):
        for way in ("front", "back"):
            pair = (found[f"{side}_arm_{way}_m2"] for side in SIDES)
            found[f"arm_{way}_asymmetry"] = _asymmetry(*pair)
    return found


def _asymmetry(left: float, right: float) -> float:
    return float((left - right) / max(left + right, 1e-9))


def _in_metres(found: dict[str, float], walk: Pass, gait_cameras: GaitCameras) -> dict[str, float]:
    scale = gait_cameras.scale
    if scale is None:
        return found
    if scale.height_m:
        factor = scale.height_m / found["height_m"]
    elif scale.distance_m and scale.focal_px:
        factor = scale.distance_m / abs(float(walk.origin @ walk.leftward))
    else:
        return {name: value for name, value in found.items() if not length_power(name)}
    return {name: float(value * factor ** length_power(name)) for name, value in found.items()}


def _reason(name: str, found: dict[str, float], tracked: bool) -> str:
    if name in found:
        return NO_SCALE
    if name in SKELETAL and not tracked:
        return NO_SKELETON
    return NO_FRONT if name == "width_m" else UNCLEAR
