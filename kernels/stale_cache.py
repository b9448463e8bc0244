"""Dropping compiled kernels once any kernel's source has changed.

numba checks only the file of the function that it loads. A kernel holds copies of those that it
calls, so after an update in place it would go on running their old code.
"""

import zlib
from contextlib import suppress
from pathlib import Path


def drop_stale_kernels(folder: Path) -> None:
    sources = b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))
    cache = folder / "__pycache__"
    stamp = cache / f"sources-{zlib.crc32(sources):08x}.stamp"
    # A read-only install is replaced whole, which numba does notice.
    with suppress(OSError):
        if not stamp.exists():
            cache.mkdir(exist_ok=True)
            for path in [*cache.glob("*.nb[ic]"), *cache.glob("*.stamp")]:
                path.unlink(missing_ok=True)
            stamp.touch()
