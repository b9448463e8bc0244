"""The empty stage, or its screen's colour."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox

from app.setup.guide import Guide, Snapshot
from app.setup.steps import GOOD_BACKGROUND, BackgroundStep
from app.text.language import tr
from app.ui.widgets.controls import button, plain_label
from app.ui.wizard.page import Meters, Page
from app.ui.wizard.previews import Tiles

_CAPTURE = "Capture the empty stage"


class BackgroundPage(Page):
    name = "Background"
    instructions = (
        "Clear the stage, and light it as it will be all day. Press the button, and step "
        "out of every picture. Afterwards, whatever shows white would be taken for a person."
    )

    def __init__(self, guide: Guide) -> None:
        step = BackgroundStep()
        super().__init__(guide, step)
        self._start_capture, self._seconds_left = step.capture, 0
        self.method, self.meters = QComboBox(), Meters()
        self.method.addItems(
            [tr(text) for text in ["Subtract the empty stage", "Key on the screen's colour"]]
        )
        self.method.setCurrentIndex(guide.draft.booth.chroma)
        self.method.currentIndexChanged.connect(
            lambda at: guide.edit(lambda d: replace(d, booth=replace(d.booth, chroma=bool(at))))
        )
        self.capture = button(_CAPTURE, self._count_down, "primary")
        self._timer = QTimer(self, interval=1000)
        self._timer.timeout.connect(self._tick)
        for widget in (
            self.method,
            self.capture,
            plain_label(" "),
            plain_label(tr("QUALITY"), "heading"),
            self.meters,
        ):
            self.side.addWidget(widget)
        self.side.addStretch()

    def to_do(self, snapshot: Snapshot) -> str:
        look = snapshot.look
        if look.advice or self._timer.isActive():
            return look.advice or "Step out of the pictures."
        if lacking := look.draft.lacking(look.draft.backgrounds):
            return (
                f"Capture the empty stage: {', '.join(lacking)}"
                f" {'has' if len(lacking) == 1 else 'have'} no background."
            )
        if blind := [name for name in look.meters if name not in look.silhouettes]:
            return (
                f"{', '.join(blind)} shows no coloured screen. Choose to subtract the empty stage."
            )
        poor = ", ".join(
            name for name, (_, words) in look.meters.items() if words != GOOD_BACKGROUND
        )
        self.done_text = (
            f"Captured. Unless someone is in view, clear or light {poor} and capture again."
            if poor
            else "Every background is good."
        )
        return ""

    def show_snapshot(self, snapshot: Snapshot, tiles: Tiles) -> None:
        super().show_snapshot(snapshot, tiles)
        self.meters.show_meters(snapshot.look.draft.names, snapshot.look.meters)

    def _count_down(self) -> None:
        self._seconds_left = 2 if self.guide.rehearsal else 6
        self.capture.setEnabled(False)
        self._timer.start()
        self._tick()

    def _tick(self) -> None:
        self._seconds_left -= 1
        self.capture.setText(
            f"Capturing in {self._seconds_left}…" if self._seconds_left else _CAPTURE
        )
        if not self._seconds_left:
            self._timer.stop()
            self.capture.setEnabled(True)
            self.guide.edit(self._start_capture)
