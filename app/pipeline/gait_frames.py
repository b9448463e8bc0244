"""From the pipeline's frame sets to what gait measurement takes."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.body.skeleton import JOINT_BONES
from analysis.gait.cameras import GaitCameras, Scale
from analysis.gait.frames import GaitFrame, Outline
from analysis.tracking.alerts import CROWDED
from analysis.tracking.sphere_body import SHAPE, pose_of
from analysis.tracking.tracker import Fit
from app.pipeline.frames import FrameSet
from app.pipeline.pipeline import FrameResult
from capture.take import View


def gait_frame_of(frames: FrameSet, frame_result: FrameResult | None) -> GaitFrame:
    outlines = [Outline.of(view.silhouette) for view in frames.views]
    gait_frame = GaitFrame(
        frames.time_s, outlines, crowded=bool(frame_result and CROWDED in frame_result.alerts)
    )
    return (
        with_fit(gait_frame, frame_result.fit) if frame_result and frame_result.fit else gait_frame
    )


def with_fit(gait_frame: GaitFrame, fit: Fit) -> GaitFrame:
    return replace(
        gait_frame,
        joints=fit.outcome.joints[JOINT_BONES],
        shape=fit.outcome.state[SHAPE],
        pose=pose_of(fit.outcome.state),
    )


def gait_cameras_of(views: Sequence[View], scale: Scale) -> GaitCameras:
    """With no calibration, of the first view alone."""
    if cameras := [view.camera for view in views if view.camera]:
        return GaitCameras(cameras)
    return GaitCameras.uncalibrated(views[0].name, views[0].source.size, scale)
