"""Printing our board, or describing another."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QFileDialog, QFormLayout

from app.export.board_pdf import PAPERS_MM, printed_board, write_board_pdf
from app.setup.draft import Draft
from app.setup.guide import Guide, Snapshot
from app.setup.steps import BoardStep
from app.text.language import tr
from app.ui.widgets.controls import button, number_box, plain_label, row, wrapped_label
from app.ui.wizard.page import Page
from calibration.board import DICTIONARIES, Board, Pattern
from foundation.errors import InputError

# A marker can be read while it is this many pixels wide, in a webcam of this focal length.
_READABLE_PX, _WEBCAM_FOCAL_PX = 18, 900


class BoardPage(Page):
    name = "Board"
    instructions = (
        "Print the board at 100% and glue it to something flat and stiff, or describe one that you"
        " have. Then measure a square, and correct its size if it differs: every length follows"
        " from it."
    )

    def __init__(self, guide: Guide) -> None:
        super().__init__(guide, BoardStep())
        self._problem, self._filling = "", False
        self.paper, self.tiles, self.pattern, self.dictionary = (QComboBox() for _ in range(4))
        self.paper.addItems(list(PAPERS_MM))
        self.tiles.addItems(
            [tr(text) for text in ["One sheet", *(f"{n}×{n} sheets" for n in (2, 3, 4))]]
        )
        self.tiles.setCurrentIndex(2 if guide.rehearsal else 1)
        self.pattern.addItems([tr(text) for text in ["ChArUco", "Checkerboard"]])
        self.dictionary.addItems(list(DICTIONARIES))
        self.columns, self.rows = number_box(3, 40, 5), number_box(3, 40, 7)
        self.square, self.marker = (
            number_box(5, 1000, 50, " mm", 1),
            number_box(1, 1000, 40, " mm", 1),
        )
        self.reach = wrapped_label(style="muted")
        form = QFormLayout()
        form.addRow(plain_label("PRINT OURS", "heading"))
        form.addRow(tr("Paper"), row(self.paper, self.tiles))
        form.addRow("", self.reach)
        form.addRow("", button("Save as PDF…", self._ask_pdf))
        form.addRow(plain_label(" "))
        form.addRow(plain_label("THE BOARD IN YOUR HANDS", "heading"))
        form.addRow(tr("Kind"), self.pattern)
        form.addRow(tr("Squares"), row(self.columns, plain_label("×"), self.rows, None))
        form.addRow(tr("A square's side"), self.square)
        form.addRow(tr("A marker's side"), self.marker)
        form.addRow(tr("Dictionary"), self.dictionary)
        self.side.addLayout(form)
        self.side.addStretch()
        self._fill(guide.draft.board)
        self._show_reach()
        for choice in (self.paper, self.tiles):
            choice.currentIndexChanged.connect(self._show_reach)
        for choice in (self.pattern, self.dictionary):
            choice.currentIndexChanged.connect(self._apply)
        for box in (self.columns, self.rows, self.square, self.marker):
            box.valueChanged.connect(self._apply)

    def to_do(self, snapshot: Snapshot) -> str:
        seen = ", ".join(snapshot.look.corners)
        self.done_text = (
            f"The board is recognised in {seen}."
            if seen
            else "Show the board to a camera to try this description, or go on."
        )
        return self._problem

    def save_pdf(self, path: Path) -> None:
        paper, tiles = self.paper.currentText(), self.tiles.currentIndex() + 1

        def write(draft: Draft) -> Draft:
            write_board_pdf(path, paper, tiles)
            return draft

        self.guide.edit(write)
        self._fill(printed_board(paper, tiles))
        self._apply()

    def _ask_pdf(self) -> None:
        if path := QFileDialog.getSaveFileName(
            self, tr("Save the board"), str(Path.home() / "hullbooth-board.pdf"), "PDF (*.pdf)"
        )[0]:
            self.save_pdf(Path(path))

    def _show_reach(self) -> None:
        board = printed_board(self.paper.currentText(), self.tiles.currentIndex() + 1)
        reach_m = board.square_m * board.marker_share * _WEBCAM_FOCAL_PX / _READABLE_PX
        width, height = 100 * board.extent_m
        self.reach.setText(
            f"{width:.0f}×{height:.0f} cm. A 720p webcam reads it up to about {reach_m:.1f} m away."
        )

    def _fill(self, board: Board) -> None:
        self._filling = True
        self.pattern.setCurrentIndex(list(Pattern).index(board.pattern))
        self.dictionary.setCurrentText(board.dictionary)
        values = (
            board.columns,
            board.rows,
            1000 * board.square_m,
            1000 * board.square_m * board.marker_share,
        )
        for box, value in zip(
            (self.columns, self.rows, self.square, self.marker), values, strict=True
        ):
            box.setValue(value)
        self._filling = False

    def _apply(self) -> None:
        pattern = list(Pattern)[self.pattern.currentIndex()]
        for widget in (self.marker, self.dictionary):
            widget.setEnabled(pattern is Pattern.CHARUCO)
        if self._filling:
            return
        share = (
            self.marker.value() / self.square.value()
            if pattern is Pattern.CHARUCO
            else Board.marker_share
        )
        try:
            board = Board(
                pattern,
                round(self.columns.value()),
                round(self.rows.value()),
                self.square.value() / 1000,
                share,
                self.dictionary.currentText(),
            )
        except InputError as error:
            self._problem = str(error)
        else:
            self._problem = ""
            self.guide.edit(lambda draft: draft.with_board(board))
