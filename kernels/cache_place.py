"""Where compiled kernels are kept: in a folder that is named after all of their sources.

numba checks only the file of the function that it loads. A kernel holds copies of those that it
calls, so after an update it would go on running their old code.
"""

import os
import shutil
import zlib
from contextlib import suppress
from pathlib import Path

import platformdirs


def cache_place(sources: Path) -> Path:
    """Under `NUMBA_CACHE_DIR`, or else beside the sources, or else in the user's cache."""
    text = b"".join(path.read_bytes() for path in sorted(sources.rglob("*.py")))
    name = f"kernels-{zlib.crc32(text):08x}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen, name)
    beside = sources / "__pycache__" / name
    # We try it ourselves, since on Windows numba's own trial of a read-only folder never ends.
    with suppress(OSError):
        beside.mkdir(parents=True, exist_ok=True)
        (beside / "writable").write_bytes(b"")
        for stale in set(beside.parent.glob("kernels-*")) - {beside}:
            shutil.rmtree(stale, ignore_errors=True)
        return beside
    return platformdirs.user_cache_path("hullbooth", appauthor=False) / name
