"""Checking that this computer can run a booth."""

import re
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from statistics import median

import av
import cv2

from app.folders import models_folder, takes_folder
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.pipeline import PoseSettings
from app.playback.saved_rig import Booth, SavedRig
from app.playback.warm_up import studio_pipeline
from app.studio.studio import Studio, VirtualCamera
from calibration.rig import MAX_CAMERAS
from capture.live.address import public_url
from capture.live.array import CameraArray
from capture.live.device import CameraSettings, Kind
from capture.live.modes import nearest_mode, offered_modes
from capture.live.reader import CameraStatus, State
from capture.live.recorder import free_bytes
from capture.live.usb import list_usb_cameras
from capture.person_network.models import why_unavailable
from foundation.errors import InputError

_LEAST_FREE_GB = 2.0
# Of the 67 ms that two cores have for a frame; decoding and drawing need the rest.
_BUDGET_MS = 25.0


@dataclass(frozen=True)
class Check:
    """One that is not `required` is reported, and does not fail the check-up.

    `private` is the parts of `text` that may name somebody, such as a path.
    """

    subject: str
    passed: bool
    text: str
    required: bool = True
    private: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        return "ok" if self.passed else "FIX" if self.required else "note"

    @property
    def shareable(self) -> str:
        text = self.text
        for secret in sorted(filter(None, self.private), key=len, reverse=True):
            text = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "…", text)
        return text


def libraries() -> Check:
    names = ("numpy", "numba", "av", "PySide6-Essentials")
    found = ", ".join(f"{name} {version(name)}" for name in names)
    if "libx264" not in av.codecs_available:
        return Check(
            "Libraries", False, "av cannot write H.264. Install it from its wheel on PyPI."
        )
    return Check(
        "Libraries", True, f"Python {sys.version.split()[0]}, OpenCV {cv2.__version__}, {found}"
    )


def person_network() -> Check:
    notice = why_unavailable(models_folder())
    text = notice or f"Installed in {models_folder()}."
    return Check("Person network", not notice, text, False, (str(models_folder()),))


def cameras(watch_s: float = 2.0) -> Iterator[Check]:
    """Streams the saved rig's cameras, or else every USB camera, all at once."""
    try:
        booth = SavedRig().booth() if SavedRig().exists() else Booth(_plugged_in())
    except InputError as error:
        yield Check("Cameras", False, str(error), private=(str(error),))
        return
    if not booth.cameras:
        yield Check(
            "Cameras",
            True,
            "No USB camera is plugged in and no rig is saved. Takes and the demo need none.",
        )
        return
    array = CameraArray(booth.cameras, booth.timing)
    try:
        array.wait_until_tried()
        time.sleep(watch_s)
        for settings, status in zip(booth.cameras, array.statuses(), strict=True):
            yield from _camera(settings, status)
    finally:
        array.close()


def _plugged_in() -> tuple[CameraSettings, ...]:
    """Each in the mode that the wizard would begin with."""
    found = []
    for camera, modes in list_usb_cameras().items():
        mode = nearest_mode(offered_modes(modes), CameraSettings.size, CameraSettings.fps)
        found.append(CameraSettings(camera.name, Kind.USB, camera.identity, mode.size, mode.fps))
    return tuple(found[:MAX_CAMERAS])


def _camera(settings: CameraSettings, status: CameraStatus) -> Iterator[Check]:
    """A camera that gives pictures passes, whatever notes it has."""
    place = public_url(settings.address) if settings.kind is Kind.STREAM else settings.address
    private, works = (settings.name, place, str(Path(place))), status.state is State.LIVE
    if works and status.size:
        yield Check("Camera", True, f"{status}, {status.size[0]}×{status.size[1]}", True, private)
    for text in status.problems:
        yield Check("Camera", False, text, not works, private)


def disk() -> Check:
    free_gb = free_bytes(takes_folder()) / 1e9
    advice = "" if free_gb > _LEAST_FREE_GB else " Free some space before recording."
    text = f"{free_gb:.1f} GB free for {takes_folder()}.{advice}"
    return Check("Disk", not advice, text, private=(str(takes_folder()),))


def speed(frames: int = 30) -> Check:
    """From pictures to joints, on eight virtual cameras. The kernels must be warm."""
    studio, times_ms = Studio(), []
    sources = [VirtualCamera(studio, camera) for camera in studio.cameras]
    pipeline = studio_pipeline(studio, PoseSettings())
    for index in range(frames):
        views, started = [KeyedFrame(source.read(index)) for source in sources], time.perf_counter()
        pipeline.step(FrameSet(index, index / studio.fps, views))
        times_ms.append(1000 * (time.perf_counter() - started))
    fast = median(times_ms) < _BUDGET_MS
    advice = (
        "enough for 30 fps" if fast else "too slow for 30 fps: use fewer cameras or a lower mode"
    )
    return Check(
        "Speed", fast, f"{median(times_ms):.0f} ms a frame set for 8 cameras at 1024×768, {advice}."
    )
