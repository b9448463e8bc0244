"""The window's top bar: the sections' tabs and controls, and what can be opened."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QMenu, QSizePolicy, QStackedWidget, QTabBar, QWidget

from app.playback.opening import STAGE_TITLES, Playable
from app.playback.saved_rig import SavedRig
from app.text.language import tr
from app.ui.playing.tab import Tab
from app.ui.widgets.controls import button, plain_label, row

_FEWEST_LETTERS = 6


class _SourceName(QLabel):
    """It takes whatever room is left, and is shortened in the middle to fit."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setObjectName("muted")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics = self.fontMetrics()
        if self.width() > _FEWEST_LETTERS * metrics.averageCharWidth():
            text = metrics.elidedText(self.text(), Qt.TextElideMode.ElideMiddle, self.width())
            with QPainter(self) as painter:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class TopBar(QWidget):
    source_chosen = Signal(object)
    set_up_chosen = Signal(SavedRig)
    take_wanted = Signal()

    def __init__(self, sections: Mapping[str, Tab], settings_menu: QMenu) -> None:
        super().__init__()
        self.source_name = _SourceName()
        self.tabs, controls = QTabBar(drawBase=False, usesScrollButtons=False), QStackedWidget()
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        controls.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        for name, section in sections.items():
            self.tabs.addTab(tr(name))
            own, holder = row(None, *section.controls), QWidget()
            own.setContentsMargins(0, 0, 0, 0)
            holder.setLayout(own)
            controls.addWidget(holder)
        self.tabs.currentChanged.connect(partial(_show_only, controls))
        _show_only(controls, 0)
        cameras, settings = button("Cameras"), button("Settings")
        cameras.setMenu(self._cameras_menu())
        settings.setMenu(settings_menu)
        self._choices = (cameras, button("Open take…", self.take_wanted.emit), settings)
        brand = plain_label("Hullbooth", "brand")
        layout = row(brand, self.tabs, self.source_name, controls, *self._choices)
        layout.setStretch(2, 1)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def hold_still(self, visiting: bool) -> None:
        for widget in (self.tabs, *self._choices):
            widget.setEnabled(not visiting)

    def _cameras_menu(self) -> QMenu:
        menu, set_up = QMenu(self), self.set_up_chosen.emit
        own = menu.addAction(tr("Your cameras"), partial(self._choose, SavedRig()))
        menu.addAction(tr("Set up your cameras…"), lambda: set_up(SavedRig()))
        menu.addAction(tr("Rehearse the set-up…"), lambda: set_up(SavedRig(rehearsal=True)))
        menu.addSeparator()
        for stage, title in STAGE_TITLES.items():
            menu.addAction(tr(title), partial(self._choose, stage))
        menu.aboutToShow.connect(lambda: own.setEnabled(SavedRig().exists()))
        return menu

    def _choose(self, source: Playable) -> None:
        self.source_chosen.emit(source)


def _show_only(stack: QStackedWidget, index: int) -> None:
    """A stack is otherwise as wide as its widest page, even while that is hidden."""
    stack.setCurrentIndex(index)
    for number, page in enumerate(map(stack.widget, range(stack.count()))):
        if page:
            wide = QSizePolicy.Policy.Preferred if number == index else QSizePolicy.Policy.Ignored
            page.setSizePolicy(wide, QSizePolicy.Policy.Preferred)
