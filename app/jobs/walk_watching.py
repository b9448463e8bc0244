"""Going through a take once, to keep what its walk is measured from."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace

import cv2
import numpy as np

from analysis.gait.cameras import GaitCameras, Scale
from analysis.gait.frames import GaitFrame, Outline
from analysis.tracking.revision import Reviser
from analysis.tracking.tracker import Fit
from app.pipeline.examples import user_pose_settings
from app.pipeline.feed import TakeFeed
from app.pipeline.frames import FrameSet
from app.pipeline.gait_frames import gait_frame_of, with_fit
from app.pipeline.key_settings import KeySettings
from app.pipeline.running import key_each_camera, track_take
from capture.phone_tags import focal_length_px, slow_motion_factor
from capture.picture import Silhouette
from capture.steadying import CameraMotion, SteadiedSource
from capture.take import Take
from foundation.arrays import Singles
from foundation.errors import InputError

Advance = Callable[[], None]
# A camera that moves by more than this share of its picture cannot give the stride unless steadied.
_HARMLESS_REACH = 0.025
_EDGE = 0.006
_UNIT_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float32)


@dataclass(frozen=True, eq=False)
class Watched:
    """`take` has the views that were used, steadied if need be. Without a calibration it is one.

    `slow_motion` and `focal_px` are what the video itself says. `lens_px` is the longer side of
    the camera's own picture. `notices` are for the operator alone, and `unsteady` says that the
    camera moved and could not be steadied. `gait_frames` are the first person's, and `companions`
    has the others'.
    """

    take: Take
    gait_frames: list[GaitFrame]
    warnings: list[str]
    notices: list[str]
    slow_motion: float | None = None
    focal_px: float | None = None
    lens_px: int = 0
    unsteady: bool = False
    companions: Sequence[list[GaitFrame]] = ()

    @property
    def people(self) -> list["Watched"]:
        return [self, *(replace(self, gait_frames=own, companions=()) for own in self.companions)]

    @property
    def calibrated(self) -> bool:
        return self.take.views[0].camera is not None

    def gait_cameras(self, scale: Scale) -> GaitCameras:
        view = self.take.views[0]
        if self.calibrated:
            return GaitCameras([view.camera for view in self.take.views if view.camera])
        shrunk = view.source.scale if isinstance(view.source, SteadiedSource) else 1.0
        given = replace(scale, focal_px=scale.focal_px and shrunk * scale.focal_px)
        focal_px = self.focal_px and shrunk * self.focal_px
        return GaitCameras.uncalibrated(
            view.name, view.source.size, given, shrunk * self.lens_px, focal_px
        )


def watch_take(take: Take, key: KeySettings, advance: Advance, people: int = 1) -> Watched:
    """`advance` is called once for each frame set."""
    if people > 1 and (len(take.views) == 1 or take.views[0].camera is None):
        raise InputError("Telling several walkers apart needs two or more calibrated cameras.")
    if take.views[0].camera is not None:
        feed = TakeFeed(take)
        feed.prepare(key)
        alone = len(take.views) == 1
        first, *rest = (
            [_keyed(feed, key, advance)] if alone else _tracked(feed, key, advance, people)
        )
        factor = slow_motion_factor(take.views[0])
        return Watched(feed.take, first, feed.warnings, feed.notices(key), factor, companions=rest)
    calls = iter(range(2 * len(take.views) * len(take)))

    def advance_a_little() -> None:
        if next(calls, 1) % (2 * len(take.views)) == 0:
            advance()

    views = [_watch_alone(take, view, key, advance_a_little) for view in range(len(take.views))]
    return max(views, key=lambda watched: _sidewaysness(watched.gait_frames))


def _watch_alone(take: Take, number: int, key: KeySettings, advance: Advance) -> Watched:
    view, own = take.views[number], take.schedule.frames[:, [number]]
    filmed, source, steadied = view, view.source, None
    motion = None if view.has_masks else CameraMotion.of(source, advance)
    if motion and motion.can_be_undone:
        steadied = SteadiedSource(source, motion)
        view = replace(view, source=steadied, background=None)
    take = replace(take, views=(view,), schedule=replace(take.schedule, frames=own))
    feed = TakeFeed(take)
    feed.prepare(key)

    def steadied_frame(frames: FrameSet) -> GaitFrame:
        assert steadied is not None
        border = steadied.border(int(own[frames.index, 0]))
        return GaitFrame(frames.time_s, [_within(frames.views[0].silhouette, border)])

    gait_frames = _keyed(feed, key, advance, steadied_frame if steadied else _plain_frame)
    warnings, focal_px = feed.warnings, focal_length_px(filmed)
    if steadied:
        warnings = [*take.warnings, f"Camera {view.name} moves, so its pictures were steadied."]
        focal_px = focal_px or steadied.focal_px
    unsteady = motion is not None and not steadied and motion.reach > _HARMLESS_REACH
    tagged = slow_motion_factor(filmed), focal_px, max(source.size)
    return Watched(take, gait_frames, warnings, feed.notices(key), *tagged, unsteady)


def _within(silhouette: Silhouette | None, border: Singles) -> Outline | None:
    """On the canvas, only a frame's own picture counts, and its border cuts an outline."""
    if silhouette is None or not silhouette.pixels.size:
        return None
    inside, corner = np.zeros_like(silhouette.pixels), (silhouette.left, silhouette.top)
    cv2.fillConvexPoly(inside, (border - corner).round().astype(np.int32), 255)
    outline = Outline.of(Silhouette.cropped(silhouette.pixels & inside, silhouette.size, *corner))
    if outline is None:
        return None
    to_shares = cv2.getPerspectiveTransform(border, _UNIT_SQUARE)
    shares = cv2.perspectiveTransform(np.concatenate(outline.contours)[None] * 1.0, to_shares)[0]
    at_edge = (shares < _EDGE) | (shares > 1 - _EDGE)
    return replace(
        outline,
        cut_sideways=outline.cut_sideways or bool(at_edge[:, 0].any()),
        cut_upright=outline.cut_upright or bool(at_edge[:, 1].any()),
    )


def _plain_frame(frames: FrameSet) -> GaitFrame:
    return gait_frame_of(frames, None)


def _keyed(
    feed: TakeFeed,
    key: KeySettings,
    advance: Advance,
    keep: Callable[[FrameSet], GaitFrame] = _plain_frame,
) -> list[GaitFrame]:
    gait_frames = []
    with closing(key_each_camera(feed, key)) as frame_sets:
        for frames in frame_sets:
            gait_frames.append(keep(frames))
            advance()
    return gait_frames


def _tracked(
    feed: TakeFeed, key: KeySettings, advance: Advance, people: int
) -> list[list[GaitFrame]]:
    """For each person."""
    walkers = [(list[GaitFrame](), Reviser()) for _ in range(people)]

    def revise(gait_frames: list[GaitFrame], fits: dict[int, Fit]) -> None:
        for frame, fit in fits.items():
            gait_frames[frame] = with_fit(gait_frames[frame], fit)

    with closing(track_take(feed, key, user_pose_settings(people))) as frame_results:
        for frame_result in frame_results:
            for (gait_frames, reviser), own in zip(walkers, frame_result.people, strict=True):
                gait_frames.append(gait_frame_of(own.frames, own))
                if own.fit:
                    revise(gait_frames, reviser.add(own.frames.index, own.fit))
            advance()
    for gait_frames, reviser in walkers:
        revise(gait_frames, reviser.finish())
    return [gait_frames for gait_frames, _ in walkers]


def _sidewaysness(gait_frames: Sequence[GaitFrame]) -> float:
    """How widely the legs part and close in one view, on a treadmill as well as on the floor."""
    seen = [o for each in gait_frames if (o := each.outlines[0]) and o.whole and o.upright]
    widths = [np.ptp(np.concatenate(o.contours)[:, 0]) / o.height_px for o in seen]
    return float(np.ptp(np.percentile(widths, [10, 90]))) if len(widths) > 8 else 0.0
