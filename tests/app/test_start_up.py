import os
import sys

import pytest

import launch
from app.cli import display
from calibration import InputError

pytestmark = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="Debian's packages")


@pytest.fixture
def commands(monkeypatch):
    ran = []
    monkeypatch.setattr(launch.subprocess, "call", lambda words, **_: ran.append(list(words)))
    monkeypatch.setattr(launch.shutil, "which", lambda name: name)
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    return ran


def test_root_installs_without_asking(commands, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    launch.install_system_packages(["libegl1"])
    assert commands[-1][-3:] == ["install", "-y", "libegl1"]
    assert "sudo" not in commands[-1]


def test_others_are_asked_first(commands, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    monkeypatch.setattr("builtins.input", lambda _: "")
    with pytest.raises(SystemExit, match="sudo apt-get install libegl1"):
        launch.install_system_packages(["libegl1"])
    assert commands == []
    monkeypatch.setattr("builtins.input", lambda _: "Y")
    launch.install_system_packages(["libegl1"])
    assert commands[-1][0] == "sudo"


def test_a_missing_screen_or_library_is_named_before_qt_can_abort(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(InputError, match="no screen"):
        display.check_display()
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(display, "missing_packages", lambda x11: ["libxcb-cursor0"])
    with pytest.raises(InputError, match="apt-get install libxcb-cursor0"):
        display.check_display()
