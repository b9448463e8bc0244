"""The `hullbooth` command."""

import sys
from collections.abc import Sequence

from app.cli.commands import application, command_names
from app.cli.console import say
from app.threads import stop_library_pools
from calibration.errors import InputError, explain

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: with 0 for success, and with 2 and one message for bad input."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or words[0] not in (*command_names(), "--help", "-h"):
        words.insert(0, "open")
    stop_library_pools()
    try:
        application(words, prog_name="hullbooth")
    except (InputError, OSError) as error:
        if isinstance(error, OSError) and error.filename is None:
            raise
        say("Error:", explain(error), "bold red")
        sys.exit(2)
