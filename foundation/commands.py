"""Commands in messages, written so that they can be pasted into this system's shell."""

import os
import shlex
import subprocess
from pathlib import Path


def command(*words: object) -> str:
    texts = ["hullbooth", *map(str, words)]
    return subprocess.list2cmdline(texts) if os.name == "nt" else shlex.join(texts)


def calibrating_command(take: Path) -> str:
    words = ("--from-person", "--height-m", "HEIGHT", "--out", take / "calibration.toml")
    return command("calibrate", take, *words)
