from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from app.studio.studio import camera_ring
from calibration import InputError, read_calibration, write_calibration
from foundation.files import replacing

TEXT = """[a]
name = "Café"
size = [640, 480]
matrix = [[500, 0, 320], [0, 500, 240], [0, 0, 1]]
distortions = [0.1, 0, 0, 0]
rotation = [1.5, 0, 0]
translation = [0, 1, 3]
"""


def test_cameras_survive_a_round_trip(tmp_path):
    cameras = [replace(c, name=f'左 "{c.name}"', fisheye=True) for c in camera_ring(3)]
    write_calibration(tmp_path / "c.toml", cameras)
    points = np.array([[0.4, 0.2, 1.0]])
    for before, after in zip(cameras, read_calibration(tmp_path / "c.toml"), strict=True):
        assert (after.name, after.size) == (before.name, before.size)
        assert after.project(points) == pytest.approx(before.project(points))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings_line_ends_and_case_do_not_matter(tmp_path, encoding):
    text = TEXT.replace("\n", "\r\n\r\n").replace("size", "Size")
    (tmp_path / "c.toml").write_bytes(text.encode(encoding))
    (camera,) = read_calibration(tmp_path / "c.toml")
    assert (camera.name, camera.size) == ("Café", (640, 480))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no camera"),
        ("[a", "not valid TOML"),
        (TEXT.replace("rotation", "turn"), "has no rotation"),
        (TEXT.replace("1.5", "nan"), "rotation must be"),
        (TEXT.replace("[640, 480]", '"big"'), "size must be"),
        (TEXT.replace("640", "640000"), "8192"),
        (TEXT.replace("[500,", "[-500,"), "matrix must be"),
        (TEXT + TEXT.replace("[a]", "[b]"), "two cameras named"),
        (TEXT + "[metadata]\nformat_version = 2", "Update Hullbooth"),
        (TEXT + "[metadata]\nfloor = false", "no floor"),
        pytest.param("#" * 2_000_000, "larger than 1 MB", id="huge"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, text, message):
    (tmp_path / "c.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"c\.toml.*{message}"):
        read_calibration(tmp_path / "c.toml")


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=300)
@given(st.integers(0, len(TEXT)), st.integers(0, 9), st.text('[]{}"=,.-e09 \nainf', max_size=6))
def test_a_damaged_file_gives_a_usable_camera_or_an_input_error(tmp_path, at, lost, typed):
    (tmp_path / "c.toml").write_text(TEXT[:at] + typed + TEXT[at + lost :], encoding="utf-8")
    with suppress(InputError):
        (camera,) = read_calibration(tmp_path / "c.toml")
        assert np.isfinite(camera.position).all()


def test_a_failed_write_leaves_the_old_file_alone(tmp_path):
    path = tmp_path / "kept.txt"
    path.write_text("old")
    with pytest.raises(InputError, match="No space"), replacing(path) as draft:
        draft.write_text("half")
        raise OSError(28, "No space left")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("kept.txt", "old")]
