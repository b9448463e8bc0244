"""Compiling each kernel that Python calls as one sealed program.

Left alone, numba gives every inner kernel a Python wrapper and machine code of its own, and then
compiles it again inside each caller. That is a third of the work. The copies also share one name,
so whichever was loaded first would run, and they round differently: the run that compiled would
give other joints than later ones. Here an inner kernel is only ever a private part of its callers.
"""

# ruff: noqa: ANN401 (numba's own objects have no types)

import gc
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock
from llvmlite import binding, ir
from numba.core import config, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher


class _Part(JITCodeLibrary):
    """Code that is neither optimised nor made runnable, as it is only linked into a program."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """The program's optimiser sees it."""

    def _finalize_final_module(self) -> None:
        """numba needs its variables to have addresses, so it gets a copy that has no code."""
        code: Any = self._final_module  # type: ignore[has-type]
        self._final_module = code.clone()
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()
        self._final_module = code


class _Program(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            # numba finds its own reference counting by name, to prune it.
            if function.linkage.name == "linkonce_odr" and not function.name.startswith("NRT_"):
                function.linkage = "internal"
        super()._optimize_final_module()

    def _get_module_for_linking(self) -> Any:
        """Only its public names. Nothing links to a program, and reading its code back is slow."""
        names, code = ir.Module(), self._final_module
        for symbol in (*code.functions, *code.global_variables):
            if not symbol.is_declaration and symbol.linkage.name not in ("internal", "private"):
                ir.GlobalVariable(names, ir.IntType(8), symbol.name).initializer = ir.IntType(8)(0)
        return binding.parse_assembly(str(names))


class _ProgramCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        """Whatever is compiled on the way is a part. numba's own lock is held throughout."""
        codegen = self.state.targetctx.codegen()
        self.state.library = _Program(codegen, function.__qualname__)
        self.state.library.enable_object_caching()
        codegen._library_class, was_collecting = _Part, gc.isenabled()
        gc.disable()  # Searching the compiler's many small objects takes a tenth of its time.
        try:
            return super().compile_extra(function)
        finally:
            del codegen._library_class
            if was_collecting:
                gc.enable()


class _Inner(CPUDispatcher):
    def get_call_template(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        """Once for all integers, and not once for each constant that it is called with."""
        return super().get_call_template(tuple(map(types.unliteral, arguments)), keywords)


class Kernel(CPUDispatcher):
    """What Python calls. Other kernels that name it get its `inner` twin."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any], cache: Path) -> None:
        options = options | {"nopython": True, "no_cfunc_wrapper": True}
        super().__init__(function, targetoptions=options, pipeline_class=_ProgramCompiler)
        self._inner_options, self._cache_root = options | {"no_cpython_wrapper": True}, cache

    @cached_property
    def folder(self) -> Path:
        """Of its compiled code. numba tries the folder out, which is too slow to do at import."""
        with global_compiler_lock:
            others, config.CACHE_DIR = config.CACHE_DIR, str(self._cache_root)
            try:
                self.enable_caching()
            finally:
                config.CACHE_DIR = others
        return Path(self.stats.cache_path)

    @cached_property
    def inner(self) -> _Inner:
        return _Inner(self.py_func, targetoptions=self._inner_options)

    def compile(self, signature: Any) -> Any:
        """Processes take turns at each kernel, so that the second loads what the first compiled."""
        lock = self.folder / f"{self.py_func.__module__}.{self.py_func.__name__}.lock"
        with ExitStack() as turn:
            with suppress(OSError, NotImplementedError):  # Some network drives have no locks.
                turn.enter_context(FileLock(lock))
            return super().compile(signature)

    @property
    def _numba_type_(self) -> Any:
        return self.inner._numba_type_
