import json

import cv2
import numpy as np
import pytest

from analysis.body.skeleton import JOINTS
from app.pipeline.frames import FrameSet, KeyedFrame
from app.playback.lone_camera import LoneCamera
from app.studio.studio import VirtualCamera
from tests.helpers import iou, save_image


@pytest.fixture
def mask(studio):
    return studio.true_silhouettes(0.3)[1].mask()


def test_a_black_figure_on_white_is_fitted_in_the_world(hullbooth, studio, filmed, mask, tmp_path):
    save_image(tmp_path / "影.jpg", 255 - mask)
    assert (
        hullbooth(
            "fit-image",
            tmp_path / "影.jpg",
            "--calibration",
            filmed / "calibration.toml",
            "--camera",
            "2",
        )[0]
        == 0
    )
    pose = json.loads((tmp_path / "out/pose.json").read_text())
    assert iou(cv2.imread(str(tmp_path / "out/fit.png"), 0), mask) > 0.78
    assert np.linalg.norm(pose["joints_m"]["head"] - studio.true_joints(0.3)[3]) < 0.3
    assert len(pose["angles_deg"]["left_thigh"]) == 3 and pose["cameras"] == ["cam_2"]


@pytest.mark.parametrize("kind", ["empty", "photograph"])
def test_what_is_no_mask_is_named(hullbooth, studio, tmp_path, kind):
    photograph = VirtualCamera(studio, studio.cameras[0]).read(0).to_bgr()
    save_image(tmp_path / "m.png", photograph * (kind == "photograph"))
    status, said = hullbooth("fit-image", tmp_path / "m.png")
    assert status == 2 and kind in said and not (tmp_path / "out").exists()


def test_the_person_in_a_photograph_is_fitted_with_left_on_the_left(
    hullbooth, studio, with_models, mask, tmp_path
):
    camera = studio.cameras[1]
    image = VirtualCamera(studio, camera).read(round(0.3 * studio.fps)).to_bgr()
    save_image(tmp_path / "me.jpg", image)
    assert hullbooth("fit-image", tmp_path / "me.jpg")[0] == 0
    assert iou(cv2.imread(str(tmp_path / "out/fit.png"), 0), mask) > 0.7
    found = json.loads((tmp_path / "out/pose.json").read_text())["joints_px"]
    true = dict(zip(JOINTS, camera.project(studio.true_joints(0.3))[:, :2], strict=True))
    for side in ("left", "right"):
        gap = np.linalg.norm(found[f"{side}_upper_arm"] - true[f"{side}_shoulder"])
        assert gap < np.linalg.norm(true["left_shoulder"] - true["right_shoulder"]) / 2
    save_image(tmp_path / "wall.png", np.random.default_rng(0).integers(0, 255, (90, 90), np.uint8))
    status, said = hullbooth("fit-image", tmp_path / "wall.png")
    assert status == 2 and "Nobody was found" in said


def test_a_frozen_camera_is_fitted_and_drawn(window, filmed, until):
    page = window.picture
    window.go_to(page)
    window.open(filmed)
    shown = []
    window.session.scene_ready.connect(lambda scene: shown.append(scene.processed.frames.index))
    until(lambda: page.live.image is not None)
    window.session.change(playing=False, seek=20)
    until(lambda: shown[-1] == 20)
    page.freeze.click()
    until(lambda: page.fitted or window.banner.isVisible())
    assert window.banner.label.text() == ""
    assert page.fitted.error < 0.3 and page.fitted.subject.camera.name == "cam_1"
    assert page.over.image.std() > 10 and page.side.image.std() > 10


def test_one_camera_keeps_a_rough_figure_until_another_returns(studio, rig, until):
    def frames(count):
        views = [
            KeyedFrame(s, s) if n < count else KeyedFrame(None, None) for n, s in enumerate(seen)
        ]
        return FrameSet(0, 0.0, views)

    lone, seen = LoneCamera(rig), studio.true_silhouettes(0.0)
    until(lambda: lone.estimate(frames(1)))
    middle = lone.estimate(frames(1)).vertices.mean(axis=0)
    assert np.linalg.norm(middle - studio.true_joints(0.0)[0]) < 0.4
    assert lone.estimate(frames(2)) is None
    lone.close()
