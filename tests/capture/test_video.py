from contextlib import closing

import numpy as np
import pytest

from calibration import InputError
from capture.video import VideoSource
from tests.helpers import number_of, numbered_images, save_video

FORMATS = [("a.mp4", "libx264"), ("a.mkv", "libx264"), ("a.avi", "mpeg4"), ("a.ts", "libx264")]


@pytest.mark.parametrize(("name", "codec"), FORMATS)
def test_any_frame_can_be_read_in_any_order(tmp_path, name, codec):
    save_video(tmp_path / name, numbered_images(34), codec)
    order = [*range(34), *np.random.default_rng(0).integers(34, size=40), 33, 33, 0]
    with closing(VideoSource(tmp_path / name)) as video:
        assert [number_of(video.read(index)) for index in order] == order
        assert video.times_s == pytest.approx(np.arange(34) / 25)
        assert video.warnings == []


def test_variable_rate_video_has_its_true_times(tmp_path):
    stamps = [0, 1, 2, 5, 6, 12, 13]
    save_video(tmp_path / "a.mkv", numbered_images(7), stamps=stamps)
    with closing(VideoSource(tmp_path / "a.mkv")) as video:
        assert video.times_s == pytest.approx(np.array(stamps) / 25)
        assert number_of(video.read(5)) == 5


def test_tags_in_an_old_code_page_do_not_stop_a_video(tmp_path):
    path = tmp_path / "a.avi"
    save_video(path, numbered_images(3), "mpeg4")
    content = path.read_bytes()
    assert b"Lavf" in content
    path.write_bytes(content.replace(b"Lavf", "Caf\xe9".encode("latin-1")))
    with closing(VideoSource(path)) as video:
        assert number_of(video.read(2)) == 2


def test_the_rotation_tag_is_applied_once(tmp_path):
    image = np.zeros((48, 64, 3), np.uint8)
    image[:16, :16] = 255
    save_video(tmp_path / "a.mp4", [image] * 3, rotation=-90)
    with closing(VideoSource(tmp_path / "a.mp4")) as video:
        assert video.size == (48, 64)
        assert video.read(1).to_bgr()[4, -4].min() > 200


@pytest.mark.parametrize(("codec", "pixels"), [("mjpeg", "yuvj422p"), ("libx264", "yuv444p")])
def test_other_pixel_formats_and_odd_sizes_keep_their_colours(tmp_path, codec, pixels):
    image = np.full((49, 65, 3), (200, 90, 30), np.uint8)
    save_video(tmp_path / "a.mkv", [image] * 3, codec, pixels=pixels)
    with closing(VideoSource(tmp_path / "a.mkv")) as video:
        assert np.abs(video.read(1).to_bgr().astype(int) - image).max() <= 5


@pytest.mark.parametrize(("name", "codec"), FORMATS[:3])
def test_a_truncated_video_is_used_as_far_as_it_goes(tmp_path, name, codec):
    path = tmp_path / name
    options = {"movflags": "faststart"} if path.suffix == ".mp4" else {}
    save_video(path, numbered_images(34, (160, 120)), codec, **options)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 6 // 10])
    with closing(VideoSource(path)) as video:
        assert "truncated" in video.warnings[0]
        assert 10 < len(video.times_s) < 30
        assert number_of(video.read(9)) == 9


@pytest.mark.parametrize("content", [b"", b"not a video" * 500])
def test_an_unreadable_video_is_named(tmp_path, content):
    (tmp_path / "a.mp4").write_bytes(content)
    with pytest.raises(InputError, match=r"a\.mp4 cannot be read"):
        VideoSource(tmp_path / "a.mp4")
