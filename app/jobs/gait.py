"""A take's walk, measured and written: what `gait` does."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from analysis.gait.blending import Blend
from analysis.gait.cameras import Scale
from analysis.gait.features import Gait
from analysis.gait.frames import GaitFrame
from analysis.gait.measure import measure_passes
from analysis.gait.passes import NoWalk
from analysis.tracking.revision import Reviser
from analysis.tracking.tracker import Fit
from app.export.clip import CLIP_SIZE, write_clip
from app.export.folder import staged_output
from app.export.gait_files import write_blend, write_gait
from app.jobs.blend_correction import corrected
from app.pipeline.examples import user_pose_settings
from app.pipeline.feed import TakeFeed
from app.pipeline.gait_frames import gait_cameras_of, gait_frame_of, with_fit
from app.pipeline.key_settings import KeySettings
from app.pipeline.running import key_each_camera, track_take
from app.render.walk_show import PREVIEW_S, WalkPreview
from app.text.gait_words import outside_note
from capture.take import Take
from foundation.errors import InputError


class NoUsableWalkError(InputError):
    """The take is sound, but nobody walks across it."""


def gait_take(
    take: Take, out: Path, key: KeySettings, scale: Scale, clip: bool, advance: Callable[[], None]
) -> tuple[Gait, list[str]]:
    """Write the features, the weights and perhaps a clip. Returns the gait and the warnings."""
    feed, calibrated = TakeFeed(take), take.views[0].camera is not None
    feed.prepare(key)
    with staged_output(out, ["walk.mp4"]) as staging:
        gait_frames, views = _gait_frames(feed, key, advance), take.views
        if not calibrated:
            side = _most_sideways(gait_frames)
            gait_frames = [replace(g, outlines=[g.outlines[side]]) for g in gait_frames]
            views = (views[side],)
        passes = measure_passes(gait_frames, gait_cameras_of(views, scale))
        if isinstance(passes, NoWalk):
            raise NoUsableWalkError(f"{take.folder} holds no usable walk. {passes.value}")
        own = [each for each in passes if each.same_walker(passes[0])]
        gait = Gait.combined(own)
        blend, warnings = corrected(Blend.of(gait), gait), feed.warnings
        if len(own) < len(passes):
            warnings.append("People of different heights walk in this take. The first is measured.")
        if calibrated and scale != Scale():
            warnings.append(
                "The take is calibrated, so the height, distance and focal length are not used."
            )
        warnings += filter(None, [outside_note(blend)])
        write_gait(staging / "gait.json", gait, warnings)
        write_blend(staging / "blend.json", blend)
        if clip:
            write_clip(staging / "walk.mp4", WalkPreview(CLIP_SIZE, blend.walker()).draw, PREVIEW_S)
    return gait, warnings + feed.notices(key)


def _gait_frames(feed: TakeFeed, key: KeySettings, advance: Callable[[], None]) -> list[GaitFrame]:
    gait_frames, reviser = list[GaitFrame](), Reviser()
    if len(feed.take.views) == 1 or feed.take.views[0].camera is None:
        with closing(key_each_camera(feed, key)) as frame_sets:
            for frames in frame_sets:
                gait_frames.append(gait_frame_of(frames, None))
                advance()
        return gait_frames

    def revise(fits: dict[int, Fit]) -> None:
        for frame, fit in fits.items():
            gait_frames[frame] = with_fit(gait_frames[frame], fit)

    with closing(track_take(feed, key, user_pose_settings())) as frame_results:
        for frame_result in frame_results:
            gait_frames.append(gait_frame_of(frame_result.frames, frame_result))
            if frame_result.fit:
                revise(reviser.add(frame_result.frames.index, frame_result.fit))
            advance()
    revise(reviser.finish())
    return gait_frames


def _most_sideways(gait_frames: Sequence[GaitFrame]) -> int:
    """The view in which the walker crosses the most of their own heights."""
    travels = []
    for outlines in zip(*(gait_frame.outlines for gait_frame in gait_frames), strict=True):
        seen = np.array([(o.middle[0], o.bottom[1] - o.top[1]) for o in outlines if o])
        travels.append(np.ptp(seen[:, 0]) / max(np.median(seen[:, 1]), 1) if len(seen) else 0)
    return int(np.argmax(travels))
