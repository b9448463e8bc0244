"""Small pieces that the panels share."""

from collections.abc import Callable, Iterable, Mapping

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QSlider,
    QTableWidget,
    QVBoxLayout,
    QWidget,
)

from app.render.colours import LINE
from app.text.language import tr


class Label(QLabel):
    """One of our own messages, translated, and never read as markup."""

    def setText(self, text: str) -> None:
        super().setText(tr(text))
        if self.objectName() == "advice":
            self.setVisible(bool(text))


def plain_label(text: str = "", style: str = "", verbatim: bool = False) -> QLabel:
    """A name that looks like markup shows as it is. `verbatim` is for users' own words."""
    label = QLabel() if verbatim else Label()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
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
    box = QDoubleSpinBox(
        suffix=tr(unit), decimals=decimals, minimum=low, maximum=high, singleStep=step
    )
    box.setKeyboardTracking(False)
    box.setValue(value)
    return box


def optional_number(name: str, high: float, unit: str, decimals: int = 0) -> QDoubleSpinBox:
    """It shows its name until it has a number, and its value is then 0."""
    box = number_box(0, high, 0, unit, decimals)
    box.setSpecialValueText(tr(name))
    box.setToolTip(tr(name))
    return box


def choice(options: Iterable[str], on_change: Callable[[], object] | None = None) -> QComboBox:
    box = QComboBox()
    box.addItems([tr(option) for option in options])
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if on_change is not None:
        box.currentIndexChanged.connect(lambda: on_change())
    return box


def still_plot() -> pg.PlotWidget:
    """A plot that the mouse does not move."""
    plot = pg.PlotWidget(enableMenu=False)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    for edge in ("left", "bottom"):
        plot.getAxis(edge).setPen(LINE)
    return plot


def plain_table() -> QTableWidget:
    table = QTableWidget()
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
    table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return table


def legend(entries: Iterable[tuple[str, str]]) -> QLabel:
    """Our own names, each after a dot in its colour."""
    dots = (f'<span style="color:{colour}">●</span>&nbsp;{tr(name)}' for name, colour in entries)
    label = QLabel(" &nbsp; ".join(dots))
    label.setObjectName("muted")
    return label


class Button(QPushButton):
    def setText(self, text: str) -> None:
        super().setText(tr(text))


def button(text: str, on_click: Callable[[], object] | None = None, style: str = "") -> QPushButton:
    made = Button()
    made.setText(text)
    made.setObjectName(style)
    made.setAutoDefault(False)
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if on_click is not None:
        made.clicked.connect(lambda: on_click())
    return made


def tick_box(text: str, on_toggle: Callable[[], object], ticked: bool = True) -> QCheckBox:
    box = QCheckBox(tr(text))
    box.setChecked(ticked)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    box.toggled.connect(lambda: on_toggle())
    return box


def slider(low: int, high: int, value: int, tip: str) -> QSlider:
    made = QSlider(Qt.Orientation.Horizontal)
    made.setRange(low, high)
    made.setValue(value)
    made.setToolTip(tr(tip))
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


def column(stretches: Mapping[QWidget | QLayout, int]) -> QVBoxLayout:
    """Widgets and layouts one above another, each with its share of the spare room."""
    layout = QVBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(8)
    for item, stretch in stretches.items():
        if isinstance(item, QWidget):
            layout.addWidget(item, stretch)
        else:
            layout.addLayout(item, stretch)
    return layout


def centred(*widgets: QWidget, width: int = 440) -> QWidget:
    """A narrow column in the middle of an empty page."""
    page, middle = QWidget(), QWidget()
    middle.setFixedWidth(width)
    middle.setLayout(column(dict.fromkeys(widgets, 0)))
    layout = QVBoxLayout(page)
    layout.addStretch()
    layout.addLayout(row(None, middle, None))
    layout.addStretch()
    return page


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
        self.header = row(plain_label(tr(title).upper(), "heading"), None)
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(10, 8, 10, 8)
        self.body.setSpacing(6)
        self.body.addLayout(self.header)


class Facts(QWidget):
    """Headings with their values, already translated."""

    def __init__(self) -> None:
        super().__init__()
        self.facts: list[tuple[str, str]] = []
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 4, 0, 0)
        self._form.setVerticalSpacing(5)

    def show_facts(self, facts: list[tuple[str, str]]) -> None:
        self.facts = facts
        while self._form.rowCount():
            self._form.removeRow(0)
        for heading, text in facts:
            self._form.addRow(plain_label(heading, "muted", True), plain_label(text, "fact", True))


class Banner(QFrame):
    """An error or warnings."""

    _MOST_LINES = 3

    def __init__(self, dismissible: bool = True) -> None:
        super().__init__()
        self.setObjectName("banner")
        self._dismissible, self._errors = dismissible, list[str]()
        self.label = wrapped_label()
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = row(self.label, button("Dismiss", self.hide)) if dismissible else row(self.label)
        layout.setContentsMargins(12, 5, 6, 5)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def announce(self, lines: list[str], error: bool = False) -> None:
        """An error that can be dismissed stays until it is, below any later warning."""
        if self._dismissible and not self.isHidden() and not error:
            lines, error = [*lines, *self._errors], bool(self._errors)
        else:
            self._errors = lines * error
        shown, hidden = lines[: self._MOST_LINES], len(lines) - self._MOST_LINES
        self.label.setText("\n".join([*shown, f"(and {hidden} more)"] if hidden > 0 else shown))
        set_style_flag(self, "error", error)
        self.setVisible(bool(lines))
