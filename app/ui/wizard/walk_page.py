"""The page on which a person walks round the stage."""

from functools import partial

from PySide6.QtWidgets import QFormLayout

from analysis.tracking.rig.from_person import GOOD_MM, LOWEST_M, TALLEST_M
from app.setup.guide import Guide, Snapshot
from app.setup.walking import TIME, WAVING, WalkStep
from app.text.language import tr
from app.ui.widgets.controls import button, number_box, plain_label, wrapped_label
from app.ui.wizard.page import Meters, Page
from app.ui.wizard.previews import Tiles


class WalkPage(Page):
    name = "Walk"
    instructions = (
        "Type your height and press Start. Then walk round the whole stage alone, turn, and wave "
        "both arms, until the bars are full. Every length follows from the height."
    )

    def __init__(self, guide: Guide) -> None:
        self._walk = WalkStep()
        super().__init__(guide, self._walk)
        # The lowest value stands for none, so that nobody goes on with a height that is not theirs.
        self.height_cm = number_box(100 * LOWEST_M - 1, 100 * TALLEST_M, 0, " cm")
        self.height_cm.setSpecialValueText(tr("not measured"))
        if guide.rehearsal is not None:
            self.height_cm.setValue(100 * guide.rehearsal.studio.body.height_m)
        self.start = button("Start", self._begin, "primary")
        self.solve = button("Solve with what there is", lambda: guide.edit(self._walk.hurry))
        self.meters, form = Meters(), QFormLayout()
        form.addRow(tr("Your height, in shoes"), self.height_cm)
        self.side.addLayout(form)
        for widget in (
            self.start,
            plain_label(" "),
            plain_label("WHAT IT STILL NEEDS", "heading"),
            self.meters,
        ):
            self.side.addWidget(widget)
        self.side.addStretch()
        self.side.addWidget(wrapped_label("No picture of the walk is saved.", "muted"))
        self.side.addWidget(self.solve)

    def cleanupPage(self) -> None:
        self.guide.edit(self._walk.stop)

    def to_do(self, snapshot: Snapshot) -> str:
        draft = snapshot.look.draft
        if self._walk.is_recording:
            return snapshot.look.advice or "Step onto the stage."
        if draft.lacking(draft.placed) or not draft.has_floor:
            return "Press Start." if self._has_height else "Type your height."
        if draft.walk_mm is None:
            self.done_text = "Every camera is placed. To calibrate again, press Start."
        elif draft.walk_mm < GOOD_MM:
            self.done_text = f"Calibrated, with an uncertainty of {draft.walk_mm:.0f} mm."
        else:
            self.done_text = (
                f"Calibrated, with an uncertainty of {draft.walk_mm:.0f} mm. For better, start "
                "again and use more of the stage."
            )
        return ""

    def show_snapshot(self, snapshot: Snapshot, tiles: Tiles) -> None:
        super().show_snapshot(snapshot, tiles)
        ours = {TIME: tr(TIME), WAVING: tr(WAVING)}
        meters = {ours.get(name, name): meter for name, meter in snapshot.look.meters.items()}
        self.meters.show_meters([*ours.values(), *snapshot.look.draft.names], meters)
        self.start.setText("Start again" if self._walk.is_recording else "Start")
        self.start.setEnabled(self._has_height)
        self.solve.setEnabled(self._walk.is_recording)

    @property
    def _has_height(self) -> bool:
        return self.height_cm.value() > self.height_cm.minimum()

    def _begin(self) -> None:
        self.banner.hide()
        self.guide.edit(partial(self._walk.begin, self.height_cm.value() / 100))
