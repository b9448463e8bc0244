"""The home screen's right side: this visitor, and the one button that moves them on."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QLabel, QScrollArea

from app.booth.flow import Status, Step
from app.booth.records import Grade
from app.booth.words import GRADES, visit_facts
from app.text.language import tr
from app.ui.booth.name_field import NameField
from app.ui.booth.qr_image import qr_image
from app.ui.widgets.controls import (
    Card,
    Facts,
    button,
    plain_label,
    row,
    set_style_flag,
    tick_box,
    wrapped_label,
)

_BUSY = {
    Step.COUNTDOWN: "Counting down…",
    Step.MOVING: "Capturing…",
    Step.WALKING: "Capturing…",
    Step.JUDGING: "Checking…",
}


class VisitorCard(Card):
    def __init__(self) -> None:
        super().__init__("Visitor")
        self._shown: tuple[object, ...] = ()
        self.number, self.grade = plain_label(style="figure"), plain_label(style="lamp")
        self.name, self.wheelchair = NameField(), tick_box("In a wheelchair", lambda: None, False)
        self.wheelchair.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.consent, self.advice, self.facts = (
            plain_label(style="fact", verbatim=True),
            wrapped_label(style="advice"),
            Facts(),
        )
        self.go, self.retake, self.discard = (
            button("", style="go"),
            button("Retake"),
            button("Discard"),
        )
        self.body.addLayout(row(self.number, None, self.grade))
        self.consent.setWordWrap(True)
        self.consent.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._notice, self.code = QScrollArea(widgetResizable=True), QLabel()
        self._notice.setWidget(self.consent)
        self._notice.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.code.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for widget in (self.name, self.wheelchair, self.advice, self.facts):
            self.body.addWidget(widget)
        self.body.addWidget(self._notice, 100)
        self.body.addWidget(self.code, 1)
        self.body.addLayout(row(self.retake, self.discard))
        self.body.addWidget(self.go)
        self.body.addWidget(
            wrapped_label(
                "Enter, Page Down or a pedal moves on. Page Up retakes, and Esc discards.",
                "muted",
            )
        )

    def show_status(self, status: Status, notice: str, ready: bool, url: str, group: bool) -> None:
        if self._shown == (shown := (status.step, status.number, notice, ready, url)):
            return
        self._shown, verdict = shown, status.verdict
        waiting = status.step in (Step.WAITING, Step.LEAVING)
        self.number.setText(f"Visitor {status.number}")
        self.code.setPixmap(QPixmap.fromImage(qr_image(url, 160)) if url else QPixmap())
        asking = tr("Ask the visitor, or the adult with them:"), notice, tr("Do you agree?")
        if group:
            asking = (
                tr("Ask each visitor, or the adult with them:"),
                notice,
                tr("Do you all agree?"),
            )
        self.consent.setText("\n\n".join(asking))
        self._notice.setVisible(waiting)
        self.wheelchair.setVisible(status.step not in (Step.JUDGING, Step.REVIEW))
        self.grade.setVisible(verdict is not None)
        self.grade.setText(GRADES[verdict.grade] if verdict else "")
        set_style_flag(self.grade, "good", bool(verdict and verdict.grade is not Grade.RETAKE))
        self.advice.setText(
            "\n".join(verdict.advice)
            if verdict
            else ""
            if ready or not waiting
            else "Mend what is red first."
        )
        self.facts.show_facts(visit_facts(status.results) if status.results else [])
        self.go.setText(
            "They agree: start" if waiting else _BUSY.get(status.step, "Keep, and next visitor")
        )
        self.go.setEnabled(status.step not in _BUSY and (ready or not waiting))
        self.retake.setEnabled(status.step is Step.REVIEW)
        self.discard.setEnabled(not waiting)
