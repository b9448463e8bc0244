"""What a pass was measured from: the phase curves, and the marked silhouette."""

import cv2
import numpy as np
import pyqtgraph as pg

from analysis.gait.features import GaitDiagnostics
from analysis.gait.silhouette_features import SideView
from analysis.gait.trunk import BACK
from app.render.colours import ACCENT, CARD, GOOD, LEFT, MUTED, RIGHT, TEXT, rgb
from app.ui.widgets.controls import Card, legend, still_plot
from foundation.arrays import Bytes

FRONT_SWEEP, BACK_SWEEP = "#ff6b6b", ACCENT
_ZOOM = 4


class PhaseCard(Card):
    def __init__(self) -> None:
        super().__init__("Rhythm")
        self.plot = still_plot()
        self.plot.hideAxis("left")
        self.body.addWidget(self.plot, 1)
        self.header.addWidget(legend([("Legs", TEXT), ("Arms", MUTED)]))
        self.body.addWidget(
            legend([("Left lands", LEFT), ("Right lands", RIGHT), ("Feet together", GOOD)])
        )

    def show_diagnostics(self, diagnostics: GaitDiagnostics | None) -> None:
        self.plot.clear()
        if diagnostics is None:
            return
        start_s = diagnostics.times_s[0]
        side = diagnostics.side
        legs = side.legs.moments / side.legs.moments.max() if side else 0 * diagnostics.times_s
        curves = [(side.arms.moments / side.legs.moments.max(), MUTED)] if side else []
        for curve, colour in (*curves, (legs, TEXT)):
            self.plot.plot(
                diagnostics.times_s - start_s,
                curve,
                pen=pg.mkPen(colour, width=1.5),
                antialias=True,
            )
        first = int(not diagnostics.left_first)
        marks = {
            LEFT: diagnostics.landings_s[first::2],
            RIGHT: diagnostics.landings_s[1 - first :: 2],
            GOOD: side.legs.single_s if side else np.zeros(0),
        }
        for colour, times_s in marks.items():
            heights = np.interp(times_s, diagnostics.times_s, legs)
            self.plot.addItem(
                pg.ScatterPlotItem(times_s - start_s, heights, brush=colour, pen=None, size=10)
            )


def marked_figure(side: SideView) -> Bytes:
    """The silhouette at single support, with the arms' sweeps and the back's line."""
    layers = zip((side.figure, *side.swept), ("#c5ccd8", FRONT_SWEEP, BACK_SWEEP), strict=True)
    image = np.full((*np.multiply(side.figure.shape, _ZOOM), 3), rgb(CARD), float)
    for layer, colour in layers:
        cover = cv2.resize(layer, None, fx=_ZOOM, fy=_ZOOM, interpolation=cv2.INTER_CUBIC)[
            ..., None
        ]
        image += np.clip(cover / 128 - 0.5, 0, 1) * (rgb(colour) - image)
    drawn = image.astype(np.uint8)
    if side.back is not None:
        line = _ZOOM * np.column_stack([side.back, np.arange(BACK.start, BACK.stop) + 0.5])
        cv2.polylines(drawn, [line.round().astype(np.int32)], False, rgb(GOOD), 4, cv2.LINE_AA)
    return drawn
