"""Whole takes in, files out: what `process` and `segment` do."""

import glob
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from analysis.pose.joints import Joints
from analysis.tracking.revision import Reviser
from app.booth.exporting import Format, export_all
from app.booth.report import Report
from app.export.folder import staged_output
from app.export.motion import Motion
from app.export.tables import write_tables
from app.pipeline.feed import Feed
from app.pipeline.frames import FrameSet
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import Finding, Method, PoseSettings
from app.pipeline.running import key_each_camera, track_take
from calibration.errors import InputError
from capture.images import write_png
from capture.take import Take, open_take

_SURE = 0.35
Advance = Callable[[], None]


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
    feed, notes, found = Feed(take), [], False
    feed.prepare(key)
    earlier = [f"masks/{glob.escape(view.name)}_{'[0-9]' * 6}.png" for view in take.views]
    on_stage = sum(not view.has_masks and view.camera is not None for view in take.views) > 1
    with staged_output(out, earlier) as staging:
        if on_stage:
            with closing(track_take(feed, key, PoseSettings(), everyone=True)) as findings:
                for finding in findings:
                    _write_masks(take, finding.frames, staging / "masks")
                    found = found or _is_sure(finding)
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


def _is_sure(finding: Finding) -> bool:
    joints = finding.joints
    return isinstance(joints, Joints) and bool(joints.confidence.mean() > _SURE)


def _write_masks(take: Take, frames: FrameSet, folder: Path) -> None:
    for view, keyed in zip(take.views, frames.views, strict=True):
        if (mask := keyed.whole_mask()) is not None:
            write_png(folder / f"{view.name}_{frames.index:06d}.png", mask)


def process_take(
    take: Take,
    out: Path,
    key: KeySettings,
    pose: PoseSettings,
    live: bool,
    advance: Advance,
    formats: Sequence[Format] = (),
) -> list[str]:
    """Write the joints, angles, bone rotations, a report and any `formats`. Returns warnings."""
    if pose.method is Method.MGDB and (boned := [kind for kind in formats if kind.needs_skeleton]):
        raise InputError(
            f"--method mgdb finds no bone rotations, which {boned[0]} needs. Use the tracked"
            " method, or export trc or c3d."
        )
    rig, feed = take.rig(), Feed(take)
    feed.prepare(key)
    report = Report(feed, key, pose, live)
    motion, reviser = Motion(take.schedule.times_s), Reviser()
    with (
        staged_output(
            out, ["rotations.csv", "skeleton.json", *(kind.file_name for kind in Format)]
        ) as staging,
        closing(track_take(feed, key, pose, live)) as findings,
    ):
        for finding in findings:
            frames = finding.frames
            report.add(finding)
            if isinstance(finding.joints, Joints):
                if finding.fit is None:
                    motion.joints[frames.index] = finding.joints
                elif live:
                    motion.add(frames.index, finding.fit, finding.joints)
                else:
                    motion.add_fits(reviser.add(frames.index, finding.fit))
            advance()
        motion.add_fits(reviser.finish())
        write_tables(staging, motion, with_bones=pose.method is Method.TRACKED)
        notes = export_all(staging, formats, feed, key)
        warnings = feed.warnings + rig.warnings + report.warnings + notes
        report.write(staging / "report.json", warnings)
    return warnings + feed.notices(key)
