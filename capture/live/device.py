"""What a live camera is asked to be, and what any kind of device must do."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from calibration.camera import Size
from capture.live.jpeg import Jpeg
from capture.picture import Picture

MAINS_HZ = (0, 50, 60)


class Kind(StrEnum):
    USB = "usb"
    STREAM = "stream"
    FILE = "file"
    VIRTUAL = "virtual"


@dataclass(frozen=True)
class CameraSettings:
    """`address` is a USB identity, a stream's URL, a file's path or a virtual camera's name.

    `size`, `fps`, the locks and `mains_hz` are for USB devices; at 0 Hz a camera keeps its own
    setting. `turns` is clockwise quarter turns. `delay_s` is how much later than the others' this
    camera's frames arrive.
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
    mains_hz: int = 0
    delay_s: float = 0.0


@dataclass(frozen=True, eq=False)
class Grab:
    """A frame, when it was taken on `time.perf_counter`'s clock, and its number since opening."""

    frame: Picture | Jpeg
    time_s: float
    number: int

    @property
    def size(self) -> Size:
        return self.frame.size

    def decodes(self, replenished: bool = False) -> bool:
        """Decode it now, if that is still to be done. False for a damaged frame."""
        return not isinstance(self.frame, Jpeg) or self.frame.decoded(replenished) is not None

    @property
    def picture(self) -> Picture:
        """Of a frame that `decodes`."""
        picture = self.frame.decoded() if isinstance(self.frame, Jpeg) else self.frame
        assert picture is not None
        return picture


class DeviceError(Exception):
    """A device does not deliver. The message says why, and what to do."""


class Device(Protocol):
    """Opened, read and closed by one thread. `notes` say how it differs from what was asked."""

    notes: list[str]

    def open(self) -> None: ...

    def read(self) -> Grab:
        """Wait for the next frame, or raise `DeviceError`."""

    def close(self) -> None: ...
