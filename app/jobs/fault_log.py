"""The log of unexpected errors. It says where in the code each arose, and nothing else.

An error's message may quote a visitor's name, a path or a password, so no message is ever written.
"""

import errno
import logging
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import TracebackType

from app.folders import data_folder
from foundation.files import move

_LOGGER = logging.getLogger("hullbooth")
_MOST_BYTES, _DEEPEST = 200_000, 25


def log_path() -> Path:
    return data_folder() / "errors.log"


def read_log() -> str:
    """The older file, then the newer."""
    paths = (log_path().with_suffix(".log.1"), log_path())
    return "".join(path.read_text("utf-8", "replace") for path in paths if path.is_file())


def describe(error: BaseException) -> str:
    """Its kind and its stack, and those of its causes."""
    lines, seen = list[str](), set[int]()
    cause: BaseException | None = error
    while cause is not None and id(cause) not in seen:
        seen.add(id(cause))
        code = errno.errorcode.get(cause.errno or 0, "") if isinstance(cause, OSError) else ""
        lines.append(f"{'caused by ' * bool(lines)}{type(cause).__qualname__} {code}".rstrip())
        lines += [
            f"  {frame.f_globals.get('__name__')}:{line} in {frame.f_code.co_qualname}"
            for frame, line in list(traceback.walk_tb(cause.__traceback__))[-_DEEPEST:]
        ]
        cause = cause.__cause__ or cause.__context__
    return "\n".join(lines)


class _FaultLog(logging.Handler):
    """An error that comes with every frame is written once."""

    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self._last = ""

    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        if error is None or (text := describe(error)) == self._last:
            return
        self._last, path = text, log_path()
        with suppress(OSError):  # A full disk must not turn one failure into two.
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size > _MOST_BYTES:
                move(path, path.with_suffix(".log.1"))
            with path.open("a", encoding="utf-8") as file:
                file.write(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {text}\n\n")


@contextmanager
def logging_faults() -> Iterator[None]:
    """Of this block, of any thread, of Qt's slots, and those that are explained on screen."""
    handler, on_fault, on_thread_fault = _FaultLog(), sys.excepthook, threading.excepthook

    def log_fault(
        kind: type[BaseException], error: BaseException, at: TracebackType | None
    ) -> None:
        _LOGGER.error("Unexpected failure", exc_info=(kind, error, at))
        on_fault(kind, error, at)

    def log_thread_fault(failure: threading.ExceptHookArgs) -> None:
        _LOGGER.error("Unexpected failure", exc_info=failure.exc_value)
        on_thread_fault(failure)

    _LOGGER.addHandler(handler)
    sys.excepthook, threading.excepthook = log_fault, log_thread_fault
    try:
        yield
    except Exception:
        _LOGGER.exception("Unexpected failure")
        raise
    finally:
        sys.excepthook, threading.excepthook = on_fault, on_thread_fault
        _LOGGER.removeHandler(handler)
