"""An output folder that gets all of a command's files or none."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from foundation.errors import InputError
from foundation.files import move, nearest_existing, scratch_folder, unwritable


@contextmanager
def staged_output(out: Path, outdated: Iterable[str]) -> Iterator[Path]:
    """A scratch folder whose files move into `out` if the block succeeds.

    An earlier run's files that match the patterns in `outdated` go too. Any other file stays.
    """
    try:
        # On the same disk as `out`, so that moving is instant, and without creating `out` yet.
        existing = nearest_existing(out)
        if not existing.is_dir():
            raise InputError(f"{existing} is a file, not a folder. Give a folder for --out.")
        with scratch_folder(existing) as scratch:
            new, old = scratch / "new", scratch / "old"
            new.mkdir()
            yield new
            written = {path: out / path.relative_to(new) for path in new.rglob("*.*")}
            stale = (path for pattern in outdated for path in out.glob(pattern))
            earlier = {path for path in (*stale, *written.values()) if path.is_file()}
            _move_all(
                [*((path, old / path.relative_to(out)) for path in earlier), *written.items()]
            )
    except OSError as error:
        raise unwritable(out, error) from error


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """All or none: on Windows one file that is open in a spreadsheet stops the lot."""
    with ExitStack() as undo:
        for source, target in moves:
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
                move(source, target)
            except OSError as error:
                raise InputError(
                    f"{target.name} in the output folder cannot be replaced ({error.strerror}). "
                    "Close it in other programs, or choose another folder."
                ) from error
            undo.callback(target.replace, source)
        undo.pop_all()
