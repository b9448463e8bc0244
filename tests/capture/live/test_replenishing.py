"""Decoding only what has changed, against libjpeg's and FFmpeg's whole decodings."""

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.webcams import jpeg_of
from capture.live.jpeg import JpegDecoder
from capture.live.replenishing import REFRESH_EVERY, Replenisher
from capture.packets import jpeg_segments

SAMPLINGS = cv2.IMWRITE_JPEG_SAMPLING_FACTOR_422, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_420


def room(seed=0, size=(256, 208), grain=3):
    rng = np.random.default_rng(seed)
    smooth = cv2.resize(rng.integers(60, 190, (5, 6, 3), np.uint8), size)
    return (smooth + rng.normal(0, grain, (*size[::-1], 1))).clip(0, 255).astype(np.uint8)


def encoded(image, quality=85, sampling=SAMPLINGS[0], restarts=0, optimised=0, progressive=0):
    options = {
        cv2.IMWRITE_JPEG_QUALITY: quality,
        cv2.IMWRITE_JPEG_SAMPLING_FACTOR: sampling,
        cv2.IMWRITE_JPEG_RST_INTERVAL: restarts,
        cv2.IMWRITE_JPEG_OPTIMIZE: int(optimised),
        cv2.IMWRITE_JPEG_PROGRESSIVE: progressive,
    }
    return cv2.imencode(".jpg", image, [n for pair in options.items() for n in pair])[1].tobytes()


def whole(data):
    return JpegDecoder().frame(data).decoded()


def worst_gap(one, other):
    return max(cv2.absdiff(*pair).max() for pair in zip(one.planes, other.planes, strict=True))


@given(
    st.integers(1, 5),
    st.integers(4, 30),
    st.sampled_from([0, 3, 90]),
    st.integers(5, 100),
    st.sampled_from(SAMPLINGS),
    st.integers(0, 4),
    st.booleans(),
)
def test_a_first_picture_is_ffmpegs(
    units, half_rows, grain, quality, sampling, restarts, optimised
):
    image = room(quality, (16 * units, 2 * half_rows), grain)
    data = encoded(image, quality, sampling, restarts, optimised)
    assert worst_gap(Replenisher().picture(data), whole(data)) <= 2


def test_a_webcam_may_leave_out_its_tables_and_its_end_and_add_zeros():
    data = bare = encoded(room())
    for marker, content, end in reversed(list(jpeg_segments(data))):
        bare = bare[: end - len(content) - 4] + bare[end:] if marker == 0xC4 else bare
    assert len(bare) < len(data) - 400
    assert worst_gap(Replenisher().picture(bare[:-2] + bytes(900)), whole(data)) <= 2


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_what_moves_is_decoded_at_once_and_little_else_is(sampling):
    replenisher, before = Replenisher(), None
    for frame, left in enumerate([10, 13, 60, 200, 199]):
        image = room()
        image[80:110, left : left + 9] = 20, 30, 240
        picture = replenisher.picture(data := encoded(image, 85, sampling))
        assert worst_gap(picture, whole(data)) <= 2
        if frame:
            assert replenisher.share < 0.3
            assert worst_gap(*before) <= 2  # The picture that was given before has not changed.
        before = picture, whole(data)


def test_a_change_that_moves_no_mean_shows_within_the_refresh():
    plain, replenisher = np.full((208, 64, 3), 120, np.uint8), Replenisher()
    striped = plain + np.tile([[40], [-40]], (32, 3))
    replenisher.picture(encoded(plain))
    data = encoded(striped.astype(np.uint8))
    gaps = [worst_gap(replenisher.picture(data), whole(data)) for _ in range(REFRESH_EVERY)]
    assert gaps[-1] <= 2 < 20 < gaps[0]


def test_light_that_drifts_is_never_more_than_a_few_levels_behind():
    replenisher = Replenisher()
    for step in range(REFRESH_EVERY):
        data = encoded(room(grain=0) + step)
        assert cv2.absdiff(replenisher.picture(data).luma, whole(data).luma).mean() < 2


def test_another_size_or_quality_is_followed():
    replenisher = Replenisher()
    for size, quality in [((64, 48), 90), ((64, 48), 45), ((48, 64), 45)]:
        data = encoded(room(quality, size), quality)
        assert worst_gap(replenisher.picture(data), whole(data)) <= 2


@settings(max_examples=300)
@given(st.integers(0, 1300), st.binary(max_size=6), st.booleans())
def test_a_damaged_frame_gives_a_picture_of_its_size_or_nothing(at, junk, is_cut):
    data = encoded(room(size=(64, 48)), restarts=3)
    damaged = data[:at] + junk + (b"" if is_cut else data[at + len(junk) :])
    replenisher = Replenisher()
    if picture := replenisher.picture(damaged):
        assert picture.luma.shape == picture.size[::-1]
    assert replenisher.picture(data).size == (64, 48)


def test_a_scan_with_a_piece_missing_is_refused():
    data = encoded(room())
    assert Replenisher().picture(data[:2000] + data[3000:]) is None


def limited_range(image):
    data = encoded(image)
    return data[:2] + b"\xff\xfe\0\x0cCS=ITU601\0" + data[2:]


@pytest.mark.parametrize(
    ("encode", "is_replenished"),
    [
        (jpeg_of, True),
        (limited_range, False),
        (lambda image: encoded(image, progressive=1), False),
        (lambda image: encoded(image, 85, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_444), False),
        (lambda image: encoded(image[:, :200]), False),
    ],
)
def test_a_camera_that_ffmpeg_reads_otherwise_is_left_to_ffmpeg(
    monkeypatch, encode, is_replenished
):
    decoder, calls, decode = JpegDecoder(), [], JpegDecoder.decode
    frames = [encode(room(seed)) for seed in range(6)]
    wanted = [whole(data).turned(1) for data in frames]
    monkeypatch.setattr(JpegDecoder, "decode", lambda *a: calls.append(1) or decode(*a))
    for data, true in zip(frames, wanted, strict=True):
        picture = decoder.frame(data).turned(1).decoded(replenished=True)
        assert cv2.absdiff(picture.luma, true.luma).mean() < 0.5
    assert len(calls) == (1 if is_replenished else 6)
