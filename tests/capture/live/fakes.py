"""Devices that misbehave as real ones are known to."""

import time

import numpy as np

from capture.live.device import CameraSettings, DeviceError, Grab, Kind
from capture.live.reader import CameraStatus, Patience, State
from capture.picture import Picture

QUICK = Patience(open_s=0.3, stall_s=0.2, retry_s=0.03, close_s=0.3)


def wait_for(condition, timeout_s=15):
    until = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < until, "timed out"
        time.sleep(0.01)
    return result


def noisy(level=120, size=(64, 48)):
    noise = np.random.default_rng(time.perf_counter_ns()).integers(-9, 10, (*size[::-1], 1))
    return (level + noise).clip(0, 255).repeat(3, axis=2).astype(np.uint8)


def settings(name, **changes):
    return CameraSettings(name, Kind.USB, f"port-{name}", **{"size": (64, 48), **changes})


def live_status(name, size=(64, 48)):
    return CameraStatus(name, State.LIVE, [], size, 30.0, 0)


class Scripted:
    """Delivers at 100 fps on a shared clock, unless `faults[name]` says otherwise."""

    def __init__(self, name, faults):
        self.name, self.faults, self.notes = name, faults, []
        self.picture = Picture.from_bgr(noisy())

    def fault(self):
        return self.faults.get(self.name)

    def open(self):
        while self.fault() == "hangs":
            time.sleep(0.01)
        if self.fault() == "unplugged":
            raise DeviceError("is not plugged in.")

    def read(self):
        self.open()
        tick = int(time.perf_counter() * 100) + 1
        time.sleep(max(tick / 100 - time.perf_counter(), 0))
        if self.fault() != "repeats":
            self.picture = Picture.from_bgr(noisy())
        return Grab(self.picture, tick / 100, tick)

    def close(self):
        pass
