"""USB cameras, from the packets up. Only the system's driver is a stand-in."""

import threading
from collections import defaultdict
from contextlib import ExitStack, closing
from types import SimpleNamespace

import av
import numpy as np
import pytest

from app.jobs import doctor
from benchmarks.webcams import StandInDriver, Webcam, jpeg_of
from capture.live import usb
from capture.live.array import CameraArray
from capture.live.clock import DeviceClock
from capture.live.demuxing import grabs_of
from capture.live.device import DeviceError, Grab
from capture.live.drivers.driver import Control, Input
from capture.live.grouping import Timing
from capture.live.jpeg import JpegDecoder
from capture.live.locks import lock
from capture.live.modes import Mode, lower_mode, nearest_mode, offered_modes
from capture.live.reader import State
from capture.picture import Picture
from tests.capture.live.fakes import QUICK, noisy, settings, wait_for

# What a common USB 2 webcam offers.
WEBCAM = [
    *(Mode((640, 480), fps, kind) for kind in ("yuyv422", "mjpeg") for fps in (30, 15, 5)),
    Mode((1280, 720), 10, "yuyv422"),
    *(Mode(size, 30, kind) for size in ((1280, 720), (1920, 1080)) for kind in ("h264", "mjpeg")),
    Mode((800, 600), 30, "yuyv422"),
    Mode((160, 120), 30, "mjpeg"),
]


@pytest.fixture
def driver(monkeypatch):
    """Cameras a and b show grey 60 and 160, at 100 fps."""
    with ExitStack() as cameras:
        served = {
            f"port-{name}": cameras.enter_context(
                closing(Webcam((64, 48), 100, lambda tick, grey=grey: jpeg_of(noisy(grey))))
            )
            for name, grey in (("a", 60), ("b", 160))
        }
        driver = StandInDriver(
            {n: c.port for n, c in served.items()}, [Mode((64, 48), 100, "mjpeg")]
        )
        driver.served = served
        monkeypatch.setattr(usb, "_TURNS", defaultdict(threading.Lock))
        monkeypatch.setattr(usb, "system_driver", lambda: driver)
        yield driver


def opened(camera):
    device = usb.UsbDevice(camera)
    device.open()
    return closing(device)


def test_a_camera_is_found_by_identity_whatever_else_is_plugged_in(driver):
    del driver.ports["port-a"]
    with opened(settings("b")) as device:
        assert device.read().picture.to_bgr().mean() == pytest.approx(160, abs=2)
        assert device.notes == []
    with pytest.raises(DeviceError, match="not plugged in"):
        opened(settings("a"))


def test_a_mode_that_the_camera_lacks_is_reported(driver):
    with opened(settings("a", size=(128, 96))) as device:
        assert "gives 64×48" in device.notes[0]
        assert "its own modes" in device.notes[0]


def test_a_camera_is_not_opened_while_its_last_reader_holds_it(driver, monkeypatch):
    monkeypatch.setattr(usb, "_LONGEST_TURN_S", 0.01)
    with opened(settings("a")), pytest.raises(DeviceError, match="still closing"):
        opened(settings("a"))
    with opened(settings("a")) as device:
        assert device.read().size == (64, 48)


def test_a_camera_that_the_bus_starves_is_named_and_the_other_goes_on(driver, monkeypatch):
    monkeypatch.setattr(usb, "_OPEN_S", 0.5)
    driver.served["port-b"].frame = lambda tick: None
    with closing(CameraArray([settings("a"), settings("b")], Timing())) as array:
        (problem,) = wait_for(lambda: array.statuses()[1].problems)
        assert "Camera b gives no pictures" in problem
        assert "USB controller" in problem
        wait_for(lambda: array.statuses()[0].state is State.LIVE)


def test_frames_are_decoded_only_when_they_are_asked_for(driver, monkeypatch):
    heard, decoded, decode = [], [], JpegDecoder.decode
    with closing(CameraArray([settings("a", turns=1)], Timing(), patience=QUICK)) as array:
        wait_for(lambda: array.statuses()[0].state is State.LIVE)
        monkeypatch.setattr(JpegDecoder, "decode", lambda *a: decoded.append(1) or decode(*a))
        array.listener = heard.append
        wait_for(lambda: len(heard) > 20)
        assert (array.statuses()[0].size, decoded) == ((48, 64), [])
        assert array.wait(1).grabs[0].picture.size == (48, 64)
        assert 1 <= len(decoded) <= 2


def test_the_doctor_passes_a_working_camera_that_has_notes(driver):
    driver.hold = lambda control, held: False
    checks = list(doctor.cameras(watch_s=0))
    assert all(check.passed for check in checks if check.required)
    assert sum("cannot lock its focus" in check.text for check in checks) == 2


def test_the_codec_is_chosen_before_ffmpeg_opens_the_input(tmp_path):
    """This input, like DirectShow's, takes its codec from the context as it opens."""
    (path := tmp_path / "frame.png").write_bytes(jpeg_of(noisy()))
    for codec, expected in (("", "png"), ("mjpeg", "mjpeg")):
        with usb.open_input(Input(str(path), "png_pipe", {}, codec)) as container:
            assert container.streams.video[0].codec_context.name == expected


def test_modes_are_compressed_where_they_can_be_and_lower_ones_need_less_of_the_bus():
    assert nearest_mode(WEBCAM, (640, 480), 30) == Mode((640, 480), 30, "mjpeg")
    assert nearest_mode(WEBCAM, (1280, 720), 60) == Mode((1280, 720), 30, "mjpeg")
    assert nearest_mode(WEBCAM, (1024, 576), 30).size == (1280, 720)
    offered = [(mode.size[0], mode.fps, mode.is_compressed) for mode in offered_modes(WEBCAM)]
    assert offered == [(1920, 30, 1), (1280, 30, 1), (800, 30, 0), (640, 30, 1), (640, 15, 1)]
    assert lower_mode(WEBCAM, (1280, 720), 30) == Mode((640, 480), 30, "mjpeg")
    assert lower_mode(WEBCAM, (640, 480), 15) == Mode((640, 480), 15, "mjpeg")


class Sensor(StandInDriver):
    """Its automatic exposure rises to `needed_s`, at which the picture is at 140."""

    def __init__(self, needed_s=0.01, locks="work"):
        self.needed_s, self.locks, self.exposure_s, self.time_s = needed_s, locks, 0.0, 0.0
        self.held, self.mains = {}, None

    def read(self):
        if not self.held.get(Control.EXPOSURE):
            self.exposure_s = min(self.exposure_s + self.needed_s / 17, self.needed_s)
        self.time_s += max(self.exposure_s, 1 / 30)
        level = round(140 * self.exposure_s / self.needed_s)
        return Grab(Picture.from_bgr(noisy(level)), self.time_s, 0)

    def hold(self, control, held):
        if held and control is Control.EXPOSURE and self.locks != "work":
            self.exposure_s *= self.locks == "are refused"
            held = self.locks == "go dark"
            self.held[control] = held
            return held
        self.held[control] = held
        return True

    def limit_exposure(self, seconds):
        self.exposure_s = min(self.exposure_s, seconds)
        return True

    def set_mains(self, hertz):
        self.mains = hertz
        return True


def test_controls_settle_before_they_are_locked():
    sensor = Sensor()
    assert lock(sensor, settings("a", mains_hz=50), 30, sensor.read) == []
    assert (sensor.exposure_s, sensor.mains) == (0.01, 50)
    assert sensor.held == dict.fromkeys(Control, True)


def test_in_dim_light_the_rate_is_kept_and_the_picture_is_darker():
    sensor = Sensor(needed_s=0.07)
    assert lock(sensor, settings("a"), 30, sensor.read) == []
    assert sensor.exposure_s == 1 / 30


@pytest.mark.parametrize("sensor", [(0.01, "are refused"), (0.01, "go dark"), (0.3, "work")])
def test_a_lock_that_does_not_work_is_reported_and_leaves_a_usable_picture(sensor):
    sensor = Sensor(*sensor)
    (note,) = lock(sensor, settings("a"), 30, sensor.read)
    assert "cannot lock its exposure" in note
    assert sensor.read().picture.luma.mean() > 100


@pytest.mark.parametrize("pace", [1.0, 1.0002, 0.9998])
def test_frames_that_waited_in_a_buffer_keep_their_own_times(pace):
    clock, taken_s = DeviceClock(), 50 + np.arange(9000) / 30
    arrived_s = taken_s + np.random.default_rng(0).exponential(0.003, len(taken_s))
    arrived_s[600:660] = arrived_s[660] - 1e-3 + 1e-5 * np.arange(60)
    arrived_s[900:960] += 0.2  # The reader is behind, and only just keeps pace.
    arrived_s = np.maximum.accumulate(arrived_s)
    times_s = list(map(clock.time_of, pace * taken_s - 7, arrived_s, arrived_s - taken_s < 0.02))
    assert np.abs(times_s - taken_s)[30:].max() < 0.004


@pytest.mark.parametrize("stamps_s", [np.arange(600) / 60, np.zeros(600), np.arange(600) % 99 / 30])
def test_stamps_that_are_wrong_give_way_to_the_arrival(stamps_s):
    arrived_s = np.arange(600) / 30
    times_s = list(map(DeviceClock().time_of, stamps_s, arrived_s, [True] * 600))
    assert np.abs(times_s - arrived_s)[100:].max() < 0.004


def test_a_polled_camera_is_waited_for_and_given_up_when_it_stops():
    answers = iter([None, None, jpeg_of(noisy()), None, jpeg_of(noisy())])

    def demux(video):
        while data := next(answers, None):
            yield av.Packet(data)
        raise av.BlockingIOError(11, "Try again")

    stream = SimpleNamespace(codec_context=av.CodecContext.create("mjpeg", "r"))
    container = SimpleNamespace(demux=demux, streams=SimpleNamespace(video=[stream]))
    assert [grab.number for grab in grabs_of(container, 0.3, DeviceClock())] == [0, 1]
