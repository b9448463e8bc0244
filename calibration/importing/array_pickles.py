"""Reading a pickle that holds only arrays, such as OpenCap's, without running anything in it."""

import io
import pickle
import pickletools
import re
from pathlib import Path
from typing import Any

import numpy as np

from foundation.arrays import Floats
from foundation.errors import InputError
from foundation.files import DAMAGE, read_bytes


class _Recipe:
    """Stands in for all that the pickle would call, and only notes what it was given."""

    arguments: tuple[Any, ...] = ()
    state: Any = None

    def __init__(self, *arguments: object) -> None:
        self.arguments = arguments

    def __setstate__(self, state: object) -> None:
        self.state = state


def _latin_bytes(text: str, _: str) -> bytes:
    """Protocol 2 has no bytes, and spells them as text."""
    return text.encode("latin-1")


class _Reader(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:  # noqa: ANN401 (as in `pickle`)
        if (module, name) == ("_codecs", "encode"):
            return _latin_bytes
        of_numpy = re.fullmatch(r"numpy(\._?core\.(multiarray|numeric))?", module)
        if of_numpy and name in ("ndarray", "dtype", "_reconstruct", "_frombuffer", "scalar"):
            # A class of its own, since a pickle can set attributes on whatever it is given.
            return type(name, (_Recipe,), {})
        raise ImportError(f"{module}.{name}"[:80])


def read_arrays(path: Path) -> dict[str, Floats]:
    """The arrays of numbers in a pickled dictionary. NumPy never sees the pickle's own objects."""
    content = read_bytes(path, limit_mb=1)
    try:
        _check_sizes(content)
        stored = _Reader(io.BytesIO(content), encoding="latin-1").load()
        return {key: _array(value) for key, value in stored.items() if _is_array(value)}
    except ImportError as error:
        raise InputError(
            f"{path} holds {error}, which is not an array and could run code, so it is not read. "
            "Export the calibration again."
        ) from error
    except (*DAMAGE, pickle.UnpicklingError, EOFError, MemoryError) as error:
        raise InputError(f"{path} is damaged or incomplete. Export it again.") from error


def _check_sizes(content: bytes) -> None:
    """The unpickler takes memory for whatever length or index it reads, before it checks that."""
    for code, argument, _ in pickletools.genops(content):
        if code.name.endswith("PUT") and argument and argument > len(content):
            raise ValueError("an index is beyond the file's size")


def _is_array(value: object) -> bool:
    return type(value).__name__ in ("_reconstruct", "_frombuffer")


def _array(recipe: _Recipe) -> Floats:
    if type(recipe).__name__ == "_frombuffer":
        content, kind, shape, order = recipe.arguments[:4]
    else:
        shape, kind, by_columns, content = recipe.state[-4:]
        order = "F" if by_columns else "C"
    code = kind.state[1] + kind.arguments[0]
    if not re.fullmatch(r"[<>|=][fiu][1248]", code):
        raise ImportError(f"data of the type {code[1:20]}")
    content = content.encode("latin-1") if isinstance(content, str) else content
    return np.frombuffer(content, code).reshape(shape, order=order).astype(float)
