"""USB cameras: found by identity, opened by FFmpeg in one of their own modes, and locked."""

import errno
import gc
import sys
import threading
import time
from collections import defaultdict
from contextlib import ExitStack, closing
from functools import cache
from importlib import import_module
from typing import cast

import av

from capture.live.clock import DeviceClock
from capture.live.demuxing import grabs_of
from capture.live.device import CameraSettings, DeviceError, Grab
from capture.live.drivers.avfoundation import AvFoundation
from capture.live.drivers.driver import Driver, Input, UsbCamera
from capture.live.drivers.dshow import DirectShow
from capture.live.locks import SLOW_SHARE, lock, measured_fps
from capture.live.modes import Mode, nearest_mode
from capture.packets import JPEG

BANDWIDTH = (
    "Cameras on one USB controller share its bandwidth: use another port, not a hub, "
    "or choose a lower mode."
)
_NO_PICTURES = f"gives no pictures. Check its cable. {BANDWIDTH}"
_REFUSALS = {
    errno.EBUSY: "is in use. Close other programs that use it.",
    errno.EACCES: "may not be used by this account. Allow camera access, or join the group video.",
    errno.ENOSPC: _NO_PICTURES,
}
_REFUSED = (
    f"cannot be opened. Close other programs that use it, and allow camera access. {BANDWIDTH}"
)
_OPEN_S, _SILENCE_S = 5.0, 2.0
# The flag has no name among FFmpeg's options.
_OPTIONS = {
    "fflags": str(av.container.Flags.non_block.value),
    "probesize": "32",
    "fpsprobesize": "0",
}
# DirectShow would let a second reader share a device that the first is about to free.
_TURNS: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
_LONGEST_TURN_S = 10.0


@cache
def system_driver() -> Driver:
    """Each system's own modules can be imported only there."""
    if sys.platform == "win32":
        return DirectShow(import_module("capture.live.drivers.dshow_com").SystemCom())
    if sys.platform == "darwin":
        return AvFoundation(import_module("AVFoundation"), import_module("CoreMedia"))
    return cast(Driver, import_module("capture.live.drivers.v4l2").V4l2())


def list_usb_cameras() -> dict[UsbCamera, list[Mode]]:
    """The cameras that are plugged in, with their modes."""
    driver = system_driver()
    return {camera: driver.modes(camera) for camera in driver.cameras()}


class UsbDevice:
    def __init__(self, settings: CameraSettings) -> None:
        self._settings, self._closers = settings, ExitStack()
        self.notes: list[str] = []

    def open(self) -> None:
        settings, driver = self._settings, system_driver()
        camera = next((c for c in driver.cameras() if c.identity == settings.address), None)
        if camera is None:
            raise DeviceError("is not plugged in. Plug it into the port where it was set up.")
        if not _TURNS[settings.address].acquire(timeout=_LONGEST_TURN_S):
            raise DeviceError("is still closing. Unplug it if this lasts.")
        self._closers.callback(_TURNS[settings.address].release)
        mode = self._start(driver, camera)
        with closing(driver.controls(camera)) as controls:
            notes = lock(controls, settings, mode.fps, self.read)
        self.notes = self._shortfalls(mode) + notes

    def read(self) -> Grab:
        try:
            return next(self._grabs)
        except (av.FFmpegError, OSError, StopIteration) as error:
            raise DeviceError(_NO_PICTURES) from error

    def close(self) -> None:
        self._closers.close()

    def _start(self, driver: Driver, camera: UsbCamera) -> Mode:
        """If a compressed mode fails, a raw one is not tried: it would crowd the other cameras."""
        size, fps, modes = self._settings.size, self._settings.fps, driver.modes(camera)
        tries = (
            [nearest_mode(modes, size, fps)] if modes else [Mode(size, fps, JPEG), Mode(size, fps)]
        )
        refusal = _REFUSED
        for mode in tries:
            until = time.perf_counter() + _OPEN_S
            try:
                container = self._closers.enter_context(open_input(driver.input(camera, mode)))
            except (av.FFmpegError, OSError) as error:
                timed_out = time.perf_counter() >= until
                refusal = _NO_PICTURES if timed_out else _REFUSALS.get(error.errno or 0, _REFUSED)
            else:
                self._grabs = grabs_of(container, _SILENCE_S, DeviceClock())
                return mode
        raise DeviceError(refusal)

    def _shortfalls(self, mode: Mode) -> list[str]:
        asked, fps, size = self._settings, measured_fps(self.read), self.read().size
        if size == asked.size and fps > SLOW_SHARE * asked.fps:
            return []
        is_slow = fps < SLOW_SHARE * mode.fps
        advice = f"Add light. {BANDWIDTH}" if is_slow else "Choose one of its own modes."
        return [
            f"gives {size[0]}×{size[1]} at {fps:.0f} fps, not the {asked.size[0]}×"
            f"{asked.size[1]} at {asked.fps:.0f} asked for. {advice}"
        ]


def open_input(wanted: Input) -> av.container.InputContainer:
    timeout = _CodecChoice(wanted.codec) if wanted.codec else _OPEN_S
    return av.open(
        wanted.file,
        format=wanted.format,
        container_options=_OPTIONS | wanted.options,
        timeout=(cast(float, timeout), _SILENCE_S),
    )


class _CodecChoice:
    """A time limit for `av.open` that also tells the input which codec to ask the camera for.

    Left alone, DirectShow's input takes the first format that has the size and rate, which is
    often raw. It reads its choice from `video_codec_id`, which PyAV lets us set only on an existing
    container. PyAV converts the limit between making the container and opening it.
    """

    def __init__(self, codec: str) -> None:
        self._codec = av.Codec(codec).id

    def __float__(self) -> float:
        for holder in gc.get_referrers(self) if self._codec else ():
            if isinstance(holder, av.container.InputContainer):
                holder.video_codec_id, self._codec = self._codec, 0
        return _OPEN_S
