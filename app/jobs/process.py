"""A take's joints as files: what `process` does."""

from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path

from analysis.motion.joints import Joints
from analysis.tracking.revision import Reviser
from app.export.folder import staged_output
from app.export.motion_log import MotionLog
from app.export.tables import write_tables
from app.jobs.exporting import Format, export_all
from app.jobs.report import Report
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import Method, PoseSettings
from app.pipeline.running import track_take
from capture.take import Take
from foundation.errors import InputError

Advance = Callable[[], None]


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
            " method, or export trc, c3d or csv."
        )
    rig, feed = take.rig(), TakeFeed(take)
    feed.prepare(key)
    report = Report(feed, key, pose, live)
    motion, reviser = MotionLog(take.schedule.times_s), Reviser()
    with (
        staged_output(
            out, ["rotations.csv", "skeleton.json", *(kind.file_name for kind in Format)]
        ) as staging,
        closing(track_take(feed, key, pose, live)) as frame_results,
    ):
        for frame_result in frame_results:
            frames = frame_result.frames
            report.add(frame_result)
            if isinstance(frame_result.joints, Joints):
                if frame_result.fit is None:
                    motion.joints[frames.index] = frame_result.joints
                elif live:
                    motion.add(frames.index, frame_result.fit, frame_result.joints)
                else:
                    motion.add_fits(reviser.add(frames.index, frame_result.fit))
            advance()
        motion.add_fits(reviser.finish())
        write_tables(staging, motion, with_bones=pose.method is Method.TRACKED)
        notes = export_all(staging, formats, feed, key)
        warnings = feed.warnings + rig.warnings + report.warnings + notes
        report.write(staging / "report.json", warnings)
    return warnings + feed.notices(key)
