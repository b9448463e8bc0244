"""Reading text however it was saved, and writing files whole or not at all."""

import codecs
import json
import os
import re
import secrets
import shutil
import time
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from foundation.arrays import Floats
from foundation.code_pages import readings
from foundation.errors import InputError

MEGABYTE = 1 << 20
SCRATCH_PREFIX = ".hullbooth-"
# What is raised by using a parsed file's values as if they were what they should be.
DAMAGE = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


def read_bytes(path: Path, limit_mb: int) -> bytes:
    try:
        if not path.is_file():
            raise InputError(f"{path} is missing or is not a file. Check the name and the folder.")
        if path.stat().st_size > limit_mb * MEGABYTE:
            raise InputError(
                f"{path} is larger than {limit_mb} MB, the limit for this kind of file. "
                "Check that it is the right file."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the file.") from error


def natural_key(name: str) -> list[str | int]:
    """Sorts frame_2 before frame_10."""
    pieces = re.split(r"(\d+)", name.casefold())
    return [int(piece) if at % 2 else piece for at, piece in enumerate(pieces)]


def nearest_existing(path: Path) -> Path:
    """The path itself, or the closest of its parents that exists."""
    return next(each for each in (path, *path.absolute().parents) if each.exists())


def read_text(path: Path, limit_mb: int) -> str:
    """With plain line ends, from Unicode or from a legacy code page that its words make plain."""
    return _decoded(path, read_bytes(path, limit_mb)).replace("\r\n", "\n").replace("\r", "\n")


def _decoded(path: Path, data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    elif b"\x1b$B" in data and data.isascii():
        encoding = "iso2022_jp_ext"
    else:
        encoding = "utf-8-sig"
    with suppress(UnicodeError):
        return data.decode(encoding)
    if declared := re.match(rb"\s*<\?xml[^>]*encoding=.([\w-]+)", data[:200]):
        with suppress(ValueError, LookupError):
            return data.decode(declared[1].decode())
    likely = readings(data) if encoding == "utf-8-sig" else {}
    if len(likely) == 1:
        return next(iter(likely.values()))
    if encoding == "utf-8-sig" and re.sub(rb"(?m)(^|[ \t])#[^\r\n]*", b"", data).isascii():
        return data.decode("ascii", "replace")  # Only comments are in doubt.
    if likely:
        raise InputError(
            f"{path} is not in UTF-8, and its few words do not show whether it is in "
            f"{' / '.join(likely)}. Save it as UTF-8."
        )
    raise InputError(f"{path} is not text in an encoding that Hullbooth knows. Save it as UTF-8.")


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file of up to 1 MB."""
    try:
        return tomllib.loads(read_text(path, limit_mb=1).replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}. Correct that line.") from error


def read_json(path: Path, limit_mb: int, newest: int) -> dict[str, Any]:
    """A file that has a `format_version` of up to `newest`. Raises `DAMAGE` too."""
    stored: dict[str, Any] = json.loads(read_text(path, limit_mb))
    check_version(path, stored["format_version"], newest)
    return stored


def plain_numbers(value: object, name: str, *shape: int, most: float = 1e4) -> Floats:
    """Finite numbers in a shape, in which -1 is any count, or else a `ValueError`."""
    try:
        numbers = np.array(value, float)
    except DAMAGE:
        numbers = np.zeros(0)
    fits = numbers.ndim == len(shape) and all(
        wanted in (-1, size) for wanted, size in zip(shape, numbers.shape, strict=True)
    )
    if not (numbers.size and fits and np.abs(numbers).max() < most):
        counts = " by ".join("N" if count < 0 else str(count) for count in shape)
        raise ValueError(
            f"{name} must be {counts} plain numbers" if shape else f"{name} must be a number"
        )
    return numbers


def lower_keys(table: dict[str, Any]) -> dict[str, Any]:
    return {key.strip().lower(): value for key, value in table.items()}


def check_version(path: Path, version: object, newest: int) -> None:
    """Refuse a file in a format that a later Hullbooth wrote."""
    if type(version) is not int or version < 1:
        raise InputError(f"{path}: format_version is {version!r}. It must be a whole number.")
    if version > newest:
        raise InputError(
            f"{path} has format version {version}, and this Hullbooth reads up to {newest}. "
            "Update Hullbooth."
        )


def flush(path: Path) -> None:
    """Through to the disk, so that a power cut spares it too."""
    if os.access(path, os.W_OK):
        with path.open("ab") as file:
            os.fsync(file.fileno())


def move(source: Path, target: Path) -> None:
    """On Windows a virus scanner holds a new file for a moment, so a refusal is tried again."""
    for wait_s in (0.05, 0.2, 0.7) if os.name == "nt" else ():
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(wait_s)
    source.replace(target)


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Not `tempfile`'s: on Windows, what is moved out of those stays private to one account."""
    folder = parent / f"{SCRATCH_PREFIX}{secrets.token_hex(4)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` only if the block succeeds."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            move(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from error


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path} cannot be written ({error.strerror}). "
        "Choose a folder that you may write to, on a disk with free space."
    )


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def write_json(path: Path, version: int, content: dict[str, Any]) -> None:
    write_text(path, json.dumps({"format_version": version, **content}, indent=1) + "\n")
