"""Play, pause and scrub."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QSlider, QStyle, QWidget

from app.text.language import tr
from app.ui.widgets.controls import button, plain_label, row


class Transport(QWidget):
    play_requested = Signal(bool)
    seek_requested = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._playing = self._resume = False
        self.play = button("Play", self.toggle, "primary")
        self.play.setFixedWidth(76)
        self.play.setToolTip(tr("Space plays and pauses; the arrow keys step one frame"))
        self.timeline = _Timeline(Qt.Orientation.Horizontal)
        self.timeline.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.timeline.sliderPressed.connect(self._hold)
        self.timeline.sliderReleased.connect(lambda: self.play_requested.emit(self._resume))
        self.timeline.actionTriggered.connect(
            lambda: self.seek_requested.emit(self.timeline.sliderPosition())
        )
        self.position = plain_label(style="muted")
        self.position.setFixedWidth(190)
        self.position.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        layout = row(self.play, self.timeline, self.position)
        layout.setContentsMargins(0, 0, 4, 0)
        self.setLayout(layout)

    def toggle(self) -> None:
        self.play_requested.emit(not self._playing)

    def step(self, frames: int) -> None:
        if self._playing:
            self.play_requested.emit(False)
        self.timeline.setValue(self.timeline.value() + frames)
        self.seek_requested.emit(self.timeline.value())

    def show_playing(self, playing: bool) -> None:
        self._playing = playing
        self.play.setText("Pause" if playing else "Play")

    def show_position(self, index: int, time_s: float) -> None:
        if not self.timeline.isSliderDown():
            self.timeline.setValue(index)
        self.position.setText(f"{time_s:.2f} s · frame {index} / {self.timeline.maximum()}")

    def _hold(self) -> None:
        self._resume = self._playing
        self.play_requested.emit(False)


class _Timeline(QSlider):
    """A click goes straight to that place, instead of a page towards it."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        x = round(event.position().x())
        self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), x, self.width()))
        super().mousePressEvent(event)
        self.triggerAction(QSlider.SliderAction.SliderMove)
