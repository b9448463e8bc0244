"""All cameras at once: the newest frame set for whoever watches, and every one for the recorder."""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from capture.live.device import CameraSettings, Device, Grab, Kind
from capture.live.grouping import Grouper, Instant, Timing
from capture.live.playback import PlaybackDevice
from capture.live.reader import CameraReader, CameraStatus, Patience, State
from capture.live.stream import StreamDevice
from capture.live.usb import UsbDevice
from capture.take import open_source

MakeDevice = Callable[[CameraSettings], Device]


def real_device(settings: CameraSettings) -> Device:
    if settings.kind is Kind.FILE:
        return PlaybackDevice(partial(open_source, Path(settings.address)))
    return StreamDevice(settings) if settings.kind is Kind.STREAM else UsbDevice(settings)


class CameraArray:
    """`listener`, if set, gets every instant on a camera's thread, and must not block.

    With `replenished`, JPEG frames are decoded only where they have changed. That suits tracking,
    and not calibration or a background, which want each frame's own pixels.
    """

    def __init__(
        self,
        cameras: Sequence[CameraSettings],
        timing: Timing,
        make_device: MakeDevice = real_device,
        patience: Patience | None = None,
        replenished: bool = False,
    ) -> None:
        self._replenished = replenished
        self.listener: Callable[[Instant], None] | None = None
        self._patience = patience or Patience()
        delays_s = [camera.delay_s for camera in cameras] or [0.0]
        self._grouper = Grouper(
            len(cameras), _fitted(timing, cameras), max(delays_s) - min(delays_s)
        )
        self._is_awaited = False
        self._arrived = threading.Condition()
        self._newest: Instant | None = None
        self._skews_s: deque[float] = deque(maxlen=60)
        with self._arrived:
            self.readers = [
                CameraReader(settings, make_device, partial(self._add, number), self._patience)
                for number, settings in enumerate(cameras)
            ]

    def wait(self, timeout_s: float) -> Instant | None:
        """The newest instant that has not been given yet. Older ones are never decoded."""
        with self._arrived:
            self._is_awaited = True
            self._arrived.wait_for(lambda: self._newest, timeout_s)
            newest, self._newest, self._is_awaited = self._newest, None, False
        if newest is None:
            return None
        grabs = [g if g and g.decodes(self._replenished) else None for g in newest.grabs]
        return newest if grabs == newest.grabs else Instant(grabs)

    def wait_until_tried(self, waiting: Callable[[float], None] = lambda share: None) -> None:
        """Until every camera has opened or failed. `waiting` gets the share that have."""
        while opening := sum(reader.state is State.OPENING for reader in self.readers):
            waiting(1 - opening / len(self.readers))
            time.sleep(0.1)

    def statuses(self) -> list[CameraStatus]:
        return [reader.status() for reader in self.readers]

    @property
    def skew_s(self) -> float:
        """The usual time between a set's first and last frame."""
        with self._arrived:
            return median(self._skews_s or [0.0])

    def close(self) -> None:
        for reader in self.readers:
            reader.stop()
        until = time.perf_counter() + self._patience.close_s
        for reader in self.readers:
            reader.join(until)

    def _add(self, camera: int, grab: Grab) -> None:
        with self._arrived:
            self._grouper.add(camera, grab)
            alive = [reader.state is State.LIVE for reader in self.readers]
            for instant in self._grouper.take(time.perf_counter(), alive):
                if listener := self.listener:
                    listener(instant)
                # A stray frame is recorded, but it would only make the preview flicker.
                if 2 * len(instant.times_s) > sum(alive) or len(instant.times_s) > 1:
                    self._newest = instant
                    self._skews_s.append(instant.skew_s)
                    self._arrived.notify_all()
        if self._is_awaited:  # It is about to be analysed, so this thread decodes it meanwhile.
            grab.decodes(self._replenished)


def _fitted(timing: Timing, cameras: Sequence[CameraSettings]) -> Timing:
    """Under a frame's period, or a camera that lost one frame would stay a frame out of step."""
    if not cameras or any(camera.kind is not Kind.USB for camera in cameras):
        return timing
    period_s = 1 / min(camera.fps for camera in cameras)
    return replace(timing, tolerance_s=min(timing.tolerance_s, 0.9 * period_s))
