"""Whole takes in, files out: what `process` and `segment` do."""

import glob
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path

from analysis.pose.joints import Joints
from analysis.tracking.revision import Reviser
from app.booth.exporting import Format, export_all
from app.booth.report import Report
from app.export.folder import staged_output
from app.export.motion import Motion
from app.export.tables import write_tables
from app.pipeline.feed import Feed, KeySettings
from app.pipeline.pipeline import Method, Pipeline, PoseSettings
from calibration.errors import InputError
from capture.images import write_png
from capture.take import Take

Advance = Callable[[], None]


def segment_take(take: Take, out: Path, key: KeySettings, advance: Advance) -> list[str]:
    """Write every camera's masks. Returns the warnings."""
    feed = Feed(take)
    feed.methods(key)
    earlier = [f"masks/{glob.escape(view.name)}_{'[0-9]' * 6}.png" for view in take.views]
    with staged_output(out, earlier) as staging, closing(feed.run(key)) as frame_sets:
        for frames in frame_sets:
            for view, keyed in zip(take.views, frames.views, strict=True):
                if keyed.silhouette is not None:
                    name = f"{view.name}_{frames.index:06d}.png"
                    write_png(staging / "masks" / name, keyed.silhouette.mask())
            advance()
    return feed.warnings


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
    pipeline, feed = Pipeline(take.rig(), pose), Feed(take)
    report = Report(take, pose, live, feed.methods(key))
    motion, reviser = Motion(take.schedule.times_s), Reviser()
    with (
        staged_output(
            out, ["rotations.csv", "skeleton.json", *(kind.file_name for kind in Format)]
        ) as staging,
        closing(feed.run(key)) as frame_sets,
    ):
        for frames in frame_sets:
            finding = pipeline.step(frames)
            report.add(frames, finding)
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
        warnings = feed.warnings + pipeline.rig.warnings + report.warnings + notes
        report.write(staging / "report.json", warnings)
    return warnings
