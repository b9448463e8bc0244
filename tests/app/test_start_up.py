import os
import subprocess
import sys

import pytest
from packaging.requirements import Requirement

import launch
from app.cli import display
from app.jobs.shortcut import add_shortcut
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


def test_requirements_keep_their_markers_whole():
    names = [Requirement(line).name for line in launch.requirements()]
    assert {"ai-edge-litert", "numpy"} <= set(names)


def test_a_failed_install_of_the_models_is_said_once_and_stops_nothing(
    monkeypatch, tmp_path, capsys
):
    ran = []

    def call(words, **_):
        ran.append(words[2:])
        return 2 if "models" in words else 0

    monkeypatch.setattr(launch, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(launch, "install_python_packages", lambda development: None)
    monkeypatch.setattr(launch.signal, "signal", lambda *_: None)
    monkeypatch.setattr(launch.subprocess, "call", call)
    assert [launch.main(["doctor"]), launch.main(["doctor"])] == [0, 0]
    assert ran == [["models", "install"], ["doctor"], ["doctor"]]
    assert capsys.readouterr().out.count("did not install") == 1


def test_a_missing_screen_or_library_is_named_before_qt_can_abort(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.delenv("DISPLAY", raising=False)
    with pytest.raises(InputError, match="no screen"):
        display.check_display()
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(display, "missing_packages", lambda x11: ["libxcb-cursor0"])
    with pytest.raises(InputError, match="apt-get install libxcb-cursor0"):
        display.check_display()


@pytest.mark.parametrize(
    ("pip_said", "cause"),
    [
        ("ERROR: No matching distribution found for av<20,>=18", "no ready-made av for Linux"),
        ("Retrying (Retry(total=4))\nNo matching distribution found for av", "Check the network"),
        ("OSError: [Errno 28] No space left on device", "the disk is full"),
        ("ERROR: something new", "something new"),
    ],
)
def test_only_wheels_are_installed_and_a_failure_has_its_true_cause(monkeypatch, pip_said, cause):
    def run(words, **_):
        assert "--only-binary=:all:" in words
        return subprocess.CompletedProcess(words, 1, stderr=pip_said)

    monkeypatch.setattr(launch.subprocess, "run", run)
    with pytest.raises(SystemExit, match=cause) as failure:
        launch.install_wheels(["av"])
    assert ("network" in str(failure.value)) == ("network" in cause)


def test_a_shortcut_starts_the_launcher_from_a_folder_of_any_name(tmp_path):
    (root := tmp_path / "展示 $HOME 100% 'a'").mkdir()
    (root / "launch.py").write_text("print('launched')")
    script = add_shortcut(tmp_path, sys.executable, root, "darwin")
    assert subprocess.check_output([script], text=True) == "launched\n"
    entry = add_shortcut(tmp_path, "/bin/python", root, "linux").read_text()
    assert f'Exec="/bin/python" "{tmp_path}/展示 \\\\$HOME 100%% \'a\'/launch.py"\n' in entry
    with pytest.raises(InputError, match="no desktop folder"):
        add_shortcut(tmp_path / "none", sys.executable)
