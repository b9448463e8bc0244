"""The finished rig in 3D, with its errors and a person standing in it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidgetItem

from app.language import tr
from app.render.colours import GOOD, LEFT, MUTED
from app.render.tiles import NO_TILES
from app.setup.guide import Guide, Snapshot
from app.setup.steps import CheckStep, Inspection
from app.ui.scene import compose
from app.ui.stage_view import StageView
from app.ui.theme import PART_COLOURS
from app.ui.widgets import number_box, plain_label, plain_table, row, wrapped_label
from app.ui.wizard.page import Page, offer
from app.ui.wizard.previews import Tiles
from calibration.rig import Rig
from calibration.solving.quality import tape_verdict

_COLOURS = {"Good": GOOD, "Usable": LEFT, "Poor": PART_COLOURS["Trunk"]}


class CheckPage(Page):
    name = "Check"
    instructions = (
        "The cameras should stand here as they do in the room. The blue outline is where a standing"
        " adult is well seen. Step into it, and your hull should appear with its feet on the"
        " floor."
    )

    def __init__(self, guide: Guide) -> None:
        self.stage = StageView(checking=True)
        super().__init__(guide, CheckStep(), self.stage)
        self._rig: Rig | None = None
        self.table, self.remedies = plain_table(), wrapped_label(style="muted")
        self.table.setColumnCount(3)
        self.table.setHorizontalHeaderLabels(["px", "mm", tr("Verdict")])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().setDefaultSectionSize(23)
        self.ends, self.tape = (QComboBox(), QComboBox()), number_box(0, 50, 0, " m", 3, 0.01)
        self.tape.setSpecialValueText(tr("not measured"))
        self.tape_result = wrapped_label(style="muted")
        self.side.addWidget(plain_label("ERROR ON THE BOARD", "heading"))
        self.side.addWidget(self.table, 1)
        self.side.addWidget(self.remedies)
        self.side.addWidget(plain_label("OPTIONAL: A TAPE FROM LENS TO LENS", "heading"))
        self.side.addLayout(row(*self.ends, self.tape))
        self.side.addWidget(self.tape_result)

    def to_do(self, snapshot: Snapshot) -> str:
        draft = snapshot.look.draft
        if snapshot.look.inspection is None or draft.lacking(draft.backgrounds):
            return "Go back: an earlier step is not done."
        self.done_text = f"{snapshot.look.advice} Finish saves this rig."
        return ""

    def show_snapshot(self, snapshot: Snapshot, tiles: Tiles) -> None:
        super().show_snapshot(snapshot, {})
        if (inspection := snapshot.look.inspection) is None:
            return
        if inspection.rig is not self._rig:
            self._show_rig(inspection)
        self.stage.show_scene(compose(inspection.moment, None, NO_TILES))
        one, other = (inspection.rig.cameras[end.currentIndex()] for end in self.ends)
        measured = self.tape.value() > 0 and one is not other
        self.tape_result.setText(
            tape_verdict(one, other, self.tape.value())
            if measured
            else "It is the only check of the board's printed size."
        )

    def _show_rig(self, inspection: Inspection) -> None:
        self._rig, cameras = inspection.rig, inspection.quality.cameras
        self.stage.set_rig(self._rig)
        names = [camera.name for camera in cameras]
        self.table.setRowCount(len(names))
        self.table.setVerticalHeaderLabels(names)
        for line, camera in enumerate(cameras):
            figures = (
                [f"{camera.error_px:.2f}", f"{camera.error_mm:.1f}"] if camera.shots else ["–", "–"]
            )
            for column, text in enumerate([*figures, camera.verdict]):
                cell = QTableWidgetItem(tr(text))
                cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                cell.setForeground(QColor(_COLOURS.get(camera.verdict, MUTED)))
                self.table.setItem(line, column, cell)
        remedies = {
            c.remedy: ", ".join(d.name for d in cameras if d.remedy == c.remedy)
            for c in cameras
            if c.remedy
        }
        self.remedies.setText(
            "\n".join(f"{which}: {tr(remedy)}" for remedy, which in remedies.items())
        )
        for number, end in enumerate(self.ends):
            offer(end, names)
            end.setCurrentIndex(number)
