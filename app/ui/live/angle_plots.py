"""Joint angles over the last few seconds, left against right."""

from collections import deque

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QComboBox, QGridLayout

from analysis.body.angles import ANGLES, MOVEMENTS
from analysis.body.skeleton import SIDES
from app.render.colours import LEFT, RIGHT
from app.text.language import tr
from app.ui.widgets.controls import Card, legend, still_plot
from foundation.arrays import Floats

_WINDOW_S = 6.0
# A title, and the range in degrees.
_PLOTS = {
    "shoulder_flexion": ("Shoulder flexion", -60, 180),
    "shoulder_abduction": ("Shoulder abduction", -60, 180),
    "elbow_flexion": ("Elbow flexion", 0, 160),
    "hip_flexion": ("Hip flexion", -40, 130),
    "hip_abduction": ("Hip abduction", -40, 80),
    "knee_flexion": ("Knee flexion", 0, 160),
    "ankle_dorsiflexion": ("Ankle dorsiflexion", -60, 50),
}


class AnglePlots(Card):
    def __init__(self) -> None:
        super().__init__("Joint angles")
        self.header.addWidget(legend([("Left", LEFT), ("Right", RIGHT)]))
        self._history: deque[Floats] = deque()
        self.choices: list[QComboBox] = []
        self.plots: list[pg.PlotWidget] = []
        grid = QGridLayout()
        for column, movement in enumerate(("elbow_flexion", "knee_flexion")):
            choice = QComboBox()
            choice.addItems([f"{tr(_PLOTS[name][0])} (°)" for name in MOVEMENTS])
            choice.setCurrentIndex(MOVEMENTS.index(movement))
            choice.currentIndexChanged.connect(self._choose)
            self.choices.append(choice)
            self.plots.append(_plot())
            grid.addWidget(choice, 0, column)
            grid.addWidget(self.plots[-1], 1, column)
        self.body.addLayout(grid)
        self._choose()

    def clear(self) -> None:
        self._history.clear()
        self.redraw()

    def add(self, time_s: float, angles: Floats | None) -> None:
        """Note one frame. Going back in time forgets what came after."""
        history = self._history
        while history and history[-1][0] >= time_s:
            history.pop()
        while history and history[0][0] < time_s - _WINDOW_S:
            history.popleft()
        if history and time_s - history[-1][0] > 0.5:
            history.append(np.append(history[-1][0], np.full(len(ANGLES), np.nan)))
        degrees = np.full(len(ANGLES), np.nan) if angles is None else np.degrees(angles)
        history.append(np.append(time_s, degrees))

    def redraw(self) -> None:
        table = np.array(self._history).reshape(-1, 1 + len(ANGLES))
        ago_s = table[:, 0] - table[-1:, 0]
        for choice, plot in zip(self.choices, self.plots, strict=True):
            for side, curve in zip(SIDES, plot.listDataItems(), strict=True):
                column = 1 + ANGLES.index(f"{side}_{MOVEMENTS[choice.currentIndex()]}")
                curve.setData(ago_s, table[:, column], connect="finite")

    def _choose(self) -> None:
        for choice, plot in zip(self.choices, self.plots, strict=True):
            _, low, high = _PLOTS[MOVEMENTS[choice.currentIndex()]]
            plot.setYRange(low, high, padding=0.08)
            step = 60 if high - low > 130 else 30
            ticks = [(angle, str(angle)) for angle in range(-60, 181, step) if low <= angle <= high]
            plot.getAxis("left").setTicks([ticks])
        self.redraw()


def _plot() -> pg.PlotWidget:
    plot = still_plot()
    plot.setXRange(-_WINDOW_S, 0, padding=0.07)
    plot.getAxis("bottom").setTicks([[(-6, "−6 s"), (-4, "−4 s"), (-2, "−2 s"), (0, tr("now"))]])
    for colour in (LEFT, RIGHT):
        plot.addItem(pg.PlotCurveItem(pen=pg.mkPen(colour, width=1), antialias=True))
    return plot
