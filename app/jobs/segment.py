"""A take's masks as files: what `segment` does."""

import glob
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from analysis.motion.joints import Joints
from app.export.folder import staged_output
from app.jobs.process import Advance
from app.pipeline.feed import TakeFeed
from app.pipeline.frames import FrameSet
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import FrameResult, PoseSettings
from app.pipeline.running import key_each_camera, track_take
from capture.images import write_png
from capture.take import Take, open_take
from foundation.errors import InputError

# The calibration is believed if it gives a pose of this mean confidence.
_SURE = 0.35


def open_for_masks(folder: Path, cameras: Sequence[str]) -> tuple[Take, list[str]]:
    """Masks need no calibration, so one that cannot be used only gives a warning."""
    try:
        with ExitStack() as cleanup:
            take = cleanup.enter_context(open_take(folder, cameras))
            if len(take.views) > 1 and take.views[0].camera is not None:
                take.rig()
            cleanup.pop_all()
        return take, []
    except InputError as error:
        note = f"{error} Until then each camera is keyed alone."
        return open_take(folder, cameras, calibrated=False), [note]


def segment_take(take: Take, out: Path, key: KeySettings, advance: Advance) -> list[str]:
    """Write every camera's masks: with a calibration, of whoever is on the stage.

    Returns the warnings.
    """
    feed, notes, found = TakeFeed(take), [], False
    feed.prepare(key)
    earlier = [f"masks/{glob.escape(view.name)}_{'[0-9]' * 6}.png" for view in take.views]
    on_stage = sum(not view.has_masks and view.camera is not None for view in take.views) > 1
    with staged_output(out, earlier) as staging:
        if on_stage:
            with closing(track_take(feed, key, PoseSettings(), everyone=True)) as frame_results:
                for frame_result in frame_results:
                    _write_masks(take, frame_result.frames, staging / "masks")
                    found = found or _is_sure(frame_result)
                    advance()
        if on_stage and not found:
            notes.append(
                f"By its calibration nobody is on the stage of {take.folder}, so each camera is "
                "keyed alone. If these masks show someone there, check the calibration."
            )
        if not found:
            with closing(key_each_camera(feed, key)) as frame_sets:
                for frames in frame_sets:
                    _write_masks(take, frames, staging / "masks")
                    if not on_stage:
                        advance()
    return feed.warnings + notes + feed.notices(key)


def mask_name(camera: str, frame: int) -> str:
    return f"{camera}_{frame:06d}.png"


def _is_sure(frame_result: FrameResult) -> bool:
    joints = frame_result.joints
    return isinstance(joints, Joints) and bool(joints.confidence.mean() > _SURE)


def _write_masks(take: Take, frames: FrameSet, folder: Path) -> None:
    for view, keyed in zip(take.views, frames.views, strict=True):
        if (mask := keyed.whole_mask()) is not None:
            write_png(folder / mask_name(view.name, frames.index), mask)
