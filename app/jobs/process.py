"""A take's joints as files: what `process` does."""

import shutil
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from analysis.body.outfit import OUTFIT_FILE
from analysis.motion.joints import Joints
from analysis.tracking.revision import Reviser
from analysis.tracking.rig.findings import Finding, Flaw
from app.export.folder import staged_output
from app.export.motion_log import MotionLog
from app.export.report.review import Review
from app.export.tables import write_tables
from app.jobs.check import unexplained_words
from app.jobs.exporting import EXPORTED_FILES, Format, export_all, export_review
from app.jobs.report import Report
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.outfit_watcher import OutfitWatcher
from app.pipeline.pipeline import Method, PoseSettings
from app.pipeline.rig_words import alerts_of
from app.pipeline.running import track_take
from app.pipeline.take_check import TakeCheck
from capture.take import Take
from foundation.commands import command
from foundation.errors import InputError

Advance = Callable[[], None]


class _Pass:
    """The take, tracked once from end to end."""

    def __init__(
        self,
        feed: TakeFeed,
        key: KeySettings,
        pose: PoseSettings,
        live: bool,
        formats: Sequence[Format],
        learns_outfit: bool,
    ) -> None:
        self._settings = (feed, key, pose, live)
        self._dressed = learns_outfit and bool({Format.GLB, Format.MP4} & set(formats))
        self.take, self.report = feed.take, Report(feed, key, pose, live)
        self.motion, self.check = MotionLog(feed.take.schedule.times_s), TakeCheck(feed, key)
        self.outfits = OutfitWatcher(feed.take.rig().cameras)
        reviewed = any(kind.needs_review for kind in formats)
        self.review = Review(feed.take.rig().cameras) if reviewed else None

    def run(self, advance: Advance) -> "_Pass":
        reviser, live = Reviser(), self._settings[-1]
        with closing(track_take(*self._settings)) as results:
            for result in results:
                self.report.add(result)
                self.check.add(result)
                if self.review:
                    self.review.add(result)
                if self._dressed:
                    self.outfits.add(result)
                if isinstance(result.joints, Joints):
                    if result.fit is None:
                        self.motion.joints[result.frames.index] = result.joints
                    elif live:
                        self.motion.add(result.frames.index, result.fit, result.joints)
                    else:
                        self.motion.add_fits(reviser.add(result.frames.index, result.fit))
                advance()
        self.motion.add_fits(reviser.finish())
        return self


def process_take(
    take: Take,
    out: Path,
    key: KeySettings,
    pose: PoseSettings,
    live: bool,
    advance: Advance,
    formats: Sequence[Format] = (),
    keep_outfit: bool = False,
) -> list[str]:
    """Write the joints, angles, bone rotations, a report and any `formats`. Returns warnings.

    If the person shows that a camera has moved or is out of step, the take is tracked again with
    that corrected. `advance` is called once for each frame set of the first pass. With
    `keep_outfit`, no colours are learnt, and those that `out` already has are kept.
    """
    if pose.method is Method.MGDB and (boned := [kind for kind in formats if kind.needs_skeleton]):
        raise InputError(
            f"--method mgdb finds no bone rotations, which {boned[0]} needs. Use the tracked"
            " method, or export trc, c3d or csv."
        )
    take.rig()
    feed = TakeFeed(take)
    feed.prepare(key)
    outdated = ["rotations.csv", "skeleton.json", OUTFIT_FILE, *EXPORTED_FILES]
    with staged_output(out, outdated) as staging:
        done = _Pass(feed, key, pose, live, formats, not keep_outfit).run(advance)
        verdict = done.check.verdict() if pose.method is Method.TRACKED else None
        findings = list(verdict.findings) if verdict else []
        if upset := [finding for finding in findings if finding.flaw is Flaw.NOT_UPRIGHT]:
            raise InputError(_words(take, upset)[0])
        if verdict and any(finding.is_corrected for finding in findings):
            feed.take = verdict.corrected(take)
            again = _Pass(feed, key, pose, live, formats, not keep_outfit).run(lambda: None)
            if np.mean(again.check.misfits) < np.mean(done.check.misfits):
                done = again
            else:
                findings = [finding for finding in findings if not finding.is_corrected]
        feed.take, done.report.findings = done.take, findings
        write_tables(staging, done.motion, with_bones=pose.method is Method.TRACKED)
        if done.outfits.outfit:
            done.outfits.outfit.write(staging)
        elif keep_outfit and (out / OUTFIT_FILE).is_file():
            shutil.copyfile(out / OUTFIT_FILE, staging / OUTFIT_FILE)
        notes = export_all(staging, formats, feed, key)
        if verdict and not verdict.diagnosis.is_conclusive and done.check.is_lost:
            notes += [unexplained_words(take.folder)] * verdict.diagnosis.saw_a_person
        warnings = _words(take, findings, verdict.onset if verdict else 0)
        warnings += feed.warnings + take.rig().warnings + done.report.warnings + notes
        if done.review:
            export_review(staging, formats, done.take, done.review, warnings)
        done.report.write(staging / "report.json", warnings)
    return warnings + feed.notices(key)


def _words(take: Take, findings: Sequence[Finding], onset: int = 0) -> list[str]:
    words = list(map(str, alerts_of(findings, take.folder, [view.name for view in take.views])))
    if onset and any(finding.flaw is Flaw.MOVED for finding in findings):
        words.append(f"It moved at about frame {onset}. Calibrate it again before the next take.")
    elif any(finding.is_corrected for finding in findings):
        words.append(f"To keep the correction, run: {command('check', take.folder, '--keep')}")
    return words
