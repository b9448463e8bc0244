"""From the pipeline's frame sets to what gait measurement takes."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.body.skeleton import JOINT_BONES
from analysis.gait.glimpse import Glimpse, Outline
from analysis.gait.vantage import Scale, Vantage
from analysis.tracking.alerts import CROWDED
from analysis.tracking.sphere_body import SHAPE
from analysis.tracking.tracker import Fit
from app.pipeline.frames import FrameSet
from app.pipeline.pipeline import Finding
from capture.take import View


def glimpse_of(frames: FrameSet, finding: Finding | None) -> Glimpse:
    outlines = [Outline.of(view.silhouette) for view in frames.views]
    glimpse = Glimpse(frames.time_s, outlines, crowded=bool(finding and CROWDED in finding.alerts))
    return with_fit(glimpse, finding.fit) if finding and finding.fit else glimpse


def with_fit(glimpse: Glimpse, fit: Fit) -> Glimpse:
    return replace(glimpse, joints=fit.outcome.joints[JOINT_BONES], shape=fit.outcome.state[SHAPE])


def vantage_of(views: Sequence[View], scale: Scale) -> Vantage:
    """With no calibration, of the first view alone."""
    if cameras := [view.camera for view in views if view.camera]:
        return Vantage(cameras)
    return Vantage.uncalibrated(views[0].name, views[0].source.size, scale)
