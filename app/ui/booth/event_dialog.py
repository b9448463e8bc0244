"""Planning an event: its name, what visitors do, and what is kept of them."""

from datetime import date

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from app.booth.records import MOST_NAME_LETTERS, Activity, Plan
from app.text.language import tr
from app.ui.widgets.controls import button, choice, number_box, row, tick_box, wrapped_label

ACTIVITIES = {Activity.MOVE: "Free movement", Activity.WALK: "A walk", Activity.BOTH: "Both"}


class EventDialog(QDialog):
    def __init__(self, parent: QWidget, plan: Plan, new: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("New event" if new else "Change the event"))
        self.setMinimumWidth(480)
        self._retention_before = plan.retention_days if not new else None
        self.name = QLineEdit(
            plan.name, maxLength=MOST_NAME_LETTERS, placeholderText=date.today().isoformat()
        )
        self.activity = choice(ACTIVITIES.values())
        self.activity.setCurrentIndex(list(ACTIVITIES).index(plan.activity))
        self.seconds = number_box(1, 120, plan.seconds, tr(" s"))
        self.countdown = number_box(0, 10, plan.countdown_s, tr(" s"))
        self.hands_free = tick_box(
            "Start when someone steps in, and keep good results", self._explain, plan.hands_free
        )
        self.silhouettes = tick_box(
            "Keep silhouettes and no video", self._explain, not plan.keep_video
        )
        self.retention = number_box(0, 3650, plan.retention_days, tr(" days"))
        self.retention.setSpecialValueText(tr("Never"))
        self.retention.valueChanged.connect(self._explain)
        self.note = wrapped_label(style="advice")
        form = QFormLayout(self)
        form.setVerticalSpacing(10)
        rows = {
            "Name": self.name,
            "Capture": self.activity,
            "Movement lasts": self.seconds,
            "Countdown": self.countdown,
            "Hands-free": self.hands_free,
            "Privacy": self.silhouettes,
            "Delete visits after": self.retention,
        }
        for title, widget in rows.items():
            form.addRow(tr(title), widget)
        self.ok = button("Start the event" if new else "Save", self.accept, "primary")
        self.ok.setDefault(True)
        form.addRow(self.note)
        form.addRow(row(None, button("Cancel", self.reject), self.ok))
        self._explain()

    def plan(self) -> Plan:
        return Plan(
            self.name.text().strip() or self.name.placeholderText(),
            list(ACTIVITIES)[self.activity.currentIndex()],
            self.seconds.value(),
            self.countdown.value(),
            self.hands_free.isChecked(),
            not self.silhouettes.isChecked(),
            round(self.retention.value()),
        )

    def _explain(self) -> None:
        days, before, notes = round(self.retention.value()), self._retention_before, []
        if before is not None and 0 < days < (before or days + 1):
            notes.append(
                f"Saving deletes this event's visits that are older than {days} days, at once."
            )
        if self.hands_free.isChecked():
            notes.append(
                "Stepping in then counts as consent, so put up a notice, and let an adult agree for"
                " a child."
            )
        self.note.setText("\n".join(notes))
