"""A visitor's way through the booth: consent, countdown, capture, review, and the next one."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial

from app.booth.capturing import LONGEST_WALK_S, Capture
from app.booth.notice import Notice, notice
from app.booth.party import Party
from app.booth.records import Event, Grade, Terms
from app.booth.results import Results
from app.booth.store import Store
from app.booth.take_home.links import new_token
from app.booth.verdict import Verdict
from app.pipeline.feed import Feed
from app.playback.player import ProcessedFrame

# Hands-free: how long someone stands before it starts, looks at their result, and must be gone.
_STEPPED_IN_S, _REVIEW_S, _GONE_S = 1.5, 8.0, 1.0
_LONGEST_FRAME_S = 0.5


class Step(Enum):
    WAITING = auto()
    COUNTDOWN = auto()
    MOVING = auto()
    WALKING = auto()
    JUDGING = auto()
    REVIEW = auto()
    LEAVING = auto()


@dataclass(frozen=True, eq=False)
class Status:
    """`left_s` is what remains of this step, of `whole_s`. A review has results and a verdict."""

    step: Step
    number: int
    left_s: float = 0.0
    whole_s: float = 0.0
    results: Results | None = None
    verdict: Verdict | None = None


class Flow:
    """`watch` is called on the pipeline's thread, and the rest on any. Its clock is the cameras'.

    Slow work goes to one thread, which does it in order, so that the next visitor need not wait.
    The callbacks come from any thread. `link_hours` is how long a QR code works, or 0 for none.
    """

    def __init__(
        self,
        store: Store,
        event: Event,
        feed: Feed,
        on_kept: Callable[[list[str]], None],
        on_failure: Callable[[Exception], None],
    ) -> None:
        self.event, self.name, self.ready = event, "", True
        self.link_hours, self._terms = 0, Terms()
        cameras = [view.camera for view in feed.views if view.camera]
        self.party = Party(cameras, event.plan.learns_colours)
        self._store, self._feed, self._on_kept, self._on_failure = store, feed, on_kept, on_failure
        self._turn = threading.RLock()
        self._writer = ThreadPoolExecutor(1, thread_name_prefix="hullbooth-writer")
        self._capture: Capture | None = None
        self._consent, self._closed = "", False
        self._last_s = math.inf
        self._step_s = self._present_s = self._absent_s = 0.0
        self.status = Status(Step.WAITING, store.next_number(event))

    @property
    def notice(self) -> Notice:
        return notice(self.event.plan, self.link_hours)

    def rename(self, name: str) -> None:
        """A review that ends by itself starts again, so that it does not cut a name in two."""
        with self._turn:
            self.name = name
            if self.status.step is Step.REVIEW:
                self._step_s = 0.0

    def advance(self) -> None:
        """The one key: the visitor agrees, or the result is kept."""
        with self._turn:
            if self.status.step in (Step.WAITING, Step.LEAVING) and self.ready:
                self._agree("confirmed by the operator")
            elif self.status.step is Step.REVIEW:
                self._keep()

    def retake(self) -> None:
        with self._turn:
            if self.status.step is Step.REVIEW:
                self._discard()
                self._go(Step.COUNTDOWN, self.event.plan.countdown_s)

    def cancel(self) -> None:
        """Keep nothing of this visitor."""
        with self._turn:
            if self.status.step not in (Step.WAITING, Step.LEAVING):
                self._discard()
                self._next(self.status.number)

    def close(self) -> None:
        """A capture that is neither kept nor discarded stays, and is offered at the next start."""
        with self._turn:
            self._closed = True
            if self._capture is not None:
                self._later(self._capture.recording.finish)
                self._later(partial(self._store.rename, self._capture.visit, self.name))
        self._writer.shutdown()

    def watch(self, processed: ProcessedFrame) -> None:
        with self._turn:
            # A body from the Body tab is for the operator's eyes, and never enters a visit.
            if self._closed or processed.shape_is_given:
                return
            try:
                self._watch(processed)
            except Exception as error:  # A full disk must end the visit, and not the cameras.
                self.cancel()
                self._on_failure(error)

    def _watch(self, processed: ProcessedFrame) -> None:
        time_s, step, plan = processed.frames.time_s, self.status.step, self.event.plan
        if time_s == self._last_s:
            return
        # A take that loops goes back in time.
        elapsed_s = time_s - self._last_s if time_s > self._last_s else 1 / self._feed.fps
        self._last_s = time_s
        self.party.add(processed.frame_result, elapsed_s)
        present = bool(processed.frame_result and processed.frame_result.fits)
        capturing = step in (Step.MOVING, Step.WALKING)
        self._step_s += elapsed_s if capturing else min(elapsed_s, _LONGEST_FRAME_S)
        self._present_s = (self._present_s + elapsed_s) * present
        self._absent_s = (self._absent_s + elapsed_s) * (not present)
        self.status = replace(self.status, left_s=max(self.status.whole_s - self._step_s, 0))
        if (
            step is Step.WAITING
            and plan.hands_free
            and self.ready
            and self._present_s > _STEPPED_IN_S
        ):
            self._agree("stepped in, under the notice")
        elif step is Step.COUNTDOWN and not self.status.left_s:
            self._begin(processed)
        elif capturing:
            self._record(processed)
        elif step is Step.REVIEW and plan.hands_free and not self.status.left_s:
            failed = self.status.verdict is not None and self.status.verdict.grade is Grade.RETAKE
            (self.cancel if failed else self._keep)()
        elif step is Step.LEAVING and (self._absent_s > _GONE_S or not plan.hands_free):
            self._go(Step.WAITING)

    def _agree(self, how: str) -> None:
        plan = self.event.plan
        until = time.time() + 3600 * self.link_hours if self.link_hours else 0.0
        self._consent = f"{how}, for everyone on the stage" if plan.people > 1 else how
        self._terms = Terms(
            self.notice.text, plan.retention_days, plan.has_cast, "", until, plan.people
        )
        self._go(Step.COUNTDOWN, plan.countdown_s)

    def _begin(self, processed: ProcessedFrame) -> None:
        # A retake gets another token, so a code that was scanned before it opens nothing.
        terms = self._terms._replace(token=new_token() if self._terms.link_until else "")
        visit = self._store.begin(self.event, self.status.number, self.name, self._consent, terms)
        try:
            self._capture = Capture(visit, self.event.plan, self._feed)
        except Exception:
            self._later(lambda: self._store.delete(visit))
            raise
        self._go(Step.MOVING)
        self._record(processed)

    def _record(self, processed: ProcessedFrame) -> None:
        capture = self._capture
        assert capture is not None
        if capture.add(processed, self._step_s, self.party):
            moving = self._step_s < capture.moving_s
            whole_s = capture.moving_s if moving else LONGEST_WALK_S
            left_s = capture.moving_s + LONGEST_WALK_S * (not moving) - self._step_s
            self.status = Status(
                Step.MOVING if moving else Step.WALKING, self.status.number, left_s, whole_s
            )
        else:
            capture.recording.stop()
            self._go(Step.JUDGING)
            self._later(lambda: self._review(capture))

    def _review(self, capture: Capture) -> None:
        try:
            results, verdict = capture.conclude()
        except Exception:
            with self._turn:
                if self._capture is capture:
                    self.cancel()
            raise
        with self._turn:
            if self._capture is capture:
                seconds = _REVIEW_S if self.event.plan.hands_free else math.inf
                # In one go, since the window reads the status without the lock.
                review = Status(Step.REVIEW, self.status.number, seconds, seconds, results, verdict)
                self._step_s, self.status = 0.0, review
        better = capture.with_corrected_characters(results)
        with self._turn:
            if self.status.results is results:
                self.status = replace(self.status, results=better)

    def _keep(self) -> None:
        capture, results, verdict = self._capture, self.status.results, self.status.verdict
        assert capture and results and verdict
        name = self.name

        def file() -> None:
            warnings = capture.recording.finish()
            self._store.rename(capture.visit, name)
            self._store.keep(capture.visit, verdict.grade, results.figures)
            self._on_kept(warnings)

        self._capture = None
        self._later(file)
        self._next(self.status.number + 1)

    def _discard(self) -> None:
        capture, self._capture = self._capture, None
        if capture is not None:
            capture.recording.stop()
            self._later(capture.recording.finish)
            self._later(lambda: self._store.delete(capture.visit))

    def _next(self, number: int) -> None:
        self.name, self.party.wheelchair = "", False
        self._go(Step.LEAVING if self.event.plan.hands_free else Step.WAITING)
        self.status = replace(self.status, number=number)

    def _go(self, step: Step, seconds: float = 0.0) -> None:
        self._step_s, self.status = 0.0, Status(step, self.status.number, seconds, seconds)

    def _later(self, work: Callable[[], object]) -> None:
        def guarded() -> None:
            try:
                work()
            except Exception as error:
                self._on_failure(error)

        with suppress(RuntimeError):  # Once closed, what is left is offered at the next start.
            self._writer.submit(guarded)
