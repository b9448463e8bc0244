"""The home screen's left side: the event, the booth's readiness, and an interrupted visit."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout

from app.booth.readiness import Fix, Readiness
from app.booth.records import Plan
from app.booth.results import recover
from app.ui.booth.event_dialog import EventDialog
from app.ui.booth.event_model import EventModel
from app.ui.widgets.controls import (
    Card,
    button,
    choice,
    plain_label,
    row,
    set_style_flag,
    wrapped_label,
)


class EventCard(Card):
    print_wanted = Signal()

    def __init__(self, event_model: EventModel) -> None:
        super().__init__("Event")
        self._event_model, self.usual_plan = event_model, Plan("")
        self.events, self.count = choice([]), plain_label(style="muted")
        self.events.setMinimumContentsLength(10)
        self.events.activated.connect(lambda number: event_model.choose(event_model.events[number]))
        self.header.addWidget(self.count)
        self.body.addWidget(self.events)
        self.body.addLayout(
            row(button("Change…", partial(self.plan, new=False)), button("New event…", self.plan))
        )
        self.body.addWidget(button("Print the notice…", self.print_wanted.emit))
        event_model.changed.connect(self._refresh)
        event_model.visits_changed.connect(self._refresh)

    def plan(self, new: bool = True) -> None:
        event = self._event_model.current
        plan = event.plan if event else self.usual_plan
        plan = plan._replace(name="") if new else plan
        dialog = EventDialog(self.window(), self._event_model, plan, new)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(
            lambda: self._event_model.save(dialog.plan(), None if new else event)
        )
        dialog.open()

    def _refresh(self) -> None:
        event_model = self._event_model
        self.events.clear()
        if (store := event_model.store) and (event := event_model.current):
            self.events.addItems([each.plan.name for each in event_model.events])
            self.events.setCurrentIndex([each.id for each in event_model.events].index(event.id))
            event_model.tasks.start(
                lambda: store.count(event),
                lambda count: self.count.setText(f"Kept: {count}"),
                topic="count",
            )


class ReadinessCard(Card):
    fix_wanted = Signal(Fix)

    def __init__(self) -> None:
        super().__init__("Ready?")
        self.items: list[Readiness] = []
        grid, self.rows = QGridLayout(), []
        grid.setVerticalSpacing(3)
        for line in range(4):
            subject, text = plain_label(style="lamp"), wrapped_label(style="muted")
            fix = button("", partial(self._fix, line))
            bottom = Qt.AlignmentFlag.AlignBottom
            grid.addWidget(subject, 2 * line, 0, Qt.AlignmentFlag.AlignLeft | bottom)
            grid.addWidget(fix, 2 * line, 1, Qt.AlignmentFlag.AlignRight | bottom)
            grid.addWidget(text, 2 * line + 1, 0, 1, 2)
            grid.setRowMinimumHeight(2 * line, 36)
            self.rows.append((subject, text, fix))
        self.body.addLayout(grid)
        self.body.addStretch()

    def show_items(self, items: list[Readiness]) -> None:
        if items != self.items:
            self.items = items
            for item, (subject, text, fix) in zip(items, self.rows, strict=True):
                subject.setText(item.subject)
                set_style_flag(subject, "good", item.fix is None)
                text.setText(item.text)
                fix.setText(item.fix.value if item.fix else "")
                fix.setVisible(item.fix is not None)

    def _fix(self, line: int) -> None:
        self.fix_wanted.emit(self.items[line].fix)


class InterruptedCard(Card):
    """Offers, one at a time, the visits that were open when Hullbooth last ended."""

    failed = Signal(str)

    def __init__(self, event_model: EventModel) -> None:
        super().__init__("Interrupted visit")
        self._event_model, self.text = event_model, wrapped_label()
        self.keep, self.discard = (
            button("Keep it", self._keep, "primary"),
            button("Delete it", self._discard),
        )
        self.body.addWidget(self.text)
        self.body.addLayout(row(self.keep, self.discard))
        event_model.changed.connect(self._refresh)
        event_model.visits_changed.connect(lambda: self._refresh() if self.isEnabled() else None)
        self.hide()

    def _refresh(self) -> None:
        self.setEnabled(True)
        self.setVisible(bool(self._event_model.interrupted))
        for visit in self._event_model.interrupted[:1]:
            when = datetime.fromtimestamp(visit.started_at).strftime("%Y-%m-%d %H:%M")
            self.text.setText(
                f"Visitor {visit.number} was being captured at {when}, and was neither kept nor"
                " discarded."
            )

    def _keep(self) -> None:
        store, visit = self._event_model.store, self._event_model.interrupted[0]
        assert store is not None
        self.text.setText("Working out its results…")
        self._settle(
            lambda: store.keep(
                visit, None, recover(visit, self._event_model.tasks.check_open).figures
            )
        )

    def _discard(self) -> None:
        assert self._event_model.store is not None
        self._settle(partial(self._event_model.store.delete, self._event_model.interrupted[0]))

    def _settle(self, work: Callable[[], None]) -> None:
        visit = self._event_model.interrupted[0]

        def settled(_: None) -> None:
            waiting = self._event_model.interrupted
            self._event_model.interrupted = [each for each in waiting if each is not visit]
            self._refresh()
            self._event_model.visits_changed.emit()

        def failed(message: str) -> None:
            self._refresh()
            self.failed.emit(message)

        self.setEnabled(False)
        self._event_model.tasks.start(work, settled, failed)
