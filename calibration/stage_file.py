"""`stage.toml`: a stage that was set by hand, beside the calibration whose world it is in."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from calibration.camera import Camera
from calibration.stage import StageArea
from calibration.stage_limits import stage_problem
from foundation.arrays import Floats
from foundation.errors import InputError
from foundation.files import check_version, lower_keys, read_toml, write_text

STAGE_FILE = "stage.toml"
FORMAT_VERSION = 1
_MOST_CORNERS = 100
_KEYS = ("format_version", "corners", "middle")


def read_stage(path: Path, cameras: Sequence[Camera]) -> StageArea:
    """The convex hull of the file's corners, or `InputError` if the cameras cannot use it."""
    stored = lower_keys(read_toml(path))
    check_version(path, stored.get("format_version", 1), FORMAT_VERSION)
    if unknown := [key for key in stored if key not in _KEYS]:
        raise InputError(
            f"{path} has the key {unknown[0]}, and a stage has only format_version, corners and "
            "middle. Correct or remove it."
        )
    corners = stored.get("corners")
    if not isinstance(corners, list):
        raise InputError(
            f"{path} has no list of corners. Add a line such as "
            "corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]], in metres."
        )
    if not 3 <= len(corners) <= _MOST_CORNERS:
        raise InputError(
            f"{path}: a stage needs 3 to {_MOST_CORNERS} corners, and this has {len(corners)}. "
            "Correct the list."
        )
    stage = StageArea.around(
        np.array([_point(path, f"corner {n}", corner) for n, corner in enumerate(corners, 1)])
    )
    if "middle" in stored:
        stage = replace(stage, middle=_point(path, "middle", stored["middle"]))
    if problem := stage_problem(stage, cameras):
        raise InputError(
            f"{path} cannot be used. {problem} Without the file, a stage is proposed from the "
            "cameras."
        )
    return stage


def write_stage(path: Path, stage: StageArea) -> None:
    """To the millimetre, with a corner on each line."""

    def pair(point: Floats) -> str:
        return str((point.round(3) + 0.0).tolist())

    corners = "".join(f"    {pair(corner)},\n" for corner in stage.outline)
    write_text(
        path,
        "# Points on the floor are [x, y] in metres, in the world of calibration.toml.\n"
        f"format_version = {FORMAT_VERSION}\n"
        f"corners = [\n{corners}]\n"
        f"middle = {pair(stage.middle)}\n",
    )


def _point(path: Path, name: str, value: object) -> Floats:
    """Stricter than `plain_numbers`, which takes `true` for 1."""
    numbers = value if isinstance(value, list) else []
    if len(numbers) != 2 or not all(type(n) in (int, float) and abs(n) < 1e9 for n in numbers):
        raise InputError(
            f"{path}: {name} must be two plain numbers, x and y in metres, as in [1.5, -0.8]. "
            "Correct that entry."
        )
    return np.array(numbers, float)
