import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from calibration import InputError
from capture import open_take
from capture.live import recorder as module
from capture.live.device import Grab
from capture.live.grouping import Instant
from capture.live.recorder import Recorder, check_disk
from capture.live.track_writer import TrackWriter
from capture.picture import Picture
from capture.take_settings import INTERRUPTED, recover_takes
from tests.capture.live.fakes import live_status, noisy, wait_for
from tests.helpers import number_of, numbered_images

CAMERAS = [live_status("a"), live_status("右 b")]


def instant(tick, images=None):
    images = [noisy(), noisy()] if images is None else images
    return Instant(
        [None if i is None else Grab(Picture.from_bgr(i), 100 + tick / 30, tick) for i in images]
    )


def record(folder, instants):
    recorder = Recorder(folder, CAMERAS, {})
    for each in instants:
        recorder.add(each)
    recorder.stop()
    assert recorder.finished(20)
    return recorder


def test_every_frame_is_kept_with_its_time_and_a_gap_is_marked(tmp_path):
    images = numbered_images(36)
    record(
        tmp_path,
        [instant(n, [image, None if 5 <= n < 25 else image]) for n, image in enumerate(images)],
    )
    with open_take(tmp_path) as take:
        assert [number_of(take.frame(n, 0)) for n in range(len(take))] == list(range(36))
        assert (take.frame(10, 1), number_of(take.frame(30, 1))) == (None, 30)
        assert take.schedule.times_s == pytest.approx(np.arange(36) / 30, abs=1e-5)
        assert take.warnings == ["Camera 右 b has no frames from 0.1 s to 0.8 s."]


def test_a_writer_that_falls_behind_drops_and_says_so(tmp_path, monkeypatch):
    free, write = threading.Event(), TrackWriter.write
    monkeypatch.setattr(module, "_MOST_WAITING", 1)
    monkeypatch.setattr(TrackWriter, "write", lambda *given: free.wait() and write(*given))
    recorder = Recorder(tmp_path, CAMERAS, {})
    for tick in range(20):
        recorder.add(instant(tick))
    assert recorder.behind
    free.set()
    recorder.stop()
    recorder.finished(20)
    with open_take(tmp_path) as take:
        assert len(take) + recorder.dropped == 20
        assert f"{recorder.dropped} frame sets were dropped" in take.warnings[0]


def test_the_disk_is_checked_first(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "free_bytes", lambda folder: 300e6)
    check_disk(tmp_path, CAMERAS)
    with pytest.raises(InputError, match="Free some space"):
        check_disk(tmp_path, [live_status("a", (1920, 1080))])


def test_after_a_full_disk_the_take_opens_and_lacks_at_most_a_second(tmp_path):
    # A limit on the size of files cuts a write short just as a full disk does.
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1]))
    try:
        recorder = record(tmp_path, map(instant, range(300)))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "Check the disk" in recorder.failure
    with open_take(tmp_path) as take:
        assert 1 < recorder.seconds < 9
        assert take.schedule.times_s[-1] > recorder.seconds - 1
        assert None not in take.read(len(take) - 30)


def test_after_a_kill_the_take_opens_lacks_at_most_a_second_and_is_recovered(tmp_path):
    script = (
        "import sys, time, itertools; from pathlib import Path\n"
        "from tests.capture.live.test_recorder import CAMERAS, Recorder, instant\n"
        "recorder = Recorder(Path(sys.argv[1]), CAMERAS, {})\n"
        "for tick in itertools.count():\n"
        "    recorder.add(instant(tick)); print(tick, flush=True); time.sleep(1 / 30)\n"
    )
    command, folder = [sys.executable, "-c", script, tmp_path / "take"], tmp_path / "take"
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[3]) as child:
        wait_for(lambda: int(child.stdout.readline()) >= 70, 60)
        child.kill()
        last = max([70, *map(int, child.stdout.read().split())])
    with (folder / "timestamps.csv").open("a") as table:
        table.write("99,a,")
    for recovered in (False, True):
        with open_take(folder) as take:
            assert len(take) > last - 30
            assert None not in take.read(last - 30)
            assert INTERRUPTED in take.warnings
        os.utime(folder / "timestamps.csv", (0, 0))
        assert recover_takes(tmp_path) == [folder] * (not recovered)
