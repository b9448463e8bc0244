"""A thread for each camera, which keeps it open and notices when it fails."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from calibration.camera import Size
from capture.live.device import CameraSettings, Device, DeviceError, Grab, Kind
from capture.live.jpeg import Jpeg
from foundation.errors import InputError

_LONGEST_REST_S = 10.0


@dataclass(frozen=True)
class Patience:
    """Seconds: to open, without a new frame, between tries, and for a stuck thread at closing."""

    open_s: float = 20.0
    stall_s: float = 1.0
    retry_s: float = 1.0
    close_s: float = 3.0


class State(StrEnum):
    OPENING = "opening"
    LIVE = "live"
    LOST = "lost"


@dataclass(frozen=True)
class CameraStatus:
    """`fps` is measured. `dropped` counts the frames that gaps in time say are missing."""

    name: str
    state: State
    problems: list[str]
    size: Size | None
    fps: float
    dropped: int

    def __str__(self) -> str:
        if self.state is not State.LIVE:
            return f"{self.name} · {self.state}"
        if self.dropped:
            return f"{self.name} · {self.fps:.0f} fps · {self.dropped} dropped"
        return f"{self.name} · {self.fps:.0f} fps"


class CameraReader:
    """Calls `deliver` with each new frame, from its own thread, and reconnects for ever."""

    def __init__(
        self,
        settings: CameraSettings,
        make_device: Callable[[CameraSettings], Device],
        deliver: Callable[[Grab], None],
        patience: Patience,
    ) -> None:
        self.settings = settings
        self._latest: Grab | None = None
        self._decoded: Grab | None = None
        self._make_device, self._deliver, self._patience = make_device, deliver, patience
        self._times: deque[float] = deque(maxlen=60)
        self._problem, self._dropped = "", 0
        self._notes: list[str] = []
        self._heard_at, self._is_open = time.perf_counter(), False
        self._closing = threading.Event()
        # A daemon, because a driver can block for ever and must not keep the program alive.
        self._thread = threading.Thread(
            target=self._run, name=f"hullbooth-{settings.name}", daemon=True
        )
        self._thread.start()

    @property
    def newest(self) -> Grab | None:
        """The last frame, decoded. If that is damaged, the one that was given before."""
        if (latest := self._latest) and latest.decodes():
            self._decoded = latest
        return self._decoded

    @property
    def state(self) -> State:
        silent_s = time.perf_counter() - self._heard_at
        if self._is_open:
            return State.LIVE if silent_s < self._patience.stall_s else State.LOST
        return State.LOST if self._problem or silent_s > self._patience.open_s else State.OPENING

    def status(self) -> CameraStatus:
        state, times, newest = self.state, list(self._times), self._latest
        silent = (
            "has stalled. Check its cable or network."
            if self._is_open
            else "takes too long to open. Try another port."
        )
        problems = [self._problem or silent] if state is State.LOST else self._notes
        fps = (
            (len(times) - 1) / (times[-1] - times[0])
            if state is State.LIVE and len(times) > 1 and times[-1] > times[0]
            else 0.0
        )
        name = self.settings.name
        size = newest.size if newest else None
        return CameraStatus(
            name, state, [f"Camera {name} {text}" for text in problems], size, fps, self._dropped
        )

    def stop(self) -> None:
        self._closing.set()

    def join(self, until: float) -> None:
        self._thread.join(max(until - time.perf_counter(), 0))

    def _run(self) -> None:
        while not self._closing.is_set():
            device, tried_at = self._make_device(self.settings), time.perf_counter()
            try:
                device.open()
                self._notes = device.notes
                self._read(device)
            except (DeviceError, InputError) as error:
                self._problem = str(error)
            except Exception as error:  # Drivers raise what they like, and the camera may recover.
                problem = f"failed ({type(error).__name__}). Reconnecting."
                if problem != self._problem:
                    logging.getLogger("hullbooth").error("A camera failed", exc_info=error)
                self._problem = problem
            finally:
                # FFmpeg spins while it waits for a USB camera's first frame, so a dead one rests.
                spun = self.settings.kind is Kind.USB and not self._is_open
                rest_s = min(2 * (time.perf_counter() - tried_at) * spun, _LONGEST_REST_S)
                self._is_open = False
                device.close()
            self._closing.wait(max(self._patience.retry_s, rest_s))

    def _read(self, device: Device) -> None:
        self._times.clear()
        before, changed_at = None, time.perf_counter()
        while not self._closing.is_set():
            grab = device.read()
            # A sensor is never free of noise, so an identical picture is a driver's repeat.
            sample = _fingerprint(grab) if self.settings.kind is Kind.USB else None
            if sample is not None and sample == before:
                if time.perf_counter() - changed_at > self._patience.stall_s:
                    raise DeviceError(
                        "repeats one picture. Check its cable, and that its lens is not covered."
                    )
                continue
            before, changed_at = sample, time.perf_counter()
            self._count_drops(grab.time_s)
            time_s = grab.time_s - self.settings.delay_s
            self._latest = Grab(grab.frame.turned(self.settings.turns), time_s, grab.number)
            self._heard_at, self._is_open, self._problem = changed_at, True, ""
            self._deliver(self._latest)

    def _count_drops(self, time_s: float) -> None:
        if len(self._times) > 5:
            period_s = (self._times[-1] - self._times[0]) / (len(self._times) - 1)
            # Jitter of a third of a period each way is not a drop.
            self._dropped += max(int((time_s - self._times[-1]) / max(period_s, 1e-3) - 0.7), 0)
        self._times.append(time_s)


def _fingerprint(grab: Grab) -> bytes:
    frame = grab.frame
    return frame.packet.data if isinstance(frame, Jpeg) else frame.luma[::7, ::7].tobytes()
