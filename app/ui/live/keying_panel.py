"""The keying controls. Each acts on the next frame, or at once on a paused one."""

import math
import time

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QComboBox, QFormLayout

from app.pipeline.key_settings import Assist, KeyMethod, KeySettings
from app.text.language import tr
from app.ui.widgets.controls import Card, button, plain_label, row, slider, tick_box
from capture.keying.backdrop import Screen
from capture.keying.keyer import KeyTuning

_METHODS = {
    "Automatic": KeyMethod.AUTO,
    "Background": KeyMethod.BACKGROUND,
    "Chroma key": KeyMethod.CHROMA,
}
_IN_USE = {
    "background": "Background",
    "estimated background": "Estimated background",
    "chroma": "Chroma key",
    "ready masks": "Ready masks",
}
_HELPING_S = 0.3
# For each field of `KeyTuning`: its name on screen, its range in per cent, and its explanation.
_SLIDERS = {
    "tolerance": (
        "Tolerance",
        30,
        300,
        "Raise it if the backdrop shows; lower it if the person has holes",
    ),
    "shadow": ("Shadows", 0, 90, "How dark a shadow may be and still count as backdrop"),
    "clean_up": ("Clean-up", 0, 300, "How large the specks and holes are that get removed"),
}


class KeyingPanel(Card):
    changed = Signal(KeySettings)

    def __init__(self) -> None:
        super().__init__("Keying")
        self._picked: dict[str, Screen] = {}
        self._clicked: set[str] = set()
        self.in_use = plain_label(style="muted")
        self.header.addWidget(self.in_use)
        self.method = QComboBox()
        self.method.addItems([tr(text) for text in _METHODS])
        self.method.currentIndexChanged.connect(self._announce)
        form = QFormLayout()
        form.setVerticalSpacing(5)
        form.addRow(tr("Method"), self.method)
        self.sliders = {}
        for name, (title, low, high, tip) in _SLIDERS.items():
            self.sliders[name] = slider(low, high, round(100 * getattr(KeyTuning, name)), tip)
            self.sliders[name].valueChanged.connect(self._announce)
            form.addRow(tr(title), self.sliders[name])
        self.pick = button("Pick screen colour")
        self.pick.setCheckable(True)
        self.assist = tick_box("Person network", self._announce)
        self.assist.setToolTip(tr("Lets a small neural network help when keying is in doubt"))
        self.assist_status = plain_label(style="muted")
        self._assisted_at = -math.inf
        self.body.addLayout(form)
        self.body.addLayout(row(self.assist, None, self.assist_status))
        self.body.addLayout(row(self.pick, None, button("Reset", self.reset)))

    def settings(self) -> KeySettings:
        tuning = KeyTuning(**{name: each.value() / 100 for name, each in self.sliders.items()})
        method = list(_METHODS.values())[self.method.currentIndex()]
        assist = Assist.AUTO if self.assist.isChecked() else Assist.OFF
        return KeySettings(method, assist, tuning, dict(self._picked))

    def reset(self) -> None:
        self._picked, self._clicked = {}, set()
        self.pick.setIcon(QIcon())
        self.pick.setChecked(False)
        self.method.setCurrentIndex(0)
        for name, each in self.sliders.items():
            each.setValue(round(100 * getattr(KeyTuning, name)))
        self._announce()

    def use_colour(self, screen: Screen, camera: str, cameras: list[str]) -> None:
        """Key on a clicked colour in that camera, and in those that have no click of their own."""
        self._picked |= {name: screen for name in cameras if name not in self._clicked - {camera}}
        self._clicked.add(camera)
        swatch = QPixmap(12, 12)
        swatch.fill(QColor(*screen.rgb))
        self.pick.setIcon(QIcon(swatch))
        self.pick.setChecked(False)
        self.choose(KeyMethod.CHROMA)
        self._announce()

    def choose(self, method: KeyMethod) -> None:
        self.method.setCurrentIndex(list(_METHODS.values()).index(method))

    def show_methods(self, methods: dict[str, str]) -> None:
        kinds = set(methods.values())
        self.setEnabled(kinds != {"ready masks"})
        self.in_use.setText(_IN_USE[kinds.pop()] if len(kinds) == 1 else "Differs by camera")

    def show_network(self, absence: str) -> None:
        """`absence` says why the person network cannot run, if it cannot."""
        self.assist.setEnabled(not absence)
        self.assist_status.setToolTip(tr(absence))
        self.show_assistance(False)

    def show_assistance(self, ran: bool) -> None:
        """For each frame: whether the network looked at it."""
        now = time.perf_counter()
        self._assisted_at = now if ran else self._assisted_at
        if not self.assist.isEnabledTo(self):
            self.assist_status.setText("Not installed")
        elif not self.assist.isChecked():
            self.assist_status.setText("Off")
        else:
            self.assist_status.setText(
                "Helping" if now - self._assisted_at < _HELPING_S else "Resting"
            )

    def _announce(self) -> None:
        self.changed.emit(self.settings())
