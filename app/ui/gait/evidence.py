"""What a pass was measured from: the phase curves, and the marked silhouette."""

import cv2
import numpy as np
import pyqtgraph as pg

from analysis.gait.features import Exhibit
from analysis.gait.trunk import BACK
from app.render.colours import ACCENT, CARD, GOOD, LEFT, MUTED, RIGHT, TEXT, rgb
from app.ui.widgets import Card, legend, still_plot
from kernels.jit import Bytes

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

    def show_exhibit(self, exhibit: Exhibit | None) -> None:
        self.plot.clear()
        if exhibit is None:
            return
        start_s = exhibit.times_s[0]
        legs, arms = (
            own.moments / exhibit.legs.moments.max() for own in (exhibit.legs, exhibit.arms)
        )
        for curve, colour in ((arms, MUTED), (legs, TEXT)):
            self.plot.plot(
                exhibit.times_s - start_s, curve, pen=pg.mkPen(colour, width=1.5), antialias=True
            )
        first = int(not exhibit.left_first)
        marks = {
            LEFT: exhibit.landings_s[first::2],
            RIGHT: exhibit.landings_s[1 - first :: 2],
            GOOD: exhibit.legs.single_s,
        }
        for colour, times_s in marks.items():
            heights = np.interp(times_s, exhibit.times_s, legs)
            self.plot.addItem(
                pg.ScatterPlotItem(times_s - start_s, heights, brush=colour, pen=None, size=10)
            )


def marked_figure(exhibit: Exhibit) -> Bytes:
    """The silhouette at single support, with the arms' sweeps and the back's line."""
    layers = zip(
        (exhibit.figure, *exhibit.swept), ("#c5ccd8", FRONT_SWEEP, BACK_SWEEP), strict=True
    )
    image = np.full((*np.multiply(exhibit.figure.shape, _ZOOM), 3), rgb(CARD), float)
    for layer, colour in layers:
        cover = cv2.resize(layer, None, fx=_ZOOM, fy=_ZOOM, interpolation=cv2.INTER_CUBIC)[
            ..., None
        ]
        image += np.clip(cover / 128 - 0.5, 0, 1) * (rgb(colour) - image)
    drawn = image.astype(np.uint8)
    if exhibit.back is not None:
        line = _ZOOM * np.column_stack([exhibit.back, np.arange(BACK.start, BACK.stop) + 0.5])
        cv2.polylines(drawn, [line.round().astype(np.int32)], False, rgb(GOOD), 4, cv2.LINE_AA)
    return drawn
