"""`timestamps.csv`, as Caliscope writes it."""

import csv
import io
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from calibration.errors import InputError
from calibration.files import read_text
from kernels.jit import Floats, Longs


@dataclass(frozen=True, eq=False)
class Stamps:
    """One camera's frames in order: when each was taken, and its frame set if the file says."""

    times_s: Floats
    sync_indices: Longs | None


def read_timestamps(path: Path, cameras: list[str], cut_off: bool = False) -> dict[str, Stamps]:
    """The rows of each named camera. Rows of other cameras are passed over.

    With `cut_off`, a last line that has no end is too.
    """
    columns, rows = _table(path, cut_off)
    by_id = {name.casefold().removeprefix("cam_"): name for name in cameras}
    by_id |= {name.casefold(): name for name in cameras}
    found: dict[str, list[list[float]]] = {name: [] for name in cameras}
    numeric = [column for column in ("frame_time", "sync_index") if column in columns]
    if not any(dict(zip(columns, row, strict=False)).get("sync_index") for _, row in rows):
        numeric = ["frame_time"]
    for line, row in rows:
        cells = dict(zip(columns, row, strict=False))
        if not cells.get("cam_id") or any(row[len(columns) :]):
            raise InputError(f"{path}, line {line}: the cells do not match the header. Correct it.")
        camera_id = cells["cam_id"].casefold()
        name = by_id.get(camera_id) or by_id.get(camera_id.removesuffix(".0"))
        if name is not None:
            found[name].append([_number(path, line, c, cells.get(c, "")) for c in numeric])
    return {name: _stamps(path, name, np.array(values)) for name, values in found.items()}


def _table(path: Path, cut_off: bool) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header and the numbered rows below it, whatever the separator or title lines."""
    lines = read_text(path, limit_mb=200).split("\n")[: -1 if cut_off else None]
    for start, line in enumerate(lines[:50]):
        for separator in ",;\t|":
            columns = [_column_name(cell) for cell in line.split(separator)]
            if {"cam_id", "frame_time"} <= set(columns):
                text = io.StringIO("\n".join(lines[start + 1 :]))
                try:
                    rows = [
                        [cell.strip() for cell in row]
                        for row in csv.reader(text, delimiter=separator, skipinitialspace=True)
                    ]
                except csv.Error as error:
                    raise InputError(f"{path} is not a table ({error}). Save it as CSV.") from error
                numbered = enumerate(rows, start + 2)
                return columns, [(n, row) for n, row in numbered if _holds_data(row)]
    raise InputError(f"{path} has no header with cam_id and frame_time. Add it as the first line.")


def _holds_data(row: list[str]) -> bool:
    return any(row) and not row[0].startswith("#")


def _column_name(cell: str) -> str:
    return "_".join(cell.strip().strip("\"'").lower().replace("-", " ").split())


def _number(path: Path, line: int, column: str, cell: str) -> float:
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e15 or (column == "sync_index" and not value.is_integer()):
        kind = "a whole number" if column == "sync_index" else "a number of seconds"
        raise InputError(f"{path}, line {line}: {column} is {cell[:40]!r}. It must be {kind}.")
    return value


def _stamps(path: Path, name: str, values: Floats) -> Stamps:
    if not len(values):
        raise InputError(f"{path} has no rows for camera {name}. Add them, or remove the file.")
    # A camera's frames are in time order, however a spreadsheet has sorted the rows.
    values = values[np.argsort(values[:, 0], kind="stable")]
    if (np.diff(values, axis=0) <= 0).any():
        raise InputError(
            f"{path}: the rows of camera {name} repeat a frame_time or a sync_index, or the two "
            "run in opposite orders. Give each frame its own time, with decimals."
        )
    return Stamps(values[:, 0], values[:, 1].astype(np.int64) if values.shape[1] > 1 else None)
