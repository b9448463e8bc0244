"""Where a visitor's name is typed."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from app.booth.records import MOST_NAME_LETTERS
from app.text.language import tr

_ENDING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape)


class NameField(QLineEdit):
    """Enter and Esc end the typing, and do nothing more. `ended` says that one was pressed."""

    ended = Signal()

    def __init__(self) -> None:
        super().__init__(
            maxLength=MOST_NAME_LETTERS, placeholderText=tr("Name, if they want to give one")
        )
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ENDING:
            self.editingFinished.emit()
            self.ended.emit()
        else:
            super().keyPressEvent(event)
            # At either end of the text, an arrow key would otherwise travel on to the page.
            if event.key() not in (Qt.Key.Key_PageDown, Qt.Key.Key_PageUp):
                event.accept()
