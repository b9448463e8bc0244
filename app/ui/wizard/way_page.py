"""The choice between calibrating from a person and with a board."""

from PySide6.QtWidgets import QRadioButton

from app.folders import models_folder
from app.setup.draft import Draft
from app.setup.guide import Guide, Snapshot
from app.setup.steps import Step
from app.text.language import tr
from app.ui.widgets.controls import plain_label, wrapped_label
from app.ui.wizard.page import Page
from capture.person_network.models import why_unavailable


class WayPage(Page):
    name = "Method"
    instructions = "The cameras must learn where they stand. Choose what they learn it from."

    def __init__(self, guide: Guide) -> None:
        super().__init__(guide, Step())
        self.person = QRadioButton(tr("From a person"))
        self.board = QRadioButton(tr("With a printed board"))
        no_network, draft = why_unavailable(models_folder()), guide.draft
        for widget in (
            self.person,
            wrapped_label(
                no_network
                or "Type your height, then walk round the stage and wave for twenty seconds. "
                "Lengths come out right to about 2%.",
                "muted",
            ),
            plain_label(" "),
            self.board,
            wrapped_label(
                "Print a board, glue it to something stiff, and show it to the cameras in three "
                "rounds. It is the most exact way, and the only one for fisheye lenses.",
                "muted",
            ),
        ):
            self.side.addWidget(widget)
        self.side.addStretch()
        self.person.setEnabled(not no_network)
        began_with_a_board = bool(draft.lens_views or draft.shots) and draft.walk_mm is None
        (self.board if no_network or began_with_a_board else self.person).setChecked(True)

    def to_do(self, snapshot: Snapshot) -> str:
        self.done_text = "Choose one, and go on."
        return ""

    def validatePage(self) -> bool:
        if self.board.isChecked():
            self.guide.edit(_for_the_board)
        return True


def _for_the_board(draft: Draft) -> Draft:
    return draft if draft.walk_mm is None else draft.without_walk()
