"""Cameras unplugged and plugged in again in a random order, while the others must go on.

python -m benchmarks.replugs PLUGS [--times 20]

It needs emulated cameras, such as DirectShow's under Wine. Camera N is plugged in while the file
PLUGS/N exists, and each shows a grey of its own.
"""

import random
import time
from collections.abc import Callable
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import typer

from capture.live.array import CameraArray
from capture.live.device import CameraSettings, DeviceError, Grab, Kind
from capture.live.grouping import Timing
from capture.live.reader import State
from capture.live.usb import UsbDevice, list_usb_cameras


class Watched(UsbDevice):
    """Notes each frame's arrival and grey. An emulation may go on giving frames when unplugged."""

    def __init__(
        self, settings: CameraSettings, plug: Path, log: list[tuple[float, float]]
    ) -> None:
        super().__init__(settings)
        self._plug, self._log = plug, log

    def read(self) -> Grab:
        grab = super().read()
        if not self._plug.exists():
            raise DeviceError("is not plugged in.")
        self._log.append((time.perf_counter(), float(grab.picture.luma[::16, ::16].mean())))
        return grab


def until(condition: Callable[[], bool]) -> None:
    deadline = time.perf_counter() + 60
    while not condition():
        assert time.perf_counter() < deadline, "A camera did not answer its plug."
        time.sleep(0.05)


def main(plugs: Path, times: int = 20, seed: int = 0) -> None:
    found = sorted(list_usb_cameras().items(), key=lambda each: each[0].name)
    cameras = [
        CameraSettings(str(n), Kind.USB, camera.identity, modes[-1].size, modes[-1].fps)
        for n, (camera, modes) in enumerate(found)
    ]
    logs: dict[str, list[tuple[float, float]]] = {camera.name: [] for camera in cameras}
    rng, out, replugs, longest_s = random.Random(seed), set[int](), 0, 0.0
    array = CameraArray(cameras, Timing(), lambda s: Watched(s, plugs / s.name, logs[s.name]))

    def is_settled() -> bool:
        return all((r.state is State.LIVE) != (n in out) for n, r in enumerate(array.readers))

    with closing(array):
        until(is_settled)
        while replugs < times or out:
            must_return = replugs + len(out) >= times or len(out) == len(cameras) - 1
            chosen = rng.choice(sorted(out) if must_return else range(len(cameras)))
            others = [logs[str(n)] for n in range(len(cameras)) if n != chosen and n not in out]
            starts, plug = [len(log) - 1 for log in others], plugs / str(chosen)
            replugs += chosen in out
            (plug.touch if chosen in out else plug.unlink)()
            out ^= {chosen}
            until(is_settled)
            time.sleep(rng.uniform(0.2, 0.8))
            for log, start in zip(others, starts, strict=True):
                arrivals = [*(at for at, _ in log[start:]), time.perf_counter()]
                longest_s = max(longest_s, *(b - a for a, b in pairwise(arrivals)))
    wrong = sum(abs(grey - log[0][1]) > 10 for log in logs.values() for _, grey in log)
    print(
        f"{replugs} replugs of {len(cameras)} cameras. The longest that another camera gave no"
        f" frame was {1000 * longest_s:.0f} ms, and {wrong} frames came from the wrong camera."
    )


if __name__ == "__main__":
    typer.run(main)
