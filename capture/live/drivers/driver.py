"""What a system's driver must do. FFmpeg reads the frames, so none of this touches one."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from capture.live.modes import Mode


@dataclass(frozen=True)
class UsbCamera:
    """`identity` stays the same while the camera keeps its port. `handle` holds only for now."""

    name: str
    identity: str
    handle: str


@dataclass(frozen=True)
class Input:
    """What to give FFmpeg. `codec` is for an input that has no option to choose one."""

    file: str
    format: str
    options: dict[str, str]
    codec: str = ""


class Control(StrEnum):
    EXPOSURE = "exposure"
    WHITE_BALANCE = "white balance"
    FOCUS = "focus"


class Controls(Protocol):
    """Each method says whether the camera claims to have obeyed."""

    def hold(self, control: Control, held: bool) -> bool | None:
        """Keep an automatic control where it is, or free it. None if the camera has none."""

    def keep_rate(self) -> bool:
        """Forbid the automatic exposure to lower the frame rate."""

    def limit_exposure(self, seconds: float) -> bool:
        """Shorten an exposure that is being held to at most this."""

    def set_mains(self, hertz: int) -> bool: ...

    def close(self) -> None: ...


class Driver(Protocol):
    def cameras(self) -> list[UsbCamera]: ...

    def modes(self, camera: UsbCamera) -> list[Mode]:
        """Empty if the camera does not say."""

    def input(self, camera: UsbCamera, mode: Mode) -> Input: ...

    def controls(self, camera: UsbCamera) -> Controls: ...


def size_and_rate(mode: Mode) -> dict[str, str]:
    """In the options that all of FFmpeg's camera inputs share."""
    return {"video_size": f"{mode.size[0]}x{mode.size[1]}", "framerate": f"{mode.fps:g}"}
