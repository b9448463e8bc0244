"""Checking a take's rig while it is tracked, and correcting the take for another pass."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from analysis.tracking.rig.diagnosis import diagnose
from analysis.tracking.rig.findings import Diagnosis, Finding, Flaw
from analysis.tracking.rig.footage import Footage
from analysis.tracking.rig.suspicion import (
    SHORTEST_SPELL_S,
    SPELL_S,
    Doubt,
    Tracked,
    doubt_of,
    onset_of,
)
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.observing import frames_near, observe, spaced_times
from app.pipeline.pipeline import FrameResult
from calibration.rig import Rig
from capture.keying.follower import Sample
from capture.take import Take

_SAMPLES, _MOST_EXAMINED = 45, 2
# With this share of a picture changed, something is there to be seen.
_STIRRING_SHARE = 0.003


def is_crowded(result: FrameResult) -> bool:
    """The rig is examined on one person, and each camera might pick another of several."""
    return len(result.fits) > 1


def tracked_of(result: FrameResult) -> Tracked:
    """Of the first person who is there."""
    result = next((person for person in result.people if person.fit), result)
    views = result.frames.views
    samples = list(map(Sample, result.frames.view_times_s, (view.silhouette for view in views)))
    stirring = sum(
        view.changed_share > _STIRRING_SHARE
        or bool(view.silhouette and view.silhouette.pixels.size)
        for view in views
    )
    outcome = result.fit.outcome if result.fit else None
    return Tracked(result.frames.time_s, samples, outcome, stirring > 1)


def footage_before(
    feed: TakeFeed, key: KeySettings, end_s: float, advance: Callable[[], None] = lambda: None
) -> Footage:
    """Of one spell."""
    wanted_s = spaced_times(feed.take, max(end_s - SPELL_S, 0), end_s, _SAMPLES)
    return observe(feed, key, frames_near(feed.take, wanted_s), advance)


@dataclass(frozen=True, eq=False)
class Verdict:
    """The moved cameras are as `diagnosis` has them from frame set `onset` on."""

    diagnosis: Diagnosis
    onset: int = 0

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.diagnosis.findings

    def corrected(self, take: Take) -> Take:
        """The same open take, with the same frame sets, and with what tracking corrects."""
        offsets_s = {
            f.cameras[0]: f.amount
            for f in self.findings
            if f.flaw is Flaw.OUT_OF_STEP and f.is_corrected
        }
        take = take.realigned(offsets_s) if offsets_s else take
        if not self.diagnosis.has(Flaw.MOVED):
            return take
        if self.onset:
            return replace(take, later_cameras=(self.onset, self.diagnosis.cameras))
        pairs = zip(take.views, self.diagnosis.cameras, strict=True)
        return replace(take, views=tuple(replace(view, camera=camera) for view, camera in pairs))


class TakeCheck:
    """Give it every frame set's result in order, and then ask for the `verdict`."""

    def __init__(self, feed: TakeFeed, key: KeySettings) -> None:
        self._feed, self._key, self._frame_s = feed, key, 1 / feed.take.fps
        self._spell: list[Tracked] = []
        self._rig: Rig | None = None
        self.doubts: list[tuple[float, Doubt]] = []
        self.misfits: list[float] = []

    def add(self, result: FrameResult) -> None:
        tracked, self._rig = tracked_of(result), result.rig
        self.misfits.append(tracked.misfit)
        if is_crowded(result):
            self._end_spell()
            return
        self._spell.append(tracked)
        if self._spell[-1].time_s - self._spell[0].time_s >= SPELL_S:
            self._end_spell()

    @property
    def is_lost(self) -> bool:
        """Whether something was there for much of the take, and was not followed."""
        return 2 * sum(doubt.is_lost for _, doubt in self.doubts) > len(self.doubts)

    def verdict(self) -> Verdict | None:
        """None if nothing gave reason to examine the rig."""
        self._end_spell()
        # Someone who has stood on the floor may well step onto a box, or lean.
        grounded = any(doubt.is_grounded for _, doubt in self.doubts)
        raised = [
            (doubt.of_cameras, end_s)
            for end_s, doubt in self.doubts
            if doubt.of_cameras >= 1 or (doubt.of_world and not grounded)
        ]
        diagnosis = None
        for _, end_s in sorted(raised, reverse=True)[:_MOST_EXAMINED]:
            footage = footage_before(self._feed, self._key, end_s)
            diagnosis = diagnose(self._feed.take.cameras, footage, self._frame_s)
            if diagnosis.is_conclusive:
                break
        if diagnosis is None:
            return None
        if grounded:
            diagnosis = diagnosis.without(Flaw.FLOATING, Flaw.TILTED, Flaw.NOT_UPRIGHT)
        return Verdict(diagnosis.as_tracked(), onset_of(self.misfits) * diagnosis.has(Flaw.MOVED))

    def _end_spell(self) -> None:
        spell, self._spell = self._spell, []
        shortest_s = SPELL_S / 3 if self.doubts else SHORTEST_SPELL_S
        if spell and self._rig and spell[-1].time_s - spell[0].time_s >= shortest_s:
            self.doubts.append((spell[-1].time_s, doubt_of(self._rig, spell, self._frame_s)))
