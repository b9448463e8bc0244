import os
from contextlib import closing

import pytest

from app.booth.store import Store
from app.cli import main
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import PoseSettings
from app.pipeline.running import track_take
from app.playback.player import ProcessedFrame
from app.ui.shell.main_window import MainWindow
from app.ui.widgets.theme import apply_theme
from capture import open_take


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


@pytest.fixture
def store(tmp_path):
    with closing(Store(tmp_path / ("訪問 #1" if os.name == "nt" else "訪問 #1?"))) as store:
        yield store


@pytest.fixture(scope="session")
def stage(filmed):
    with open_take(filmed) as take:
        feed = TakeFeed(take)
        frame_results = track_take(feed, KeySettings(), PoseSettings(), live=True)
        yield (
            feed,
            [
                ProcessedFrame(frame_result.frames, frame_result, {}, 0.0)
                for frame_result in frame_results
            ],
        )
