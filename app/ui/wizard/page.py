"""What the wizard's pages share: instructions, pictures, a side panel and a status line."""

from collections.abc import Callable, Mapping
from itertools import chain

from PySide6.QtWidgets import (
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QVBoxLayout,
    QWidget,
    QWizardPage,
)

from app.setup.draft import Draft
from app.setup.guide import Guide, Snapshot
from app.setup.steps import Step
from app.text.language import tr
from app.ui.widgets.controls import Banner, button, plain_label, row, set_style_flag, wrapped_label
from app.ui.widgets.picture_grid import PictureGrid
from app.ui.wizard.previews import Tiles
from capture.live.reader import State

_ALL = "All cameras"


class Page(QWizardPage):
    """A subclass fills `side`, and says in `to_do` what is missing."""

    name = ""
    instructions = ""
    done_text = "Done."

    def __init__(self, guide: Guide, step: Step, main: QWidget | None = None) -> None:
        super().__init__()
        self.guide, self.step = guide, step
        self.snapshot: Snapshot | None = None
        self._complete = False
        self.grid, self.banner, self.status = PictureGrid(), Banner(), wrapped_label(style="status")
        self.status.setMinimumHeight(36)
        panel = QWidget()
        panel.setFixedWidth(340)
        self.side = QVBoxLayout(panel)
        self.side.setContentsMargins(6, 0, 0, 0)
        middle = row(main or self.grid, panel)
        middle.setStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 0, 0, 0)
        for widget in (
            plain_label(self.name, "figure"),
            wrapped_label(self.instructions, "muted"),
            self.banner,
        ):
            layout.addWidget(widget)
        layout.addLayout(middle, 1)
        layout.addWidget(self.status)
        self.show_busy("Starting the cameras…")

    def to_do(self, snapshot: Snapshot) -> str:
        """What the operator must still do here; nothing once the page is done."""
        raise NotImplementedError

    def show_snapshot(self, snapshot: Snapshot, tiles: Tiles) -> None:
        self.snapshot = snapshot
        self.grid.set_cameras(
            {status.name: status.size or (640, 480) for status in snapshot.statuses}
        )
        for box, status in zip(self.grid.boxes, snapshot.statuses, strict=True):
            box.show_picture(tiles.get(status.name), self.grid.sizes[status.name])
            box.set_caption(status.name if status.state is State.LIVE else str(status))
        lost = [status.problems[0] for status in snapshot.statuses if status.state is State.LOST]
        missing = self.to_do(snapshot)
        self._show_status(lost[0] if lost and missing else missing or self.done_text, not missing)

    def show_busy(self, text: str) -> None:
        self._show_status(text, False)

    def isComplete(self) -> bool:
        return self._complete

    def cleanupPage(self) -> None:
        """Going back keeps everything."""

    def redo_row(self, forget: Callable[..., Draft]) -> QHBoxLayout:
        """A choice of camera and a button that passes its name, after the draft, to `forget`."""
        self.redo_choice = QComboBox()

        def redo() -> None:
            chosen = self.redo_choice.currentIndex()
            self.guide.edit(
                lambda draft: forget(
                    draft, *(draft.names[chosen - 1 : chosen] if chosen else draft.names)
                )
            )

        self.redo_button = button("Redo", redo)
        layout = row(self.redo_choice, self.redo_button)
        layout.setStretch(0, 1)
        return layout

    def show_redo_choices(self, draft: Draft) -> None:
        offer(self.redo_choice, [tr(_ALL), *draft.names])

    def _show_status(self, text: str, complete: bool) -> None:
        self.status.setText(text)
        set_style_flag(self.status, "good", complete)
        if complete != self._complete:
            self._complete = complete
            self.completeChanged.emit()


def offer(choice: QComboBox, items: list[str]) -> None:
    """Refill a combo box, but only if its items differ, so that a choice is not lost."""
    if [choice.itemText(at) for at in range(choice.count())] != items:
        choice.clear()
        choice.addItems(items)


class Meters(QWidget):
    """A bar and a few words for each camera."""

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._rows: dict[str, tuple[QLabel, QProgressBar, QLabel]] = {}

    def show_meters(self, names: list[str], meters: Mapping[str, tuple[float, str]]) -> None:
        if names != list(self._rows):
            for old in chain(*self._rows.values()):
                old.deleteLater()
            self._rows = {
                n: (
                    plain_label(n[:14], verbatim=True),
                    QProgressBar(textVisible=False),
                    plain_label(style="muted"),
                )
                for n in names
            }
            for line, widgets in enumerate(self._rows.values()):
                widgets[2].setFixedWidth(124)
                for column, widget in enumerate(widgets):
                    self._grid.addWidget(widget, line, column)
        for name, (share, words) in meters.items():
            self._rows[name][1].setValue(round(100 * share))
            self._rows[name][2].setText(words)
