"""The check page's panel for the stage: its plan, its size, and the way back to the proposal."""

from PySide6.QtCore import Qt

from app.render.colours import GOOD, LEFT
from app.setup.guide import Guide
from app.ui.widgets.controls import Card, button, legend, plain_label, row, wrapped_label
from app.ui.wizard.floor_plan import FloorPlan
from calibration.rig import Rig
from calibration.stage import StageArea

_HINT = (
    "Drag a handle to reshape the stage, or its inside to move it. Of several people, the one"
    " nearest the cross is followed."
)


class StageCard(Card):
    def __init__(self, guide: Guide) -> None:
        super().__init__("Floor plan")
        self._guide = guide
        self.plan, self.size_label = FloorPlan(), plain_label(style="fact")
        self.hint = wrapped_label(_HINT, "muted")
        # Room for three lines of Japanese, so that the plan does not move during a drag.
        self.hint.setFixedHeight(4 * self.hint.fontMetrics().lineSpacing())
        self.hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.reset = button("Use the proposal", self._use_proposal)
        self.reset.setEnabled(False)
        self.header.addWidget(legend([("Stage", GOOD), ("Your place", LEFT)]))
        self.header.addWidget(plain_label("Grid: 1 m", "muted"))
        self.body.addWidget(self.plan, 1)
        self.body.addLayout(row(self.size_label, None, self.reset))
        self.body.addWidget(self.hint)
        self.plan.changed.connect(self._describe)
        self.plan.adjusted.connect(self._store)

    def show_rig(self, rig: Rig, adjusted: StageArea | None) -> None:
        proposal = StageArea.proposed(rig.cameras, rig.min_views, rig.centre)
        self.plan.set_cameras(rig.cameras, proposal)
        self.plan.set_stage(adjusted)

    def _use_proposal(self) -> None:
        self.plan.set_stage(None)
        self._store(None)

    def _store(self, stage: StageArea | None) -> None:
        self._guide.edit(lambda draft: draft.with_stage(stage))

    def _describe(self) -> None:
        assert self.plan.handles is not None
        stage = self.plan.handles.stage
        width_m, depth_m = stage.size_m
        self.size_label.setText(f"{width_m:.1f} × {depth_m:.1f} m, {stage.area_m2:.1f} m²")
        self.hint.setText(self.plan.problem or _HINT)
        self.reset.setEnabled(not self.plan.is_proposal)
