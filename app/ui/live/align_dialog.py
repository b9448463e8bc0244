"""Estimating and correcting the time offsets of a take's clips."""

import threading
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QFormLayout, QProgressBar, QVBoxLayout, QWidget

from app.jobs import sync
from app.text.language import tr
from app.ui.widgets.controls import Banner, button, number_box, plain_label, row
from capture.offsets import Offset
from capture.take import Take, open_take
from foundation.errors import InputError


class AlignDialog(QDialog):
    def __init__(self, parent: QWidget, take: Take) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Line the clips up"))
        self._folder, self._names = take.folder, [view.name for view in take.views]
        self._pool, self._cancelled, self._done = ThreadPoolExecutor(1), threading.Event(), 0
        self._job: Future[dict[str, Offset]] | None = None
        self.banner, self._bar = (
            Banner(),
            QProgressBar(textVisible=False, maximum=sync.frames_to_examine(take)),
        )
        self.offsets = {
            name: number_box(-3600, 3600, take.offsets_s[name], " s", 3, 1 / take.fps)
            for name in self._names
        }
        form = QFormLayout()
        for name, box in self.offsets.items():
            form.addRow(plain_label(name, verbatim=True), box)
        self.estimate_button, self.save_button = (
            button("Estimate from the footage", self._estimate),
            button("Apply", self._save, "primary"),
        )
        self.save_button.setDefault(True)
        layout = QVBoxLayout(self)
        layout.addWidget(
            plain_label("How much later each clip started. An arrow changes it by one frame.")
        )
        layout.addWidget(self.banner)
        layout.addLayout(form)
        layout.addWidget(self._bar)
        layout.addLayout(
            row(self.estimate_button, None, button("Cancel", self.reject), self.save_button)
        )
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._poll)

    def done(self, result: int) -> None:
        self._timer.stop()
        self._cancelled.set()
        self._pool.shutdown()
        super().done(result)

    def _estimate(self) -> None:
        def advance() -> None:
            self._done += 1
            if self._cancelled.is_set():
                raise CancelledError

        def work() -> dict[str, Offset]:
            with open_take(self._folder, self._names, calibrated=False, offsets_s={}) as take:
                return sync.estimate(take, advance)

        self._done, self._job = 0, self._pool.submit(work)
        self.estimate_button.setEnabled(False)
        self._timer.start()

    def _poll(self) -> None:
        self._bar.setValue(self._done)
        if self._job is None or not self._job.done():
            return
        self._timer.stop()
        self.estimate_button.setEnabled(True)
        if error := self._job.exception():
            self.banner.announce([str(error)], error=True)
            return
        found = self._job.result()
        for name, offset in found.items():
            if offset.seconds is not None:
                self.offsets[name].setValue(offset.seconds)
        unsettled = ", ".join(name for name, offset in found.items() if offset.seconds is None)
        self.banner.announce(
            [f"The footage does not settle {unsettled}. Set it by eye."] if unsettled else []
        )

    def _save(self) -> None:
        try:
            sync.save_offsets(
                self._folder, {name: box.value() for name, box in self.offsets.items()}
            )
        except InputError as error:
            self.banner.announce([str(error)], error=True)
        else:
            self.accept()
