from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from calibration import InputError
from capture import open_take
from capture.timestamps import read_timestamps
from tests.helpers import number_of, numbered_images, save_image, save_video

STAMPS = "sync_index,cam_id,frame_time\n7,1,50.0\n7,side,50.01\n8,1,50.1\n9,1,50.2\n9,side,50.21\n"


def image_take(folder, **counts):
    for name, count in counts.items():
        for number, image in enumerate(numbered_images(count)):
            save_image(folder / "videos" / name / f"frame{number}.PNG", image)
    return folder


def frame_numbers(take):
    return [[frame and number_of(frame) for frame in take.read(i)] for i in range(len(take))]


def test_images_come_in_natural_order_at_an_assumed_rate(tmp_path):
    image_take(tmp_path, a=12)
    (tmp_path / "videos/a/._frame1.png").write_bytes(b"junk")
    (tmp_path / "videos/a/Thumbs.db").write_bytes(b"junk")
    with open_take(tmp_path) as take:
        assert frame_numbers(take) == [[n] for n in range(12)]
        assert "30 fps is assumed" in take.warnings[0]
    (tmp_path / "take.toml").write_text("FPS = 10")
    with open_take(tmp_path) as take:
        assert (take.schedule.times_s[5], take.warnings) == (0.5, [])


@pytest.mark.parametrize(
    "text",
    [
        STAMPS,
        "Exported\n\n" + STAMPS.upper().replace(",", ";").replace(".", ",") + ";;\n",
        STAMPS.replace(",", "\t").replace("cam_id", '"Cam ID"'),
    ],
)
def test_sync_indices_decide_the_frame_sets(tmp_path, text):
    (image_take(tmp_path, cam_1=3, side=2) / "timestamps.csv").write_text(text, "utf-16")
    with open_take(tmp_path) as take:
        assert frame_numbers(take) == [[0, 0], [1, None], [2, 1]]
        assert take.schedule.times_s == pytest.approx([0, 0.095, 0.2])


def test_without_sync_indices_frames_pair_by_time_over_the_overlap(tmp_path):
    rows = [f"a,{0.1 * n}" for n in range(6)] + [f"b,{0.21 + 0.1 * n}" for n in range(6)]
    text = "\n".join(["cam_id,frame_time", *rows])
    (image_take(tmp_path, a=6, b=6) / "timestamps.csv").write_text(text)
    with open_take(tmp_path) as take:
        assert frame_numbers(take) == [[2, 0], [3, 1], [4, 2], [5, 3]]
        assert "2 of a, 2 of b" in take.warnings[0]


def test_videos_of_two_rates_pair_at_the_slower(tmp_path):
    save_video(tmp_path / "videos/fast.mp4", numbered_images(9))
    save_video(tmp_path / "videos/slow.mp4", numbered_images(5), stamps=[0, 2, 4, 6, 8])
    with open_take(tmp_path) as take:
        assert frame_numbers(take) == [[2 * n, n] for n in range(5)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("50.1", "soon", "line 4: frame_time"),
        ("side", "x", "no rows for camera side"),
        ("cam_id", "c", "no header"),
        ("50.1", "50.0", "repeat a frame_time"),
    ],
)
def test_bad_timestamps_are_explained(tmp_path, old, new, message):
    (image_take(tmp_path, cam_1=3, side=2) / "timestamps.csv").write_text(STAMPS.replace(old, new))
    with pytest.raises(InputError, match=message):
        open_take(tmp_path)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=300)
@given(st.integers(0, len(STAMPS)), st.integers(0, 9), st.text('",;.-e09 \n\0naif', max_size=6))
def test_damaged_timestamps_give_ordered_times_or_an_input_error(tmp_path, at, lost, typed):
    (tmp_path / "t.csv").write_text(STAMPS[:at] + typed + STAMPS[at + lost :])
    with suppress(InputError):
        assert (np.diff(read_timestamps(tmp_path / "t.csv", ["cam_1"])["cam_1"].times_s) >= 0).all()


@pytest.mark.parametrize("person", [[1], [255], [0, 0, 200], [9, 9, 9, 255]])
def test_ready_masks_are_read_however_the_person_is_marked(tmp_path, person):
    mask = np.zeros((48, 64, len(person)), np.uint8)
    mask[10:30, 20:25] = person
    save_image(tmp_path / "masks/a/0.png", mask)
    with open_take(tmp_path) as take:
        assert np.array_equal(take.frame(0, 0).mask() == 255, mask.any(axis=2))


def test_a_damaged_image_is_left_out_with_a_warning(tmp_path):
    (image_take(tmp_path, a=3) / "videos/a/frame1.PNG").write_bytes(b"junk")
    with open_take(tmp_path) as take:
        assert frame_numbers(take) == [[0], [None], [2]]
        assert "frame1.PNG" in take.warnings[0]


def test_an_oversized_image_is_refused(tmp_path):
    save_image(tmp_path / "masks/a/0.png", np.zeros((20, 9000), np.uint8))
    with pytest.raises(InputError, match="9000×20"):
        open_take(tmp_path)


def test_a_calibration_of_the_same_shape_is_rescaled_with_a_warning(take, studio):
    save_video(take / "videos/cam_2.mp4", numbered_images(20, (240, 180)))
    with open_take(take, ["2", "CAM_3"]) as opened:
        assert opened.views[0].camera.matrix[0, 0] == studio.cameras[1].matrix[0, 0] / 2
        assert "rescaled" in opened.warnings[0]


def test_a_missing_numbered_image_keeps_the_rest_in_step(tmp_path):
    (image_take(tmp_path, a=9, b=9) / "videos/a/frame2.PNG").unlink()
    with open_take(tmp_path) as take:
        assert frame_numbers(take)[1:4] == [[1, 1], [None, 2], [3, 3]]
