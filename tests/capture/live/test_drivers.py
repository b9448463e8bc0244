"""What each system's driver makes of its system's answers."""

import struct
import sys
from dataclasses import replace
from types import SimpleNamespace

import av
import pytest

from app.playback.saved_rig import Booth, SavedRig, camera_from_plain
from capture.live.drivers.avfoundation import AvFoundation
from capture.live.drivers.driver import Control
from capture.live.drivers.dshow import DirectShow, listed_modes
from capture.live.modes import Mode
from foundation.files import write_text

PATH = r"\\?\USB#VID_046D&PID_0825&MI_00#6&{}&0&0000#{{65e8773d-8f56}}\global"


class Filter:
    def __init__(self):
        self.values = {("IAMCameraControl", 4): -3, ("IAMVideoProcAmp", 7): 4600}
        self.written = []

    def get(self, *control):
        return self.values.get(control)

    def set(self, *call):
        self.written.append(call)
        return True


def test_windows_keeps_the_identities_of_saved_rigs_and_opens_twins_by_moniker():
    twins = [(f"@device:pnp:{PATH.format(n)}", "Webcam", PATH.format(n)) for n in "AB"]
    driver = DirectShow(SimpleNamespace(monikers=lambda: twins))
    _, second = driver.cameras()
    saved = {"name": "a", "kind": "usb", "size": [640, 480], "fps": 30, "turns": 0, "delay_s": 0}
    address = r"\\?\usb#vid_046d&pid_0825&mi_00#6&b&0&0000"
    assert (
        camera_from_plain(saved | {"address": address, "backend": "msmf"}).address
        == second.identity
    )
    wanted = driver.input(second, Mode((640, 480), 30, "mjpeg"))
    assert (wanted.file, wanted.codec) == (f"video=@device_pnp_{PATH.format('B')}", "mjpeg")
    assert (wanted.options["video_size"], wanted.options["framerate"]) == ("640x480", "30")


def test_windows_lists_modes_from_ffmpegs_log():
    log = (
        "  pixel_format=yuyv422  min s=1280x720 fps=5 max s=1280x720 fps=10 (tv, bt470bg)\n"
        "  vcodec=mjpeg  min s=1280x720 fps=30 max s=1280x720 fps=60.0002\n" * 2
    ) + "  unknown compression type 0x1  min s=8x8 fps=5 max s=8x8 fps=5\n"
    found = [(mode.fps, mode.format) for mode in listed_modes(log)]
    assert found == [(10, "yuyv422"), (30, "mjpeg"), (50, "mjpeg"), (60.0002, "mjpeg")]


def test_windows_holds_a_control_by_writing_its_value_back_as_manual():
    camera = Filter()
    driver = DirectShow(SimpleNamespace(bind=lambda name: camera))
    controls = driver.controls(SimpleNamespace(handle=""))
    assert controls.hold(Control.FOCUS, True) is None
    assert controls.hold(Control.WHITE_BALANCE, True)
    assert controls.limit_exposure(1 / 30)
    assert camera.written == [("IAMVideoProcAmp", 7, 4600, 2), ("IAMCameraControl", 4, -5, 2)]


def test_macos_finds_the_index_of_the_second_of_two_twins(monkeypatch):
    names = {"0xB": "Webcam", "0xC": "FaceTime", "0xA": "Webcam"}
    devices = [
        SimpleNamespace(uniqueID=i.__str__, localizedName=n.__str__) for i, n in names.items()
    ]
    listed = [
        SimpleNamespace(name=index, description=name, media_types=[kind])
        for index, name, kind in zip(
            "0120",
            ("FaceTime", "Webcam", "Webcam", "Webcam"),
            [*["video"] * 3, "audio"],
            strict=True,
        )
    ]
    monkeypatch.setattr(av, "enumerate_input_devices", lambda name: listed)
    monkeypatch.setattr(AvFoundation, "_devices", lambda self: devices)
    driver = AvFoundation(None, None)
    camera = driver.cameras()[2]
    assert (camera.identity, driver.input(camera, Mode((640, 480), 30)).file) == ("0xa", "2:none")


@pytest.mark.skipif(sys.platform == "win32", reason="It has no ioctl.")
def test_linux_names_a_camera_by_its_port_and_lists_its_modes(tmp_path, monkeypatch):
    from capture.live.drivers import v4l2

    def ioctl(file, request, given):
        assert len(given) == request >> 16 & 0x3FFF
        index, answer = struct.unpack_from("I", given)[0], bytearray(given)
        if request & 0xFF == 0:
            answer[16:19], answer[88] = b"Cam", next(can_capture)
        elif index > (request & 0xFF == 75):
            raise OSError(22, "Invalid argument")
        elif request & 0xFF == 2:
            answer[44:48] = b"MJPG"
        elif request & 0xFF == 74:
            struct.pack_into("3I", answer, 8, 1, 1280, 720)
        else:
            struct.pack_into("3I", answer, 16, 1, 1, 30 >> index)
        return bytes(answer)

    can_capture = iter([1, 0])  # The second node has a camera's metadata.
    (tmp_path / "v4l/by-path").mkdir(parents=True)
    for name in ("video2", "video10"):
        (tmp_path / name).touch()
    (tmp_path / "v4l/by-path/usb-0:1").symlink_to(tmp_path / "video2")
    monkeypatch.setattr(v4l2, "DEVICES", tmp_path.resolve())
    monkeypatch.setattr(v4l2.fcntl, "ioctl", ioctl)
    (camera,) = v4l2.V4l2().cameras()
    assert (camera.name, camera.identity) == ("Cam", "usb-0:1")
    assert v4l2.V4l2().modes(camera) == [Mode((1280, 720), fps, "mjpeg") for fps in (30, 15)]


def test_a_rig_that_the_release_saved_opens():
    rig = SavedRig()
    write_text(
        rig.folder / "rig.toml",
        """format_version = 1
layout = "ring"
chroma = false
timing = {tolerance_s = 0.025, by_number = false}
[[cameras]]
name = "left"
kind = "usb"
address = "pci-0000:00:14.0-usb-0:1:1.0-video-index0"
size = [1280, 720]
fps = 30.0
turns = 1
lock_exposure = true
lock_white_balance = false
lock_focus = true
backend = "v4l2"
delay_s = 0.0
""",
    )
    (camera,) = rig.booth().cameras
    assert (camera.turns, camera.lock_white_balance, camera.mains_hz) == (1, False, 0)
    rig.save(Booth((replace(camera, mains_hz=50),)), [], {})
    assert rig.booth().cameras[0].mains_hz == 50
