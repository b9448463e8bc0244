"""A recording's passes, when it may be in slow motion."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.gait.cameras import GaitCameras
from analysis.gait.features import FEATURES, Gait
from analysis.gait.frames import GaitFrame
from analysis.gait.measure import measure_passes
from analysis.gait.passes import NoWalk
from analysis.gait.plausibility import looks_slowed

PERHAPS_SLOWED = (
    "the steps are so slow that this may be slow motion: give the factor, or 1 for real time"
)
_TIMED = [name for name in FEATURES if name.endswith(("_s", "_per_min"))]
_USUAL_FACTORS = (1, 2, 4, 8, 16)
_NO_QUESTION_OF_SPEED = (NoWalk.NOBODY, NoWalk.TWO_PEOPLE, NoWalk.CUT_OFF, NoWalk.TOO_SMALL)


def measure_recording(
    gait_frames: Sequence[GaitFrame], gait_cameras: GaitCameras, factor: float | None
) -> list[Gait] | NoWalk:
    """`factor` is how many times too slowly it plays, or None if nobody has said.

    The factor is never guessed. If it is in doubt, lengths and ratios are given without times.
    Calibrated cameras seldom film in slow motion, so they are believed if steps show at all.
    """
    if factor:
        return measure_passes(_sped_up(gait_frames, factor), gait_cameras)
    as_played = measure_passes(gait_frames, gait_cameras)
    if not isinstance(as_played, NoWalk):
        if gait_cameras.scale is None:
            return as_played
        if not all(map(looks_slowed, as_played)):
            return [_untimed(gait) if looks_slowed(gait) else gait for gait in as_played]
    elif as_played in _NO_QUESTION_OF_SPEED:
        return as_played
    # The steps are found best at about their true pace.
    for tried in _USUAL_FACTORS[1:]:
        passes = measure_passes(_sped_up(gait_frames, tried), gait_cameras)
        if not isinstance(passes, NoWalk) and not any(map(looks_slowed, passes)):
            slowed = [gait for gait in passes if looks_slowed(_as_played(gait, tried))]
            if slowed:
                return [_untimed(gait, tried) for gait in slowed]
    return as_played if isinstance(as_played, NoWalk) else [_untimed(gait) for gait in as_played]


def _sped_up(gait_frames: Sequence[GaitFrame], factor: float) -> list[GaitFrame]:
    return [replace(gait_frame, time_s=gait_frame.time_s / factor) for gait_frame in gait_frames]


def _as_played(gait: Gait, factor: float) -> Gait:
    return replace(gait, values=gait.values | {"period_s": factor * gait.values["period_s"]})


def _untimed(gait: Gait, factor: float = 1) -> Gait:
    strides = [
        replace(stride, start_s=None, period_s=None, step_s=None, speed_m_s=None)
        for stride in gait.strides
    ]
    gait = gait.without({name: PERHAPS_SLOWED for name in _TIMED if name in gait.relative})
    return replace(gait, strides=strides, diagnostics=replace(gait.diagnostics, sped_up=factor))
