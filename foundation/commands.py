"""Commands in messages, written so that they can be pasted into this system's shell."""

import os
import shlex
import subprocess


def command(*words: object) -> str:
    texts = ["hullbooth", *map(str, words)]
    return subprocess.list2cmdline(texts) if os.name == "nt" else shlex.join(texts)
