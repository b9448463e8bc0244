"""Linux. The numbers and layouts are those of the kernel's `videodev2.h` and `v4l2-controls.h`."""

import os
import struct
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from typing import Any

from calibration.camera import Size
from capture.live.drivers.driver import Control, Input, UsbCamera, size_and_rate
from capture.live.modes import Mode, rates_between, usual_sizes_between
from capture.packets import H264, JPEG

assert sys.platform != "win32"
import fcntl  # noqa: E402

DEVICES = Path("/dev")
# Each request's number, and the fields of its structure.
_QUERY = 0x80685600, "=16s32s32s3I12x"  # driver, card, bus, version, abilities, the node's own
_FORMATS = 0xC0405602, "=3I32sI16x"  # index, buffer type, flags, description, FourCC
_SIZES = 0xC02C564A, "=9I8x"  # index, FourCC, kind, then a size or a range
_INTERVALS = 0xC034564B, "=11I8x"  # index, FourCC, size, kind, then a fraction or a range
_GET, _SET = (0xC008561B, "=Ii"), (0xC008561C, "=Ii")
_CAPTURE = _DISCRETE = 1
_NAMES = {
    b"MJPG": JPEG,
    b"JPEG": JPEG,
    b"H264": H264,
    b"YUYV": "yuyv422",
    b"UYVY": "uyvy422",
    b"NV12": "nv12",
    b"YU12": "yuv420p",
    b"BGR3": "bgr24",
    b"RGB3": "rgb24",
    b"GREY": "gray",
}
_MAINS, _EXPOSURE_TIME, _MAY_SLOW_DOWN = 0x980918, 0x9A0902, 0x9A0903
_EXPOSURE_UNIT_S = 1e-4
# Each control's switch, the value that holds it, and the values that may free it.
_SWITCHES = {
    Control.EXPOSURE: (0x9A0901, 1, (3, 0)),
    Control.WHITE_BALANCE: (0x98090C, 0, (1,)),
    Control.FOCUS: (0x9A090C, 0, (1,)),
}


class Node:
    """A device file. One that cannot be opened answers nothing."""

    def __init__(self, path: str) -> None:
        self._file = -1
        with suppress(OSError):
            self._file = os.open(path, os.O_RDWR | os.O_NONBLOCK)

    def ask(self, request: tuple[int, str], *fields: int) -> tuple[Any, ...] | None:
        """Fill the structure's first fields in, and give all of them back."""
        number, layout = request
        given = struct.pack(f"={len(fields)}I", *fields).ljust(struct.calcsize(layout), b"\0")
        try:
            return struct.unpack(layout, fcntl.ioctl(self._file, number, given))
        except (OSError, ValueError):
            return None

    def listed(self, request: tuple[int, str], *fields: int) -> Iterator[tuple[Any, ...]]:
        indices = count()
        return iter(lambda: self.ask(request, next(indices), *fields), None)

    def close(self) -> None:
        if self._file >= 0:
            os.close(self._file)
        self._file = -1


class V4l2:
    def cameras(self) -> list[UsbCamera]:
        """One that may not be opened is listed too, so that opening it can say why."""
        found = []
        for path in sorted(DEVICES.glob("video[0-9]*"), key=lambda p: (len(p.name), p.name)):
            with closing(Node(str(path))) as node:
                answer = node.ask(_QUERY)
            if answer is None or answer[5] & _CAPTURE:
                name = answer[1].partition(b"\0")[0].decode(errors="replace") if answer else ""
                found.append(UsbCamera(name or path.name, _port(path), str(path)))
        return found

    def modes(self, camera: UsbCamera) -> list[Mode]:
        with closing(Node(camera.handle)) as node:
            return [
                Mode(size, fps, name)
                for *_, fourcc in node.listed(_FORMATS, _CAPTURE)
                if (name := _NAMES.get(fourcc.to_bytes(4, "little")))
                for size in _sizes(node, fourcc)
                for fps in _rates(node, fourcc, size)
            ]

    def input(self, camera: UsbCamera, mode: Mode) -> Input:
        chosen = {"input_format": mode.format} if mode.format else {}
        return Input(camera.handle, "v4l2", size_and_rate(mode) | chosen)

    def controls(self, camera: UsbCamera) -> "V4l2Controls":
        return V4l2Controls(camera.handle)


class V4l2Controls(Node):
    def hold(self, control: Control, held: bool) -> bool | None:
        switch, holding, freeing = _SWITCHES[control]
        if self.ask(_GET, switch) is None:
            return None
        return any(self.ask(_SET, switch, value) for value in ((holding,) if held else freeing))

    def keep_rate(self) -> bool:
        return bool(self.ask(_SET, _MAY_SLOW_DOWN, 0))

    def limit_exposure(self, seconds: float) -> bool:
        now, most = self.ask(_GET, _EXPOSURE_TIME), int(seconds / _EXPOSURE_UNIT_S)
        return bool(now and self.ask(_SET, _EXPOSURE_TIME, min(now[1], most)))

    def set_mains(self, hertz: int) -> bool:
        return bool(self.ask(_SET, _MAINS, 1 if hertz == 50 else 2))


def _port(device: Path) -> str:
    """Devices are numbered as they appear, and cheap cameras share one serial number."""
    ports = sorted((DEVICES / "v4l/by-path").glob("*"))
    return next((port.name for port in ports if port.resolve() == device), str(device))


def _sizes(node: Node, fourcc: int) -> Iterator[Size]:
    for _, _, kind, *sides in node.listed(_SIZES, fourcc):
        if kind == _DISCRETE:
            yield sides[0], sides[1]
        else:
            yield from usual_sizes_between((sides[0], sides[3]), (sides[1], sides[4]))


def _rates(node: Node, fourcc: int, size: Size) -> Iterator[float]:
    for *_, kind, seconds, frames, longest_s, fewest, _, _ in node.listed(
        _INTERVALS, fourcc, *size
    ):
        if seconds and frames and kind == _DISCRETE:
            yield frames / seconds
        elif seconds and frames and longest_s:
            yield from rates_between(fewest / longest_s, frames / seconds)
