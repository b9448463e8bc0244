"""The `hullbooth` command."""

import gc
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cache
from importlib import import_module

__all__ = ["main"]
# The commands that need most of the kernels, and do not wait for them all beforehand.
_TRACKING = (["process"], ["gait"])


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: with 0 for success, and with 2 and one message for bad input."""
    words, run = list(sys.argv[1:] if arguments is None else arguments), _load_commands()
    with ExitStack() as stack:
        stack.enter_context(import_module("app.jobs.fault_log").logging_faults())
        if words[:1] in _TRACKING:
            stack.enter_context(import_module("app.playback.warm_up").compiling_ahead())
        run(words)


@cache
def _load_commands() -> Callable[[list[str]], None]:
    """Modules live for ever, and searching them for garbage would cost a start and some frames."""
    gc.disable()
    try:
        return import_module("app.cli.commands").run
    finally:
        gc.freeze()
        gc.enable()
