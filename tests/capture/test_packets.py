"""Frames that stay compressed: decoding them, recording them as they are, and shrinking them."""

import shutil
from contextlib import closing

import av
import cv2
import numpy as np
import pytest
from av.video.reformatter import VideoReformatter
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.webcams import jpeg_of
from capture import open_take
from capture.encoding import QUICK_MP4, VideoWriter
from capture.live.device import Grab
from capture.live.grouping import Instant
from capture.live.jpeg import JpegDecoder
from capture.live.recorder import Recorder
from capture.picture import Picture
from capture.planes import converted
from capture.shrinking import shrink_take
from capture.video import VideoSource
from tests.capture.live.fakes import live_status


def scene(number=0):
    """Smooth colours that no turn or flip maps onto themselves, and that change with `number`."""
    corners = np.random.default_rng(number).integers(30, 220, (2, 3, 3), np.uint8)
    return cv2.resize(corners, (96, 64))


def error(picture, image):
    return np.abs(picture.to_bgr().astype(int) - image).mean()


def record(folder, frames):
    recorder = Recorder(folder, [live_status("a", frames[0].size)], {})
    for tick, frame in enumerate(frames):
        recorder.add(Instant([Grab(frame, tick / 30, tick)]))
    recorder.stop()
    assert recorder.finished(20)
    return folder / "videos/a.mkv"


def packets_in(video):
    with av.open(str(video)) as container:
        return [bytes(packet) for packet in container.demux() if packet.size]


def jpegs(count, turns=0):
    decoder = JpegDecoder()
    return [decoder.frame(jpeg_of(scene(n), 95)).turned(turns) for n in range(count)]


@pytest.mark.parametrize(
    "layout", ["yuvj420p", "yuvj422p", "yuvj444p", "yuv422p", "nv12", "yuyv422", "uyvy422", "bgr24"]
)
def test_every_format_of_a_camera_gives_the_same_picture(layout):
    frame = av.VideoFrame.from_ndarray(scene(), "bgr24").reformat(format=layout)
    picture = converted(frame, VideoReformatter())
    assert error(picture, scene()) < 2
    assert all(plane.flags.c_contiguous and plane.flags.writeable for plane in picture.planes)


@given(st.integers(0, 900), st.binary(max_size=4), st.booleans())
def test_a_damaged_jpeg_gives_a_picture_of_its_stated_size_or_nothing(at, junk, is_cut):
    data = jpeg_of(scene())
    frame = JpegDecoder().frame(data[:at] + junk + (b"" if is_cut else data[at + len(junk) :]))
    picture = frame and frame.decoded()
    assert picture is None or picture.size == frame.size


def test_padding_is_dropped_and_a_frame_that_is_cut_short_is_refused():
    decoder, data = JpegDecoder(), jpeg_of(scene())
    assert decoder.frame(data[:-2]).decoded()  # This camera may simply never end its frames.
    assert decoder.frame(data + bytes(999)).packet.data == data
    assert decoder.frame(data[:-200]) is None


@pytest.mark.parametrize("turns", range(4))
def test_jpeg_is_recorded_byte_for_byte_and_plays_turned(tmp_path, turns):
    frames = jpegs(5, turns)
    assert packets_in(record(tmp_path, frames)) == [frame.packet.data for frame in frames]
    with open_take(tmp_path) as take:
        assert take.warnings == []
        assert error(take.frame(3, 0), np.rot90(scene(3), -turns)) < 2


@pytest.mark.parametrize("turns", [0, 1])
def test_h264_is_copied_from_each_key_frame_and_encoded_until_then(tmp_path, turns):
    with closing(VideoWriter(tmp_path / "camera.mp4", (96, 64), 30, QUICK_MP4)) as writer:
        for number in range(60):
            writer.write(Picture.from_bgr(scene(number)), number / 30)
    numbers = [*range(7, 33), *range(35, 60)]
    with closing(VideoSource(tmp_path / "camera.mp4")) as source:
        pictures = [source.read(number).turned(turns) for number in numbers]
    record(tmp_path / "take", pictures)
    with open_take(tmp_path / "take") as take:
        assert (len(take), take.warnings) == (len(numbers), [])
        for index in [*range(len(numbers)), *range(len(numbers) - 1, 0, -7)]:
            played, number = take.frame(index, 0), numbers[index]
            assert error(played, np.rot90(scene(number), -turns)) < 4
            is_copy = np.array_equal(played.luma, pictures[index].luma)
            assert is_copy == (15 <= number < 33 or number >= 45), number


@pytest.fixture
def jpeg_take(tmp_path):
    decoder, rng = JpegDecoder(), np.random.default_rng(0)
    images = [np.roll(scene(), n, 1) + rng.integers(0, 3, (64, 96, 1), np.uint8) for n in range(20)]
    return record(tmp_path / "take", [decoder.frame(jpeg_of(i, 95)).turned(1) for i in images])


def test_a_shrunk_take_is_smaller_and_shows_the_same(jpeg_take):
    folder, size = jpeg_take.parents[1], jpeg_take.stat().st_size
    with open_take(folder) as take:
        before = [take.frame(n, 0).to_bgr() for n in range(len(take))]
    jpeg_take.with_name(".a.mkv.shrinking").write_bytes(b"what a crash left")
    assert shrink_take(folder)
    shrunk = jpeg_take.read_bytes()
    assert len(shrunk) < size / 2
    with open_take(folder) as take:
        assert (len(take), take.warnings) == (20, [])
        assert max(error(take.frame(n, 0), image) for n, image in enumerate(before)) < 3
    assert shrink_take(folder)
    assert [path.read_bytes() for path in jpeg_take.parent.iterdir()] == [shrunk]


def test_shrinking_that_is_cancelled_changes_nothing(jpeg_take):
    before, asked = jpeg_take.read_bytes(), iter([False] * 9)
    assert not shrink_take(jpeg_take.parents[1], lambda: next(asked, True))
    assert [path.read_bytes() for path in jpeg_take.parent.iterdir()] == [before]


@pytest.mark.parametrize("moment", [0, 1, 9])
def test_shrinking_never_brings_a_deleted_take_back(jpeg_take, moment):
    folder, calls = jpeg_take.parents[1], iter(range(99))

    def delete():
        if next(calls) == moment:
            try:
                shutil.rmtree(folder)
            except PermissionError:
                pytest.skip("Windows does not delete open files.")
        return False

    shrink_take(folder, delete)
    assert not folder.exists()
