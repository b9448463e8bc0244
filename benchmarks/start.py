"""Seconds from a warm start to the first live picture. Needs a screen; Xvfb will do.

python -m benchmarks.start [TAKE]
"""

import subprocess
import sys
import time

# The real command, with a watcher that ends it once a scene has been painted.
_WATCHED = """
import os, sys
from app.cli import _load_commands, main
_load_commands()
from PySide6.QtCore import QTimer
from app.ui.main_window import MainWindow
show = MainWindow._show_scene
def show_and_stop(window, scene):
    show(window, scene)
    window.repaint()
    QTimer.singleShot(0, lambda: os._exit(0))
MainWindow._show_scene = show_and_stop
main(sys.argv[1:])
"""


def main(arguments: list[str]) -> None:
    seconds = []
    for _ in range(6):
        started = time.perf_counter()
        subprocess.run([sys.executable, "-c", _WATCHED, *arguments], check=True, timeout=600)
        seconds.append(time.perf_counter() - started)
    warm = sorted(seconds[1:])
    print(f"{warm[2]:.2f} s, from {warm[0]:.2f} to {warm[-1]:.2f} (target 3)")


if __name__ == "__main__":
    main(sys.argv[1:])
