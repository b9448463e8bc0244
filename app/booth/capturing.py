"""One attempt at one visit: what is gathered while it runs, and written when it ends."""

from collections import Counter
from pathlib import Path

import numpy as np

from analysis.body.outfit import Outfit
from analysis.gait.cameras import Scale
from analysis.gait.passes import NoWalk
from analysis.motion.joints import Joints
from app.booth.party import Party
from app.booth.recording import start_recording
from app.booth.records import Activity, Plan, Visit
from app.booth.results import Results
from app.booth.verdict import Verdict, judge
from app.export.folder import staged_output
from app.export.gait_files import write_blend, write_gait
from app.export.motion_log import MotionLog
from app.export.people import copy_first_to_top, person_folders
from app.export.tables import write_tables
from app.jobs.blend_correction import corrected
from app.pipeline.feed import Feed
from app.playback.pass_watcher import PassWatcher, WalkResult
from app.playback.player import ProcessedFrame
from foundation.arrays import Floats

LONGEST_WALK_S = 20.0
# Someone who is seen for less than this share of another's frames only passed by.
_LEAST_SHARE = 0.1


class _Person:
    """`watcher` looks for their walk, if one is wanted."""

    def __init__(self, watcher: PassWatcher | None) -> None:
        self.motion, self.watcher = MotionLog(np.zeros(0)), watcher
        self.outfit: Outfit | None = None
        self.walk: WalkResult | NoWalk = NoWalk.NOBODY

    @property
    def has_walked(self) -> bool:
        return isinstance(self.walk, WalkResult)

    def write(self, folder: Path, times_s: Floats) -> None:
        if self.watcher and not self.has_walked:
            self.walk = self.watcher.finish() or self.walk
        self.motion.times_s = times_s
        write_tables(folder, self.motion, with_bones=True)
        if self.outfit:
            self.outfit.write(folder)
        if isinstance(self.walk, WalkResult):
            write_gait(folder / "gait.json", self.walk.gait, [])
            write_blend(folder / "blend.json", self.walk.blend)


class Capture:
    """Free movement comes first, then the walk, which ends when everyone has made a good pass.

    If anyone is seated there is no walk, and free movement takes its place.
    """

    def __init__(self, visit: Visit, plan: Plan, feed: Feed) -> None:
        self.visit, self._plan = visit, plan
        self.moving_s = 0.0 if plan.activity is Activity.WALK else plan.seconds
        self.recording = start_recording(feed, visit.folder, plan.keep_video)
        self._walks = plan.activity is not Activity.MOVE
        self._people = [
            _Person(PassWatcher(feed.views, Scale(), filming=False) if self._walks else None)
            for _ in range(plan.people)
        ]
        self._times_s: list[float] = []
        self._alerts = Counter[str]()

    def add(self, processed: ProcessedFrame, time_s: float, party: Party) -> bool:
        """`time_s` counts from the capture's start. Returns whether it wants more."""
        result = processed.frame_result
        self.recording.add(processed.frames, time_s)
        seen = list(zip(self._people, result.people if result else (), party.outfits, strict=False))
        for person, own, outfit in seen:
            if own.fit and isinstance(own.joints, Joints):
                person.motion.add(len(self._times_s), own.fit, own.joints)
                person.outfit = outfit or person.outfit
        self._times_s.append(time_s)
        if self._walks and time_s >= self.moving_s and party.is_seated:
            self._walks, self.moving_s = False, self.moving_s or time_s + self._plan.seconds
        if time_s < self.moving_s:
            self._alerts.update(result.all_alerts if result else [])
            return True
        if not self._walks:
            return False
        for person, own, _ in seen:
            if person.watcher and not person.has_walked:
                person.walk = person.watcher.add(own.frames, own) or person.walk
        waiting = not all(person.has_walked for person in self._present())
        return waiting and time_s < self.moving_s + LONGEST_WALK_S

    def conclude(self) -> tuple[Results, Verdict]:
        """Write the results. The take may still be on its way to the disk."""
        people = self._people = self._present()
        with staged_output(self.visit.results, []) as staging:
            for person, folder in zip(people, person_folders(staging, len(people)), strict=True):
                person.write(folder, np.array(self._times_s))
            copy_first_to_top(staging)
        results = Results.read(self.visit)
        results.write_thumbnail()
        no_walks = [p.walk.value for p in people if self._walks and isinstance(p.walk, NoWalk)]
        moving = slice(int(np.searchsorted(self._times_s, self.moving_s)))
        return results, judge(results, moving, self._alerts, no_walks[0] if no_walks else "")

    def with_corrected_characters(self, results: Results) -> Results:
        """Each takes about a second, so the review begins with the first estimates."""
        folders = person_folders(self.visit.results, len(self._people))
        for person, folder in zip(self._people, folders, strict=True):
            if isinstance(person.walk, WalkResult):
                write_blend(folder / "blend.json", corrected(person.walk.blend, person.walk.gait))
        if not any(person.has_walked for person in self._people):
            return results
        copy_first_to_top(self.visit.results)
        return Results.read(self.visit)

    def _present(self) -> list[_Person]:
        """Those who were seen for more than a moment. Never nobody."""
        least = _LEAST_SHARE * max(len(person.motion.joints) for person in self._people)
        return [each for each in self._people if len(each.motion.joints) > least] or self._people[
            :1
        ]
