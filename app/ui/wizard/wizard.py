"""The wizard itself: its pages in order, and the bridge from the guide's thread."""

from collections import deque

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget, QWizard

from app.playback.saved_rig import SavedRig
from app.setup.draft import Draft
from app.setup.guide import Guide, Snapshot
from app.text.language import tr
from app.ui.widgets.controls import plain_label, set_style_flag
from app.ui.wizard.background_page import BackgroundPage
from app.ui.wizard.board_page import BoardPage
from app.ui.wizard.cameras_page import CamerasPage
from app.ui.wizard.check_page import CheckPage
from app.ui.wizard.floor_page import FloorPage
from app.ui.wizard.page import Page
from app.ui.wizard.previews import Tiles, preview_tiles
from app.ui.wizard.walk_page import WalkPage
from app.ui.wizard.waving_pages import LensesPage, PositionsPage
from app.ui.wizard.way_page import WayPage
from foundation.errors import explain

_WITH_A_BOARD = (BoardPage, LensesPage, PositionsPage, FloorPage)
_PAGES = (CamerasPage, WayPage, *_WITH_A_BOARD, BackgroundPage, WalkPage, CheckPage)


class SetupWizard(QWizard):
    """`released` comes once the cameras are free again, and says whether the rig was saved."""

    released = Signal(bool)
    _arrived, _busy, _failed, _saved = Signal(), Signal(str), Signal(str), Signal()

    def __init__(self, parent: QWidget | None, rig: SavedRig) -> None:
        guide = Guide(
            rig,
            self._prepare,
            lambda text: self._busy.emit(text),
            lambda e: self._failed.emit(explain(e)),
        )
        super().__init__(parent)
        self.guide, self._longest_px = guide, 256
        self._newest: deque[tuple[Snapshot, Tiles]] = deque(maxlen=1)
        self.setWindowTitle(tr("Rehearse the set-up" if rig.rehearsal else "Set up the cameras"))
        self.setWizardStyle(QWizard.WizardStyle.ClassicStyle)
        self.setButtonText(QWizard.WizardButton.CancelButton, tr("Close and keep"))
        for role in (QWizard.WizardButton.NextButton, QWizard.WizardButton.FinishButton):
            set_style_flag(self.button(role), "leading", True)
        self.setOption(QWizard.WizardOption.NoDefaultButton)
        self.pages: list[Page] = [page(guide) for page in _PAGES]
        self._titles = [plain_label(style="step") for _ in self.pages]
        self._way = next(page for page in self.pages if isinstance(page, WayPage))
        side = self._side = QWidget()  # the wizard does not keep it alive
        column = QVBoxLayout(side)
        column.setContentsMargins(10, 12, 0, 0)
        for page, title in zip(self.pages, self._titles, strict=True):
            self.addPage(page)
            column.addWidget(title)
        column.addStretch()
        self.setSideWidget(side)
        self.resize(QSize(1280, 720).boundedTo(self.screen().availableSize() - QSize(40, 70)))
        queued = Qt.ConnectionType.QueuedConnection
        self._arrived.connect(self._show, queued)
        self._busy.connect(self._show_busy, queued)
        self._failed.connect(self._show_failure, queued)
        self._saved.connect(self._close_saved, queued)
        self.currentIdChanged.connect(self._turn_to)
        self._closing = QTimer(self, interval=30)
        self._closing.timeout.connect(self._wait_for_guide)
        self._way.person.toggled.connect(self._number_pages)
        self._number_pages()
        guide.start()

    @property
    def route(self) -> list[Page]:
        """The pages of the chosen method."""
        skipped = _WITH_A_BOARD if self._way.person.isChecked() else (WalkPage,)
        return [page for page in self.pages if not isinstance(page, skipped)]

    def nextId(self) -> int:
        later = (self.pages.index(page) for page in self.route)
        return next((number for number in later if number > self.currentId()), -1)

    def _number_pages(self) -> None:
        route = self.route
        for page, title in zip(self.pages, self._titles, strict=True):
            title.setVisible(page in route)
            if page in route:
                title.setText(f"{route.index(page) + 1}  {tr(page.name)}")

    @property
    def current(self) -> Page:
        return self.pages[max(self.currentId(), 0)]

    def accept(self) -> None:
        def save(draft: Draft) -> Draft:
            backgrounds = {name: draft.backgrounds[name] for name in draft.names}
            self.guide.rig.save(draft.booth, draft.cameras, backgrounds, draft.stage)
            self._saved.emit()
            return draft

        self.guide.edit(save)

    def reject(self) -> None:
        self._end(QWizard.DialogCode.Rejected)

    def _close_saved(self) -> None:
        self._end(QWizard.DialogCode.Accepted)

    def _end(self, result: int) -> None:
        self.guide.close()
        self._closing.start()
        self.done(result)

    def _wait_for_guide(self) -> None:
        if self.guide.closed():
            self._closing.stop()
            self.released.emit(self.result() == QWizard.DialogCode.Accepted)

    def _turn_to(self, number: int) -> None:
        self.guide.step = self.current.step
        self.current.show_busy("…")
        for at, title in enumerate(self._titles):
            set_style_flag(title, "current", at == number)

    def _prepare(self, snapshot: Snapshot) -> None:
        self._newest.append((snapshot, preview_tiles(snapshot, self._longest_px)))
        self._arrived.emit()

    def _show(self) -> None:
        if self._newest:
            snapshot, tiles = self._newest.pop()
            if snapshot.step is self.current.step:
                self.current.show_snapshot(snapshot, tiles)
                self._longest_px = self.current.grid.longest_px

    def _show_busy(self, text: str) -> None:
        self.current.show_busy(text)

    def _show_failure(self, message: str) -> None:
        self.current.banner.announce([message], error=True)
