"""Reading a table from an Excel workbook, as the text that its cells show."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from foundation.errors import InputError
from foundation.files import MEGABYTE, read_bytes
from foundation.tables import Rows, column_name

_ZIP, _OLD_OR_LOCKED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_UNPACKED_MB, _MOST_COLUMNS, _TITLE_ROWS = 100, 1000, 50


def is_workbook(path: Path, limit_mb: int) -> bool:
    """By its content, whatever its name ends in."""
    return read_bytes(path, limit_mb).startswith((_ZIP, _OLD_OR_LOCKED))


def read_workbook(
    path: Path, is_header: Callable[[list[str]], bool], limit_mb: int, most_rows: int
) -> list[tuple[str, list[str], Rows]]:
    """Each visible sheet that has a header: its name, the header in `snake_case`, and the numbered
    rows below it. Reading stops once a sheet has more than `most_rows`.
    """
    data = read_bytes(path, limit_mb)
    if data.startswith(_OLD_OR_LOCKED):
        raise InputError(
            f"{path} is an old .xls workbook, or has a password. Save it as .xlsx without a"
            " password, or as CSV."
        )
    try:
        with ZipFile(io.BytesIO(data)) as packed:
            if sum(entry.file_size for entry in packed.infolist()) > _MOST_UNPACKED_MB * MEGABYTE:
                raise InputError(
                    f"{path} unpacks to more than {_MOST_UNPACKED_MB} MB. Save it as CSV."
                )
        load, tables = import_module("openpyxl").load_workbook, []
        with (
            warnings.catch_warnings(action="ignore"),
            closing(load(io.BytesIO(data), read_only=True, data_only=True)) as values,
            closing(load(io.BytesIO(data), read_only=True)) as formulas,
        ):
            for sheet in (each for each in values.worksheets if each.sheet_state == "visible"):
                rows = _rows(sheet, formulas[sheet.title])
                for _, cells in islice(rows, _TITLE_ROWS):
                    if is_header(columns := [column_name(cell) for cell in cells]):
                        tables.append((sheet.title, columns, list(islice(rows, most_rows + 1))))
                        break
    except InputError:
        raise
    except Exception as error:  # Its readers raise whatever a damaged file leads them into.
        raise InputError(
            f"{path} is damaged, or is not an Excel workbook. Save it as .xlsx or as CSV."
        ) from error
    return tables


def _rows(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:  # noqa: ANN401 (untyped)
    # Some programs state a sheet's size wrongly.
    values.reset_dimensions()
    formulas.reset_dimensions()
    both = islice(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 2**20)
    for number, (row, written) in enumerate(both, 1):
        cells = [_text(*pair) for pair in zip(row[:_MOST_COLUMNS], written, strict=False)]
        if any(cells):
            yield number, cells


def _text(cell: Any, written: Any) -> str:  # noqa: ANN401
    """A formula that was never worked out stays as it is written, so that it is not a blank."""
    if cell.value is None:
        return str(written.value) if written.data_type == "f" and cell.data_type == "n" else ""
    if cell.data_type == "n" and cell.value == int(cell.value):
        zeros = cell.number_format if set(cell.number_format) == {"0"} else ""
        return str(int(cell.value)).zfill(len(zeros))
    return str(cell.value).strip()
