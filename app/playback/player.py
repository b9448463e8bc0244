"""Playing a take or live cameras through the pipeline, off the window's thread."""

import queue
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from app.pipeline.feed import Feed, TakeFeed
from app.pipeline.frames import FrameSet
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import FrameResult, Pipeline, PoseSettings
from app.pipeline.rig_watch import RigWatch
from app.playback.pacing import Pacing
from calibration.rig import Rig


@dataclass(frozen=True)
class Controls:
    """What the operator has asked for. `seek` is a frame set to go to. The `hull` is on show."""

    playing: bool = True
    seek: int | None = None
    hull: bool = True
    key: KeySettings = field(default_factory=KeySettings)
    pose: PoseSettings = field(default_factory=PoseSettings)


@dataclass(frozen=True, eq=False)
class ProcessedFrame:
    """A frame set and what was found in it. `fetched_at` is on `time.perf_counter`'s clock.

    `shape_is_given` says that it was tracked with `PoseSettings.known_shape`. One that is not
    `worth_showing` follows the last too closely for the screen.
    """

    frames: FrameSet
    frame_result: FrameResult | None
    keying: dict[str, str]
    fetched_at: float
    shape_is_given: bool = False
    worth_showing: bool = True


class Player:
    """One thread decodes, one keys and analyses, and one calls `on_moment`.

    Without a rig there are silhouettes and no findings. After a failure the player pauses, and
    `on_failure` is called from the thread that failed.
    """

    def __init__(
        self,
        feed: Feed,
        rig: Rig | None,
        controls: Controls,
        on_frame: Callable[[ProcessedFrame], None],
        on_failure: Callable[[Exception], None],
    ) -> None:
        self.feed, self.rig, self.controls = feed, rig, controls
        self._on_frame, self._on_failure = on_frame, on_failure
        self.rig_watch = RigWatch(feed, rig) if rig else None
        self._pacing = Pacing(feed.fps, is_live=not isinstance(feed, TakeFeed))
        self._changed = threading.Condition()
        self._stale, self._closing = True, False
        self._handover: queue.Queue[ProcessedFrame | None] = queue.Queue()
        self._results: queue.Queue[ProcessedFrame | None] = queue.Queue(maxsize=1)
        self._threads = [
            threading.Thread(target=self._fetch, name="hullbooth-fetch"),
            threading.Thread(target=self._analyse, name="hullbooth-analyse"),
            threading.Thread(target=self._deliver, name="hullbooth-deliver"),
        ]
        for thread in self._threads:
            thread.start()

    def change(self, **controls: Any) -> None:  # noqa: ANN401 (the fields of `Controls`)
        """Change some controls. A paused picture is worked out again with them."""
        with self._changed:
            self.controls = replace(self.controls, **controls)
            self._stale |= set(controls) != {"playing"}
            self._changed.notify()

    def close(self) -> None:
        """Stop the threads and close the feed."""
        with self._changed:
            self._closing = True
            self._changed.notify()
        for thread in self._threads:
            thread.join()
        if self.rig_watch is not None:
            self.rig_watch.close()
        self.feed.close()

    def _fail(self, error: Exception) -> None:
        self.change(playing=False)
        self._on_failure(error)

    def _fetch(self) -> None:
        while (controls := self._wait_until(self.feed.due_s)) is not None:
            try:
                keying, (frames, fetched_at) = (
                    self.feed.methods(controls.key),
                    self.feed.next(controls.playing, controls.seek),
                )
                self._handover.put(ProcessedFrame(frames, None, keying, fetched_at))
            except Exception as error:  # A dead thread would leave the window frozen and silent.
                self._fail(error)
            # A frame set fetched any sooner would only grow old in the queue.
            self._handover.join()
            self._pacing.wait_to_fetch()
        self._handover.put(None)

    def _wait_until(self, due: float) -> Controls | None:
        """The controls for the next frame set, once it is wanted. None when closing."""
        with self._changed:
            while not self._closing:
                controls, early_s = self.controls, due - time.perf_counter()
                if early_s <= 0 if controls.playing else self._stale:
                    self._stale, self.controls = False, replace(controls, seek=None)
                    return controls
                self._changed.wait(early_s if controls.playing else None)
        return None

    def _analyse(self) -> None:
        pipeline, pacing = None, self._pacing
        keying = self.feed.keying(self.rig, self.controls.key, live=True)
        keyed: FrameSet | None = None
        while (processed := self._handover.get()) is not None:
            turn = pacing.begin(processed.fetched_at, self.controls.playing, self.controls.hull)
            self._handover.task_done()
            frame_result = None
            try:
                controls, frames = self.controls, processed.frames
                same_people = pipeline is None or pipeline.settings.people == controls.pose.people
                paused = keyed and keyed.time_s == frames.time_s and same_people
                if keyed and paused and keying.settings is controls.key:
                    frames = keyed  # A paused frame keeps its silhouettes.
                keying.settings = controls.key
                # When time is short, the network gets every other frame.
                keying.in_a_hurry = turn.is_late and keyed is not None and keyed.was_assisted
                if self.rig is not None and (watch := self.rig_watch):
                    if pipeline is None or pipeline.settings is not controls.pose:
                        pipeline = Pipeline(self.rig, controls.pose, keying)
                    frame_result = pipeline.step(watch.lined_up(frames), turn.has_time_for_hull)
                    frame_result = watch.checked(frame_result, keying, controls.pose.method)
                keyed = frame_result.frames if frame_result else keying.step(frames)
                given = frame_result is not None and controls.pose.known_shape is not None
                self._results.put(
                    replace(
                        processed,
                        frames=keyed,
                        frame_result=frame_result,
                        shape_is_given=given,
                        worth_showing=turn.is_shown,
                    )
                )
            except Exception as error:
                self._fail(error)
            pacing.end(frame_result.seconds if frame_result else {})
        self._results.put(None)

    def _deliver(self) -> None:
        while (processed := self._results.get()) is not None:
            try:
                self.feed.observe(processed.frames, processed.frame_result)
                self._on_frame(processed)
            except Exception as error:
                self._fail(error)
