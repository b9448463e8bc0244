import numpy as np
import pytest

from calibration import InputError
from capture.take import open_take
from tests.helpers import number_of, numbered_images, save_video


@pytest.mark.parametrize("given", ["walk.MP4", "."])
def test_a_bare_video_is_a_take_of_one_camera(tmp_path, given):
    save_video(tmp_path / "walk.MP4", numbered_images(9))
    with open_take(tmp_path / given) as take:
        assert [(view.name, view.camera) for view in take.views] == [("walk", None)]
        assert number_of(take.read(7)[0]) == 7
        assert "encoder" in take.views[0].tags
        assert take.retimed(1 / 4).fps == pytest.approx(100)


@pytest.mark.parametrize(
    "names", [("GX010042", "GX020042"), ("GOPR0042", "GP010042"), ("part9", "part10")]
)
def test_chapters_are_joined(tmp_path, names):
    images = numbered_images(20)
    save_video(tmp_path / "videos" / "a" / f"{names[0]}.MP4", images[:12])
    save_video(tmp_path / "videos" / "a" / f"{names[1]}.MP4", images[12:])
    with open_take(tmp_path) as take:
        assert [number_of(take.read(n)[0]) for n in (19, 0, 11, 12)] == [19, 0, 11, 12]
        assert take.schedule.times_s == pytest.approx(np.arange(20) / 25)


@pytest.mark.parametrize(
    ("second", "cause"), [("GX030042", "chapter is missing"), ("GX010043", "different recordings")]
)
def test_files_that_are_not_one_recording_are_not_joined(tmp_path, second, cause):
    for name in ("GX010042", second):
        save_video(tmp_path / "videos" / "a" / f"{name}.MP4", numbered_images(3))
    with pytest.raises(InputError, match=cause):
        open_take(tmp_path)
