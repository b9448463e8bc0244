"""The log and the doctor's report, which are sent to strangers."""

import threading
from contextlib import suppress

import pytest

from app.jobs import doctor, fault_log
from app.jobs.fault_log import log_path, logging_faults, read_log
from app.jobs.support_report import write_report
from app.playback import glimpses, opening
from app.playback.saved_rig import Booth, SavedRig
from capture.live.device import CameraSettings, Kind
from foundation.errors import explain


def greet_visitor(name="Hanako"):
    try:
        raise FileNotFoundError(2, "No such file", f"/home/{name}")
    except OSError as error:
        raise KeyError(f"rtsp://{name}:secret@camera") from error


def explained():
    try:
        greet_visitor()
    except KeyError as error:
        explain(error)


def in_a_thread():
    (thread := threading.Thread(target=greet_visitor, name="Hanako")).start()
    thread.join()


@pytest.mark.parametrize("fail", [greet_visitor, explained, in_a_thread])
def test_a_fault_is_logged_by_its_place_and_kind_alone(fail, monkeypatch):
    monkeypatch.setattr(threading, "excepthook", lambda failure: None)
    with suppress(KeyError), logging_faults():
        fail()
        fail()
    log = read_log()
    assert log.count("KeyError") == log.count("caused by FileNotFoundError ENOENT") == 1
    assert "in greet_visitor" in log
    assert not any(word in log for word in ("Hanako", "secret", "/", "\\"))


def test_the_log_does_not_grow_for_ever(monkeypatch):
    monkeypatch.setattr(fault_log, "_MOST_BYTES", 1000)
    for _ in range(40):
        with logging_faults():
            explained()
    assert 1000 < len(read_log()) < 3000
    assert len(list(log_path().parent.iterdir())) == 2


def test_the_report_has_the_findings_and_the_log_but_no_names(tmp_path, monkeypatch):
    monkeypatch.setenv("HULLBOOTH_HOME", str(tmp_path / "Hanako"))
    video = str(tmp_path / "Taro's walk.mp4")
    SavedRig().save(Booth((CameraSettings("Jiro phone", Kind.FILE, video),)), [], {})
    with logging_faults():
        explained()
    checks = [doctor.person_network(), doctor.disk(), *doctor.cameras(watch_s=0)]
    names = ("Hanako", "Taro", "Jiro")
    assert all(name in str(checks) for name in names)
    write_report(path := tmp_path / "report.txt", checks)
    report = path.read_text("utf-8")
    assert all(part in report for part in ("GB free", "FIX Camera", "numba", "KeyError"))
    assert not any(name in report for name in (*names, str(tmp_path)))


def test_a_take_is_shown_while_the_kernels_compile(filmed, monkeypatch):
    shown = []

    def compile_slowly(progress):
        while len(shown) < 2:
            progress(0.5)
            threading.Event().wait(0.02)

    monkeypatch.setattr(glimpses, "_AFTER_S", 0)
    monkeypatch.setattr(opening, "compile_kernels", compile_slowly)
    opening.open_for_playing(filmed, lambda *_: None, (), shown.append).feed.close()
    red, green, _ = shown[0].mean(axis=(0, 1))
    assert green > 1.3 * red and (shown[0] != shown[1]).any()
