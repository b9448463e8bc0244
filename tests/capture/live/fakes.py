"""Devices that misbehave as real ones are known to."""

import time

import cv2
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


class Capture:
    """Stands in for `cv2.VideoCapture`. Like DirectShow, it forgets MJPG when the size is set."""

    def __init__(self, bus, index):
        self.bus, self.index, self.set_to, self.frames = bus, index, {}, 0
        bus.opened.append(self)

    def isOpened(self):  # noqa: N802
        return True

    def set(self, setting, value):
        if setting == cv2.CAP_PROP_FRAME_WIDTH:
            self.set_to.pop(cv2.CAP_PROP_FOURCC, None)
        self.set_to[setting] = value
        return self.bus.locks != "refused" or setting != cv2.CAP_PROP_AUTO_EXPOSURE

    def get(self, setting):
        return 4600

    def size(self):
        return self.bus.size or (
            self.set_to[cv2.CAP_PROP_FRAME_WIDTH],
            self.set_to[cv2.CAP_PROP_FRAME_HEIGHT],
        )

    def grab(self):
        time.sleep(0.002 if cv2.CAP_PROP_FOURCC in self.set_to else 0.06)
        self.frames += 1
        ahead = self.bus.opened[: self.bus.opened.index(self) + 1]
        return sum(np.prod(each.size()) for each in ahead if each.frames) <= self.bus.bandwidth

    def retrieve(self):
        manual = self.set_to.get(cv2.CAP_PROP_AUTO_EXPOSURE) == self.bus.manual
        level = 10 if manual and self.bus.locks == "go dark" else min(8 * self.frames, 140)
        if manual and self.bus.locked_at is None:
            self.bus.locked_at = level
        return True, noisy(level, self.size())

    def release(self):
        self.frames = 0
