"""A caller's plain arguments, checked and turned into the jobs' settings."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TypeVar

from app.jobs.limits import check_range
from app.pipeline.key_settings import Assist, KeyMethod, KeySettings
from capture.take import Take, open_take
from foundation.errors import InputError

PathLike = str | os.PathLike[str]
Names = str | Sequence[str | int]
Choice = TypeVar("Choice", bound=StrEnum)


def path_of(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} is of type {type(value).__name__}. Give a path, as str or Path.")
    if value == "":
        raise InputError(f"{name} is empty. Give a path.")
    return Path(value).expanduser()


def names_of(name: str, value: Names | None) -> list[str]:
    """From a list, or from one string with commas as on the command line."""
    parts = value.split(",") if isinstance(value, str) else () if value is None else value
    if not isinstance(parts, Iterable):
        raise InputError(f"{name} is {value!r}. Give a list of names.")
    return [text for part in parts if (text := str(part).strip())]


def choice_of(name: str, value: object, choices: type[Choice]) -> Choice:
    try:
        return choices(str(value).lower())
    except ValueError:
        raise InputError(f"{name} is {value!r}. Choose from: {', '.join(choices)}.") from None


def check_voxel(voxel_m: float) -> None:
    check_range("voxel_m", voxel_m or 0, 0.01, 0.02, "metres")


def key_settings(key: str, assist: str) -> KeySettings:
    return KeySettings(choice_of("key", key, KeyMethod), choice_of("assist", assist, Assist))


@contextmanager
def opened(take: Take | PathLike, cameras: Names | None) -> Iterator[Take]:
    """A take that the caller opened stays open."""
    names = names_of("cameras", cameras)
    if not isinstance(take, Take):
        with open_take(path_of("take", take), names) as own:
            yield own
    elif names:
        raise InputError("The take is open already. Give cameras to open_take instead.")
    else:
        yield take
