from dataclasses import replace

import numpy as np
import pytest

from app.studio.studio import camera_ring
from calibration import Camera, InputError, Rig
from calibration.stage_file import read_stage, write_stage
from calibration.stage_limits import stage_problem

RING = list(camera_ring(6))
SQUARE = "corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]]\n"


def camera(x, y, target=(0, 0)):
    return Camera.looking_at(
        f"at {x} {y}", (1024, 768), 800, np.array([x, y, 1.5]), np.array([*target, 0.9])
    )


RIGHT_ANGLE = [camera(0, -3.3), camera(3.1, 0)]
SIDE_BY_SIDE = [camera(-0.4, -3, (-0.4, 0)), camera(0.4, -3, (0.4, 0))]


def on(stage, *points):
    return (stage.outside_m(np.array(points, float)) < 0).tolist()


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "stage.toml").write_text(text, encoding)
    return read_stage(tmp_path / "stage.toml", RING)


def test_a_rings_stage_is_inside_its_tripods():
    stage = Rig.of(RING).stage
    assert stage.middle == pytest.approx([0, 0], abs=0.05)
    assert all(on(stage, (2, 0), (-2, 0), (0, 2), (0, -2)))
    assert stage.outside_m(np.array([c.position for c in RING])).min() > 0.2


def test_two_cameras_at_right_angles_propose_what_both_see():
    stage = Rig.of(RIGHT_ANGLE).stage
    assert stage.middle == pytest.approx([0, 0], abs=0.05)
    assert on(stage, (1, -1), (-2, 2), (0, -2.8), (2.8, 0)) == [True, True, False, False]


def test_two_cameras_side_by_side_propose_a_stage_in_front_of_them():
    stage = Rig.of(SIDE_BY_SIDE).stage
    assert on(stage, stage.middle, (0, 0), (0, -3.5), (3, -1)) == [True, True, False, False]
    assert stage.middle == pytest.approx([0, 0], abs=0.3)


@pytest.mark.parametrize("cameras", [RING, RIGHT_ANGLE, SIDE_BY_SIDE])
def test_a_proposal_is_usable_and_survives_its_file(cameras, tmp_path):
    stage = Rig.of(cameras).stage
    assert stage_problem(stage, cameras) == ""
    write_stage(tmp_path / "stage.toml", replace(stage, middle=stage.middle + 0.25))
    again = read_stage(tmp_path / "stage.toml", cameras)
    assert again.area_m2 == pytest.approx(stage.area_m2, abs=0.02)
    assert again.middle == pytest.approx(stage.middle + 0.25, abs=0.001)


def test_typed_corners_give_their_convex_hull_in_any_order(tmp_path):
    text = "Corners = [[2, 2], [0, 0], [1, 1.5], [2, 0], [0, 2], [0, 0]]\r\n"
    stage = read(tmp_path, text, "utf-16")
    assert (len(stage.outline), stage.area_m2, stage.middle.tolist()) == (4, 4, [1, 1])
    assert on(stage, (1, 1.9), (1, 2.1)) == [True, False]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no list of corners"),
        ("corners = [[0, 0], [1, 1]]", "3 to 100 corners, and this has 2"),
        (f"corners = {[[n, 0] for n in range(101)]}", "this has 101"),
        *(
            (SQUARE.replace("[1, 1]", bad), "corner 3 must be two plain numbers")
            for bad in ('[1, "1"]', "[true, 1]", "[nan, 1]", "[1,5, 1,0]", "1")
        ),
        ("corners = [[0, 0], [1, 1], [2, 2]]", "covers 0 m²"),
        (SQUARE.replace("1", "0.01"), "covers 0.0004 m²"),
        (SQUARE.replace("1", "100"), "centimetres or millimetres"),
        (SQUARE.replace("1", "15000"), "centimetres or millimetres"),
        ("corners = [[20, 20], [22, 20], [22, 22]]", "Too few cameras see"),
        (SQUARE + "middle = [3, 0]", "middle is outside"),
        (SQUARE + "middle = 0", "middle must be two"),
        (SQUARE + "midle = [0, 0]", "the key midle"),
        (SQUARE + "format_version = 2", "Update Hullbooth"),
    ],
    ids=lambda text: text[-24:],
)
def test_a_bad_stage_is_refused_with_its_cause(tmp_path, text, words):
    with pytest.raises(InputError, match=words) as refusal:
        read(tmp_path, text)
    assert "stage.toml" in str(refusal.value)
