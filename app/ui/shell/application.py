"""Starting Qt and the window."""

import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QApplication

from app.playback.opening import Playable
from app.settings import Settings
from app.studio.studio import Stage
from app.threads import stop_library_pools
from app.ui.shell.main_window import MainWindow
from app.ui.shell.translation import install_language
from app.ui.widgets.theme import apply_theme
from foundation.errors import InputError


def create_application() -> QApplication:
    """The styled application, in a process tuned for three busy threads."""
    stop_library_pools()
    # Each return from a kernel waits for the GIL, by default for up to 5 ms.
    sys.setswitchinterval(0.001)
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Hullbooth")
    apply_theme(application)
    return application


def run(source: Playable, cameras: Sequence[str], at_home: bool) -> int:
    """A change of language closes the window, and another opens in its place."""
    application, language, geometry = create_application(), "", None
    with suppress(InputError):  # The window reports it.
        language = Settings.load().language
    while True:
        install_language(language)
        window = MainWindow()
        window.resize(QSize(1500, 880).boundedTo(window.screen().availableSize() - QSize(0, 30)))
        if geometry is not None:
            window.restoreGeometry(geometry)
        if not at_home:
            window.go_to(window.gait if source is Stage.LANE else window.live)
        status = _show(application, window, source, cameras)
        if not window.wants_other_language:
            return status
        (source, cameras), at_home = window.source, True
        language, geometry = window.settings.settings.language, window.saveGeometry()
        window.deleteLater()


def _show(
    application: QApplication, window: MainWindow, source: Playable, cameras: Sequence[str]
) -> int:
    window.show()
    window.open(source, cameras)
    window.start_up()
    # Python notices Ctrl+C only while it runs, so a timer wakes it.
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    heartbeat = QTimer(window, interval=300)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    return application.exec()
