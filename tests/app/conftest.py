import pytest

from app.cli import main
from app.ui.shell.main_window import MainWindow
from app.ui.widgets.theme import apply_theme


@pytest.fixture
def until(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)


@pytest.fixture
def window(qapp, qtbot):
    apply_theme(qapp)
    window = MainWindow()
    qtbot.addWidget(window)
    window.resize(1366, 700)
    window.go_to(window.live)
    window.show()
    yield window
    window.close()


@pytest.fixture
def hullbooth(capsys, tmp_path):
    """Runs a command with `--out`, and gives its exit status and what it said."""

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main([*map(str, words), "--out", str(tmp_path / "out")])
        return stop.value.code, capsys.readouterr().err

    return run
