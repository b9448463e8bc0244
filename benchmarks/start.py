"""Seconds from a warm start to the first tracked picture. Needs a screen; Xvfb will do.

python -m benchmarks.start [TAKE]
"""

import subprocess
import sys
import time

# The real command, with a watcher that ends it once a tracked scene has been painted.
_WATCHED = """
import os, sys
from app.cli import _load_commands, main
_load_commands()
from PySide6.QtCore import QTimer
from app.ui.shell.main_window import MainWindow
show = MainWindow._show_scene
def show_and_stop(window, scene):
    show(window, scene)
    if scene.figure is not None:
        window.repaint()
        QTimer.singleShot(0, lambda: os._exit(0))
MainWindow._show_scene = show_and_stop
main(sys.argv[1:])
"""
_LIBRARIES = "import av, cv2, networkx, numba, scipy.spatial, PySide6.QtWidgets, pyqtgraph"


def seconds_of(*program: str) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", *program], check=True, timeout=600)
    return time.perf_counter() - started


def main(arguments: list[str]) -> None:
    runs = [(seconds_of(_WATCHED, *arguments), seconds_of(_LIBRARIES)) for _ in range(4)]
    ours, bare = (sorted(each) for each in zip(*runs[1:], strict=True))
    print(
        f"{ours[1]:.2f} s, from {ours[0]:.2f} to {ours[-1]:.2f}: {ours[1] / bare[1]:.1f} times"
        f" the {bare[1]:.2f} s of importing the libraries alone (target 2)"
    )


if __name__ == "__main__":
    main(sys.argv[1:])
