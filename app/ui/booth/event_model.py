"""The open store and the event in use, which the home screen and the visits share."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from app.booth.idle_work import IdleWork
from app.booth.pictures import style_of
from app.booth.records import Event, Plan, Visit
from app.booth.store import Store, sweep_folder
from app.booth.take_home.service import TakeHome
from app.render.style import Style
from app.ui.widgets.task_runner import TaskRunner

_SWEEP_EVERY_MS = 60_000


class EventModel(QObject):
    """`problem` says why there is no store. `interrupted` are the visits that were left open.

    `take_home` is None unless visitors get a QR code now. `earlier_folders` are other stores, whose
    visits are deleted on time too.
    """

    about_to_change = Signal()
    changed = Signal()
    visits_changed = Signal()
    take_home_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.store: Store | None = None
        self.current: Event | None = None
        self.events: list[Event] = []
        self.interrupted: list[Visit] = []
        self.problem = ""
        self.tasks = TaskRunner(self, "store")
        self.earlier_folders: list[Path] = []
        self.take_home: TakeHome | None = None
        self.link_hours = 0
        self._opened: list[Store] = []
        self._serving: list[TakeHome] = []
        self._serve: Callable[[Store], TakeHome] | None = None
        self._sweeps = QTimer(self, interval=_SWEEP_EVERY_MS)
        self._sweeps.timeout.connect(self.sweep)
        self._sweeps.timeout.connect(self._use_idle_time)
        self.idle_work, self._idle_tasks = IdleWork(), TaskRunner(self, "idle")
        self.visits_changed.connect(self.refresh_links)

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
        self._use_take_home(None)

        def work() -> tuple[Store, list[Event], list[Visit]]:
            self._close_stores()
            self._opened.append(store := Store(folder))
            return store, store.events(), store.open_visits()

        self.changed.emit()
        self.tasks.start(work, self._use, self._fail, topic="open")
        self._sweeps.start()
        self.sweep()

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
            self.visits_changed.emit()

        self.tasks.start(work, saved)

    def sweep(self) -> None:
        """Delete the visits whose time is up, whether or not anyone is using the booth."""
        store, earlier = self.store, list(self.earlier_folders)

        def work() -> set[int] | None:
            for folder in earlier:
                sweep_folder(folder)
            return {visit.id for visit in store.open_visits()} if store and store.sweep() else None

        def swept(still_open: set[int] | None) -> None:
            if still_open is not None and store is self.store:
                self.interrupted = [visit for visit in self.interrupted if visit.id in still_open]
                self.visits_changed.emit()

        self.tasks.start(work, swept)

    def offer_take_home(self, serve: Callable[[Store], TakeHome] | None, hours: int) -> None:
        """`serve` starts the server, for this store and any later one. None switches it off."""
        self._serve, self.link_hours, store = serve, hours, self.store
        self._use_take_home(None)

        def work() -> TakeHome | None:
            self._stop_serving()
            if serve is None or store is None:
                return None
            self._serving.append(serve(store))
            return self._serving[-1]

        self.tasks.start(work, self._use_take_home, topic="take home")

    def refresh_links(self) -> None:
        if self.take_home is not None:
            self.tasks.start(self.take_home.refresh, topic="links")

    def url_of(self, visit: Visit) -> str:
        """Empty unless the visit's QR code works now."""
        works = visit.terms.token and visit.terms.link_until > time.time()
        return self.take_home.url(visit) if self.take_home and works else ""

    def style(self, event: Event) -> Style:
        return style_of(self.store.folder, event.plan) if self.store else Style()

    def close(self) -> None:
        self._sweeps.stop()
        self.idle_work.note(idle=False)
        self._idle_tasks.close()
        self.about_to_change.emit()
        self.tasks.close()
        self._close_stores()

    def _use_idle_time(self) -> None:
        if self.store is not None:
            self._idle_tasks.start(partial(self.idle_work.run, self.store), topic="idle")

    def _use_take_home(self, take_home: TakeHome | None) -> None:
        self.take_home = take_home
        self.take_home_changed.emit()

    def _stop_serving(self) -> None:
        while self._serving:
            self._serving.pop().close()

    def _close_stores(self) -> None:
        self._stop_serving()
        while self._opened:
            self._opened.pop().close()

    def _use(self, answer: tuple[Store, list[Event], list[Visit]]) -> None:
        self.store, self.events, self.interrupted = answer
        self.current = self.events[0] if self.events else None
        self.offer_take_home(self._serve, self.link_hours)
        self.changed.emit()

    def _fail(self, message: str) -> None:
        self.problem = message
        self.changed.emit()
