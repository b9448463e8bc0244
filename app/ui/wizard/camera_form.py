"""The settings of one camera."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from app.text.language import tr
from app.ui.widgets.controls import number_box, plain_label, row, tick_box
from capture.live.device import MAINS_HZ, CameraSettings, Kind
from capture.live.modes import Mode, offered_modes


class CameraForm(QWidget):
    changed = Signal(CameraSettings)

    def __init__(self) -> None:
        super().__init__()
        self._camera: CameraSettings | None = None
        self._modes: list[Mode] = []
        self.mode, self.rotation, self.mains = QComboBox(), QComboBox(), QComboBox()
        self.mains.addItems([tr("As the camera is set"), "50 Hz", "60 Hz"])
        self.mains.setToolTip(tr("The frequency of the room's electricity, at which lamps flicker"))
        self.rotation.addItems([tr(text) for text in ["None", "90° right", "180°", "90° left"]])
        self.locks = [tick_box(name, self._announce) for name in ("Exposure", "Colour", "Focus")]
        self.delay = number_box(-500, 2000, 0, " ms", 0, 10)
        self.delay.setToolTip(tr("How much later than the others' this camera's pictures arrive"))
        self.delay.valueChanged.connect(self._announce)
        for choice in (self.mode, self.rotation, self.mains):
            choice.currentIndexChanged.connect(self._announce)
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(tr("Mode"), self.mode)
        form.addRow(tr("Mains"), self.mains)
        form.addRow(tr("Lock"), row(*self.locks))
        form.addRow(tr("Rotation"), row(self.rotation, plain_label("Delay"), self.delay))
        self.show_camera(None)

    def show_camera(self, camera: CameraSettings | None, modes: Sequence[Mode] = ()) -> None:
        """`modes` are a USB camera's own. With none, the usual ones are offered."""
        self._camera = None  # so that filling the form announces nothing
        self.setEnabled(camera is not None)
        if camera is not None:
            for widget in (self.mode, self.mains, *self.locks):
                widget.setEnabled(camera.kind is Kind.USB)
            self._list_modes(
                Mode(camera.size, camera.fps), modes if camera.kind is Kind.USB else None
            )
            self.rotation.setCurrentIndex(camera.turns % 4)
            self.mains.setCurrentIndex(MAINS_HZ.index(camera.mains_hz))
            self.delay.setValue(1000 * camera.delay_s)
            for box, locked in zip(
                self.locks,
                (camera.lock_exposure, camera.lock_white_balance, camera.lock_focus),
                strict=True,
            ):
                box.setChecked(locked)
        self._camera = camera

    def _list_modes(self, now: Mode, own: Sequence[Mode] | None) -> None:
        """A saved mode that the camera lacks stays on show until another is chosen."""
        offered = [] if own is None else offered_modes(own)
        same = (m for m in offered if m.size == now.size and abs(m.fps - now.fps) < 0.1)
        current = next(same, now)
        self._modes = offered if current in offered else [now, *offered]
        self.mode.clear()
        if own is not None:
            self.mode.addItems([_describe(mode) for mode in self._modes])
            self.mode.setCurrentIndex(self._modes.index(current))

    def _announce(self) -> None:
        if (camera := self._camera) is not None:
            mode = self._modes[max(self.mode.currentIndex(), 0)]
            exposure, colour, focus = (box.isChecked() for box in self.locks)
            self.changed.emit(
                replace(
                    camera,
                    size=mode.size,
                    fps=mode.fps,
                    turns=self.rotation.currentIndex(),
                    lock_exposure=exposure,
                    lock_white_balance=colour,
                    lock_focus=focus,
                    mains_hz=MAINS_HZ[self.mains.currentIndex()],
                    delay_s=self.delay.value() / 1000,
                )
            )


def _describe(mode: Mode) -> str:
    text = f"{mode.size[0]}×{mode.size[1]}, {round(mode.fps, 1):g} fps"
    return f"{text} · {tr('uncompressed')}" if mode.format and not mode.is_compressed else text
