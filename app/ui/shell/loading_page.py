"""What the window shows while a source is being opened."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QProgressBar, QVBoxLayout, QWidget

from app.ui.widgets.canvas import Canvas
from app.ui.widgets.controls import plain_label
from foundation.arrays import Bytes

_PATIENCE = "The first start takes a minute or two. Later ones take seconds."


class LoadingPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.task, self._note = plain_label(style="figure"), plain_label(style="muted")
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedWidth(380)
        self.glimpse = Canvas()
        self.glimpse.setMaximumHeight(220)
        self.glimpse.hide()
        layout = QVBoxLayout(self)
        layout.setSpacing(14)
        layout.addStretch(1)
        layout.addWidget(self.glimpse, 4)
        for widget in (self.task, self.bar, self._note):
            layout.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(1)

    def show_progress(self, task: str, share: float) -> None:
        self.task.setText(task)
        self._note.setText(_PATIENCE)
        self.bar.setValue(round(100 * share))
        self.bar.show()

    def show_glimpse(self, image: Bytes | None) -> None:
        """What the cameras see meanwhile."""
        self.glimpse.show_image(image)
        self.glimpse.setVisible(image is not None)

    def hideEvent(self, event: QHideEvent) -> None:
        self.show_glimpse(None)

    def show_idle(self) -> None:
        self.show_glimpse(None)
        self.task.setText("Nothing is open")
        self._note.setText("Drop a take's folder here, or choose from Cameras.")
        self.bar.hide()
