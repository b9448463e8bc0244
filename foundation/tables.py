"""Reading a CSV table however a spreadsheet saved it."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path

from foundation.errors import InputError
from foundation.files import read_text

Rows = list[tuple[int, list[str]]]


def read_table(
    path: Path,
    is_header: Callable[[list[str]], bool],
    limit_mb: int,
    cut_off: bool = False,
    comments: bool = True,
) -> tuple[list[str], Rows] | None:
    """The header in `snake_case` and the numbered rows below it, whatever the separator or title
    lines; None if no line is a header. With `cut_off`, a last line that has no end is left out.
    With `comments`, so is a row that starts with #.
    """
    lines = read_text(path, limit_mb).split("\n")[: -1 if cut_off else None]
    try:
        for start, line in enumerate(lines[:50]):
            splits = [(_cells(line[:100_000], separator)[0], separator) for separator in ",;\t|"]
            cells, separator = max(splits, key=lambda split: len(split[0]))
            if is_header(columns := [column_name(cell) for cell in cells]):
                numbered = enumerate(_cells("\n".join(lines[start + 1 :]), separator), start + 2)
                return columns, [
                    (n, row)
                    for n, row in numbered
                    if any(row) and not (comments and row[0].startswith("#"))
                ]
    except csv.Error as error:
        raise InputError(f"{path} is not a table ({error}). Save it as CSV.") from error
    return None


def _cells(text: str, separator: str) -> list[list[str]]:
    rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    return [[cell.strip() for cell in row] for row in rows] or [[]]


def column_name(cell: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", cell).lower()))
