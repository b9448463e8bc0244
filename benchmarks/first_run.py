"""The first `process`, which compiles, against the second; and whether they write the same files.

python -m benchmarks.first_run TAKE [OPTIONS OF PROCESS]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_MAIN = Path(__file__).parents[1] / "main.py"


def main(arguments: list[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        environment, seconds, tables = os.environ | {"NUMBA_CACHE_DIR": scratch}, [], []
        for run in ("first", "second"):
            command = [sys.executable, _MAIN, "process", *arguments, "--out", Path(scratch, run)]
            started = time.perf_counter()
            subprocess.run(list(map(str, command)), env=environment, check=True)
            seconds.append(time.perf_counter() - started)
            tables.append({p.name: p.read_bytes() for p in Path(scratch, run).glob("*.csv")})
    differing = [name for name, content in tables[0].items() if tables[1][name] != content]
    print(
        f"{seconds[0]:.1f} s, then {seconds[1]:.1f} s: {seconds[0] / seconds[1]:.1f} times"
        f" (target 6). {len(differing)} of {len(tables[0])} tables differ.",
        *differing,
    )


if __name__ == "__main__":
    main(sys.argv[1:])
