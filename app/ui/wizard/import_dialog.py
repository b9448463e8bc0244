"""Importing another tool's calibration, and answering what its files leave open."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from app.setup.guide import Guide
from app.setup.importing import with_imported
from app.text.language import tr
from app.ui.widgets.controls import Banner, button, row, tick_box, wrapped_label
from calibration.camera import Size
from calibration.importing.conversion import AXES, UNITS, Answers, Imported, import_calibration
from foundation.errors import InputError

_INFER = "Work it out"
# The messages name the command's options; here each is a field.
_FIELDS = {
    "with --size WxH, or a take of these cameras with --take": (
        "by naming the chosen cameras after those in the file"
    ),
    "pass --accept-odd": "tick the box above",
    "--units": "Units",
    "--up": "Up axis",
}


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, guide: Guide, sizes: Mapping[str, Size]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Import a calibration"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumSize(600, 340)
        self._guide, self._sizes = guide, sizes
        self._imported: Imported | None = None
        self.path, self.units, self.up = QLineEdit(), QComboBox(), QComboBox()
        self.units.addItems([tr(_INFER), *UNITS])
        self.up.addItems([tr(_INFER), *AXES])
        self.odd = tick_box("Accept a lens that looks faulty", self.read, ticked=False)
        self.banner, self.found = Banner(dismissible=False), wrapped_label(style="muted")
        self.use = button("Use it", self._use, "primary")
        self.use.setEnabled(False)
        form = QFormLayout()
        files = button(
            "File…",
            lambda: self._choose(QFileDialog.getOpenFileName(self, tr("Choose a calibration"))[0]),
        )
        folders = button(
            "Folder…",
            lambda: self._choose(
                QFileDialog.getExistingDirectory(self, tr("Choose a calibration"))
            ),
        )
        form.addRow(tr("From"), row(self.path, files, folders))
        form.addRow(tr("Units"), self.units)
        form.addRow(tr("Up axis"), self.up)
        form.addRow("", self.odd)
        layout = QVBoxLayout(self)
        layout.addWidget(
            wrapped_label(
                "From Anipose, Pose2Sim, FreeMoCap, Caliscope, EasyMocap, Qualisys, OpenCV, or"
                " projection matrices."
            )
        )
        layout.addLayout(form)
        layout.addWidget(self.banner)
        layout.addWidget(self.found)
        layout.addStretch()
        layout.addLayout(row(None, button("Cancel", self.reject), self.use))
        self.path.editingFinished.connect(self.read)
        for choice in (self.units, self.up):
            choice.currentIndexChanged.connect(self.read)

    def read(self) -> None:
        if not self.path.text():
            return
        units, up = (
            choice.currentText() if choice.currentIndex() else None
            for choice in (self.units, self.up)
        )
        one_size = next(iter(self._sizes.values())) if len(set(self._sizes.values())) == 1 else None
        self._imported, problem = None, ""
        try:
            imported = import_calibration(
                Path(self.path.text()),
                Answers(units, up, one_size, self._sizes, self.odd.isChecked()),
            )
            trial = with_imported(self._guide.draft, imported, self._sizes)
        except (InputError, OSError) as error:
            problem = tr(str(error))
            for option, words in _FIELDS.items():
                problem = problem.replace(option, tr(words))
        else:
            self._imported = imported
            by_name = set(trial.names) <= {camera.name for camera in imported.cameras}
            order = (
                f"Its cameras {', '.join(c.name for c in imported.cameras)} are taken to be"
                f" {', '.join(trial.names)}."
            )
            self.found.setText(" ".join([*imported.notes, order * (not by_name)]))
        self.found.setVisible(not problem)
        self.banner.announce([problem] if problem else [], error=True)
        self.use.setEnabled(not problem)

    def _choose(self, path: str) -> None:
        if path:
            self.path.setText(path)
            self.read()

    def _use(self) -> None:
        if (imported := self._imported) is not None:
            sizes = self._sizes
            self._guide.edit(lambda draft: with_imported(draft, imported, sizes))
            self.accept()
