"""`timestamps.csv`, as Caliscope writes it."""

import csv
import io
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foundation.arrays import Floats, Longs
from foundation.errors import InputError
from foundation.tables import read_table

HEADER = b"sync_index,cam_id,frame_time\n"


@dataclass(frozen=True, eq=False)
class Stamps:
    """One camera's frames in order: when each was taken, and its frame set if the file says."""

    times_s: Floats
    sync_indices: Longs | None


def read_timestamps(path: Path, cameras: list[str], cut_off: bool = False) -> dict[str, Stamps]:
    """The rows of each named camera. Rows of other cameras are passed over.

    With `cut_off`, a last line that has no end is too.
    """
    table = read_table(path, _is_header, 200, cut_off)
    if table is None:
        raise InputError(
            f"{path} has no header with cam_id and frame_time. Add it as the first line."
        )
    columns, rows = table
    # Older versions of Caliscope call a camera a port.
    columns = columns if "cam_id" in columns else [{"port": "cam_id"}.get(c, c) for c in columns]
    by_id = {name.casefold().removeprefix("cam_").removeprefix("port_"): name for name in cameras}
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


def _is_header(names: list[str]) -> bool:
    return "frame_time" in names and ("cam_id" in names or "port" in names)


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


def timestamp_line(frame_set: int, camera: str, time_s: float) -> bytes:
    """A line to go under `HEADER`."""
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow([frame_set, camera, f"{time_s:.6f}"])
    return line.getvalue().encode()
