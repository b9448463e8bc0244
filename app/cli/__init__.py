"""The `hullbooth` command."""

import gc
import sys
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: with 0 for success, and with 2 and one message for bad input."""
    _load_commands()(list(sys.argv[1:] if arguments is None else arguments))


@cache
def _load_commands() -> Callable[[list[str]], None]:
    """Modules live for ever, and searching them for garbage would cost a start and some frames."""
    gc.disable()
    try:
        return import_module("app.cli.commands").run
    finally:
        gc.freeze()
        gc.enable()
