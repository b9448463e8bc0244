"""The two pages on which the board is waved: close to each lens, then between the cameras."""

from itertools import product

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidgetItem

from app.render.colours import GOOD, MUTED
from app.setup.collecting import LINK_SHOTS
from app.setup.draft import Draft
from app.setup.guide import Guide, Snapshot
from app.setup.steps import LensStep, PositionStep, with_positions
from app.ui.widgets.controls import button, plain_label, plain_table
from app.ui.wizard.page import Meters, Page
from app.ui.wizard.previews import Tiles
from calibration.solving.positions import shared_counts


class WavingPage(Page):
    def __init__(self, guide: Guide, step: LensStep | PositionStep) -> None:
        super().__init__(guide, step)
        self.meters = Meters()
        self.side.addWidget(self.meters)

    def show_snapshot(self, snapshot: Snapshot, tiles: Tiles) -> None:
        super().show_snapshot(snapshot, tiles)
        self.meters.show_meters(snapshot.look.draft.names, snapshot.look.meters)
        self.show_redo_choices(snapshot.look.draft)


class LensesPage(WavingPage):
    name = "Lenses"
    instructions = (
        "Show the board to each camera in turn, close enough to fill half of the picture. Tilt it"
        " and pause, in a new place each time, until the picture is blue. Sharp, new views are"
        " taken by themselves."
    )
    done_text = "Every lens is known."

    def __init__(self, guide: Guide) -> None:
        super().__init__(guide, LensStep())
        self.side.addStretch()
        self.side.addLayout(self.redo_row(Draft.without_lens))

    def to_do(self, snapshot: Snapshot) -> str:
        draft = snapshot.look.draft
        lacking = ", ".join(draft.lacking(draft.lenses))
        return lacking and (snapshot.look.advice or f"Show the board to {lacking}.")


class PositionsPage(WavingPage):
    name = "Camera positions"
    instructions = (
        "Walk round the stage with the board. Hold it still for a moment wherever two or more "
        "cameras see its face. Each camera needs only its neighbours; the chain does the rest."
    )
    done_text = "Every camera is placed. If one has moved since, redo it alone."

    def __init__(self, guide: Guide) -> None:
        super().__init__(guide, PositionStep())
        self.pairs = plain_table()
        for header in (self.pairs.horizontalHeader(), self.pairs.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            header.setMinimumSectionSize(16)
        self.solve = button("Solve with what there is", lambda: guide.edit(with_positions))
        self.side.addWidget(plain_label("VIEWS THAT EACH PAIR SHARES", "heading"))
        self.side.addWidget(self.pairs, 1)
        self.side.addWidget(self.solve)
        self.side.addLayout(self.redo_row(Draft.without_position))

    def to_do(self, snapshot: Snapshot) -> str:
        draft = snapshot.look.draft
        if draft.lacking(draft.lenses):
            return "Go back: a lens is missing."
        return (
            snapshot.look.advice or "Hold the board still." if draft.lacking(draft.placed) else ""
        )

    def show_snapshot(self, snapshot: Snapshot, tiles: Tiles) -> None:
        super().show_snapshot(snapshot, tiles)
        draft = snapshot.look.draft
        names, counts = draft.names, shared_counts(draft.shots_in_use)
        self.solve.setEnabled(bool(counts) and not self.isComplete())
        self.pairs.setRowCount(len(names))
        self.pairs.setColumnCount(len(names))
        self.pairs.setVerticalHeaderLabels(
            [f"{number}  {name[:9]}" for number, name in enumerate(names, 1)]
        )
        for (line, one), (column, other) in product(enumerate(names), repeat=2):
            shared = counts[frozenset((one, other))]
            cell = QTableWidgetItem("" if one == other else str(shared))
            cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            cell.setForeground(QColor(GOOD if shared >= LINK_SHOTS else MUTED))
            self.pairs.setItem(line, column, cell)
