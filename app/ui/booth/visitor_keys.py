"""The keys, the pedal and the buttons that move a visit on."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QInputMethodEvent, QKeyEvent
from PySide6.QtWidgets import QWidget

from app.booth.flow import Flow
from app.booth.pedal import Pedal
from app.ui.booth.name_field import NameField

_KEY = Qt.Key
# No key that is part of typing a name is among these.
_ACTIONS: dict[int, Callable[[Flow], None]] = {
    **dict.fromkeys(
        (_KEY.Key_Return, _KEY.Key_Enter, _KEY.Key_PageDown, _KEY.Key_Right), Flow.advance
    ),
    **dict.fromkeys((_KEY.Key_PageUp, _KEY.Key_Left), Flow.retake),
    _KEY.Key_Escape: Flow.cancel,
}


class VisitorKeys(QObject):
    """Letters go to the name, wherever they are typed. `asked` carries a method of `Flow`."""

    asked = Signal(object)

    def __init__(self, page: QWidget, audience: QWidget, name: NameField) -> None:
        super().__init__(page)
        self.pedal, self._page, self._audience, self._name = Pedal(), page, audience, name
        name.ended.connect(self._end_typing)
        # So that a name can be begun through an input method, as Japanese is.
        page.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
        for watched in (page, audience):
            watched.installEventFilter(self)

    def ask(self, action: Callable[[Flow], None]) -> None:
        """Buttons come through here too, so that a double click is one press."""
        if action is not Flow.advance or self.pedal.press():
            self._page.setFocus()
            self.asked.emit(action)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QInputMethodEvent) and (event.preeditString() or event.commitString()):
            return self._type(event)
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if not self._page.isVisible() or (
            watched is self._audience and event.key() == _KEY.Key_Escape
        ):
            return False
        if event.key() not in _ACTIONS:
            typed = event.text().isprintable() and event.text()
            # A space alone begins no name, and would only leave the next Enter to end it.
            wanted = typed and (typed.strip() or self._name.text())
            return bool(wanted) and watched is self._page and self._type(event)
        if event.isAutoRepeat():  # A foot that rests on the pedal is one press.
            self.pedal.press()
        else:
            self.ask(_ACTIONS[event.key()])
        return True

    def _type(self, event: QEvent) -> bool:
        if self._name.isVisible():
            self._name.setFocus()
            self._name.end(False)
            self._name.event(event)
        return True

    def _end_typing(self) -> None:
        self.pedal.press()
        self._page.setFocus()
