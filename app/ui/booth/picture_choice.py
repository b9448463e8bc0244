"""Choosing one of an event's own pictures."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QFileDialog, QLabel, QWidget

from app.booth.pictures import add_picture, picture_path
from app.text.language import tr
from app.ui.booth.event_model import EventModel
from app.ui.widgets.controls import button, row
from app.ui.widgets.task_runner import TaskRunner


class PictureChoice(QWidget):
    """`name` is that of the store's copy, or empty."""

    changed = Signal()
    failed = Signal(str)

    def __init__(self, event_model: EventModel, name: str) -> None:
        super().__init__()
        assert event_model.store is not None
        self.name, self._folder = name, event_model.store.folder
        self._tasks, self._preview = TaskRunner(self, "picture"), QLabel()
        self.destroyed.connect(self._tasks.close)
        self._remove = button("Remove", partial(self._use, ""))
        self.setLayout(
            layout := row(button("Choose…", self._browse), self._remove, self._preview, None)
        )
        layout.setContentsMargins(0, 0, 0, 0)
        self._use(name)

    def load(self, path: Path) -> None:
        self._tasks.start(partial(add_picture, self._folder, path), self._use, self.failed.emit)

    def _browse(self) -> None:
        kinds = "PNG, JPEG (*.png *.jpg *.jpeg *.webp *.bmp *.tif *.tiff)"
        if chosen := QFileDialog.getOpenFileName(self, tr("Open"), str(Path.home()), kinds)[0]:
            self.load(Path(chosen))

    def _use(self, name: str) -> None:
        self.name = name
        self._remove.setEnabled(bool(name))
        self._preview.clear()
        if name:
            self._tasks.start(
                partial(_small, picture_path(self._folder, name)),
                lambda image: self._preview.setPixmap(QPixmap.fromImage(image)),
            )
        self.changed.emit()


def _small(path: Path) -> QImage:
    image, fit = QImage(str(path)), Qt.AspectRatioMode.KeepAspectRatio
    return (
        image
        if image.isNull()
        else image.scaled(90, 26, fit, Qt.TransformationMode.SmoothTransformation)
    )
