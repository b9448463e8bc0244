"""The blend's weights as bars that can be dragged."""

from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QSlider, QWidget

from analysis.gait.standards import PARTS, Weights
from app.text.gait_words import MODEL_NAMES, PART_NAMES
from app.ui.widgets.controls import plain_label, slider

_STEPS = 1000
# Each part's first column and first row.
_PLACES = {"body": (0, 0), "legs": (2, 0), "back": (2, 6), "left_arm": (4, 0), "right_arm": (4, 6)}


class WeightBars(QWidget):
    """Raising one bar lowers the others of its part, so that they keep adding up to one."""

    dragged = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.bars: dict[str, list[QSlider]] = {}
        self._weights: Weights = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        for part, (column, top) in _PLACES.items():
            grid.addWidget(plain_label(PART_NAMES[part], "heading"), top, column, 1, 2)
            self.bars[part] = []
            for number, model in enumerate(PARTS[part].models):
                bar = slider(0, _STEPS, 0, "Drag to change the character")
                bar.setObjectName("weight")
                bar.valueChanged.connect(partial(self._drag, part, number))
                grid.addWidget(plain_label(MODEL_NAMES[model], "muted"), top + 1 + number, column)
                grid.addWidget(bar, top + 1 + number, column + 1)
                self.bars[part].append(bar)

    def show_weights(self, weights: Weights) -> None:
        self._weights = weights
        for part, bars in self.bars.items():
            for bar, weight in zip(bars, weights[part], strict=True):
                bar.blockSignals(True)
                bar.setValue(round(_STEPS * weight))
                bar.blockSignals(False)

    def _drag(self, part: str, number: int, value: int) -> None:
        others = np.delete(self._weights[part], number) + 1e-9
        own = np.insert(others / others.sum() * (1 - value / _STEPS), number, value / _STEPS)
        self.show_weights({**self._weights, part: own})
        self.dragged.emit(self._weights)
