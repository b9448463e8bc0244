"""Rate, latency and the time that each stage takes."""

import time
from collections import deque
from statistics import fmean, median

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QProgressBar

from app.playback.player import ProcessedFrame
from app.text.language import tr
from app.ui.widgets.controls import Card, plain_label, row

_STAGES = ("Decode", "Key", "Carve", "Thin", "Match", "Joints")
_FULL_BAR_MS = 33


class SpeedPanel(Card):
    def __init__(self) -> None:
        super().__init__("Speed")
        # Each shown frame's latency, and its seconds per stage.
        self._shown: deque[tuple[float, dict[str, float]]] = deque(maxlen=45)
        self._tracked_at: deque[float] = deque(maxlen=45)
        self.rate, self.latency = plain_label(style="figure"), plain_label(style="figure")
        captions = plain_label("fps", "muted"), plain_label(tr("ms latency"), "muted")
        self.body.addLayout(row(self.rate, captions[0], None, self.latency, captions[1]))
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        self._stages: dict[str, tuple[QProgressBar, QLabel]] = {}
        for line, stage in enumerate(_STAGES):
            bar, figure = QProgressBar(textVisible=False, maximum=10 * _FULL_BAR_MS), plain_label()
            figure.setAlignment(Qt.AlignmentFlag.AlignRight)
            figure.setFixedWidth(56)
            for column, widget in enumerate((plain_label(stage, "muted"), bar, figure)):
                grid.addWidget(widget, line, column)
            self._stages[stage.lower()] = (bar, figure)
        self.body.addLayout(grid)

    def clear(self) -> None:
        self._shown.clear()
        self._tracked_at.clear()

    def count(self) -> None:
        """A frame set has been tracked, which may not be shown. Any thread may say so."""
        self._tracked_at.append(time.perf_counter())

    def add(self, processed: ProcessedFrame) -> None:
        now = time.perf_counter()
        seconds = processed.frames.seconds | (
            processed.frame_result.seconds if processed.frame_result else {}
        )
        self._shown.append((now - processed.fetched_at, seconds))

    def redraw(self, playing: bool) -> None:
        shown, tracked_at = self._shown, self._tracked_at.copy()
        moving = playing and len(shown) > 1 and len(tracked_at) > 1
        span_s = tracked_at[-1] - tracked_at[0] if moving else 0.0
        self.rate.setText(f"{(len(tracked_at) - 1) / span_s:.1f}" if span_s else "–")
        self.latency.setText(f"{1000 * median(age_s for age_s, _ in shown):.0f}" if moving else "–")
        for stage, (bar, figure) in self._stages.items():
            times_ms = [1000 * seconds.get(stage, 0.0) for _, seconds in shown]
            mean_ms = fmean(times_ms or [0.0])
            bar.setValue(round(10 * min(mean_ms, _FULL_BAR_MS)))
            figure.setText(f"{mean_ms:.1f} ms" if mean_ms else "–")
