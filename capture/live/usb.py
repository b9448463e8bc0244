"""USB cameras, through OpenCV. Nothing that a driver reports is believed without a measurement."""

import os
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from cv2_enumerate_cameras import enumerate_cameras

from capture.live.device import CameraSettings, DeviceError, Grab
from capture.picture import Picture
from kernels.jit import Bytes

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
        # Back ends differ in whether the format must be asked for before the size or after it.
        for format_first in (True, False):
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
        if self._capture is not None:
            self._capture.release()
        self._capture = None

    def _start(self, index: int, format_first: bool) -> None:
        self.close()
        self._capture = capture = cv2.VideoCapture(index, _backend_id(self._settings.backend))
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
        settings, capture = self._settings, self._capture
        assert capture is not None
        # V4L2 has a menu, in which 1 is manual and 3 automatic; the others have a switch.
        exposure = (1, 3) if _backend_id(settings.backend) == cv2.CAP_V4L2 else (0, 1)
        controls = {
            "exposure": (settings.lock_exposure, cv2.CAP_PROP_AUTO_EXPOSURE, exposure),
            "white balance": (settings.lock_white_balance, cv2.CAP_PROP_AUTO_WB, (0, 1)),
            "focus": (settings.lock_focus, cv2.CAP_PROP_AUTOFOCUS, (0, 1)),
        }
        for name, (lock, switch, (manual, automatic)) in controls.items():
            # Focus is never set free to settle: that would change the calibrated lens.
            capture.set(switch, manual if name == "focus" and lock else automatic)
        settled = self._brightness()
        for name, (lock, switch, (manual, automatic)) in controls.items():
            if not lock or name == "focus":
                continue
            locked = capture.set(switch, manual)
            if locked and abs(self._brightness() - settled) > 0.25 * settled + 5:
                locked = False
                capture.set(switch, automatic)
                settled = self._brightness()
            if not locked:
                self.notes.append(f"cannot lock its {name}. Keying makes up for slow drift.")
