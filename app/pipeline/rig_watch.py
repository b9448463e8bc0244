"""Checking and correcting a rig while it plays, with the slow work on a thread of its own."""

import threading
from collections import deque
from collections.abc import Mapping
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from analysis.tracking.rig.diagnosis import diagnose
from analysis.tracking.rig.findings import Diagnosis, Finding, Flaw
from analysis.tracking.rig.footage import Footage
from analysis.tracking.rig.suspicion import SPELL_S, Doubt, Tracked, doubt_of
from app.folders import models_folder
from app.pipeline.feed import Feed, TakeFeed
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.key_settings import Assist, KeySettings
from app.pipeline.keying import Keying
from app.pipeline.pipeline import FrameResult, Method
from app.pipeline.rig_words import alerts_of, is_explained
from app.pipeline.take_check import is_crowded, tracked_of
from calibration.camera import Camera
from calibration.rig import Rig
from capture.keying.alignment import Shift
from capture.keying.follower import Follower
from capture.person_network.network import PersonNetwork
from capture.picture import Frame
from foundation.errors import explain

_SAMPLE_EVERY_S = 0.09
# A sound rig is tested this often. After an examination that changes nothing the next waits for
# the second time, and then twice as long each time, up to the third.
_CALM_S, _FIRST_WAIT_S, _LONGEST_WAIT_S = 10.0, 30.0, 600.0
_LONGEST_GAP_S = 0.5


class _Kept(NamedTuple):
    """A frame set that waits to be examined."""

    time_s: float
    view_times_s: list[float]
    frames: list[Frame | None]


@dataclass(frozen=True, eq=False)
class Correction:
    """What is being allowed for, which the operator may keep.

    `cameras` are all of them as calibrated, but for those that the person showed to have moved.
    `shifts` has those that have turned away from their backgrounds. `offsets_s` is to be added to
    the times of those that are out of step.
    """

    cameras: tuple[Camera, ...]
    moved: frozenset[str] = frozenset()
    shifts: Mapping[str, Shift] = field(default_factory=dict)
    offsets_s: Mapping[str, float] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        """Of the cameras that are corrected."""
        changed = {*self.moved, *self.shifts, *self.offsets_s}
        return [camera.name for camera in self.cameras if camera.name in changed]


class RigWatch:
    """Pass each new frame set through `lined_up` before the pipeline, and each result through
    `checked` after it. Other threads may read `correction`.
    """

    def __init__(self, feed: Feed, rig: Rig) -> None:
        self._feed, self._rig, self._names = feed, rig, [camera.name for camera in rig.cameras]
        self._take = feed.take.folder if isinstance(feed, TakeFeed) else None
        self._active = Correction(rig.cameras)
        self._corrected: dict[tuple[Flaw, tuple[str, ...]], Finding] = {}
        self._flaws: tuple[Finding, ...] = ()
        self._failure: list[str] = []
        self._pool = ThreadPoolExecutor(1, "hullbooth-check")
        self._closing = threading.Event()
        self._job: Future[Doubt] | Future[Diagnosis] | None = None
        self._spell: list[Tracked] = []
        self._samples: list[_Kept] | None = None
        self._recent: deque[FrameSet] = deque()
        self._last_s = self._played_s = self._due_s = 0.0
        self._wait_s, self._frame_s, self._is_grounded = _FIRST_WAIT_S, 1 / feed.fps, False

    @property
    def correction(self) -> Correction | None:
        """None while there is nothing to keep."""
        active = self._active
        if self._take is not None:
            # A take's own background shows such a turn again whenever it is played.
            return active if active.moved or active.offsets_s else None
        return active if active.names else None

    def close(self) -> None:
        self._closing.set()
        self._pool.shutdown(cancel_futures=True)

    def lined_up(self, frames: FrameSet) -> FrameSet:
        """With each view that runs ahead of the others taken from an earlier frame set."""
        if not self._active.offsets_s or frames.is_keyed:
            return frames
        offsets_s = np.array([self._active.offsets_s.get(name, 0.0) for name in self._names])
        delays_s, recent = offsets_s - offsets_s.min(), self._recent
        recent.append(frames)
        while not 0 <= frames.time_s - recent[0].time_s <= delays_s.max() + self._frame_s:
            recent.popleft()
        views = []
        for view, delay_s in enumerate(delays_s):
            gaps_s = [abs(frames.time_s - delay_s - each.time_s) for each in recent]
            nearest = recent[int(np.argmin(gaps_s))].views[view]
            views.append(nearest if min(gaps_s) < self._frame_s else KeyedFrame(None))
        return replace(frames, views=views)

    def checked(self, result: FrameResult, keying: Keying, method: Method) -> FrameResult:
        """The result with the rig's alerts. A correction goes into `keying` once it is known."""
        active, cameras = self._active, (keying.calibrated or self._rig).cameras
        if keying.shifts != active.shifts or cameras != active.cameras:
            moved = active.moved | {c.name for c in cameras if c not in active.cameras}
            self._active = replace(active, cameras=cameras, moved=moved, shifts=keying.shifts)
        if self._job is not None and self._job.done():
            job, self._job = self._job, None
            if isinstance(error := job.exception(), Exception):
                # Tracking is worth more than its check, so it goes on.
                self._failure, self._due_s = [explain(error)], self._played_s + _FIRST_WAIT_S
            elif isinstance(found := job.result(), Doubt):
                self._weigh(found)
            else:
                self._apply(found, keying)
        step_s, self._last_s = result.frames.time_s - self._last_s, result.frames.time_s
        if step_s and method is Method.TRACKED:
            self._collect(result, step_s, keying.settings)
        ours = alerts_of([*self._flaws, *self._corrected.values()], self._take, self._names)
        others = [alert for alert in result.alerts if not is_explained(alert, self._flaws)]
        return replace(result, alerts=[*ours, *others, *self._failure])

    def _collect(self, result: FrameResult, step_s: float, key: KeySettings) -> None:
        # A take that loops or is sought ends a spell early.
        is_broken = not 0 < step_s < _LONGEST_GAP_S
        self._played_s += 0 if is_broken else step_s
        if self._job is not None or result.rig is None:
            return
        if is_crowded(result):
            self._spell, self._samples = [], None
        elif (samples := self._samples) is not None:
            span_s = samples[-1].time_s - samples[0].time_s if samples else 0.0
            if span_s >= SPELL_S or (is_broken and span_s >= SPELL_S / 3):
                self._job, self._samples = self._pool.submit(self._examine, samples, key), None
            elif is_broken:
                samples.clear()
            elif not samples or self._last_s - samples[-1].time_s > _SAMPLE_EVERY_S:
                frames = [view.frame for view in result.frames.views]
                samples.append(_Kept(self._last_s, result.frames.view_times_s, frames))
        elif self._played_s >= self._due_s:
            span_s = self._spell[-1].time_s - self._spell[0].time_s if self._spell else 0.0
            if span_s >= SPELL_S or (is_broken and span_s >= SPELL_S / 3):
                self._job = self._pool.submit(doubt_of, result.rig, self._spell, self._frame_s)
            self._spell = [] if self._job or is_broken else [*self._spell, tracked_of(result)]

    def _weigh(self, doubt: Doubt) -> None:
        self._failure = []
        self._is_grounded |= doubt.is_grounded
        if doubt.is_grounded and doubt.of_cameras < 1:
            self._flaws, self._wait_s = (), _FIRST_WAIT_S
        if doubt.of_cameras >= 1 or (doubt.of_world and not self._is_grounded):
            self._samples = []
        else:
            self._due_s = self._played_s + _CALM_S

    def _examine(self, samples: list[_Kept], key: KeySettings) -> Diagnosis:
        feed, views = self._feed, []
        assisted = feed.network and key.assist is Assist.AUTO
        # One of its own, so that the pipeline never waits for it.
        network = PersonNetwork(models_folder()) if assisted else None
        for view, backdrop in enumerate(feed.backdrops):
            follower, own = Follower(backdrop.choose(key), network), []
            for _, times_s, frames in samples:
                if self._closing.is_set():
                    raise CancelledError
                own.append(follower.see(frames[view], times_s[view]))
                frames[view] = None
            views.append(own)
        return diagnose(self._active.cameras, Footage(views), self._frame_s)

    def _apply(self, diagnosis: Diagnosis, keying: Keying) -> None:
        if self._is_grounded:
            diagnosis = diagnosis.without(Flaw.FLOATING, Flaw.TILTED, Flaw.NOT_UPRIGHT)
        findings = diagnosis.as_tracked().findings
        if diagnosis.is_conclusive:
            self._flaws = tuple(finding for finding in findings if not finding.is_corrected)
        if not (corrected := [finding for finding in findings if finding.is_corrected]):
            self._due_s = self._played_s + self._wait_s
            self._wait_s = min(2 * self._wait_s, _LONGEST_WAIT_S)
            return
        active, offsets_s = self._active, dict(self._active.offsets_s)
        for finding in corrected:
            (name,) = finding.cameras
            if finding.flaw is Flaw.OUT_OF_STEP:
                offsets_s[name] = offsets_s.get(name, 0.0) + finding.amount
                finding = replace(finding, amount=offsets_s[name])
            else:
                active = replace(active, cameras=diagnosis.cameras, moved=active.moved | {name})
            self._corrected[finding.flaw, finding.cameras] = finding
        if diagnosis.has(Flaw.MOVED):
            keying.recalibrate(diagnosis.cameras)
        self._active = replace(active, offsets_s=offsets_s)
