"""A table of people in, as CSV or a workbook, and tables of measurements out."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analysis.anthropometry.reading import WEIGHT
from analysis.shape.from_measurements.completion import implausible
from analysis.shape.from_measurements.tables import FIELDS, Sex
from app.jobs.workbook import is_workbook, read_workbook
from app.text.measurements import (
    SMALLER_UNITS,
    TAPES,
    implausible_text,
    parse_amount,
    unit_named,
    units_of,
)
from foundation.errors import InputError
from foundation.files import write_text
from foundation.tables import Rows, read_table

MOST_PEOPLE, _LIMIT_MB = 10_000, 20
_SEX_COLUMNS = {"sex", "gender", "性別"}
_SEXES = dict.fromkeys(("f", "female", "w", "woman", "女", "女性"), Sex.FEMALE) | dict.fromkeys(
    ("m", "male", "man", "男", "男性"), Sex.MALE
)
_BLANKS = {"", "na", "n/a", "nan", "null", "none", "-", "–", "—", "#n/a"}
_LABEL = re.compile(
    r"(.*_)?(id|name|code|no|number)|(subject|participant|person|visitor|student|patient)(id)?"
    r"|(sur|first|last|full|nick)name|seqn|identifier|名前|氏名|.*番号"
)
# What a spreadsheet would run as a formula.
_FORMULA = re.compile(r"\s*[-=+@]")
_PLAIN = {
    name.replace("_", ""): field
    for field, tape in TAPES.items()
    for name in tape.plain_names.split()
}


@dataclass(frozen=True)
class Person:
    """`labels` are their cells in the columns of names and IDs."""

    sex: Sex
    given: dict[str, float]
    labels: dict[str, str]


class Meaning(NamedTuple):
    """`unit` is empty where each cell must carry its own."""

    field: str
    unit: str


def read_people(path: Path) -> tuple[list[Person], list[str]]:
    """The people, and warnings about whatever was not used or may have been misread."""
    columns, rows, warnings = _table(path)
    sex_at = next(at for at, column in enumerate(columns) if column in _SEX_COLUMNS)
    labels = [at for at, column in enumerate(columns) if _LABEL.fullmatch(column)]
    rows = [(line, row + [""] * (len(columns) - len(row))) for line, row in rows]
    # A repeated header and a comment are left out, but an ID may start with # too.
    rows = [
        (line, row)
        for line, row in rows
        if row[sex_at].lower() not in _SEX_COLUMNS
        and (not row[0].startswith("#") or (0 in labels and _sex(row[sex_at])))
    ]
    meanings = [_meaning(column) for column in columns]
    if rows and not _sex(rows[0][1][sex_at]) and _holds_units(meanings, rows[0][1]):
        line, units = rows.pop(0)
        meanings = [
            meaning and _with_unit(f"{path}, line {line}", column, meaning, unit)
            for column, meaning, unit in zip(columns, meanings, units, strict=False)
        ]
    if not 0 < len(rows) <= MOST_PEOPLE:
        count = f"more than {MOST_PEOPLE}" if rows else "0"
        raise InputError(f"{path} has {count} people. Give 1 to {MOST_PEOPLE}, one in each row.")
    used = {sex_at, *labels}
    if unknown := [c for at, c in enumerate(columns) if c and not meanings[at] and at not in used]:
        unused = ", ".join(unknown[:8]) + (" …" if len(unknown) > 8 else "")
        warnings.append(f"These columns of {path} are not used: {unused}")
    for at, meaning in enumerate(meanings):
        if meaning and meaning.unit == "ft":
            warnings += _doubts_about_feet(path, columns[at], [row[at] for _, row in rows])
    names = [columns[at] + f"_{at + 1}" * (columns[at] in columns[:at]) for at in labels]
    return [
        replace(
            _person(f"{path}, line {line}", columns, meanings, row),
            labels={name: row[at] for name, at in zip(names, labels, strict=True)},
        )
        for line, row in rows
    ], warnings


def person_from(place: str, sex: str, cells: Mapping[str, str]) -> Person:
    """One person, by the names that a table's columns would have. `place` begins any message."""
    columns = [name.lower() for name in cells]
    meanings = [_meaning(column) for column in columns]
    if None in meanings:
        raise InputError(
            f"{place}: {columns[meanings.index(None)]} is no measurement with a unit. Give names "
            "such as height_m, chest_cm, waist_cm, hips_cm and weight_kg."
        )
    return _person(place, ["sex", *columns], [None, *meanings], [sex, *cells.values()])


def write_people(
    path: Path,
    people: Sequence[Person],
    values: Iterable[Mapping[str, float]],
    extra: Mapping[str, list[str]] | None = None,
) -> None:
    """In millimetres and kilograms. The labels come last, so that no other column moves."""
    extra, text = extra or {}, io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(["sex", *FIELDS, *extra, *people[0].labels])
    for row, (person, own) in enumerate(zip(people, values, strict=True)):
        cells = [f"{own[name] * (1 if name == WEIGHT else 1000):.1f}" for name in FIELDS]
        labels = [
            "'" * bool(_FORMULA.match(unicodedata.normalize("NFKC", label))) + label
            for label in person.labels.values()
        ]
        table.writerow([person.sex, *cells, *(column[row] for column in extra.values()), *labels])
    # Excel reads UTF-8 only after this mark.
    write_text(path, "\ufeff" * (not text.getvalue().isascii()) + text.getvalue())


def _table(path: Path) -> tuple[list[str], Rows, list[str]]:
    def is_header(columns: list[str]) -> bool:
        return bool(_SEX_COLUMNS & set(columns))

    if not is_workbook(path, _LIMIT_MB):
        if table := read_table(path, is_header, _LIMIT_MB, comments=False):
            return *table, []
    elif sheets := read_workbook(path, is_header, _LIMIT_MB, 2 * MOST_PEOPLE):
        (name, columns, rows), *others = sheets
        unread = [f"Only the sheet {name} of {path} is read, and not {o[0]}." for o in others]
        return columns, rows, unread
    raise InputError(
        f"{path} has no header with a column named sex. Add it, with female or male in each row."
    )


def _meaning(column: str) -> Meaning | None:
    if column == "weightkg":
        return Meaning(WEIGHT, "kg")
    if (joined := column.replace("_", "")) in FIELDS:
        return Meaning(joined, "mm")
    words = column.split("_")
    for cut in range(len(words), 0, -1):
        if field := _field("".join(words[:cut])):
            # As in "height in cm".
            rest = words[cut:][words[cut:-1][:1] == ["in"] :]
            unit = unit_named(" ".join(rest), field) if rest else ""
            return None if unit is None else Meaning(field, unit)
    return None


def _holds_units(meanings: list[Meaning | None], row: list[str]) -> bool:
    cells = [(m.field, cell) for m, cell in zip(meanings, row, strict=False) if m]
    named = any(unit_named(cell, field) for field, cell in cells)
    return named and not any(re.search(r"\d", cell) for _, cell in cells)


def _with_unit(place: str, column: str, meaning: Meaning, cell: str) -> Meaning:
    """By the row of units. A survey's name is in millimetres only if nothing says otherwise."""
    if cell.lower() in _BLANKS:
        return meaning
    if (unit := unit_named(cell, meaning.field)) is None:
        known = ", ".join(units_of(meaning.field))
        raise InputError(f"{place}: the unit of {column} is {cell[:40]!r}. Use one of: {known}.")
    if meaning.unit not in ("", unit) and column.replace("_", "") != meaning.field:
        raise InputError(f"{place} says that {column} is in {unit}. Make it agree with the header.")
    return Meaning(meaning.field, unit)


def _doubts_about_feet(path: Path, column: str, cells: list[str]) -> list[str]:
    """People write 5.6 for five feet six, too."""
    decimals = [cell for cell in cells if re.fullmatch(r"\d[.,]\d*[1-9]\d*", cell)]
    if not decimals or any(int(cell[2:12]) > 11 for cell in decimals):
        return []
    feet, inches = decimals[0][0], decimals[0][2:]
    return [
        f"{column} of {path} is read as decimal feet, so {decimals[0]} is not {feet} ft {inches}"
        f" in. If you meant that, write {feet}'{inches}\"."
    ]


def _sex(word: str) -> Sex | None:
    return _SEXES.get(unicodedata.normalize("NFKC", word).lower().rstrip("."))


def _field(name: str) -> str | None:
    bare = name.removesuffix("circumference").removesuffix("girth")
    return name if name in FIELDS else _PLAIN.get(name) or _PLAIN.get(bare)


def _person(
    place: str, columns: list[str], meanings: list[Meaning | None], row: list[str]
) -> Person:
    if any(row[len(columns) :]):
        raise InputError(f"{place} has more cells than the header. Check for a stray separator.")
    cells = dict(zip(columns, row, strict=False))
    word = next((cells[name] for name in cells if name in _SEX_COLUMNS), "")
    if (sex := _sex(word)) is None:
        raise InputError(f"{place}: sex is {word[:40]!r}. It must be female or male.")
    given: dict[str, float] = {}
    sources: dict[str, tuple[str, str]] = {}
    for column, (field, unit), value in _amounts(place, columns, meanings, row):
        if not np.isclose(given.setdefault(field, value), value, rtol=0.01):
            raise InputError(
                f"{place}: {column} and {sources[field][0]} are the same thing but differ. Keep"
                " one."
            )
        sources[field] = (column, unit)
    if found := implausible(sex, given):
        raise InputError(f"{place}: {implausible_text(found, *sources[found.field])}")
    return Person(sex, given, {})


def _amounts(
    place: str, columns: list[str], meanings: list[Meaning | None], row: list[str]
) -> list[tuple[str, Meaning, float]]:
    """Each filled column in metres or kilograms. Inches beside whole feet are added to them."""
    amounts = []
    for column, meaning, cell in zip(columns, meanings, row, strict=False):
        if meaning is None or cell.lower() in _BLANKS:
            continue
        field, unit = meaning
        usual = "kg" if field == WEIGHT else "cm"
        if (value := parse_amount(cell, field, unit)) is None:
            if not unit and parse_amount(cell, field, usual) is not None:
                raise InputError(
                    f"{place}: the column {column} has no unit. Add one, as in {column}_{usual}."
                )
            remedy = (
                "Open and save the file in a spreadsheet, so that it holds the formula's value."
                if cell.startswith("=")
                else "It must be a positive number."
            )
            raise InputError(f"{place}: {column} is {cell[:40]!r}. {remedy}")
        if column == "weightkg" and value >= 300:  # ANSUR II counts tenths
            value /= 10
        amounts.append((column, Meaning(field, unit or usual), value))
    for large in [amount for amount in amounts if amount[1].unit in SMALLER_UNITS]:
        column, meaning, value = large
        one, smaller = units_of(meaning.field)[meaning.unit], SMALLER_UNITS[meaning.unit][0]
        rests = [a for a in amounts if a[1] == (meaning.field, smaller) and a[2] < one]
        if rests and np.isclose(value / one, round(value / one)) and value != rests[0][2]:
            amounts = [amount for amount in amounts if amount not in (large, rests[0])]
            amounts.append((column, meaning, value + rests[0][2]))
    return amounts
