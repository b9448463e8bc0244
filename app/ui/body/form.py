"""The form for tape measurements. A field that is left empty shows what is expected of it."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit

from analysis.anthropometry.reading import WEIGHT
from analysis.shape.from_measurements.completion import implausible
from analysis.shape.from_measurements.tables import FIELDS, Sex
from app.text.language import tr
from app.text.measurements import TAPES, amount_text, implausible_text, parse_amount
from app.ui.widgets.controls import Card, button, choice, plain_label, set_style_flag, wrapped_label

_UNITS = (("cm", "kg"), ("in", "lb"))
_ROWS = 14


class BodyForm(Card):
    edited = Signal()
    focused = Signal(str)

    def __init__(self) -> None:
        super().__init__("Tape measurements")
        self._units = _UNITS[0]
        self.sex_choice = choice(["Female", "Male"], self.edited.emit)
        self.unit_choice = choice(["cm, kg", "in, lb"], self._convert)
        for widget in (self.sex_choice, self.unit_choice, button("Clear", self.clear)):
            self.header.addWidget(widget)
        self.fields: dict[str, QLineEdit] = {}
        grid = QGridLayout()
        grid.setVerticalSpacing(7)
        for number, name in enumerate(FIELDS):
            column, line = divmod(number, _ROWS)
            self.fields[name] = field = QLineEdit(
                maxLength=12, alignment=Qt.AlignmentFlag.AlignRight
            )
            field.setFixedWidth(100)
            field.textEdited.connect(self.edited)
            field.installEventFilter(self)
            grid.addWidget(plain_label(TAPES[name].title), line, 2 * column)
            grid.addWidget(field, line, 2 * column + 1)
        self.advice = wrapped_label(style="advice")
        self.body.addLayout(grid)
        self.body.addStretch()
        self.body.addWidget(self.advice)

    @property
    def sex(self) -> Sex:
        return list(Sex)[self.sex_choice.currentIndex()]

    def given(self) -> dict[str, float] | None:
        """None if a field is at fault, which is then marked and named."""
        typed, fault = self._typed(), None
        given = {name: value for name, value in typed.items() if value is not None}
        if unreadable := [name for name in typed if name not in given]:
            fault = unreadable[0]
            self.advice.setText(f"{tr(TAPES[fault].title)} is not a number.")
        elif found := implausible(self.sex, given):
            fault = found.field
            self.advice.setText(implausible_text(found, tr(TAPES[fault].title), self.unit(fault)))
        for name, field in self.fields.items():
            set_style_flag(field, "wrong", name == fault)
        return None if fault else given

    def unit(self, name: str) -> str:
        return self._units[name == WEIGHT]

    def show_expected(self, values: Mapping[str, float], spreads: Mapping[str, float]) -> None:
        for name, field in self.fields.items():
            amounts = [each[name] for each in (values, spreads) if each.get(name)]
            field.setPlaceholderText(
                " ± ".join(amount_text(a, name, self.unit(name)) for a in amounts)
            )

    def clear(self) -> None:
        for field in self.fields.values():
            field.clear()
        self.edited.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self.focused.emit(next(name for name, field in self.fields.items() if field is watched))
        return False

    def _typed(self) -> dict[str, float | None]:
        texts = {name: field.text().strip() for name, field in self.fields.items()}
        return {
            name: parse_amount(text, name, self.unit(name)) for name, text in texts.items() if text
        }

    def _convert(self) -> None:
        typed, self._units = self._typed(), _UNITS[self.unit_choice.currentIndex()]
        for name, value in typed.items():
            if value is not None:
                self.fields[name].setText(amount_text(value, name, self.unit(name)))
        self.edited.emit()
