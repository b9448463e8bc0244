"""The finished rig in 3D and from above, with its errors, its stage and a person on it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QHeaderView, QSizePolicy, QTableWidgetItem, QWidget

from app.render.colours import GOOD, LEFT, MUTED
from app.render.tiles import NO_TILES
from app.setup.guide import Guide, Snapshot
from app.setup.steps import CheckStep, Inspection
from app.text.language import tr
from app.ui.playing.scene import compose
from app.ui.playing.stage_view import StageView
from app.ui.widgets.controls import number_box, plain_label, plain_table, row, wrapped_label
from app.ui.widgets.theme import PART_COLOURS
from app.ui.wizard.page import Page, offer
from app.ui.wizard.previews import Tiles
from app.ui.wizard.stage_card import StageCard
from calibration.rig import Rig
from calibration.solving.quality import tape_verdict

_COLOURS = {"Good": GOOD, "Usable": LEFT, "Poor": PART_COLOURS["Trunk"]}


class CheckPage(Page):
    name = "Check"
    instructions = (
        "The cameras should stand here as they do in the room. People are followed only on the"
        " green stage, and a standing adult is well seen inside the blue outline. Step in, and your"
        " hull should appear with its feet on the floor."
    )

    def __init__(self, guide: Guide) -> None:
        self.stage, self.stage_card, views = StageView(checking=True), StageCard(guide), QWidget()
        both = row(self.stage, self.stage_card)
        both.setContentsMargins(0, 0, 0, 0)
        for at, card in enumerate((self.stage, self.stage_card)):
            # Equal halves whatever their texts, or a new status would move the plan in mid-drag.
            card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            both.setStretch(at, 1)
        views.setLayout(both)
        super().__init__(guide, CheckStep(), views)
        self._rig: Rig | None = None
        self.table, self.remedies = plain_table(), wrapped_label(style="muted")
        self.table.setColumnCount(3)
        self.table.setHorizontalHeaderLabels(["px", "mm", tr("Verdict")])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().setDefaultSectionSize(23)
        self.ends, self.tape = (QComboBox(), QComboBox()), number_box(0, 50, 0, " m", 3, 0.01)
        self.tape.setSpecialValueText(tr("not measured"))
        self.tape_result = wrapped_label(style="muted")
        self.heading = plain_label(style="heading")
        self.side.addWidget(self.heading)
        self.side.addWidget(self.table, 100)
        self.side.addWidget(self.remedies)
        self.side.addStretch(1)
        self.side.addWidget(plain_label("OPTIONAL: A TAPE FROM LENS TO LENS", "heading"))
        self.side.addLayout(row(*self.ends, self.tape))
        self.side.addWidget(self.tape_result)

    def initializePage(self) -> None:
        self._rig = None

    def to_do(self, snapshot: Snapshot) -> str:
        draft = snapshot.look.draft
        if snapshot.look.inspection is None or draft.lacking(draft.backgrounds):
            return "Go back: an earlier step is not done."
        self.done_text = f"{snapshot.look.advice} Finish saves this rig."
        # A change of cameras can leave an adjusted stage unseen.
        return "" if self.stage_card.plan.is_dragging else self.stage_card.plan.problem

    def show_snapshot(self, snapshot: Snapshot, tiles: Tiles) -> None:
        super().show_snapshot(snapshot, {})
        if (inspection := snapshot.look.inspection) is None:
            return
        if self._rig is None or inspection.rig.cameras != self._rig.cameras:
            self._show_rig(inspection)
            self._show_walk(snapshot.look.draft.walk_mm)
            self.stage_card.show_rig(inspection.rig, snapshot.look.draft.stage)
        elif inspection.rig is not self._rig:
            self._rig = inspection.rig
            self.stage.update_rig(self._rig)
        scene = compose(inspection.processed, None, NO_TILES)
        self.stage.show_scene(scene)
        self.stage_card.plan.show_person(
            scene.carving.graph_result.skeleton.hull.points.mean(axis=0) if scene.carving else None
        )
        one, other = (inspection.rig.cameras[end.currentIndex()] for end in self.ends)
        by_person = snapshot.look.draft.walk_mm is not None
        measured = self.tape.value() > 0 and one is not other
        self.tape_result.setText(
            tape_verdict(one, other, self.tape.value(), by_person)
            if measured
            else "It is the only check of the scale."
        )

    def _show_walk(self, walk_mm: float | None) -> None:
        self.heading.setText("ERROR ON THE BOARD" if walk_mm is None else "UNCERTAINTY")
        self.table.setVisible(walk_mm is None)
        if walk_mm is not None:
            self.remedies.setText(
                f"A point within a metre of the middle is likely to be {walk_mm:.0f} mm off."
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
