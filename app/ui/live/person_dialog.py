"""Calibrating a take that has no calibration, from the person in it."""

from collections.abc import Sequence
from functools import partial
from itertools import count

from PySide6.QtWidgets import QDialog, QFormLayout, QProgressBar, QVBoxLayout, QWidget

from analysis.tracking.rig.from_person import LOWEST_M, TALLEST_M, PersonCalibration
from app.jobs.check import set_aside
from app.jobs.from_person import calibrate_from_person, late_cameras, steps_from_person
from app.jobs.sync import save_offsets
from app.text.language import tr
from app.ui.widgets.controls import Banner, button, number_box, row, wrapped_label
from app.ui.widgets.task_runner import TaskRunner
from calibration.toml_file import write_calibration
from capture.take import Take, open_take


class PersonDialog(QDialog):
    def __init__(self, parent: QWidget, take: Take) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Calibrate from the person"))
        self.setMinimumWidth(460)
        self._folder, self._offsets_s = take.folder, dict(take.offsets_s)
        self._found: tuple[PersonCalibration, dict[str, float]] | None = None
        self._tasks, self.banner = TaskRunner(self), Banner(dismissible=False)
        self.height_cm = number_box(100 * LOWEST_M - 1, 100 * TALLEST_M, 0, " cm")
        self.height_cm.setSpecialValueText(tr("not measured"))
        self._bar = QProgressBar(textVisible=False, maximum=steps_from_person(take))
        self.result_label = wrapped_label(style="status")
        self.start = button("Calibrate", partial(self._start, [view.name for view in take.views]))
        self.save = button("Save in the take", self._save, "primary")
        form = QFormLayout()
        form.addRow(tr("Their height, in shoes"), self.height_cm)
        layout = QVBoxLayout(self)
        layout.addWidget(
            wrapped_label(
                "The cameras, their clocks and the floor can be found from one person who moves "
                "about in these videos. Every length follows from that person's height."
            )
        )
        layout.addWidget(self.banner)
        layout.addLayout(form)
        layout.addWidget(self._bar)
        layout.addWidget(self.result_label)
        layout.addLayout(row(self.start, None, button("Cancel", self.reject), self.save))
        self.height_cm.valueChanged.connect(self._reset)
        self._reset()

    def done(self, result: int) -> None:
        self._tasks.close()
        super().done(result)

    def _reset(self) -> None:
        self._found = None
        self.result_label.hide()
        self._bar.setValue(0)
        self.height_cm.setEnabled(True)
        self.start.setEnabled(self.height_cm.value() > self.height_cm.minimum())
        self.save.setEnabled(False)

    def _start(self, names: Sequence[str]) -> None:
        height_m, steps = self.height_cm.value() / 100, count(1)

        def advance() -> None:
            self._tasks.check_open()
            self._tasks.post(partial(self._bar.setValue, next(steps)))

        def work() -> tuple[PersonCalibration, dict[str, float]]:
            with open_take(self._folder, names, calibrated=False) as take:
                found, _ = calibrate_from_person(take, height_m, (), advance)
                return found, late_cameras(take, found)

        self.banner.hide()
        for widget in (self.start, self.save, self.height_cm):
            widget.setEnabled(False)
        self._tasks.start(work, self._show, self._fail)

    def _show(self, found: tuple[PersonCalibration, dict[str, float]]) -> None:
        self._reset()
        self._found = found
        self._bar.setValue(self._bar.maximum())
        self.result_label.setText(
            f"Calibrated, with an uncertainty of {found[0].uncertainty_mm:.0f} mm."
        )
        self.result_label.show()
        self.save.setEnabled(True)

    def _fail(self, message: str) -> None:
        self._reset()
        self.banner.announce([message], error=True)

    def _save(self) -> None:
        assert self._found is not None
        (found, late), path = self._found, self._folder / "calibration.toml"

        def work() -> None:
            set_aside(path)
            write_calibration(path, found.cameras)
            if late:
                save_offsets(self._folder, self._offsets_s | late)

        self._tasks.start(
            work, lambda _: self.accept(), lambda text: self.banner.announce([text], error=True)
        )
