"""How the ground moves under a walker: a treadmill's belt, or the floor under a moving camera."""

from dataclasses import replace

import numpy as np

from analysis.body.skeleton import JOINT, SIDES, unit
from analysis.gait.passes import SLOWEST_M_S, Pass
from analysis.gait.volume import COLUMNS, Volume, rows_between

_SOLES = rows_between(0.93, 1.0)
_SPEEDS_M_S = np.linspace(-3, 3, 121)
_LAG_S = 0.12
# A foot is flat on the ground while its ankle is within this of being under the pelvis.
_UNDERNEATH_M = 0.14


def ground_speed(side: Volume) -> float:
    """In the volume's direction: the speed at which the soles stay best on top of each other."""
    soles = side.frames[:, _SOLES].sum(axis=1).astype(float)
    later = np.searchsorted(side.times_s, side.times_s + _LAG_S)
    overlaps = np.zeros(len(_SPEEDS_M_S))
    for one, other in enumerate(later[later < len(later)]):
        span_s = side.times_s[other] - side.times_s[one]
        moves_m = _SPEEDS_M_S * span_s - (side.along_m[other] - side.along_m[one])
        matches = np.correlate(soles[other], soles[one], "full")
        overlaps += np.interp(moves_m / side.pixel_m[one], np.arange(1 - COLUMNS, COLUMNS), matches)
    return float(_SPEEDS_M_S[overlaps.argmax()])


def along_the_belt(walk: Pass) -> Pass | None:
    """A tracked walk on the spot, with the belt's direction and speed. None if no belt runs."""
    tracked = [gait_frame for gait_frame in walk.gait_frames if gait_frame.joints is not None]
    times_s = np.array([gait_frame.time_s for gait_frame in tracked])
    joints = np.array([gait_frame.joints for gait_frame in tracked])
    ankles = joints[:, [JOINT[f"{side}_ankle"] for side in SIDES]]
    velocities = np.gradient(ankles[..., :2], times_s, axis=0)
    from_pelvis = ankles[..., :2] - joints[:, JOINT["pelvis"], None, :2]
    lower = ankles[..., 2] < ankles[:, ::-1, 2]
    heading = -unit(np.median(velocities[lower], axis=0))
    flat = lower & (np.abs((from_pelvis - from_pelvis.mean(axis=(0, 1))) @ heading) < _UNDERNEATH_M)
    if flat.sum() < 6:
        return None
    belt = -np.median(velocities[flat], axis=0)
    speed_m_s = float(np.hypot(*belt))
    return (
        replace(walk, heading=unit(belt), belt_m_s=speed_m_s) if speed_m_s > SLOWEST_M_S else None
    )
