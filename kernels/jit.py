"""How every kernel is compiled."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from kernels.cache_place import cache_place
from kernels.linking import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering lets loops vectorise; NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH}
_CACHE = cache_place(Path(__file__).parent) / f"{numba.__version__}-{sys.implementation.cache_tag}"


def kernel(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and run without the GIL."""
    if numba.config.DISABLE_JIT:
        return function
    return cast(Function, Kernel(function, _OPTIONS, _CACHE))


def is_on_disk(function: Callable[..., Any]) -> bool:
    """Whether a kernel has been compiled from these sources, by this numba and Python."""
    pattern = f"*.{function.__name__}-*.nbc"
    return not isinstance(function, Kernel) or any(function.folder.glob(pattern))
