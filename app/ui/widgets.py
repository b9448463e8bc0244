"""Small pieces that the panels share."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSlider,
    QTableWidget,
    QVBoxLayout,
    QWidget,
)


def plain_label(text: str = "", style: str = "") -> QLabel:
    """A label that shows its text as it is, even where a user's file name looks like markup."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setObjectName(style)
    return label


def wrapped_label(text: str = "", style: str = "") -> QLabel:
    label = plain_label(text, style)
    label.setWordWrap(True)
    return label


def number_box(
    low: float, high: float, value: float, unit: str = "", decimals: int = 0, step: float = 1
) -> QDoubleSpinBox:
    """It announces a typed number when that is whole, not at every key."""
    box = QDoubleSpinBox(suffix=unit, decimals=decimals, minimum=low, maximum=high, singleStep=step)
    box.setKeyboardTracking(False)
    box.setValue(value)
    return box


def plain_table() -> QTableWidget:
    table = QTableWidget()
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
    table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return table


def legend(entries: Iterable[tuple[str, str]]) -> QLabel:
    """Our own names, each after a dot in its colour."""
    dots = (f'<span style="color:{colour}">●</span>&nbsp;{name}' for name, colour in entries)
    label = QLabel(" &nbsp; ".join(dots))
    label.setObjectName("muted")
    return label


def button(text: str, on_click: Callable[[], object] | None = None, style: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setObjectName(style)
    made.setAutoDefault(False)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if on_click is not None:
        made.clicked.connect(lambda: on_click())
    return made


def tick_box(text: str, on_toggle: Callable[[], object], ticked: bool = True) -> QCheckBox:
    box = QCheckBox(text)
    box.setChecked(ticked)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    box.toggled.connect(lambda: on_toggle())
    return box


def slider(low: int, high: int, value: int, tip: str) -> QSlider:
    made = QSlider(Qt.Orientation.Horizontal)
    made.setRange(low, high)
    made.setValue(value)
    made.setToolTip(tip)
    return made


def row(*items: QWidget | None) -> QHBoxLayout:
    """Widgets side by side; None is a stretch."""
    layout = QHBoxLayout()
    layout.setSpacing(8)
    for item in items:
        if item is None:
            layout.addStretch()
        else:
            layout.addWidget(item)
    return layout


def set_style_flag(widget: QWidget, name: str, value: bool) -> None:
    """Set a property that the style sheet selects on."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class Card(QFrame):
    """A titled panel. `header` takes controls beside the title, `body` the content."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.setObjectName("card")
        self.header = row(plain_label(title.upper(), "heading"), None)
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(10, 8, 10, 8)
        self.body.setSpacing(6)
        self.body.addLayout(self.header)


class Banner(QFrame):
    """An error or warnings."""

    _MOST_LINES = 3

    def __init__(self, dismissible: bool = True) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.label = wrapped_label()
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = row(self.label, button("Dismiss", self.hide)) if dismissible else row(self.label)
        layout.setContentsMargins(12, 5, 6, 5)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def announce(self, lines: list[str], error: bool = False) -> None:
        shown, hidden = lines[: self._MOST_LINES], len(lines) - self._MOST_LINES
        self.label.setText("\n".join(shown) + (f" (and {hidden} more)" if hidden > 0 else ""))
        set_style_flag(self, "error", error)
        self.setVisible(bool(lines))
