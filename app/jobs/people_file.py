"""`PEOPLE.csv` in, and tables of measurements out."""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.anthropometry.reading import WEIGHT
from analysis.shape.from_measurements.completion import implausible
from analysis.shape.from_measurements.tables import FIELDS, Sex
from app.text.measurements import TAPES, implausible_text, parse_amount, units_of
from foundation.errors import InputError
from foundation.files import write_text
from foundation.tables import read_table

MOST_PEOPLE = 10_000
_SEX_COLUMNS = {"sex", "gender", "性別"}
_SEXES = dict.fromkeys(("f", "female", "w", "woman", "女", "女性"), Sex.FEMALE) | dict.fromkeys(
    ("m", "male", "man", "男", "男性"), Sex.MALE
)
_BLANKS = {"", "na", "n/a", "nan", "null", "none", "-", "–", "—", "#n/a"}
_PLAIN = {
    name.replace("_", ""): field
    for field, tape in TAPES.items()
    for name in tape.plain_names.split()
}


@dataclass(frozen=True)
class Person:
    sex: Sex
    given: dict[str, float]


def read_people(path: Path) -> tuple[list[Person], list[str]]:
    """The people, and a warning about any columns that were not understood."""
    table = read_table(path, lambda columns: bool(_SEX_COLUMNS & set(columns)), limit_mb=20)
    if table is None:
        raise InputError(
            f"{path} has no header with a column named sex. Add it, with female or male in each"
            " row."
        )
    columns, rows = table
    rows = [(line, row) for line, row in rows if not _SEX_COLUMNS & {cell.lower() for cell in row}]
    if not 0 < len(rows) <= MOST_PEOPLE:
        raise InputError(
            f"{path} has {len(rows)} people. Give 1 to {MOST_PEOPLE}, one in each row."
        )
    meanings = [_meaning(path, column) for column in columns]
    unknown = [
        c
        for c, meaning in zip(columns, meanings, strict=True)
        if c and not meaning and c not in _SEX_COLUMNS
    ]
    unused = ", ".join(unknown[:8]) + (" …" if len(unknown) > 8 else "")
    warnings = [f"These columns of {path} are not used: {unused}"] if unknown else []
    return [_person(f"{path}, line {line}", columns, meanings, row) for line, row in rows], warnings


def person_from(place: str, sex: str, cells: Mapping[str, str]) -> Person:
    """One person, by the names that a table's columns would have. `place` begins any message."""
    columns = [name.lower() for name in cells]
    meanings = [_meaning(place, column) for column in columns]
    if None in meanings:
        raise InputError(
            f"{place}: {columns[meanings.index(None)]} is no measurement with a unit. Give names "
            "such as height_m, chest_cm, waist_cm, hips_cm and weight_kg."
        )
    return _person(place, ["sex", *columns], [None, *meanings], [sex, *cells.values()])


def write_people(
    path: Path,
    people: Iterable[tuple[Sex, Mapping[str, float]]],
    extra: Mapping[str, list[str]] | None = None,
) -> None:
    """In millimetres and kilograms."""
    extra = extra or {}
    lines = [["sex", *FIELDS, *extra]]
    for row, (sex, values) in enumerate(people):
        cells = [f"{values[name] * (1 if name == WEIGHT else 1000):.1f}" for name in FIELDS]
        lines.append([sex, *cells, *(column[row] for column in extra.values())])
    write_text(path, "".join(",".join(line) + "\n" for line in lines))


def _meaning(path: Path | str, column: str) -> tuple[str, str] | None:
    """The field and the unit."""
    if column == "weightkg":
        return WEIGHT, "kg"
    if (joined := column.replace("_", "")) in FIELDS:
        return joined, "mm"
    name, _, unit = column.rpartition("_")
    field = _field(name.replace("_", ""))
    if field and unit in units_of(field):
        return field, unit
    if field := _field(joined):
        example = f"{column}_{'kg' if field == WEIGHT else 'cm'}"
        raise InputError(f"{path}: the column {column} has no unit. Add one, as in {example}.")
    return None


def _field(name: str) -> str | None:
    bare = name.removesuffix("circumference").removesuffix("girth")
    return name if name in FIELDS else _PLAIN.get(name) or _PLAIN.get(bare)


def _person(
    place: str, columns: list[str], meanings: list[tuple[str, str] | None], row: list[str]
) -> Person:
    if any(row[len(columns) :]):
        raise InputError(f"{place} has more cells than the header. Check for a stray separator.")
    cells = dict(zip(columns, row, strict=False))
    word = next((cells[name] for name in cells if name in _SEX_COLUMNS), "")
    if (sex := _SEXES.get(unicodedata.normalize("NFKC", word).lower().rstrip("."))) is None:
        raise InputError(f"{place}: sex is {word[:40]!r}. It must be female or male.")
    given: dict[str, float] = {}
    sources: dict[str, tuple[str, str]] = {}
    for column, meaning, cell in zip(columns, meanings, row, strict=False):
        if meaning is None or cell.lower() in _BLANKS:
            continue
        field, unit = meaning
        if (value := parse_amount(cell, field, unit)) is None:
            raise InputError(f"{place}: {column} is {cell[:40]!r}. It must be a positive number.")
        if column == "weightkg" and value >= 300:  # ANSUR II counts tenths
            value /= 10
        if not np.isclose(given.setdefault(field, value), value, rtol=0.01):
            raise InputError(
                f"{place}: {column} and {sources[field][0]} are the same thing but differ. Keep"
                " one."
            )
        sources[field] = (column, unit)
    if found := implausible(sex, given):
        raise InputError(f"{place}: {implausible_text(found, *sources[found.field])}")
    return Person(sex, given)
