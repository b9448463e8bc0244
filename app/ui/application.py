"""Starting Qt and the window."""

import signal
import sys
from collections.abc import Sequence

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QApplication

from app.booth.opening import Playable
from app.threads import stop_library_pools
from app.ui.main_window import MainWindow
from app.ui.theme import apply_theme


def create_application() -> QApplication:
    """The styled application, in a process tuned for three busy threads."""
    stop_library_pools()
    # Each return from a kernel waits for the GIL, by default for up to 5 ms.
    sys.setswitchinterval(0.001)
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Hullbooth")
    apply_theme(application)
    return application


def run(source: Playable, cameras: Sequence[str]) -> int:
    application = create_application()
    window = MainWindow()
    window.resize(QSize(1500, 880).boundedTo(window.screen().availableSize() - QSize(0, 30)))
    window.show()
    window.open(source, cameras)
    window.announce_recovered_takes()
    # Python notices Ctrl+C only while it runs, so a timer wakes it.
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    heartbeat = QTimer(window, interval=300)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    return application.exec()
