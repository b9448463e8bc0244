"""What surrounds every call: its errors, its warnings and its output folder."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from threadpoolctl import threadpool_limits

from app.api.arguments import PathLike, path_of
from foundation.errors import InputError, explain


class HullboothWarning(UserWarning):
    """Something was odd, but there is a result. A command prints the same after "Warning:"."""


# Python shows a repeated warning once, which would hide it for the later takes of a loop.
# Appending lets the caller's own filters win.
warnings.simplefilter("always", HullboothWarning, append=True)


def warn(texts: Iterable[str]) -> None:
    """Call this from a public function itself, so that each warning names the caller's line."""
    for text in texts:
        warnings.warn(text, HullboothWarning, stacklevel=3)


@contextmanager
def file_errors_explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.filename is None:
            raise
        raise InputError(explain(error)) from error


@contextmanager
def as_a_command() -> Iterator[None]:
    """With one BLAS thread, as the commands have. The caller gets their own setting back."""
    with threadpool_limits(1), file_errors_explained():
        yield


@contextmanager
def output_folder(out: PathLike | None) -> Iterator[Path]:
    """The caller's folder, or a temporary one if they want no files."""
    if out is not None:
        yield path_of("out", out)
    else:
        with TemporaryDirectory(prefix="hullbooth-") as scratch:
            yield Path(scratch) / "results"


def no_progress() -> None:
    """Stands in for a command's progress bar."""
