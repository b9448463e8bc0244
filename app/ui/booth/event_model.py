"""The open store and the event in use, which the home screen and the visits share."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from app.booth.records import Event, Plan, Visit
from app.booth.store import Store
from app.ui.widgets.task_runner import TaskRunner


class EventModel(QObject):
    """`problem` says why there is no store. `interrupted` are the visits that were left open."""

    about_to_change = Signal()
    changed = Signal()
    visits_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.store: Store | None = None
        self.current: Event | None = None
        self.events: list[Event] = []
        self.interrupted: list[Visit] = []
        self.problem = ""
        self.tasks = TaskRunner(self, "store")
        self._opened: list[Store] = []

    def open(self, folder: Path) -> None:
        """The newest event is resumed."""
        self.about_to_change.emit()
        self.store, self.current, self.events, self.interrupted, self.problem = (
            None,
            None,
            [],
            [],
            "",
        )

        def work() -> tuple[Store, list[Event], list[Visit]]:
            self._close_stores()
            self._opened.append(store := Store(folder))
            return store, store.events(), store.open_visits()

        self.changed.emit()
        self.tasks.start(work, self._use, self._fail, topic="open")

    def choose(self, event: Event) -> None:
        self.about_to_change.emit()
        self.current = event
        self.changed.emit()

    def save(self, plan: Plan, event: Event | None = None) -> None:
        """A new event, or this one's new plan."""
        if (store := self.store) is None:
            return

        def work() -> tuple[Event, list[Event]]:
            saved = store.save_event(plan, event.id if event else None)
            store.sweep()
            return saved, store.events()

        def saved(answer: tuple[Event, list[Event]]) -> None:
            self.events = answer[1]
            self.choose(answer[0])

        self.tasks.start(work, saved)

    def close(self) -> None:
        self.about_to_change.emit()
        self.tasks.close()
        self._close_stores()

    def _close_stores(self) -> None:
        while self._opened:
            self._opened.pop().close()

    def _use(self, answer: tuple[Store, list[Event], list[Visit]]) -> None:
        self.store, self.events, self.interrupted = answer
        self.current = self.events[0] if self.events else None
        self.changed.emit()

    def _fail(self, message: str) -> None:
        self.problem = message
        self.changed.emit()
