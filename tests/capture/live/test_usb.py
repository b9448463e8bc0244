"""The troubles that users of other tools report with USB cameras."""

import threading
from collections import defaultdict
from contextlib import closing
from types import SimpleNamespace

import cv2
import pytest

from app.jobs import doctor
from app.ui.wizard.camera_form import in_lower_mode
from capture.live import usb
from capture.live.array import CameraArray
from capture.live.device import DeviceError
from capture.live.grouping import Timing
from capture.live.reader import State
from tests.capture.live.fakes import Capture, settings, wait_for


@pytest.fixture
def bus(monkeypatch):
    bus = SimpleNamespace(
        opened=[],
        ports=["port-a", "port-b"],
        size=None,
        bandwidth=1e9,
        locks="work",
        locked_at=None,
        backends=[],
    )
    bus.manual = 1 if "v4l2" in usb.BACKENDS else 0

    def listed(backend):
        bus.backends.append(backend)
        return [
            SimpleNamespace(name="Webcam", path=port, index=n) for n, port in enumerate(bus.ports)
        ]

    monkeypatch.setattr(usb, "_TURNS", defaultdict(threading.Lock))
    monkeypatch.setattr(usb, "enumerate_cameras", listed)
    monkeypatch.setattr(cv2, "VideoCapture", lambda index, backend: Capture(bus, index))
    return bus


def opened(camera):
    device = usb.UsbDevice(camera)
    device.open()
    return device


def test_a_camera_is_found_by_identity_after_the_indices_move(bus):
    bus.ports.reverse()
    opened(settings("a"))
    assert bus.opened[-1].index == 1
    with pytest.raises(DeviceError, match="not plugged in"):
        opened(settings("c"))


def test_an_ignored_mjpg_request_is_noticed_from_the_rate_and_made_in_another_order(bus):
    assert opened(settings("a")).notes == []
    assert [cv2.CAP_PROP_FOURCC in each.set_to for each in bus.opened] == [False, True]


def test_the_true_size_is_reported(bus):
    bus.size = (32, 24)
    assert "gives 32×24" in opened(settings("a")).notes[0]


def test_exposure_settles_before_it_is_locked(bus):
    opened(settings("a"))
    assert bus.locked_at == 140
    assert bus.opened[-1].set_to[cv2.CAP_PROP_AUTOFOCUS] == 0


@pytest.mark.parametrize("locks", ["refused", "go dark"])
def test_a_lock_that_does_not_work_is_reported_and_leaves_a_usable_picture(bus, locks):
    bus.locks = locks
    device = opened(settings("a"))
    assert "cannot lock its exposure" in device.notes[0]
    assert device.read().picture.luma.mean() > 100


def test_the_back_end_can_be_overridden(bus, monkeypatch):
    monkeypatch.setitem(usb.BACKENDS, "other", 77)
    opened(settings("a", backend="other", lock_exposure=False))
    assert bus.backends == [77]


def test_directshow_gets_the_format_last_and_keeps_its_white_balance(bus, monkeypatch):
    monkeypatch.setitem(usb.BACKENDS, "dshow", cv2.CAP_DSHOW)
    opened(settings("a", backend="dshow"))
    (capture,) = bus.opened
    assert cv2.CAP_PROP_FOURCC in capture.set_to
    assert capture.set_to[cv2.CAP_PROP_WHITE_BALANCE_BLUE_U] == capture.get(0)
    assert capture.set_to[cv2.CAP_PROP_AUTO_WB] == 1


def test_a_camera_is_not_opened_while_its_last_reader_holds_it(bus, monkeypatch):
    monkeypatch.setattr(usb, "_LONGEST_TURN_S", 0.01)
    first = opened(settings("a"))
    with pytest.raises(DeviceError, match="still closing"):
        opened(settings("a"))
    first.close()
    assert opened(settings("a")).read().number == 0


def test_cameras_that_fail_together_are_named_and_work_in_a_lower_mode(bus):
    bus.bandwidth = 1.5 * 800 * 600
    cameras = [settings(name, size=(800, 600)) for name in "ab"]
    with closing(CameraArray(cameras, Timing())) as array:
        lost = wait_for(lambda: [s for s in array.statuses() if s.state is State.LOST])[0]
        assert f"Camera {lost.name} gives no pictures" in lost.problems[0]
        assert "USB controller" in lost.problems[0]
    with closing(CameraArray(list(map(in_lower_mode, cameras)), Timing())) as array:
        wait_for(lambda: all(status.size == (640, 480) for status in array.statuses()))


def test_the_doctor_streams_every_camera(bus):
    bus.size = (64, 48)
    checks = list(doctor.cameras(watch_s=0))
    assert [(check.passed, "gives 64×48" in check.text) for check in checks] == [(False, True)] * 2
