"""One attempt at one visitor: what is gathered while it runs, and written when it ends."""

from collections import Counter
from dataclasses import replace

import numpy as np

from analysis.body.outfit import Outfit
from analysis.gait.cameras import Scale
from analysis.gait.passes import NoWalk
from analysis.motion.joints import Joints
from app.booth.recording import start_recording
from app.booth.records import Activity, Plan, Visit
from app.booth.results import Results
from app.booth.verdict import Verdict, judge
from app.export.folder import staged_output
from app.export.gait_files import write_blend, write_gait
from app.export.motion_log import MotionLog
from app.export.tables import write_tables
from app.jobs.blend_correction import corrected
from app.pipeline.feed import Feed
from app.playback.pass_watcher import PassWatcher, WalkResult
from app.playback.player import ProcessedFrame

LONGEST_WALK_S = 20.0


class Capture:
    """Free movement comes first, then the walk, which ends with its first good pass."""

    def __init__(self, visit: Visit, plan: Plan, feed: Feed) -> None:
        self.visit = visit
        self.moving_s = 0.0 if plan.activity is Activity.WALK else plan.seconds
        self.recording = start_recording(feed, visit.folder, plan.keep_video)
        self._watcher = (
            None
            if plan.activity is Activity.MOVE
            else PassWatcher(feed.views, Scale(), filming=False)
        )
        self._times_s: list[float] = []
        self._outfit: Outfit | None = None
        self._motion, self._alerts = MotionLog(np.zeros(0)), Counter[str]()
        self._walk: WalkResult | NoWalk = NoWalk.NOBODY

    def add(self, processed: ProcessedFrame, time_s: float, outfit: Outfit | None) -> bool:
        """`time_s` counts from the capture's start. Returns whether it wants more."""
        frame_result = processed.frame_result
        self.recording.add(processed.frames, time_s)
        if frame_result and frame_result.fit and isinstance(frame_result.joints, Joints):
            self._motion.add(len(self._times_s), frame_result.fit, frame_result.joints)
            self._outfit = outfit or self._outfit
        self._times_s.append(time_s)
        if time_s < self.moving_s:
            self._alerts.update(frame_result.alerts if frame_result else [])
            return True
        if self._watcher is None:
            return False
        self._walk = self._watcher.add(processed.frames, frame_result) or self._walk
        return not isinstance(self._walk, WalkResult) and time_s < self.moving_s + LONGEST_WALK_S

    def conclude(self) -> tuple[Results, Verdict]:
        """Write the results. The take may still be on its way to the disk."""
        if self._watcher and not isinstance(self._walk, WalkResult):
            self._walk = self._watcher.finish() or self._walk
        self._motion.times_s = np.array(self._times_s)
        with staged_output(self.visit.results, []) as staging:
            write_tables(staging, self._motion, with_bones=True)
            if self._outfit:
                self._outfit.write(staging)
            if isinstance(self._walk, WalkResult):
                write_gait(staging / "gait.json", self._walk.gait, [])
                write_blend(staging / "blend.json", self._walk.blend)
        results = Results.read(self.visit)
        results.write_thumbnail()
        no_walk = self._walk.value if self._watcher and isinstance(self._walk, NoWalk) else ""
        moving = slice(int(np.searchsorted(self._times_s, self.moving_s)))
        return results, judge(results, moving, self._alerts, no_walk)

    def with_corrected_character(self, results: Results) -> Results:
        """It takes about a second, so the review begins with the first estimate."""
        if not isinstance(self._walk, WalkResult):
            return results
        blend = corrected(self._walk.blend, self._walk.gait)
        write_blend(self.visit.results / "blend.json", blend)
        return replace(results, blend=blend)
