import json
import shutil
from dataclasses import replace

import av
import numpy as np
import pytest

from analysis.gait.blending import Blend, blended_features, misses_of
from app.jobs.blend_correction import corrected, measure_on_lane
from app.studio.filming import film
from app.studio.lane import Lane, demo_walkers, lane_cameras


@pytest.fixture(scope="module")
def lane_take(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lane") / "take"
    film(Lane(cameras=lane_cameras((480, 270)), walkers=demo_walkers()[:1], duration_s=3.0), folder)
    return folder


def test_the_command_writes_features_and_weights(hullbooth, lane_take, tmp_path):
    assert hullbooth("gait", lane_take)[0] == 0
    gait, blend = (json.loads((tmp_path / f"out/{n}.json").read_text()) for n in ("gait", "blend"))
    assert gait["period_s"] == pytest.approx(1.05, abs=0.02)
    assert gait["height_m"] == pytest.approx(demo_walkers()[0].body.height_m, abs=0.03)
    assert gait["unmeasured"] == {}
    assert sum(blend["body"].values()) == pytest.approx(1, abs=1e-4)
    assert blend["motion"]["left_arm"]["large_swing"] > 0.4


def test_with_no_calibration_the_side_view_is_found(hullbooth, lane_take, tmp_path):
    take = shutil.copytree(lane_take, tmp_path / "bare")
    (take / "calibration.toml").unlink()
    assert hullbooth("gait", take)[0] == 0
    gait = json.loads((tmp_path / "out/gait.json").read_text())
    assert gait["period_s"] == pytest.approx(1.05, abs=0.03)
    assert gait["stride_m"] is None and "scale" in gait["unmeasured"]["stride_m"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), "no usable walk"),
        (("--height-m", "175"), "metres"),
        (("--distance-m", "3"), "together"),
    ],
)
def test_bad_input_writes_nothing(hullbooth, filmed, tmp_path, options, words):
    status, said = hullbooth("gait", filmed, "--cameras", "cam_1", *options)
    assert status == 2 and words in said
    assert not (tmp_path / "out").exists()


def test_filming_the_character_corrects_a_poor_blend():
    gait = measure_on_lane(demo_walkers()[1])
    poor = Blend.of(gait)
    poor = replace(poor, weights={**poor.weights, "right_arm": poor.weights["left_arm"]})
    before, after = (
        misses_of(blended_features(measure_on_lane(each.walker())), blended_features(gait)).max()
        for each in (poor, corrected(poor, gait))
    )
    assert before > 0.25 and after < 0.1


def test_the_page_takes_the_correction_unless_bars_were_dragged(
    window, lane_take, until, monkeypatch
):
    page, better = window.gait, Blend(outside=("height_m",))
    monkeypatch.setattr("app.ui.gait.page.corrected", lambda *_: better)
    window.go_to(page)
    window.open(lane_take)
    until(lambda: page.blend is better)
    assert "Height" in page.outside.text()
    page.bars.bars["back"][1].setValue(900)
    page._correct(page.result, Blend())
    assert page.blend.weights["back"][1] == pytest.approx(0.9)


def test_the_page_measures_plays_drags_and_saves(window, lane_take, until, tmp_path, monkeypatch):
    page = window.gait
    window.go_to(page)
    window.open(lane_take)
    until(lambda: page.result and page.animation.image is not None)
    window.go_to(window.live)
    window.session.change(playing=False)
    assert dict(page.facts.facts)["Rhythm"].startswith("11")
    page.bars.bars["back"][1].setValue(900)
    assert page.blend.weights["back"][1] == pytest.approx(0.9)
    assert page.blend.weights["back"].sum() == pytest.approx(1)
    page.setting.setCurrentIndex(1)
    monkeypatch.setattr(page, "ask_where_to_save", lambda *_: tmp_path / "walk.mp4")
    page.save.click()
    until(lambda: "Saved" in window.banner.label.text())
    with av.open(tmp_path / "walk.mp4") as clip:
        pictures = [frame.to_ndarray(format="rgb24") for frame in clip.decode(video=0)]
    orange = (pictures[len(pictures) // 2].astype(int) @ (1, 0, -1)) > 80
    assert len(pictures) > 45 and np.count_nonzero(orange) > 100
