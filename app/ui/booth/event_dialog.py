"""Planning an event: what visitors do, what is kept of them, and how the screens look."""

from collections.abc import Mapping
from datetime import date

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QPlainTextEdit, QTabWidget, QWidget

from app.booth.notice import notice
from app.booth.records import MOST_NAME_LETTERS, MOST_NOTICE_LETTERS, Activity, Plan
from app.render.style import Look, Scenery
from app.text.language import tr
from app.ui.booth.event_model import EventModel
from app.ui.booth.picture_choice import PictureChoice
from app.ui.playing.people_choice import people_choice
from app.ui.widgets.controls import button, choice, column, number_box, row, tick_box, wrapped_label

ACTIVITIES = {Activity.MOVE: "Free movement", Activity.WALK: "A walk", Activity.BOTH: "Both"}
_LOOKS = {Look.CHARACTER: "Character", Look.VOXELS: "Cloud of voxels", Look.RIBBONS: "Ribbon trail"}
_SCENERIES = {Scenery.NIGHT: "Night", Scenery.GALLERY: "Gallery", Scenery.SUNSET: "Sunset"}


class EventDialog(QDialog):
    def __init__(self, parent: QWidget, event_model: EventModel, plan: Plan, new: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("New event" if new else "Change the event"))
        self.setMinimumWidth(580)
        self._retention_before = plan.retention_days if not new else None
        self._link_hours = event_model.link_hours if event_model.take_home else 0
        self.note, self.pages = wrapped_label(style="advice"), QTabWidget()
        self.pages.addTab(self._visitors_page(plan), tr("Visitors"))
        self.pages.addTab(self._screens_page(event_model, plan), tr("Screens"))
        self.pages.addTab(self._notice_page(plan), tr("Notice"))
        self.ok = button("Start the event" if new else "Save", self.accept, "primary")
        self.ok.setDefault(True)
        buttons = row(None, button("Cancel", self.reject), self.ok)
        self.setLayout(layout := column({self.pages: 1, self.note: 0, buttons: 0}))
        layout.setContentsMargins(14, 12, 14, 12)
        for box in (self.activity, self.people):
            box.currentIndexChanged.connect(self._explain)
        self.retention.valueChanged.connect(self._explain)
        self.own_words.textChanged.connect(self._explain)
        for picture in (self.backdrop, self.logo):
            picture.failed.connect(self.note.setText)
            picture.changed.connect(self._explain)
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
            self.own_words.toPlainText().strip(),
            self.own_colours.isChecked(),
            self.with_cast.isChecked(),
            list(_LOOKS)[self.look.currentIndex()],
            list(_SCENERIES)[self.scenery.currentIndex()],
            self.mirrored.isChecked(),
            self.title.text().strip(),
            self.backdrop.name,
            self.logo.name,
            self.people.currentIndex() + 1,
        )

    def _visitors_page(self, plan: Plan) -> QWidget:
        today = date.today().isoformat()
        self.name = QLineEdit(plan.name, maxLength=MOST_NAME_LETTERS, placeholderText=today)
        self.activity = choice(ACTIVITIES.values())
        self.activity.setCurrentIndex(list(ACTIVITIES).index(plan.activity))
        self.people = people_choice()
        self.people.setCurrentIndex(plan.people - 1)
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
        return _form(
            {
                "Name": self.name,
                "Capture": self.activity,
                "On the stage": self.people,
                "Movement lasts": self.seconds,
                "Countdown": self.countdown,
                "Hands-free": self.hands_free,
                "Privacy": self.silhouettes,
                "Delete visits after": self.retention,
            }
        )

    def _screens_page(self, event_model: EventModel, plan: Plan) -> QWidget:
        self.title = QLineEdit(plan.title, maxLength=MOST_NAME_LETTERS)
        self.title.setPlaceholderText(tr("Shown to the audience"))
        self.look, self.scenery = choice(_LOOKS.values()), choice(_SCENERIES.values())
        self.look.setCurrentIndex(list(_LOOKS).index(plan.look))
        self.scenery.setCurrentIndex(list(_SCENERIES).index(plan.scenery))
        self.backdrop, self.logo = (
            PictureChoice(event_model, n) for n in (plan.backdrop, plan.logo)
        )
        self.mirrored = tick_box("Move as in a mirror", self._explain, plan.mirrored)
        self.own_colours = tick_box(
            "Take the colours of clothes, hair and skin", self._explain, plan.own_colours
        )
        self.with_cast = tick_box(
            "Recent visitors walk in each other's scenes", self._explain, plan.with_cast
        )
        return _form(
            {
                "Title": self.title,
                "Look": self.look,
                "Scenery": self.scenery,
                "Own backdrop": self.backdrop,
                "Logo": self.logo,
                "Mirror": self.mirrored,
                "Avatar": self.own_colours,
                "After a walk": self.with_cast,
            }
        )

    def _notice_page(self, plan: Plan) -> QWidget:
        self.own_words, self.facts = QPlainTextEdit(plan.notice), wrapped_label(style="fact")
        self.own_words.setPlaceholderText(
            tr("Your own words, such as who you are and whom to ask.")
        )
        self.own_words.setTabChangesFocus(True)
        page = QWidget()
        always = wrapped_label("Hullbooth adds what follows from your choices:", "muted")
        page.setLayout(column({self.own_words: 1, always: 0, self.facts: 0}))
        return page

    def _explain(self) -> None:
        plan, before, notes = self.plan(), self._retention_before, []
        days = plan.retention_days
        if before is not None and 0 < days < (before or days + 1):
            notes.append(
                f"Saving deletes this event's visits that are older than {days} days, at once."
            )
        elif before and days != before:
            notes.append("Earlier visits keep the shorter period that they were promised.")
        if plan.hands_free:
            notes.append(
                "Stepping in then counts as consent, so put up a notice, and let an adult agree for"
                " a child."
            )
        if too_long := len(plan.notice) > MOST_NOTICE_LETTERS:
            notes.append(f"The notice may have up to {MOST_NOTICE_LETTERS} letters. Shorten it.")
        self.ok.setEnabled(not too_long)
        self.own_colours.setEnabled(plan.keep_video)
        self.with_cast.setEnabled(plan.activity is not Activity.MOVE)
        self.facts.setText("\n".join(notice(plan, self._link_hours, str).facts))
        self.note.setText("\n".join(notes))


def _form(rows: Mapping[str, QWidget]) -> QWidget:
    page = QWidget()
    form = QFormLayout(page)
    form.setVerticalSpacing(9)
    form.setContentsMargins(0, 4, 0, 0)
    for title, widget in rows.items():
        form.addRow(tr(title), widget)
    return page
