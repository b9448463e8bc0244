"""An output folder that gets all of a command's files or none."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from calibration.errors import InputError
from calibration.files import unwritable


@contextmanager
def staged_output(out: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `out` if the block succeeds. Others there stay."""
    try:
        # On the same disk as `out`, so that moving is instant, and without creating `out` yet.
        existing = next(path for path in (out, *out.absolute().parents) if path.exists())
        if not existing.is_dir():
            raise InputError(f"{existing} is a file, not a folder. Give a folder for --out.")
        with tempfile.TemporaryDirectory(prefix=".hullbooth-", dir=existing) as scratch:
            yield Path(scratch)
            for path in sorted(Path(scratch).rglob("*.*")):
                target = out / path.relative_to(scratch)
                target.parent.mkdir(parents=True, exist_ok=True)
                path.replace(target)
    except OSError as error:
        raise unwritable(out, error) from error
