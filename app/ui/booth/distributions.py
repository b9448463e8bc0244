"""How an event's visitors are spread, with one of them marked."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QGridLayout

from app.booth.records import Visit
from app.render.colours import ACCENT, LEFT
from app.ui.widgets.controls import Card, legend, plain_label, still_plot

# A field of `Figures`, its title, and the factor to that title's unit.
_PLOTS = (
    ("height_m", "Height (cm)", 100),
    ("movement_m_s", "Liveliness (cm/s)", 100),
    ("cadence_per_min", "Steps a minute", 1),
    ("speed_m_s", "Walking speed (km/h)", 3.6),
)


class Distributions(Card):
    def __init__(self) -> None:
        super().__init__("Among this event's visitors")
        self.header.addWidget(legend([("Everyone", ACCENT), ("This visitor", LEFT)]))
        self.plots, self.marks, self._titles, grid = [], [], [], QGridLayout()
        for number, (_, title, _) in enumerate(_PLOTS):
            self.plots.append(plot := still_plot())
            self.marks.append(pg.InfiniteLine(pen=pg.mkPen(LEFT, width=3)))
            self._titles.append(plain_label(title, "muted"))
            plot.hideAxis("left")
            grid.addWidget(self._titles[-1], 0, number)
            grid.addWidget(plot, 1, number)
        self.body.addLayout(grid, 1)

    def show_everyone(self, visits: Sequence[Visit]) -> None:
        """A plot that nobody has a figure for is hidden."""
        for (field, _, factor), plot, mark, title in zip(
            _PLOTS, self.plots, self.marks, self._titles, strict=True
        ):
            values = factor * np.array(
                [v for visit in visits if (v := getattr(visit.figures, field)) is not None]
            )
            plot.clear()
            for widget in (plot, title):
                widget.setVisible(bool(len(values)))
            if len(values):
                spare = 0.05 * abs(values.mean()) + 0.1
                counts, edges = np.histogram(
                    values,
                    min(8 + len(values) // 20, 30),
                    (values.min() - spare, values.max() + spare),
                )
                plot.addItem(
                    pg.BarGraphItem(
                        x0=edges[:-1],
                        width=0.85 * np.diff(edges),
                        height=counts,
                        brush=ACCENT,
                        pen=pg.mkPen(None),
                    )
                )
                plot.addItem(mark, ignoreBounds=True)

    def mark(self, visit: Visit | None) -> None:
        for (field, _, factor), mark in zip(_PLOTS, self.marks, strict=True):
            value = getattr(visit.figures, field) if visit else None
            mark.setVisible(value is not None)
            mark.setValue(factor * (value or 0))
