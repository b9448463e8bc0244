"""Windows. A camera is opened by its moniker's name, which no other camera's plug can change."""

import logging
import math
import re
import threading
from contextlib import suppress
from typing import Protocol

import av

from capture.live.drivers.driver import Control, Input, UsbCamera, size_and_rate
from capture.live.modes import Mode, rates_between, usual_sizes_between

_LISTED_MODE = re.compile(
    r"(?:vcodec|pixel_format)=(\w+)\s+min s=(\d+)x(\d+) fps=([\d.]+) max s=(\d+)x(\d+) fps=([\d.]+)"
)
_USABLE = {"mjpeg", "h264", "yuyv422", "uyvy422", "nv12", "yuv420p", "bgr24", "bgr0", "gray"}
# FFmpeg's log level belongs to the whole process.
_LISTING = threading.Lock()
CAMERA, AMPLIFIER = "IAMCameraControl", "IAMVideoProcAmp"
# Each control's interface and number, from `ksmedia.h`.
_PROPERTIES = {
    Control.EXPOSURE: (CAMERA, 4),
    Control.FOCUS: (CAMERA, 6),
    Control.WHITE_BALANCE: (AMPLIFIER, 7),
}
_MAY_SLOW_DOWN, _MAINS = (CAMERA, 19), (AMPLIFIER, 13)
_AUTOMATIC, _MANUAL = 1, 2


class Filter(Protocol):
    """A camera's DirectShow filter. `get` gives None for a property that it lacks."""

    def get(self, interface: str, number: int) -> int | None: ...

    def set(self, interface: str, number: int, value: int, flags: int) -> bool: ...

    def close(self) -> None: ...


class Com(Protocol):
    def monikers(self) -> list[tuple[str, str, str]]:
        """Each camera's display name, friendly name and device path, which may be empty."""

    def bind(self, display_name: str) -> Filter: ...


class DirectShow:
    def __init__(self, com: Com) -> None:
        self._com = com

    def cameras(self) -> list[UsbCamera]:
        return [
            UsbCamera(name, (path or name).split("#{")[0].lower(), moniker)
            for moniker, name, path in self._com.monikers()
        ]

    def modes(self, camera: UsbCamera) -> list[Mode]:
        """FFmpeg gives them only in its log."""
        logging.getLogger("libav").propagate = False  # other cameras' lines are not for the user
        logging.getLogger("libav").handlers = [logging.NullHandler()]
        with _LISTING, av.logging.Capture() as lines:
            level = av.logging.get_level()
            av.logging.set_level(av.logging.INFO)
            try:
                with suppress(av.FFmpegError):
                    av.open(_file(camera), format="dshow", options={"list_options": "true"})
            finally:
                av.logging.set_level(level)
        return listed_modes("".join(text for _, _, text in lines))

    def input(self, camera: UsbCamera, mode: Mode) -> Input:
        # FFmpeg's own queue holds 3 MB, which is less than one large raw frame.
        options = size_and_rate(mode) | {"rtbufsize": "64M"}
        if mode.format and not mode.is_compressed:
            options["pixel_format"] = mode.format
        return Input(_file(camera), "dshow", options, mode.format * mode.is_compressed)

    def controls(self, camera: UsbCamera) -> "DirectShowControls":
        return DirectShowControls(self._com.bind(camera.handle))


class DirectShowControls:
    def __init__(self, camera: Filter) -> None:
        self._camera = camera

    def hold(self, control: Control, held: bool) -> bool | None:
        """A flag cannot be set without a value, so the present one is written back."""
        value = self._camera.get(*_PROPERTIES[control])
        if value is None:
            return None
        return self._camera.set(*_PROPERTIES[control], value, _MANUAL if held else _AUTOMATIC)

    def keep_rate(self) -> bool:
        return self._camera.set(*_MAY_SLOW_DOWN, 0, _MANUAL)

    def limit_exposure(self, seconds: float) -> bool:
        """Its unit is a power of two of a second."""
        exposure = _PROPERTIES[Control.EXPOSURE]
        now, most = self._camera.get(*exposure), math.floor(math.log2(seconds))
        return now is not None and self._camera.set(*exposure, min(now, most), _MANUAL)

    def set_mains(self, hertz: int) -> bool:
        return self._camera.set(*_MAINS, 1 if hertz == 50 else 2, _MANUAL)

    def close(self) -> None:
        self._camera.close()


def listed_modes(log: str) -> list[Mode]:
    modes = []
    for name, *numbers in _LISTED_MODE.findall(log):
        least_width, least_height, lowest, width, height, highest = map(float, numbers)
        least, most = (int(least_width), int(least_height)), (int(width), int(height))
        if name in _USABLE and highest > 0 and min(most) > 0:
            rates = rates_between(lowest, highest)
            modes += [Mode(s, fps, name) for s in usual_sizes_between(least, most) for fps in rates]
    return list(dict.fromkeys(modes))


def _file(camera: UsbCamera) -> str:
    return "video=" + camera.handle.replace(":", "_")  # To FFmpeg a colon begins the next device.
