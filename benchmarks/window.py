"""The real window's painted rate, latency and memory. Needs a screen; Xvfb will do.

python -m benchmarks.window [TAKE] [--people 2]
"""

import time
from pathlib import Path
from typing import Annotated

import numpy as np
import psutil
import typer
from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer

from app.studio.studio import Stage
from app.ui.playing.scene import Scene
from app.ui.shell.application import create_application
from app.ui.shell.main_window import MainWindow


class PaintLog(QObject):
    """When each frame reached the screen, by when it was taken or asked of the source."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.painted_at: dict[float, float] = {}
        self._unpainted: float | None = None
        window.session.scene_ready.connect(self._note)
        window.installEventFilter(self)

    def _note(self, scene: Scene) -> None:
        self._unpainted = scene.processed.fetched_at

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:  # noqa: N802
        if event.type() == QEvent.Type.UpdateRequest and (fetched_at := self._unpainted):
            self._unpainted = None
            # The timer fires once the whole window is painted and flushed.
            QTimer.singleShot(
                0, lambda: self.painted_at.setdefault(fetched_at, time.perf_counter())
            )
        return False


def pause(seconds: float) -> None:
    """The window runs meanwhile."""
    loop = QEventLoop()
    timer = QTimer(loop, interval=round(1000 * seconds), timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(loop.quit)
    timer.start()
    loop.exec()


def main(
    take: Annotated[Path | None, typer.Argument()] = None, seconds: int = 30, people: int = 1
) -> None:
    application = create_application()
    window, process = MainWindow(), psutil.Process()
    log, memory = PaintLog(window), []
    sampler = QTimer(window, interval=500)
    sampler.timeout.connect(lambda: memory.append((process.memory_info().rss, time.process_time())))
    window.session.opened.connect(lambda: sampler.start())
    window.session.opened.connect(lambda: QTimer.singleShot(1000 * seconds, window.close))
    window.session.open_failed.connect(window.close)
    window.resize(1366, 740)
    window.go_to(window.live)
    window.live.people.setCurrentIndex(people - 1)
    window.show()
    window.open(take or Stage.GREEN)
    application.exec()
    fetched, painted = np.array(list(log.painted_at.items()))[30:].T
    typical, worst = np.percentile(1000 * (painted - fetched), [50, 99])
    cores = (memory[-1][1] - memory[0][1]) / (0.5 * (len(memory) - 1))
    print(
        f"{(len(painted) - 1) / np.ptp(painted):.1f} fps painted; latency {typical:.0f} ms median, "
        f"{worst:.0f} ms at the 99th percentile; {cores:.2f} cores; {max(memory)[0] / 1e6:.0f} MB"
    )


if __name__ == "__main__":
    typer.run(main)
