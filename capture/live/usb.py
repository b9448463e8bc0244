"""USB cameras, through OpenCV. Nothing that a driver reports is believed without a measurement."""

import os
import sys
import threading
import time
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from cv2_enumerate_cameras import enumerate_cameras

from capture.live.device import CameraSettings, DeviceError, Grab
from capture.picture import Picture
from foundation.arrays import Bytes

# This system's back ends, the default first. Windows' Media Foundation can take minutes to open.
BACKENDS: dict[str, int] = {
    "win32": {"dshow": cv2.CAP_DSHOW, "msmf": cv2.CAP_MSMF},
    "darwin": {"avfoundation": cv2.CAP_AVFOUNDATION},
}.get(sys.platform, {"v4l2": cv2.CAP_V4L2})
BANDWIDTH = (
    "Cameras on one USB controller share its bandwidth: use another port, not a hub, "
    "or choose a lower mode."
)
_MJPG = cv2.VideoWriter.fourcc(*"MJPG")
_MEASURED_FRAMES = 8
_SETTLING_FRAMES = 45
# DirectShow would let a second reader share a device that the first is about to free.
_TURNS: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
_LONGEST_TURN_S = 10.0
# Each control's switch. On Windows, turning that off also moves the control, so it is held by
# writing its value back instead.
_SWITCHES = {
    "exposure": cv2.CAP_PROP_AUTO_EXPOSURE,
    "white balance": cv2.CAP_PROP_AUTO_WB,
    "focus": cv2.CAP_PROP_AUTOFOCUS,
}
_HELD_BY_VALUE = {
    (cv2.CAP_MSMF, "exposure"): cv2.CAP_PROP_EXPOSURE,
    (cv2.CAP_MSMF, "focus"): cv2.CAP_PROP_FOCUS,
    (cv2.CAP_DSHOW, "white balance"): cv2.CAP_PROP_WHITE_BALANCE_BLUE_U,
}


@dataclass(frozen=True)
class UsbCamera:
    """`identity` stays the same when the indices move, as long as the camera keeps its port."""

    name: str
    identity: str
    index: int


def list_usb_cameras(backend: str = "") -> list[UsbCamera]:
    found = enumerate_cameras(_backend_id(backend))
    return sorted(
        (UsbCamera(c.name, _identity(c.path or c.name), c.index) for c in found),
        key=lambda c: c.index,
    )


def _backend_id(backend: str) -> int:
    return BACKENDS.get(backend) or next(iter(BACKENDS.values()))


def _identity(path: str) -> str:
    """Linux numbers devices as they appear, so there the port's name is used. Serial numbers will
    not do: cheap cameras share one. Windows' back ends differ only in the path's last part.
    """
    ports = sorted(Path("/dev/v4l/by-path").glob("*"))
    return next(
        (port.name for port in ports if os.path.realpath(port) == path), path.split("#{")[0].lower()
    )


class UsbDevice:
    def __init__(self, settings: CameraSettings) -> None:
        self._settings = settings
        self._capture: cv2.VideoCapture | None = None
        self._backend, self._turn = _backend_id(settings.backend), ExitStack()
        self._number = 0
        self.notes: list[str] = []

    def open(self) -> None:
        settings = self._settings
        index = next(
            (c.index for c in list_usb_cameras(settings.backend) if c.identity == settings.address),
            None,
        )
        if index is None:
            raise DeviceError("is not plugged in. Plug it into the port where it was set up.")
        if not _TURNS[settings.address].acquire(timeout=_LONGEST_TURN_S):
            raise DeviceError("is still closing. Unplug it if this lasts.")
        self._turn.callback(_TURNS[settings.address].release)
        # DirectShow forgets the format whenever the mode is set, and V4L2 needs it beforehand.
        usual = self._backend != cv2.CAP_DSHOW
        for format_first in (usual, not usual):
            self._start(index, format_first)
            size, fps = self._measure()
            if size == settings.size and fps > 0.8 * settings.fps:
                break
        else:
            self.notes.append(
                f"gives {size[0]}×{size[1]} at {fps:.0f} fps, not the {settings.size[0]}×"
                f"{settings.size[1]} at {settings.fps:.0f} asked for. Add light. {BANDWIDTH}"
            )
        self._lock()

    def read(self) -> Grab:
        image, time_s = self._next_image()
        self._number += 1
        return Grab(Picture.from_bgr(image), time_s, self._number - 1)

    def close(self) -> None:
        with self._turn:
            self._release()

    def _release(self) -> None:
        if self._capture is not None:
            self._capture.release()
        self._capture = None

    def _start(self, index: int, format_first: bool) -> None:
        self._release()
        self._capture = capture = cv2.VideoCapture(index, self._backend)
        if not capture.isOpened():
            raise DeviceError(
                "cannot be opened. Close other programs that use it, and allow camera access."
            )
        width, height = self._settings.size
        mode = [
            (cv2.CAP_PROP_FRAME_WIDTH, width),
            (cv2.CAP_PROP_FRAME_HEIGHT, height),
            (cv2.CAP_PROP_FPS, self._settings.fps),
        ]
        mode.insert(0 if format_first else len(mode), (cv2.CAP_PROP_FOURCC, _MJPG))
        for setting, value in mode:
            capture.set(setting, value)

    def _next_image(self) -> tuple[Bytes, float]:
        assert self._capture is not None
        # The time is taken between the two, since `retrieve` decodes and that takes a while.
        grabbed, time_s = self._capture.grab(), time.perf_counter()
        delivered, image = self._capture.retrieve() if grabbed else (False, None)
        if self._backend == cv2.CAP_DSHOW:  # It waits for the frame in `retrieve`.
            time_s = time.perf_counter()
        if not delivered or image is None:
            raise DeviceError(f"gives no pictures. Check its cable. {BANDWIDTH}")
        return (cv2.cvtColor(image, cv2.COLOR_GRAY2BGR) if image.ndim == 2 else image), time_s

    def _measure(self) -> tuple[tuple[int, int], float]:
        frames = [self._next_image() for _ in range(_MEASURED_FRAMES)]
        period_s = float(np.median(np.diff([time_s for _, time_s in frames])))
        height, width = frames[-1][0].shape[:2]
        return (width, height), 1 / max(period_s, 1e-3)

    def _brightness(self) -> float:
        """The picture's mean once it has stopped changing, or after a second or two."""
        levels: list[float] = []
        while len(levels) < 6 or (np.ptp(levels[-6:]) > 1.5 and len(levels) < _SETTLING_FRAMES):
            levels.append(float(self._next_image()[0][::16, ::16].mean()))
        return levels[-1]

    def _lock(self) -> None:
        """Let the automatic controls settle, hold them there, and check from the pixels."""
        settings = self._settings
        wanted = {"exposure": settings.lock_exposure, "white balance": settings.lock_white_balance}
        for control in wanted:
            self._hold(control, False)
        # Focus is never set free to settle: that would change the calibrated lens.
        if not self._hold("focus", settings.lock_focus) and self._backend == cv2.CAP_AVFOUNDATION:
            self.notes.append("cannot lock its focus. Turn autofocus off in its maker's program.")
        settled = self._brightness()
        for control in filter(wanted.get, wanted):
            locked = self._hold(control, True)
            if locked and abs(self._brightness() - settled) > 0.25 * settled + 5:
                locked = False
                self._hold(control, False)
                settled = self._brightness()
            if not locked:
                self.notes.append(f"cannot lock its {control}. Keying makes up for slow drift.")

    def _hold(self, control: str, held: bool) -> bool:
        """Whether the driver claims to have done it."""
        capture = self._capture
        assert capture is not None
        if held and (value := _HELD_BY_VALUE.get((self._backend, control))):
            return capture.set(value, capture.get(value))
        if (self._backend, control) == (cv2.CAP_V4L2, "exposure"):
            return capture.set(_SWITCHES[control], 1 if held else 3)  # a menu, not a switch
        return capture.set(_SWITCHES[control], int(not held))
