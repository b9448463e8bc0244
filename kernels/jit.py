"""How every kernel is compiled, and the array types that kernels take."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from kernels.stale_cache import drop_stale_kernels

drop_stale_kernels(Path(__file__).parent)

Bytes: TypeAlias = NDArray[np.uint8]
Bools: TypeAlias = NDArray[np.bool_]
Ints: TypeAlias = NDArray[np.int32]
Longs: TypeAlias = NDArray[np.int64]
Singles: TypeAlias = NDArray[np.float32]
Floats: TypeAlias = NDArray[np.float64]
Records: TypeAlias = NDArray[np.void]
Record: TypeAlias = Any

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering lets loops vectorise; NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


def kernel(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and run without the GIL."""
    compile_ = numba.njit(nogil=True, cache=True, error_model="numpy", fastmath=_FAST_MATH)
    return cast(Function, compile_(function))


def is_on_disk(function: Callable[..., Any]) -> bool:
    """Whether a kernel has been compiled for this Python since its file last changed."""
    dispatcher = cast(Any, function)
    source = Path(dispatcher.py_func.__code__.co_filename)
    name = f"{source.stem}.{function.__name__}-*.py{sys.version_info[0]}{sys.version_info[1]}*.nbi"
    indexes = Path(dispatcher.stats.cache_path).glob(name)
    return any(index.stat().st_mtime >= source.stat().st_mtime for index in indexes)
