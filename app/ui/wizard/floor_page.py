"""The floor and the origin: from the board lying there, or from four clicked corners."""

import numpy as np
from PySide6.QtWidgets import QComboBox, QFormLayout

from app.setup.guide import Guide, Snapshot
from app.setup.steps import FloorStep, with_floor
from app.text.language import tr
from app.ui.widgets.controls import button, number_box, plain_label, row, wrapped_label
from app.ui.wizard.page import Page, offer
from app.ui.wizard.previews import Tiles
from calibration.solving.floor import Mark


class FloorPage(Page):
    name = "Floor and origin"
    instructions = (
        "Lay the board flat on the floor, in the middle of the stage. Its centre becomes the"
        " origin. If no camera finds it at so low an angle, click its corners, or those of a box's"
        " top."
    )

    def __init__(self, guide: Guide) -> None:
        super().__init__(guide, FloorStep())
        self.clicks: dict[str, list[tuple[float, float]]] = {}
        self.seen, self.marked = wrapped_label(style="muted"), wrapped_label(style="muted")
        self.use_board = button("The board is lying on the floor", self._use_board, "primary")
        self.use_clicks = button("Use the corners", self._use_clicks)
        self.camera = QComboBox()
        self.camera.activated.connect(lambda at: self.grid.enlarge(at - 1 if at else None))
        self.grid.clicked.connect(self._click)
        self.lengths = [number_box(0, 10_000, 0, " mm") for _ in range(3)]
        form = QFormLayout()
        form.addRow(tr("Click in"), self.camera)
        for title, box in zip(("Width", "Depth", "Above the floor"), self.lengths, strict=True):
            form.addRow(tr(title), box)
        for widget in (plain_label("FROM THE BOARD", "heading"), self.seen, self.use_board):
            self.side.addWidget(widget)
        self.side.addSpacing(18)
        self.side.addWidget(plain_label("OR FROM FOUR CORNERS", "heading"))
        self.side.addWidget(
            wrapped_label(
                "Choose a camera, zoom with the wheel, and click the pattern's or the box's four"
                " corners. More cameras make it better.",
                "muted",
            )
        )
        self.side.addLayout(form)
        self.side.addWidget(self.marked)
        self.side.addLayout(row(button("Clear", self.clicks.clear), self.use_clicks))
        self.side.addStretch()

    def initializePage(self) -> None:
        self.clicks.clear()
        for box, length_m in zip(self.lengths, self.guide.draft.board.extent_m, strict=False):
            box.setValue(1000 * length_m)

    def to_do(self, snapshot: Snapshot) -> str:
        draft = snapshot.look.draft
        if draft.lacking(draft.placed) or not draft.has_floor:
            return "Lay the board on the floor and press the button, or click four corners."
        heights = ", ".join(f"{camera.name} {camera.position[2]:.2f} m" for camera in draft.cameras)
        self.done_text = f"The floor is set. Check the cameras' heights: {heights}."
        return ""

    def show_snapshot(self, snapshot: Snapshot, tiles: Tiles) -> None:
        super().show_snapshot(snapshot, tiles)
        seen, whole = snapshot.look.corners, self._whole_rectangles()
        self.seen.setText(
            f"Found in {', '.join(sorted(seen))}." if seen else "No camera finds it yet."
        )
        self.marked.setText(
            f"Four corners in {', '.join(whole)}." if whole else "No camera has four corners yet."
        )
        self.use_board.setEnabled(bool(seen))
        self.use_clicks.setEnabled(bool(whole) and min(box.value() for box in self.lengths[:2]) > 0)
        offer(self.camera, [tr("Choose a camera"), *self.grid.sizes])
        self.camera.setCurrentIndex(0 if self.grid.only is None else self.grid.only + 1)
        for box, name in zip(self.grid.boxes, self.grid.sizes, strict=True):
            box.show_marks(self.clicks.get(name, []))

    def _click(self, view: int, column: float, line: float) -> None:
        if self.grid.only == view:
            name = list(self.grid.sizes)[view]
            earlier = self.clicks.get(name, [])
            if len(earlier) == 4:  # a fifth click corrects the nearest corner
                earlier = sorted(
                    earlier, key=lambda click: np.hypot(click[0] - column, click[1] - line)
                )[1:]
            self.clicks[name] = [*earlier, (column, line)]

    def _whole_rectangles(self) -> dict[str, list[tuple[float, float]]]:
        return {name: clicks for name, clicks in self.clicks.items() if len(clicks) == 4}

    def _use_board(self) -> None:
        if self.snapshot is not None:
            board, seen = self.snapshot.look.draft.board, self.snapshot.look.corners
            self._set_floor(
                {name: Mark.of_board(board, corners) for name, corners in seen.items()}, 0.0
            )

    def _use_clicks(self) -> None:
        width_m, depth_m, height_m = (box.value() / 1000 for box in self.lengths)
        marks = {
            name: Mark.of_rectangle(width_m, depth_m, np.array(c))
            for name, c in self._whole_rectangles().items()
        }
        self._set_floor(marks, height_m)

    def _set_floor(self, marks: dict[str, Mark], height_m: float) -> None:
        self.banner.hide()
        # A new floor has a new origin, so an adjusted stage no longer holds.
        self.guide.edit(lambda draft: with_floor(draft.with_stage(None), marks, height_m))
