"""The visits screen: find a visitor, replay them, give them their files, or delete them."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QListView, QMenu, QMessageBox

from app.booth.records import Visit
from app.booth.results import Results, read_cast
from app.booth.spreadsheet import write_visits
from app.booth.store import Store
from app.booth.words import terms_facts, visit_facts, visit_title
from app.jobs.exporting import Format
from app.render.style import Style
from app.render.walk_scene import CastMember
from app.text.language import tr
from app.ui.booth.card import write_card
from app.ui.booth.distributions import Distributions
from app.ui.booth.event_model import EventModel
from app.ui.booth.name_field import NameField
from app.ui.booth.visit_list import VisitList
from app.ui.playing.tab import Tab
from app.ui.widgets.canvas import Animation, AnimationView
from app.ui.widgets.controls import Card, Facts, button, column, plain_label, row
from calibration.camera import Size

_FORMATS = {
    Format.BVH: "BVH, for Blender",
    Format.GLB: "glTF, with the avatar",
    Format.TRC: "TRC, for OpenSim",
    Format.C3D: "C3D",
    Format.CSV: "CSV of the joints",
    Format.PLY: "PLY of the hull",
}


class VisitsPage(Tab):
    needs_source = False

    def __init__(self, event_model: EventModel) -> None:
        super().__init__()
        self.event_model, self.model, self.distributions = event_model, VisitList(), Distributions()
        self.results: Results | None = None
        self._named: Visit | None = None
        self.export_event = button("Export the event as CSV…", self._export_event)
        self.controls = [self.export_event]
        right = column({self._visit_card(): 7, self.distributions: 3})
        panels = row(self._list_card())
        panels.addLayout(right, 1)
        self.setLayout(column({panels: 1}))
        event_model.about_to_change.connect(self._rename)
        event_model.changed.connect(self._reload)
        event_model.visits_changed.connect(self._reload)
        self._show(None)

    @property
    def chosen(self) -> Visit | None:
        index = self.list.currentIndex()
        return self.model.visits[index.row()] if index.isValid() else None

    def showEvent(self, event: QShowEvent) -> None:
        self._reload()

    def _list_card(self) -> Card:
        card, self.count = Card("Visits"), plain_label(style="muted")
        card.setFixedWidth(340)
        self.search = QLineEdit(
            placeholderText=tr("Search by name or number"), clearButtonEnabled=True
        )
        self.search.textChanged.connect(self._search)
        self.list = QListView(uniformItemSizes=True, spacing=1)
        self.list.setIconSize(QSize(52, 52))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setModel(self.model)
        self.list.selectionModel().currentChanged.connect(self._choose)
        card.header.addWidget(self.count)
        card.body.addWidget(self.search)
        card.body.addWidget(self.list, 1)
        return card

    def _visit_card(self) -> Card:
        card, self.title = Card("Replay"), plain_label(style="figure", verbatim=True)
        self.animation, self.facts = AnimationView("No visit is chosen."), Facts()
        self.title.setWordWrap(True)
        self.facts.setFixedWidth(300)
        motion, self._menu = button("Motion files"), QMenu(self)
        self._menu.aboutToShow.connect(self._offer_files)
        motion.setMenu(self._menu)
        self.delete = button("Delete…", self._ask_to_delete)
        self._actions = (
            button("Card (PDF)…", self.export_card),
            button("Clip (MP4)…", lambda: self.export(Format.MP4)),
            motion,
        )
        for widget in (*self._actions, self.delete):
            card.header.addWidget(widget)
        self.name = NameField()
        self.name.editingFinished.connect(self._rename)
        words = column({self.title: 0, self.name: 0, self.facts: 0})
        words.addStretch()
        panels = row(self.animation)
        panels.setStretch(0, 1)
        panels.addLayout(words)
        card.body.addLayout(panels, 1)
        return card

    def _reload(self) -> None:
        store, event = self.event_model.store, self.event_model.current
        self.export_event.setEnabled(event is not None)
        if self.isVisible():
            self._search()
            self.tasks.start(
                lambda: store.visits(event) if store and event else [],
                self.distributions.show_everyone,
                topic="everyone",
            )

    def _search(self) -> None:
        store, event, text = self.event_model.store, self.event_model.current, self.search.text()
        self.tasks.start(
            lambda: store.visits(event, text) if store and event else [], self._list, topic="search"
        )

    def _list(self, visits: list[Visit]) -> None:
        before = self.chosen
        self.model.show_visits(visits)
        self.count.setText(f"Found: {len(visits)}")
        if visits:
            self.list.setCurrentIndex(
                self.model.index(
                    next((n for n, v in enumerate(visits) if before and v.id == before.id), 0)
                )
            )
        else:
            self._choose()

    def _choose(self) -> None:
        self._rename()
        visit, store = self.chosen, self.event_model.store
        self._show(None)
        self.title.setText(tr(f"Visitor {visit.number}") if visit else "")
        self._named = visit
        self.name.setText(visit.name if visit else "")
        self.name.setVisible(visit is not None)
        self.delete.setEnabled(visit is not None)
        self.distributions.mark(visit)
        if visit and store:
            self.tasks.start(
                partial(_read, store, visit), lambda read: self._show(*read), topic="visit"
            )
        else:
            self.tasks.start(lambda: None, topic="visit")

    def _rename(self) -> None:
        visit, store, name = self._named, self.event_model.store, self.name.text().strip()
        if visit and store and self.name.isModified() and name != visit.name:
            self.name.setModified(False)
            self.tasks.start(partial(store.rename, visit, name), lambda _: self._search())

    @property
    def _style(self) -> Style:
        event = self.event_model.current
        return self.event_model.style(event) if event else Style()

    def _show(self, results: Results | None, cast: Sequence[CastMember] = ()) -> None:
        self.results, seen = results, bool(results and results.motion)
        self.facts.show_facts(visit_facts(results) + terms_facts(results.visit) if results else [])
        self.animation.hint = (
            "No visit is chosen." if self.chosen is None else "Nobody was seen." if results else ""
        )
        self.animation.show_image(None)
        self.animation.play(
            partial(_animation, results, self._style, cast) if results and seen else None
        )
        for widget in self._actions:
            widget.setEnabled(seen)

    def _offer_files(self) -> None:
        """A group has a menu for each person."""
        self._menu.clear()
        count = len(self.results.people) if self.results else 0
        for person in range(count):
            menu = self._menu.addMenu(tr(f"Person {person + 1}")) if count > 1 else self._menu
            for kind, title in _FORMATS.items():
                menu.addAction(tr(title), partial(self.export, kind, person))

    def export(self, kind: Format, person: int | None = None) -> None:
        if (results := self.results) is None:
            return
        suffix = f"-person-{person + 1}" if person is not None and results.companions else ""
        if path := self._ask(results, kind, suffix):
            work = partial(results.people[person or 0].export, path, kind, self._style)
            self.tasks.start(work, partial(self.announce_saved, path))

    def export_card(self) -> None:
        if (
            (results := self.results)
            and (event := self.event_model.current)
            and (path := self._ask(results, "pdf"))
        ):
            self.tasks.start(
                partial(
                    write_card,
                    path,
                    results,
                    event.plan.name,
                    self._style,
                    self.event_model.url_of(results.visit),
                ),
                lambda _: self.announce_saved(path),
            )

    def _ask(self, results: Results, ending: str, suffix: str = "") -> Path | None:
        return self.ask_where_to_save(
            f"visitor-{results.visit.number}{suffix}.{ending}", f"{ending.upper()} (*.{ending})"
        )

    def _export_event(self) -> None:
        if (
            (store := self.event_model.store)
            and (event := self.event_model.current)
            and (path := self.ask_where_to_save("visits.csv", "CSV (*.csv)"))
        ):
            self.tasks.start(
                lambda: write_visits(path, store.visits(event)), lambda _: self.announce_saved(path)
            )

    def _ask_to_delete(self) -> None:
        visit, store = self.chosen, self.event_model.store
        if visit is None or store is None:
            return
        box = QMessageBox(
            QMessageBox.Icon.NoIcon, tr("Delete this visitor?"), visit_title(visit), parent=self
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setInformativeText(
            tr(
                "Their name, recording and results go for good. Files that you saved elsewhere"
                " stay."
            )
        )
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setDefaultButton(box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole))
        box.addButton(tr("Delete"), QMessageBox.ButtonRole.DestructiveRole).clicked.connect(
            lambda: self.tasks.start(
                partial(store.delete, visit), lambda _: self.event_model.visits_changed.emit()
            )
        )
        box.open()


def _read(store: Store, visit: Visit) -> tuple[Results, list[CastMember]]:
    results = Results.read(visit)
    cast = read_cast(store, visit.event_id) if results.blend else {}
    return results, [member for number, member in cast.items() if number != visit.id]


def _animation(results: Results, style: Style, cast: Sequence[CastMember], size: Size) -> Animation:
    replay = results.replay(size, style, cast)
    assert replay is not None
    return replay.draw
