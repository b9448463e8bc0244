"""One video from a phone: held in the hand, panned, or in slow motion."""

import json
from contextlib import closing
from dataclasses import replace
from types import SimpleNamespace

import cv2
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from app.export.gait_files import read_gait
from app.studio.lane import character, crossing
from app.studio.studio import draw_over
from app.text.gait_words import describe
from calibration.camera import Camera
from capture.encoding import QUICK_MP4, VideoWriter
from capture.phone_tags import focal_length_px, slow_motion_factor
from capture.picture import Picture

SIZE, SECONDS = (400, 224), 2.8


@pytest.fixture(scope="module")
def walker():
    return character(1.1)


def film(path, walker, turns_deg, focal_px=300, slowed=1, tags=None):
    """Before a far, blotchy wall. `turns_deg` gives the pan, tilt and roll at a time."""
    level = Camera.looking_at("", SIZE, focal_px, np.array([0, -4, 1]), np.array([0, 0, 1.0]))
    blotches = np.random.default_rng(0).integers(130, 230, (60, 140, 3), np.uint8)
    wall = cv2.GaussianBlur(cv2.resize(blotches, (2100, 900), interpolation=0), (0, 0), 1)
    to_wall = np.array([[focal_px, 0, 1050], [0, focal_px, 450], [0, 0, 1]])
    model = walker.body.model
    colours = np.full((len(model.coarse_vertices), 3), (30, 30, 90.0))
    encoding = replace(QUICK_MP4, container_options={"movflags": "use_metadata_tags"})
    with closing(VideoWriter(path, SIZE, 30, encoding)) as video:
        video._container.metadata.update(tags or {})
        for time_s in np.arange(0, SECONDS, 1 / 30):
            turn = Rotation.from_euler("yxz", turns_deg(time_s), degrees=True).as_matrix()
            camera = replace(
                level, rotation=turn @ level.rotation, translation=turn @ level.translation
            )
            image = cv2.warpPerspective(wall, level.matrix @ turn @ np.linalg.inv(to_wall), SIZE)
            pose = crossing(walker, time_s, length_m=SECONDS * walker.speed_m_s)
            draw_over(
                image,
                camera,
                walker.body.posed_vertices(pose, coarse=True),
                model.coarse_faces,
                colours,
            )
            video.write(Picture.from_bgr(image), slowed * time_s)
    return path


@pytest.fixture(scope="module")
def slow_video(walker, tmp_path_factory):
    return film(
        tmp_path_factory.mktemp("slow") / "歩く 1.mp4", walker, lambda t: (0, 0, 0), slowed=4
    )


@pytest.fixture
def measured(hullbooth, walker, tmp_path):
    def run(video, *options):
        status, said = hullbooth("gait", video, "--height-m", walker.body.height_m, *options)
        assert status == 0, said
        return json.loads((tmp_path / "out/gait.json").read_text()), " ".join(said.split())

    return run


@pytest.mark.parametrize(
    ("turns_deg", "focal_px"),
    [
        (lambda t: (2.5 * np.sin(2 * t), 1.5 * np.sin(5 * t), 2 * np.sin(3 * t + 1)), 300),
        (lambda t: (-15 * (t - SECONDS / 2), np.sin(4 * t), 0), 430),
    ],
    ids=["shaken", "panned"],
)
def test_a_camera_in_the_hand_is_steadied(measured, walker, tmp_path, turns_deg, focal_px):
    gait, said = measured(film(tmp_path / "walk.mp4", walker, turns_deg, focal_px))
    assert gait["period_s"] == pytest.approx(1.1, abs=0.02)
    assert gait["stride_m"] == pytest.approx(walker.stride_m, rel=0.05)
    assert "steadied" in said and "s longer" not in said


def test_slow_motion_is_asked_for_and_taken(measured, walker, slow_video, tmp_path):
    gait, said = measured(slow_video)
    assert gait["period_s"] is None and "--slow-motion" in said and "steadied" not in said
    assert gait["stride_m"] == pytest.approx(walker.stride_m, rel=0.05)
    assert "Stride" in dict(describe(read_gait(tmp_path / "out/gait.json")))
    gait, _ = measured(slow_video, "--slow-motion", 4)
    assert abs(gait["period_s"] - 1.1) < gait["uncertainty"]["period_s"] < 0.06
    assert [each["period_s"] for each in gait["strides"][:2]] == pytest.approx([1.1] * 2, abs=0.03)


def test_a_phone_s_tag_gives_the_factor(measured, walker, tmp_path):
    tags = {"com.android.capture.fps": "30.000000"}
    gait, said = measured(
        film(tmp_path / "a.mp4", walker, lambda t: (0, 0, 0), slowed=4, tags=tags)
    )
    assert gait["period_s"] == pytest.approx(1.1, abs=0.02) and "4 times too slowly" in said


@pytest.mark.parametrize(
    ("text", "factor", "focal_px"),
    [
        ("240.0", 8, 12_800),
        ("29.97", 1, 1598.4),
        ("0", None, None),
        ("nan", None, None),
        ("", None, None),
    ],
)
def test_tags_are_read_with_care(text, factor, focal_px):
    names = (
        "com.android.capture.fps",
        "com.apple.quicktime.camera.focal_length.35mm_equivalent-eng",
    )
    source = SimpleNamespace(times_s=np.arange(9) / 30, size=(1080, 1920))
    view = SimpleNamespace(source=source, tags=dict.fromkeys(names, text))
    assert (slow_motion_factor(view), focal_length_px(view)) == pytest.approx((factor, focal_px))


def test_the_tab_measures_a_video_whole_and_again_with_new_settings(window, slow_video, until):
    page = window.gait
    window.go_to(page)
    window.open(slow_video)
    until(lambda: page.result)
    assert "slow motion" in page.advice.text() and "Rhythm" not in dict(page.facts.facts)
    assert "3D skeleton" not in window.banner.label.text()
    page.slow_motion.setValue(4)
    page.height_cm.setValue(170)
    until(lambda: "Speed" in dict(page.facts.facts))
    assert page.result.gait.values["period_s"] == pytest.approx(1.1, abs=0.02)
    assert page.result.film.times_s[-1] == pytest.approx(page.result.gait.diagnostics.times_s[-1])
