"""Writing a take while it is captured, so that it opens whatever happens."""

import errno
import os
import queue
import shutil
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, BinaryIO

import av

from capture.live.grouping import Instant
from capture.live.jpeg import Jpeg
from capture.live.reader import CameraStatus
from capture.live.track_writer import TrackWriter, packet_in
from capture.packets import Packet
from capture.picture import Picture
from capture.take import DEFAULT_FPS
from capture.take_settings import update_take_settings
from capture.timestamps import HEADER, timestamp_line
from foundation.errors import InputError
from foundation.files import MEGABYTE, nearest_existing, unwritable

# A generous figure for a webcam's own JPEG.
_BYTES_PER_PIXEL = 0.25
_LEAST_RECORDING_S = 60
_RESERVE = 200 * MEGABYTE
_MOST_WAITING = 250 * MEGABYTE
_NOTABLE_GAP_S = _LONGEST_PAUSE_S = 0.5
# Each camera's frame and its time. A JPEG waits without its picture, which is ten times its size.
_Frames = dict[int, tuple[Picture | Packet, float]]


def needed_bytes(pixels: float) -> float:
    """The free space for recording this many pixels, with what must be left over."""
    return _RESERVE + _BYTES_PER_PIXEL * pixels


def free_bytes(folder: Path) -> int:
    return shutil.disk_usage(nearest_existing(folder)).free


def check_disk(folder: Path, cameras: Sequence[CameraStatus]) -> None:
    rate = sum(c.size[0] * c.size[1] * (c.fps or 30) for c in cameras if c.size)
    needed, free = needed_bytes(_LEAST_RECORDING_S * rate), free_bytes(folder)
    if free < needed:
        raise InputError(
            f"The disk of {folder} has {free / MEGABYTE:.0f} MB free, and a minute's recording "
            f"needs {needed / MEGABYTE:.0f} MB. Free some space."
        )


class Recorder:
    """Records the cameras that have a size in `cameras`. `add` never blocks.

    `failure` says why recording stopped by itself. `dropped` counts the frame sets that came
    while too many were waiting to be written.
    """

    def __init__(
        self,
        folder: Path,
        cameras: Sequence[CameraStatus],
        settings: dict[str, Any],
        notes: Sequence[str] = (),
    ) -> None:
        self.folder, self._cameras = folder, cameras
        self.failure, self.dropped, self.seconds = "", 0, 0.0
        self._gaps = list(notes)
        self._start_s: float | None = None
        self._seen_s = [0.0] * len(cameras)
        self._writers: dict[int, TrackWriter] = {}
        self._files: list[BinaryIO] = []
        self._closers = ExitStack()
        try:
            (folder / "videos").mkdir(parents=True)
            update_take_settings(folder, recording=True, warnings=self._gaps, **settings)
            self._table = self._create(folder / "timestamps.csv")
            self._table.write(HEADER)
        except OSError as error:
            self._closers.close()
            raise unwritable(folder, error) from error
        self._waiting: queue.SimpleQueue[_Frames] = queue.SimpleQueue()
        self._added_bytes = self._written_bytes = 0
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="hullbooth-record")
        self._thread.start()

    def add(self, instant: Instant) -> None:
        frames: _Frames = {
            n: (grab.frame.packet if isinstance(grab.frame, Jpeg) else grab.frame, grab.time_s)
            for n, grab in enumerate(instant.grabs)
            if grab and grab.size == self._cameras[n].size
        }
        if self._stopping.is_set() or not frames:
            return
        if self._added_bytes - self._written_bytes > _MOST_WAITING:
            self.dropped += 1
        else:
            self._added_bytes += _memory_of(frames)
            self._waiting.put(frames)

    @property
    def behind(self) -> bool:
        """Whether other work should give way."""
        waiting = self._added_bytes - self._written_bytes
        return not self._stopping.is_set() and waiting > _MOST_WAITING / 4

    def wait_while_behind(self) -> None:
        """For other work to call, so that it gives way for a moment."""
        until = time.perf_counter() + _LONGEST_PAUSE_S
        while self.behind and time.perf_counter() < until:
            time.sleep(0.02)

    @property
    def warnings(self) -> list[str]:
        dropped = (
            f"{self.dropped} frame sets were dropped, as the computer could not write them in time."
        )
        return [
            text
            for text in (self.failure, dropped if self.dropped else "", *self._gaps[:20])
            if text
        ]

    def stop(self) -> None:
        """Ask for the rest to be written and the take to be closed."""
        self._stopping.set()

    def finished(self, timeout_s: float | None = 0) -> bool:
        self._thread.join(timeout_s)
        return not self._thread.is_alive()

    def _create(self, path: Path) -> BinaryIO:
        # Unbuffered, so that what is written outlives the process.
        self._files.append(self._closers.enter_context(path.open("xb", buffering=0)))
        return self._files[-1]

    def _run(self) -> None:
        try:
            with self._closers, ThreadPoolExecutor(os.cpu_count()) as pool:
                self._write_all(pool)
        except (OSError, av.FFmpegError) as error:
            self.failure = (
                f"Recording stopped after {self.seconds:.0f} s: {error.strerror}. Check the disk."
            )
        self._stopping.set()
        for number in range(len(self._cameras)):
            self._note_gap(number, self.seconds)
        # With the disk full this fails too, and the take stays marked as unfinished.
        with suppress(InputError):
            update_take_settings(self.folder, recording=bool(self.failure), warnings=self.warnings)

    def _write_all(self, pool: ThreadPoolExecutor) -> None:
        index, synced_at = 0, time.perf_counter()
        while not (self._stopping.is_set() and self._waiting.empty()):
            with suppress(queue.Empty):
                frames = self._waiting.get(timeout=0.05)
                index += self._write(index, frames, pool)
                self._written_bytes += _memory_of(frames)
            if time.perf_counter() - synced_at > 1:
                synced_at = time.perf_counter()
                for file in self._files:
                    os.fsync(file.fileno())
                if free_bytes(self.folder) < _RESERVE / 2:
                    raise OSError(errno.ENOSPC, "the disk is nearly full")

    def _write(self, index: int, frames: _Frames, pool: ThreadPoolExecutor) -> bool:
        times_s = [time_s for _, time_s in frames.values()]
        self._start_s = start_s = min(times_s) if self._start_s is None else self._start_s
        rows, chosen = b"", {}
        for number, (frame, taken_s) in frames.items():
            if self._writer(number, frame).can_write(frame):
                # Frames that a network delivers in a burst must still have rising times.
                time_s = max(taken_s - start_s, self._seen_s[number] + 1e-6)
                self._note_gap(number, time_s)
                rows += timestamp_line(index, self._cameras[number].name, time_s)
                chosen[number] = frame

        def write(number: int) -> None:
            self._writers[number].write(chosen[number], self._seen_s[number])

        is_copying = all(map(packet_in, chosen.values()))
        list(map(write, chosen) if is_copying else pool.map(write, chosen))
        if self._table.write(rows) < len(rows):
            raise OSError(errno.ENOSPC, "the disk is full")
        self.seconds = sum(times_s) / len(times_s) - start_s
        return bool(chosen)

    def _writer(self, number: int, first: Picture | Packet) -> TrackWriter:
        if number not in self._writers:
            camera = self._cameras[number]
            path = self.folder / "videos" / f"{camera.name}.mkv"
            self._create(path)  # FFmpeg writes it; this handle is for flushing it to disk
            self._writers[number] = TrackWriter(path, first, round(camera.fps) or DEFAULT_FPS)
            self._closers.callback(self._writers[number].close)
            self._seen_s[number] = -1e-6
        return self._writers[number]

    def _note_gap(self, number: int, time_s: float) -> None:
        camera, since_s = self._cameras[number], max(self._seen_s[number], 0)
        if camera.size and time_s - since_s > _NOTABLE_GAP_S:
            self._gaps.append(
                f"Camera {camera.name} has no frames from {since_s:.1f} s to {time_s:.1f} s."
            )
        self._seen_s[number] = time_s


def _memory_of(frames: _Frames) -> int:
    return sum(
        len(frame.data) if isinstance(frame, Packet) else 3 * frame.luma.size // 2
        for frame, _ in frames.values()
    )
