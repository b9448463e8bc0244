"""What a live camera is asked to be, and what any kind of device must do."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from calibration.camera import Size
from capture.picture import Picture


class Kind(StrEnum):
    USB = "usb"
    STREAM = "stream"
    FILE = "file"
    VIRTUAL = "virtual"


@dataclass(frozen=True)
class CameraSettings:
    """`address` is a USB identity, a stream's URL, a file's path or a virtual camera's name.

    `size`, `fps`, `backend` and the locks are for USB devices. `turns` is clockwise quarter turns.
    `delay_s` is how much later than the others' this camera's frames arrive.
    """

    name: str
    kind: Kind
    address: str
    size: Size = (1280, 720)
    fps: float = 30.0
    turns: int = 0
    lock_exposure: bool = True
    lock_white_balance: bool = True
    lock_focus: bool = True
    backend: str = ""
    delay_s: float = 0.0


@dataclass(frozen=True, eq=False)
class Grab:
    """A frame, when it was taken on `time.perf_counter`'s clock, and its number since opening."""

    picture: Picture
    time_s: float
    number: int


class DeviceError(Exception):
    """A device does not deliver. The message says why, and what to do."""


class Device(Protocol):
    """Opened, read and closed by one thread. `notes` say how it differs from what was asked."""

    notes: list[str]

    def open(self) -> None: ...

    def read(self) -> Grab:
        """Wait for the next frame, or raise `DeviceError`."""

    def close(self) -> None: ...
