"""The bottom bar for live cameras: recording, and how well the cameras keep in step."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from app.playback.live_feed import LiveFeed
from app.ui.widgets.controls import button, plain_label, row, set_style_flag
from capture.live.recorder import Recorder
from foundation.errors import InputError


class RecordBar(QWidget):
    """`reported` carries lines for the operator, and whether they are an error."""

    reported = Signal(list, bool)
    statuses_changed = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self._feed: LiveFeed | None = None
        self.recorder: Recorder | None = None
        self.record = button("Record", self._toggle, "primary")
        self.record.setFixedWidth(76)
        self.progress, self.skew = plain_label(style="muted"), plain_label(style="muted")
        layout = row(self.record, self.progress, None, self.skew)
        layout.setContentsMargins(0, 0, 4, 0)
        self.setLayout(layout)
        self._timer = QTimer(self, interval=300)
        self._timer.timeout.connect(self._refresh)
        self._timer.start()

    def set_feed(self, feed: LiveFeed | None) -> None:
        self._feed = feed
        self.setVisible(feed is not None)

    def _toggle(self) -> None:
        if self.recorder is not None:
            self.recorder.stop()
            self.record.setEnabled(False)
        elif self._feed is not None:
            try:
                self.recorder = self._feed.start_recording()
            except InputError as error:
                self.reported.emit([str(error)], True)
        self._refresh()

    def _refresh(self) -> None:
        if (recorder := self.recorder) is not None:
            dropped = f" · {recorder.dropped} frame sets dropped" if recorder.dropped else ""
            self.progress.setText(f"Recording · {recorder.seconds:.0f} s{dropped}")
            if recorder.finished():
                self.recorder = None
                self.progress.setText(f"Saved {recorder.seconds:.1f} s as {recorder.folder.name}")
                self.progress.setToolTip(str(recorder.folder))
                self.record.setEnabled(True)
                if recorder.warnings:
                    self.reported.emit(recorder.warnings, bool(recorder.failure))
        self.record.setText("Stop" if self.recorder else "Record")
        set_style_flag(self.record, "recording", self.recorder is not None)
        if self._feed is not None:
            self.skew.setText(f"Skew between cameras: {1000 * self._feed.array.skew_s:.0f} ms")
            self.statuses_changed.emit(self._feed.array.statuses())
