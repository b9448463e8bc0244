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
from app.export.people import copy_first_to_top, for_everyone, person_folders, remove_empty_folders
from app.export.report.review import Review
from app.export.tables import TABLE_FILES, write_tables
from app.jobs.check import unexplained_words
from app.jobs.exporting import EXPORTED_FILES, Format, export_all, export_review, write_group_clip
from app.jobs.report import Report
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.outfit_watcher import OutfitWatcher
from app.pipeline.pipeline import FrameResult, Method, PoseSettings
from app.pipeline.rig_words import alerts_of
from app.pipeline.running import track_take
from app.pipeline.take_check import TakeCheck
from capture.take import Take
from foundation.commands import command
from foundation.errors import InputError

Advance = Callable[[], None]


class _Person:
    """What is gathered of one of the people."""

    def __init__(
        self, feed: TakeFeed, report: Report, formats: Sequence[Format], dressed: bool
    ) -> None:
        cameras = feed.take.rig().cameras
        self.report, self.motion = report, MotionLog(feed.take.schedule.times_s)
        self.review = Review(cameras) if any(kind.needs_review for kind in formats) else None
        self.outfits = OutfitWatcher(cameras)
        self._dressed = dressed and bool({Format.GLB, Format.MP4} & set(formats))
        self._reviser = Reviser()

    def add(self, result: FrameResult, live: bool) -> None:
        self.report.add(result)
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
                self.motion.add_fits(self._reviser.add(result.frames.index, result.fit))

    def finish(self) -> None:
        self.motion.add_fits(self._reviser.finish())

    def write(self, folder: Path, earlier: Path | None, with_bones: bool) -> None:
        """The outfit of the `earlier` results is kept."""
        write_tables(folder, self.motion, with_bones)
        if self.outfits.outfit:
            self.outfits.outfit.write(folder)
        elif earlier and (earlier / OUTFIT_FILE).is_file():
            shutil.copyfile(earlier / OUTFIT_FILE, folder / OUTFIT_FILE)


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
        self._settings, self.take, self.check = (
            (feed, key, pose, live),
            feed.take,
            TakeCheck(feed, key),
        )
        self.people = [
            _Person(feed, Report(feed, key, pose, live, number), formats, learns_outfit)
            for number in range(pose.people)
        ]

    def run(self, advance: Advance) -> "_Pass":
        with closing(track_take(*self._settings)) as results:
            for result in results:
                self.check.add(result)
                for person, own in zip(self.people, result.people, strict=True):
                    person.add(own, live=self._settings[-1])
                advance()
        for person in self.people:
            person.finish()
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
    `keep_outfit`, no colours are learnt, and those that `out` already has are kept. A group's
    files are laid out as `app.export.people` says.
    """
    if pose.method is Method.MGDB and (boned := [kind for kind in formats if kind.needs_skeleton]):
        raise InputError(
            f"--method mgdb finds no bone rotations, which {boned[0]} needs. Use the tracked"
            " method, or export trc, c3d or csv."
        )
    if pose.method is Method.MGDB and pose.people > 1:
        raise InputError("--method mgdb follows one person. Use the tracked method for a group.")
    take.rig()
    feed = TakeFeed(take)
    feed.prepare(key)
    outdated = for_everyone([*TABLE_FILES, "report.json", OUTFIT_FILE, *EXPORTED_FILES])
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
        feed.take, notes = done.take, []
        if verdict and not verdict.diagnosis.is_conclusive and done.check.is_lost:
            notes += [unexplained_words(take.folder)] * verdict.diagnosis.saw_a_person
        of_the_rig, said = _words(take, findings, verdict.onset if verdict else 0), list[str]()
        folders = person_folders(staging, pose.people)
        for number, (person, folder) in enumerate(zip(done.people, folders, strict=True)):
            earlier = out / folder.relative_to(staging) if number else out
            person.write(folder, earlier if keep_outfit else None, pose.method is Method.TRACKED)
            person.report.findings = findings
            exported = export_all(folder, formats, feed, key, pose.people)
            own = person.report.warnings + exported
            warnings = [*of_the_rig, *feed.warnings, *take.rig().warnings, *own, *notes]
            if person.review:
                export_review(folder, formats, done.take, person.review, warnings)
            person.report.write(folder / "report.json", warnings)
            said += [
                f"Person {number + 1}: {text}" if pose.people > 1 and text in own else text
                for text in warnings
            ]
        copy_first_to_top(staging)
        if pose.people > 1 and Format.MP4 in formats:
            write_group_clip(staging / Format.MP4.file_name, folders)
    remove_empty_folders(out)
    return list(dict.fromkeys(said)) + feed.notices(key)


def _words(take: Take, findings: Sequence[Finding], onset: int = 0) -> list[str]:
    words = list(map(str, alerts_of(findings, take.folder, [view.name for view in take.views])))
    if onset and any(finding.flaw is Flaw.MOVED for finding in findings):
        words.append(f"It moved at about frame {onset}. Calibrate it again before the next take.")
    elif any(finding.is_corrected for finding in findings):
        words.append(f"To keep the correction, run: {command('check', take.folder, '--keep')}")
    return words
