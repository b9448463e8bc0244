"""Eight threaded sources at 30 fps with ±10 ms of jitter, 2% drops and one unplugging, recorded.

python -m benchmarks.live
"""

import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import psutil
import typer

from app.studio.studio import Studio, VirtualCamera
from app.threads import stop_library_pools
from capture.live.array import CameraArray
from capture.live.device import CameraSettings, DeviceError, Grab, Kind
from capture.live.grouping import Instant, Timing
from capture.live.recorder import Recorder
from capture.picture import Picture
from capture.take import open_take


class Unsteady:
    """A frame's number is its true instant."""

    def __init__(self, pictures: list[Picture], unplugged: range) -> None:
        self._pictures, self._unplugged = pictures, unplugged
        self._rng = np.random.default_rng()
        self.notes: list[str] = []

    def open(self) -> None:
        self._tick = int(30 * time.perf_counter())

    def read(self) -> Grab:
        self._tick += 1 + (self._rng.random() < 0.02)
        if self._tick in self._unplugged:
            raise DeviceError("is not plugged in.")
        time_s = self._tick / 30 + self._rng.uniform(-0.01, 0.01)
        time.sleep(max(time_s - time.perf_counter(), 0))
        return Grab(self._pictures[self._tick % len(self._pictures)], time_s, self._tick)

    def close(self) -> None:
        """Nothing is held open."""


def main(seconds: int = 60) -> None:
    stop_library_pools()
    studio = Studio()
    source = VirtualCamera(studio, studio.cameras[0])
    pictures = [source.read(index) for index in range(60)]
    outage = int(30 * (time.perf_counter() + seconds / 2))
    cameras = [CameraSettings(camera.name, Kind.VIRTUAL, "") for camera in studio.cameras]
    sets: list[tuple[float, bool]] = []
    memory_mb, timing = [], Timing(0.021)

    def device(settings: CameraSettings) -> Unsteady:
        return Unsteady(pictures, range(outage, outage + 90 * (settings is cameras[3])))

    def note(instant: Instant) -> None:
        recorder.add(instant)
        sets.append((instant.skew_s, len({grab.number for grab in instant.grabs if grab}) > 1))

    with tempfile.TemporaryDirectory() as scratch:
        with closing(CameraArray(cameras, timing, device)) as array:
            time.sleep(1)
            recorder = Recorder(Path(scratch), array.statuses(), {})
            array.listener = note
            for _ in range(seconds):
                time.sleep(1)
                memory_mb.append(psutil.Process().memory_info().rss / 1e6)
        recorder.stop()
        recorder.finished(None)
        with open_take(Path(scratch)) as take:
            print(f"{len(take)} of {len(sets)} frame sets recorded.", *take.warnings)
    skews_s, mixed = np.array(sets).T
    print(
        f"widest set {1000 * skews_s.max():.1f} ms (tolerance {1000 * timing.tolerance_s:.0f});"
        f" {mixed.sum():.0f} mix instants; memory {memory_mb[seconds // 6]:.0f} MB, then"
        f" {memory_mb[-1]:.0f} MB"
    )


if __name__ == "__main__":
    typer.run(main)
