"""Filming a blended character on the virtual lane, to correct it until it measures right."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.body.drawing import mesh_silhouette
from analysis.gait.blending import Blend, aimed_at, blended_features, misses_of, out_of_reach
from analysis.gait.cameras import GaitCameras
from analysis.gait.features import Gait, length_power
from analysis.gait.measure import measure_passes
from analysis.gait.passes import NoWalk
from analysis.gait.standards import BLENDED, USUAL_PERIOD_S, Standards, Weights, standards
from analysis.gait.walker import Walker
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.gait_frames import gait_frame_of
from app.pipeline.pipeline import Pipeline, PoseSettings
from app.studio.lane import Lane, crossing, lane_cameras
from calibration.rig import Rig
from foundation.arrays import Floats

_MOST_FILMINGS, _CLOSE_SHARE = 3, 0.04


def corrected(blend: Blend, gait: Gait, check: Callable[[], None] = lambda: None) -> Blend:
    """Takes about a second. `check` may raise to cancel.

    Whether an arm shows beside the trunk is all or nothing, which no smooth estimate foresees.
    """
    models, wanted, weights = standards(), blended_features(gait), blend.weights
    tried = []
    for _ in range(_MOST_FILMINGS):
        check()
        seen = filmed(models, weights, tracked=False)
        if not np.isfinite(seen).all():
            break
        misses = misses_of(seen, wanted)
        tried.append((np.sum(misses**4), Blend(weights, blend.period_s, out_of_reach(misses))))
        if misses.max() < _CLOSE_SHARE:
            break
        weights = aimed_at(wanted - (seen - models.expected(weights)), weights)
    return min(tried, key=lambda each: each[0])[1] if tried else blend


def filmed(models: Standards, weights: Weights, tracked: bool) -> Floats:
    """`BLENDED`, as measured on the lane. Untracked, the height is taken as known."""
    gait = measure_on_lane(models.walker(weights, USUAL_PERIOD_S), tracked)
    if not isinstance(gait, Gait):
        return np.full(len(BLENDED), np.nan)
    if not tracked:
        height_m = models.blended(weights)[0]
        values = gait.values | {"height_m": height_m}
        relative = {name: value / height_m ** length_power(name) for name, value in values.items()}
        gait = replace(gait, values=values, relative=relative)
    return blended_features(gait)


def measure_on_lane(walker: Walker, tracked: bool = False) -> Gait | NoWalk:
    """Film the character's exact silhouettes, and measure them as a visitor's are."""
    fps = Lane.fps
    cameras, length_m, gait_frames = lane_cameras(), max(3.8, 2.2 * walker.stride_m), []
    pipeline = Pipeline(Rig.of(list(cameras)), PoseSettings()) if tracked else None
    for index in range(round(fps * length_m / walker.speed_m_s)):
        pose = crossing(walker, index / fps, length_m=length_m)
        mesh = walker.body.posed_vertices(pose, coarse=True), walker.body.model.coarse_faces
        seen = [mesh_silhouette(camera, *mesh) for camera in cameras]
        frames = FrameSet(index, index / fps, [KeyedFrame(each, each) for each in seen])
        gait_frames.append(gait_frame_of(frames, pipeline.step(frames) if pipeline else None))
    passes = measure_passes(gait_frames, GaitCameras(cameras))
    return passes if isinstance(passes, NoWalk) else Gait.combined(passes)
