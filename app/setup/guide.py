"""The thread behind the wizard: it runs the cameras, does the current step, and keeps the draft."""

import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from app.export.board_pdf import printed_board
from app.playback.saved_rig import Booth, SavedRig
from app.setup.draft import Draft
from app.setup.draft_file import DraftFile
from app.setup.resuming import with_saved_cameras, with_saved_stage
from app.setup.steps import Look, Pictures, Step
from app.studio.rehearsal import Cue, Rehearsal
from capture.live.array import CameraArray, real_device
from capture.live.device import CameraSettings, Kind
from capture.live.reader import CameraStatus, State
from foundation.errors import InputError

Argument = TypeVar("Argument")
Edit = Callable[[Draft], Draft]
_SAVE_EVERY_S = 1.0
# A rehearsal holds each pose of the board for this many looks, as a person would.
_LOOKS_A_POSE = 3


@dataclass(frozen=True, eq=False)
class Snapshot:
    step: Step
    look: Look
    pictures: Pictures
    statuses: list[CameraStatus]
    skew_s: float


def virtual_camera(name: str) -> CameraSettings:
    return CameraSettings(name, Kind.VIRTUAL, name)


class Guide:
    """Only its thread changes the draft. All three callbacks come from that thread."""

    def __init__(
        self,
        rig: SavedRig,
        on_snapshot: Callable[[Snapshot], None],
        on_busy: Callable[[str], None],
        on_failure: Callable[[Exception], None],
    ) -> None:
        self.rig, self.step = rig, Step()
        self.rehearsal = Rehearsal() if rig.rehearsal else None
        self._file = DraftFile(rig.folder.with_name(f"{rig.folder.name}-setup"))
        self.draft = self._saved = self._file.load() or self._first_draft()
        self._on_snapshot, self._on_busy, self._on_failure = on_snapshot, on_busy, on_failure
        self._edits: queue.SimpleQueue[Edit] = queue.SimpleQueue()
        self._array: CameraArray | None = None
        self._running: Booth | None = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="hullbooth-setup")

    def start(self) -> None:
        self._thread.start()

    def edit(self, change: Edit) -> None:
        self._edits.put(change)

    def close(self) -> None:
        """Begin to stop. The edits that are waiting are made and saved first."""
        self._closing.set()

    def closed(self, timeout_s: float | None = 0) -> bool:
        self._thread.join(timeout_s)
        return not self._thread.is_alive()

    def _first_draft(self) -> Draft:
        if self.rehearsal is None:
            return Draft(self.rig.booth() if self.rig.exists() else Booth(), printed_board("A4", 2))
        ring = [virtual_camera(name) for name in self.rehearsal.cameras if name.startswith("cam")]
        return Draft(Booth(tuple(ring)), printed_board("A4", 3))

    def _run(self) -> None:
        looks, saved_at, drafted_s = 0, 0.0, self._file.saved_s
        for resume in (with_saved_cameras, with_saved_stage):
            self._attempt(self._apply, partial(resume, rig=self.rig, drafted_s=drafted_s))
        while True:
            closing = self._closing.is_set()
            while not self._edits.empty():
                self._attempt(self._apply, self._edits.get())
            if self.draft is not self._saved and (
                closing or time.perf_counter() - saved_at > _SAVE_EVERY_S
            ):
                self._saved, saved_at = self.draft, time.perf_counter()
                self._attempt(self._file.save, self.draft)
            if closing:
                break
            self._attempt(self._look, looks // _LOOKS_A_POSE)
            looks += 1
        if self._array is not None:
            self._array.close()

    def _attempt(self, work: Callable[[Argument], None], argument: Argument) -> None:
        try:
            with suppress(CancelledError):
                work(argument)
        except Exception as error:  # The wizard shows it, and goes on.
            self._on_failure(error)
            self._closing.wait(0.3)

    def _apply(self, change: Edit) -> None:
        self.draft = change(self.draft)

    def _busy(self, text: str) -> None:
        if self._closing.is_set():
            raise CancelledError
        self._on_busy(text)

    def _look(self, pose: int) -> None:
        array, step, booth = self._cameras(), self.step, self.draft.booth
        if self.rehearsal is not None:
            in_use = tuple(
                camera.address for camera in booth.cameras if camera.kind is Kind.VIRTUAL
            )
            self.rehearsal.cue = Cue(step.showing, self.draft.board, pose, in_use)
        instant = array.wait(timeout_s=0.3)
        grabs = list(zip(self.draft.names, instant.grabs if instant else [], strict=False))
        step.taken_s = {name: grab.time_s for name, grab in grabs if grab}
        pictures = {name: grab.picture for name, grab in grabs if grab}
        for name, picture in pictures.items():
            known = self.draft.lenses.get(name) or self.draft.placed.get(name)
            if known and known.size != picture.size:
                self.draft = self.draft.without_lens(name)
                raise InputError(
                    f"Camera {name} now gives pictures of another size, so its lens must be done"
                    " again."
                )
        look = step.look(self.draft, pictures, self._busy)
        self.draft = look.draft
        shown = {
            r.settings.name: r.newest.picture
            for r in array.readers
            if r.newest and r.state is State.LIVE
        }
        self._on_snapshot(Snapshot(step, look, shown | pictures, array.statuses(), array.skew_s))

    def _cameras(self) -> CameraArray:
        wanted = Booth(self.draft.booth.cameras, timing=self.draft.booth.timing)
        if self._array is None or wanted != self._running:
            if self._array is not None:
                self._array.close()
            make_device = self.rehearsal.device if self.rehearsal else real_device
            self._array, self._running = (
                CameraArray(wanted.cameras, wanted.timing, make_device),
                wanted,
            )
        return self._array
