"""The settings of one camera."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from app.text.language import tr
from app.ui.widgets.controls import number_box, plain_label, row, tick_box
from capture.live.device import CameraSettings, Kind
from capture.live.usb import BACKENDS

# From the one that needs most USB bandwidth to the one that needs least.
MODES = [
    ((1920, 1080), 30.0),
    ((1280, 720), 60.0),
    ((1280, 720), 30.0),
    ((1024, 768), 30.0),
    ((800, 600), 30.0),
    ((640, 480), 30.0),
    ((640, 480), 15.0),
]


def in_lower_mode(camera: CameraSettings) -> CameraSettings:
    load = camera.size[0] * camera.size[1] * camera.fps
    size, fps = next((m for m in MODES if m[0][0] * m[0][1] * m[1] < 0.7 * load), MODES[-1])
    return replace(camera, size=size, fps=fps) if camera.kind is Kind.USB else camera


class CameraForm(QWidget):
    changed = Signal(CameraSettings)

    def __init__(self) -> None:
        super().__init__()
        self._camera: CameraSettings | None = None
        self.mode, self.rotation, self.backend = QComboBox(), QComboBox(), QComboBox()
        self.mode.addItems([f"{width}×{height}, {fps:.0f} fps" for (width, height), fps in MODES])
        self.rotation.addItems([tr(text) for text in ["None", "90° right", "180°", "90° left"]])
        self.backend.addItems(list(BACKENDS))
        self.locks = [tick_box(name, self._announce) for name in ("Exposure", "Colour", "Focus")]
        self.delay = number_box(-500, 2000, 0, " ms", 0, 10)
        self.delay.setToolTip(tr("How much later than the others' this camera's pictures arrive"))
        self.delay.valueChanged.connect(self._announce)
        for choice in (self.mode, self.rotation, self.backend):
            choice.currentIndexChanged.connect(self._announce)
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(tr("Mode"), row(self.mode, self.backend))
        form.addRow(tr("Lock"), row(*self.locks))
        form.addRow(tr("Rotation"), row(self.rotation, plain_label("Delay"), self.delay))
        self.show_camera(None)

    def show_camera(self, camera: CameraSettings | None) -> None:
        self._camera = None  # so that filling the form announces nothing
        self.setEnabled(camera is not None)
        if camera is not None:
            for widget in (self.mode, self.backend, *self.locks):
                widget.setEnabled(camera.kind is Kind.USB)
            self.mode.setCurrentIndex(
                MODES.index(mode) if (mode := (camera.size, camera.fps)) in MODES else -1
            )
            self.rotation.setCurrentIndex(camera.turns % 4)
            self.backend.setCurrentIndex(max(self.backend.findText(camera.backend), 0))
            self.delay.setValue(1000 * camera.delay_s)
            for box, locked in zip(
                self.locks,
                (camera.lock_exposure, camera.lock_white_balance, camera.lock_focus),
                strict=True,
            ):
                box.setChecked(locked)
        self._camera = camera

    def _announce(self) -> None:
        if (camera := self._camera) is not None:
            size, fps = (
                MODES[self.mode.currentIndex()]
                if self.mode.currentIndex() >= 0
                else (camera.size, camera.fps)
            )
            exposure, colour, focus = (box.isChecked() for box in self.locks)
            self.changed.emit(
                replace(
                    camera,
                    size=size,
                    fps=fps,
                    turns=self.rotation.currentIndex(),
                    lock_exposure=exposure,
                    lock_white_balance=colour,
                    lock_focus=focus,
                    backend=self.backend.currentText(),
                    delay_s=self.delay.value() / 1000,
                )
            )
