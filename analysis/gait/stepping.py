"""A pass's landings, from the best that there is: a tracked body, a side view or a front view."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.body.skeleton import unit
from analysis.gait import phases
from analysis.gait.belt import along_the_belt, ground_speed
from analysis.gait.cameras import GaitCameras
from analysis.gait.frontal import frontal_steps
from analysis.gait.passes import SLOWEST_M_S, NoWalk, Pass
from analysis.gait.quality import is_a_person
from analysis.gait.rhythm import Source, Steps
from analysis.gait.self_calibration import recover
from analysis.gait.smoothing import local_lines
from analysis.gait.strides import Strides, is_tracked
from analysis.gait.volume import Volume, side_volume
from foundation.arrays import Floats

ON_THE_SPOT = "on a treadmill, or with a camera that follows, it needs two calibrated cameras"
HEAD_ON = "a walk towards or away from the camera needs a calibration for it"
SLIPPING = "the feet slide in the picture: the camera travels with the walker, or the floor moves"
# The ground may seem to move by this share of the walker's speed, since heels lift and roll.
_MOST_SLIP = 0.25
_SMALLEST_PX = 40
# Less time than this may hold too few steps to show a rhythm.
_LONG_ENOUGH_S = 2.2
# No stride is as long as this many heights, so the silhouettes are of a part of the walker.
_ABSURD_STRIDE = 1.5


@dataclass(frozen=True, eq=False)
class Stepping:
    """`walk` is in the world of `gait_cameras`, which may have been recovered from it.

    `no_travel` says why the steps have no places, if they have none. The deviations are as in
    `Recovered`.
    """

    walk: Pass
    gait_cameras: GaitCameras
    steps: Steps
    side: Volume | None = None
    skeleton: Strides | None = None
    no_travel: str = ""
    length_deviation: float = 0.0
    lean_deviation: float = 0.06

    @property
    def times_s(self) -> Floats:
        return self.side.times_s if self.side else self.walk.times_s

    @property
    def track(self) -> Floats:
        """The floor (N, 3) under the walker, at `times_s`."""
        walk, times_s = self.walk, self.times_s
        along_m = np.interp(times_s, walk.times_s, (walk.places - walk.origin) @ walk.heading)
        floors_m = self.side.floors_m if self.side else np.zeros(len(times_s))
        if self.side is None and self.gait_cameras.scale is not None:
            # The camera that stands in is at the origin, and knows nothing of the floor.
            soles = np.array([outline.bottom for outline in walk.outlines_by_view[0]])
            heights_m = self.gait_cameras.cameras[0].rays(soles)[:, 2] * walk.places[:, 1]
            floors_m = local_lines(times_s, heights_m, 0.6)[0]
        return np.column_stack([walk.origin + np.outer(along_m, walk.heading), floors_m])


def find_steps(walk: Pass, gait_cameras: GaitCameras) -> Stepping | NoWalk:
    """Or why this pass shows no steps."""
    seen = walk.outlines_by_view
    if all(np.median([o.height_px for o in own]) < _SMALLEST_PX for own in seen):
        return NoWalk.TOO_SMALL
    found: Stepping | NoWalk | None
    if is_tracked(walk):
        belted = along_the_belt(walk) if walk.on_the_spot else walk
        if belted is None:
            return NoWalk.STANDING
        if (found := _by_skeleton(belted, gait_cameras)) is not None:
            return found
    if walk.on_the_spot:
        found = _on_the_spot(walk, gait_cameras)
    else:
        found = _from_the_side(walk, gait_cameras) or _from_the_front(walk, gait_cameras)
    if found is not None:
        return found
    if all(np.mean([outline.cut_upright for outline in own]) > 0.5 for own in seen):
        return NoWalk.CUT_OFF
    if walk.on_the_spot:
        return NoWalk.STANDING
    return NoWalk.NO_STEPS if np.ptp(walk.times_s) > _LONG_ENOUGH_S else NoWalk.TOO_SHORT


def _by_skeleton(walk: Pass, gait_cameras: GaitCameras) -> Stepping | None:
    if (skeleton := Strides.of(walk)) is None:
        return None
    side = side_volume(walk, gait_cameras)
    side = side if side and is_a_person(side) else None
    return Stepping(walk, gait_cameras, skeleton.steps, side, skeleton, lean_deviation=0.0)


def _from_the_side(walk: Pass, gait_cameras: GaitCameras) -> Stepping | NoWalk | None:
    if (side := side_volume(walk, gait_cameras)) is None:
        return None
    if not is_a_person(side):
        return NoWalk.KEYING
    if (step_s := phases.step_duration(side)) is None:
        return None
    deviations = (0.0, 0.0)
    if gait_cameras.scale is not None:
        recovered = recover(walk, gait_cameras, step_s)
        walk, gait_cameras = recovered.walk, recovered.gait_cameras
        deviations = (recovered.length_deviation, recovered.lean_deviation)
        if (side := side_volume(walk, gait_cameras)) is None:
            return None
    steps = _side_steps(walk, gait_cameras, side, step_s)
    if steps is None or steps.strides_m is None:
        return None
    if steps.strides_m.mean() > _ABSURD_STRIDE * np.median(side.tops_m):
        return NoWalk.KEYING
    speed_m_s = steps.strides_m.mean() / steps.periods_s.mean()
    if abs(ground_speed(side)) > max(_MOST_SLIP * speed_m_s, SLOWEST_M_S):
        steps = replace(steps, prints_m=None)
    return Stepping(walk, gait_cameras, steps, side, None, SLIPPING, *deviations)


def _side_steps(walk: Pass, gait_cameras: GaitCameras, side: Volume, step_s: float) -> Steps | None:
    landings_s, prints_m = phases.landings(side, step_s)
    if len(landings_s) < 3:
        return None
    on_the_left = (gait_cameras.cameras[side.view].position[:2] - walk.origin) @ walk.leftward > 0
    left_first = bool(phases.near_foot_leads_first(side, landings_s) == on_the_left)
    return Steps(landings_s, left_first, Source.SIDE, prints_m)


def _from_the_front(walk: Pass, gait_cameras: GaitCameras) -> Stepping | None:
    if (steps := frontal_steps(walk)) is None:
        return None
    if gait_cameras.scale is None and not walk.on_the_spot:
        along_m = local_lines(walk.times_s, walk.places @ walk.heading, 0.4)[0]
        steps = replace(steps, prints_m=np.interp(steps.landings_s, walk.times_s, along_m))
    return Stepping(
        walk, gait_cameras, steps, no_travel=ON_THE_SPOT if walk.on_the_spot else HEAD_ON
    )


def _on_the_spot(walk: Pass, gait_cameras: GaitCameras) -> Stepping | None:
    """A view in which the standing foot slides is taken to be square on, with that as backwards."""
    for camera in gait_cameras.cameras:
        x, y = unit(walk.origin - camera.position[:2])
        across = replace(walk, heading=np.array([y, -x]))
        side = side_volume(across, gait_cameras)
        if side is None or not is_a_person(side) or not (step_s := phases.step_duration(side)):
            continue
        if abs(belt_m_s := ground_speed(side)) > SLOWEST_M_S:
            across = replace(across, heading=-np.sign(belt_m_s) * across.heading)
            side = side_volume(across, gait_cameras)
            if side and (steps := _side_steps(across, gait_cameras, side, step_s)):
                steps = replace(steps, prints_m=None)
                return Stepping(across, gait_cameras, steps, side, no_travel=ON_THE_SPOT)
    return _from_the_front(walk, gait_cameras)
