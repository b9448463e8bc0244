"""The keying controls. Each acts on the next frame, or at once on a paused one."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QComboBox, QFormLayout

from app.language import tr
from app.pipeline.key_settings import KeyMethod, KeySettings
from app.ui.widgets import Card, button, plain_label, row, slider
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
        self.body.addLayout(form)
        self.body.addLayout(row(self.pick, None, button("Reset", self.reset)))

    def settings(self) -> KeySettings:
        tuning = KeyTuning(**{name: each.value() / 100 for name, each in self.sliders.items()})
        return KeySettings(
            list(_METHODS.values())[self.method.currentIndex()], tuning, dict(self._picked)
        )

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

    def _announce(self) -> None:
        self.changed.emit(self.settings())
