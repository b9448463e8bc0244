"""Asking for memory before it is needed. A box's rows are too short for the CPU to foresee."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from foundation.arrays import Bytes
from kernels.jit import kernel

_CACHE_LINE = 64


@intrinsic
def _prefetch(typing_context: Any, address: Any) -> Any:  # noqa: ANN401 (numba's own objects)
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:  # noqa: ANN401
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        to_read, nearest_cache, data = word(0), word(3), word(1)
        pointer = builder.inttoptr(values[0], cgutils.voidptr_t)
        builder.call(function, [pointer, to_read, nearest_cache, data])

    return types.void(types.int64), generate


@kernel
def prefetch_row(plane: Bytes, row: int, left: int, count: int) -> None:
    """Only a hint, which is harmless beyond the plane's end."""
    start = int(plane.ctypes.data) + row * plane.shape[1] + left
    for offset in range(0, count + _CACHE_LINE - 1, _CACHE_LINE):
        _prefetch(start + offset)
