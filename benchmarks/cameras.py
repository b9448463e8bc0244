"""Webcams tracked, shown and recorded by the real window. Needs a screen; Xvfb will do.

python -m benchmarks.cameras [--cameras 4] [--fps 30] [--seconds 600] [--tab Live] [--keep FOLDER]

Another process serves free-running 1280×720 JPEG cameras. Ten minutes of four fill about 10 GB.
"""

import gc
import multiprocessing
import os
import pickle
import shutil
import tempfile
import threading
import time
from collections import Counter
from contextlib import closing
from multiprocessing.connection import Connection
from pathlib import Path
from unittest.mock import patch

import cv2
import numpy as np
import psutil
import typer

from app.folders import models_folder
from app.playback.player import ProcessedFrame
from app.playback.saved_rig import Booth, SavedRig
from app.studio.studio import Stage, Studio, VirtualCamera, camera_ring
from app.ui.shell.application import create_application
from app.ui.shell.main_window import MainWindow
from benchmarks.booth import until
from benchmarks.webcams import StandInDriver, Webcam, jpeg_of
from benchmarks.window import PaintLog, pause
from capture.live import usb
from capture.live.device import CameraSettings, Kind
from capture.live.modes import Mode
from capture.packets import JPEG
from capture.take import open_take

_SIZE = (1280, 720)
# With this much noise a frame is as large as a webcam's in a lit room.
_NOISE = 3.0


def phases_s(count: int, fps: int) -> list[float]:
    """How long after each tick of the clock each camera takes its picture."""
    return (np.random.default_rng(0).random(count) / fps).tolist()


def prepare(folder: Path, count: int, fps: int) -> None:
    """Save a rig, and each camera's loop of JPEG frames."""
    # Two cameras stand at a right angle, as opposite ones would see the same outline.
    cameras = camera_ring(count, _SIZE) if count > 2 else camera_ring(4, _SIZE)[:2]
    studio = Studio(Stage.GREEN, cameras, fps=fps, noise=_NOISE)
    sources = [VirtualCamera(studio, camera) for camera in cameras]
    for source, phase_s in zip(sources, phases_s(count, fps), strict=True):
        source.times_s += phase_s
    sets = [[jpeg_of(s.read(n).to_bgr()) for s in sources] for n in range(len(sources[0].times_s))]
    empty = {c.name: list(map(VirtualCamera(studio, c, True).read, range(5))) for c in cameras}
    settings = [CameraSettings(c.name, Kind.USB, c.name, _SIZE, fps) for c in cameras]
    SavedRig().save(Booth(tuple(settings)), cameras, empty)
    (folder / "frames.pickle").write_bytes(pickle.dumps(list(zip(*sets, strict=True))))


def serve(folder: Path, fps: int, parent: Connection) -> None:
    loops = pickle.loads((folder / "frames.pickle").read_bytes())
    webcams = [
        Webcam(_SIZE, fps, lambda n, own=own: own[n % len(own)], phase_s)  # type: ignore[misc]
        for own, phase_s in zip(loops, phases_s(len(loops), fps), strict=True)
    ]
    parent.send(([webcam.port for webcam in webcams], np.mean([len(f) for f in loops[0]])))
    parent.recv()
    for webcam in webcams:
        webcam.close()


def cpu_by_thread() -> Counter[str]:
    """Seconds so far. The cameras' threads count as one."""
    names = {t.native_id: t.name.removeprefix("hullbooth-") for t in threading.enumerate()}
    spent_s = Counter[str]()
    for each in psutil.Process().threads():
        spent_s[names.get(each.id, "other").partition("_")[0]] += each.user_time + each.system_time
    return spent_s


def yardstick_ms(folder: Path) -> float:
    """OpenCV's time to decode one of the frames, since a shared computer's speed drifts."""
    frames = pickle.loads((folder / "frames.pickle").read_bytes())[0][:50]
    started = time.thread_time()
    for frame in frames:
        cv2.imdecode(np.frombuffer(frame, np.uint8), cv2.IMREAD_COLOR)
    return 1000 * (time.thread_time() - started) / len(frames)


def measure(fps: int, seconds: int, tab: str) -> None:
    create_application()
    tracked_at, process = list[float](), psutil.Process()

    def note(processed: ProcessedFrame) -> None:
        if processed.frame_result and processed.frame_result.fit:
            tracked_at.append(time.perf_counter())

    with closing(MainWindow()) as window:
        log = PaintLog(window)
        window.resize(1366, 740)
        window.go_to(window.sections[tab])
        window.show()
        window.open(SavedRig())
        until(lambda: window.session.player)
        window.session.watchers = (*window.session.watchers, note)
        until(lambda: tracked_at)
        pause(1.5)
        window.live.record_bar.record.click()
        recorder = window.live.record_bar.recorder
        assert recorder is not None
        started, cpu_s, first_mb = (
            time.perf_counter(),
            time.process_time(),
            process.memory_info().rss,
        )
        before_s = cpu_by_thread()
        psutil.cpu_percent()
        pause(seconds)
        busy = psutil.cpu_percent() / 100 * psutil.cpu_count()
        shares = {k: (s - before_s[k]) / seconds for k, s in cpu_by_thread().most_common(7)}
        elapsed_s, cpu_s = time.perf_counter() - started, time.process_time() - cpu_s
        tracked = sum(at > started for at in tracked_at)
        shown = np.array([(t, at) for t, at in log.painted_at.items() if at > started])
        memory = f"{first_mb / 1e6:.0f} MB, then {process.memory_info().rss / 1e6:.0f} MB"
        recorder.stop()
        recorder.finished(None)
    typical, high, worst = np.percentile(1000 * (shown[:, 1] - shown[:, 0]), [50, 95, 99])
    print(
        f"{tracked / elapsed_s:.1f} fps tracked, {len(shown) / elapsed_s:.1f} painted; "
        f"{cpu_s / elapsed_s:.2f} cores, of {busy:.2f} that were busy; {memory}\n"
        f"frame to picture: {typical:.0f} ms median, "
        f"{high:.0f} at the 95th percentile, {worst:.0f} at the 99th"
    )
    print("cores by thread:", ", ".join(f"{name} {share:.2f}" for name, share in shares.items()))
    with open_take(recorder.folder) as take:
        times_s = [view.source.times_s for view in take.views]
        lost = sum(round(own[-1] * fps) + 1 - len(own) for own in times_s)
        print(
            f"recorded {sum(map(len, times_s))} frames, {min(t[-1] for t in times_s):.1f} s"
            f" or more of each camera; {lost} dropped.",
            *take.warnings,
        )
    shutil.rmtree(recorder.folder)


def main(
    cameras: int = 4, fps: int = 30, seconds: int = 600, tab: str = "Live", keep: Path | None = None
) -> None:
    """`keep` is a folder in which the rendered frames are kept for the next run."""
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(keep or scratch, f"{cameras}-at-{fps}")
        if models_folder().exists() and not (folder / "models").exists():
            shutil.copytree(models_folder(), folder / "models")
        os.environ["HULLBOOTH_HOME"] = str(folder)
        if not (folder / "frames.pickle").exists():
            prepare(folder, cameras, fps)
        ours, theirs = context.Pipe()
        (server := context.Process(target=serve, args=(folder, fps, theirs), daemon=True)).start()
        ports, frame_bytes = ours.recv()
        names = [camera.address for camera in SavedRig().booth().cameras]
        driver = StandInDriver(dict(zip(names, ports, strict=True)), [Mode(_SIZE, fps, JPEG)])
        print(f"{cameras} cameras at {fps} fps, {frame_bytes / 1000:.0f} kB a frame, {tab} tab")
        gc.freeze()  # as the command does
        with patch.object(usb, "system_driver", lambda: driver):
            measure(fps, seconds, tab)
        print(f"OpenCV decodes one such frame in {yardstick_ms(folder):.1f} ms")
        ours.send(None)
        server.join()


if __name__ == "__main__":
    typer.run(main)
