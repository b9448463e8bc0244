import struct
from contextlib import closing
from fractions import Fraction

import av
import numpy as np
import pytest

from calibration import InputError
from capture.crop_tags import read_crop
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


def save_tagged(path, image, tag):
    """Frames of one image. `tag` is given the stream before anything is written."""
    with av.open(str(path), "w") as file:
        stream = file.add_stream("libx264", 25, {"crf": "8"})
        stream.codec_context.height, stream.codec_context.width = image.shape[:2]
        tag(stream)
        for _ in range(30):
            file.mux(stream.encode(av.VideoFrame.from_ndarray(image, "bgr24")))
        file.mux(stream.encode())


def shown(path):
    with closing(VideoSource(path)) as video:
        return video.read(1).to_bgr()


def marked():
    image = np.zeros((48, 64, 3), np.uint8)
    image[:16, :16] = 255
    return image


@pytest.mark.parametrize("degrees", [0, 90, 180, -90])
@pytest.mark.parametrize(("hflip", "vflip"), [(True, False), (False, True)])
def test_a_mirror_tag_is_honoured(tmp_path, degrees, hflip, vflip):
    save_tagged(
        tmp_path / "a.mp4", marked(), lambda s: s.set_display_rotation(degrees, hflip, vflip)
    )
    wanted = np.flip(np.rot90(marked(), degrees // 90), 1 if hflip else 0)
    assert np.abs(shown(tmp_path / "a.mp4").astype(int) - wanted).mean() < 3


@pytest.mark.parametrize("name", ["a.mp4", "a.ts", "a.mkv"])
@pytest.mark.parametrize(("aspect", "square"), [((3, 2), (16, 24)), ((1, 2), (32, 16))])
def test_pixels_are_made_square(tmp_path, name, aspect, square):
    def tag(stream):
        stream.codec_context.sample_aspect_ratio = Fraction(*aspect)

    save_tagged(tmp_path / name, marked(), tag)
    white = shown(tmp_path / name)[..., 0] > 128
    assert (white.any(axis=1).sum(), white.any(axis=0).sum()) == square


@pytest.mark.parametrize(("order", "first"), [("tff", 0), ("bff", 1)])
def test_an_interlaced_frame_shows_its_first_field(tmp_path, order, first):
    image = np.zeros((64, 64, 3), np.uint8)
    image[first::2, 8:24] = image[1 - first :: 2, 40:56] = 255
    save_tagged(
        tmp_path / "a.ts",
        image,
        lambda s: s.codec_context.options.update({"x264-params": f"{order}=1"}),
    )
    picture = shown(tmp_path / "a.ts")
    assert picture[:, 10:22].min() > 200
    assert picture[:, 42:54].max() < 50


def test_a_clean_aperture_is_cropped_to(tmp_path):
    path = tmp_path / "a.mov"
    save_tagged(path, marked(), lambda stream: None)
    # The index is at the file's end, so a box can be put into it without moving any frame.
    content = bytearray(path.read_bytes())
    clap = struct.pack(">I4s8i", 40, b"clap", 48, 1, 40, 1, 4, 1, -2, 1)
    at = content.rindex(b"avcC") - 4
    for kind in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"avc1"):
        size_at = content.rindex(kind, 0, at) - 4
        struct.pack_into(">I", content, size_at, struct.unpack_from(">I", content, size_at)[0] + 40)
    path.write_bytes(content[:at] + clap + content[at:])
    assert np.abs(shown(path).astype(int) - marked()[2:42, 12:60]).mean() < 3


def test_a_matroska_crop_is_read(tmp_path):
    content = b"\x54\xcc\x81\x04\x54\xaa\x81\x08"
    for kind in (b"\xe0", b"\xae", b"\x16\x54\xae\x6b", b"\x18\x53\x80\x67"):
        content = kind + bytes([0x80 + len(content)]) + content
    (tmp_path / "a.mkv").write_bytes(b"\x1a\x45\xdf\xa3\x80" + content)
    assert read_crop(tmp_path / "a.mkv") == (4, 0, 0, 8)
