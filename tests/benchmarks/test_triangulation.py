import numpy as np
import pytest

from app.studio.studio import camera_ring
from benchmarks.triangulation import smoothed, triangulate

CAMERAS = camera_ring(4)
POINTS = np.random.default_rng(0).uniform((-0.8, -0.8, 0), (0.8, 0.8, 1.8), (5, 3))


@pytest.fixture
def landmarks():
    seen = np.array([camera.project(POINTS) for camera in CAMERAS])[:, None]
    seen[..., 2] = 0.9
    return seen


def error_m(landmarks):
    return np.linalg.norm(triangulate(CAMERAS, landmarks)[0, :, :3] - POINTS, axis=1).max()


def test_distorted_views_give_the_points_back(landmarks):
    assert error_m(landmarks) < 1e-4
    assert triangulate(CAMERAS, landmarks)[..., 3] == pytest.approx(0.9)


def test_a_confident_outlier_and_a_blind_view_are_dropped(landmarks):
    landmarks[0] += (90, 120, 0.1)
    assert error_m(landmarks) < 1e-4
    landmarks[0] = np.nan
    assert error_m(landmarks) < 1e-4


def test_a_less_visible_view_pulls_less(landmarks):
    landmarks[0, ..., 1] += 10
    equal = error_m(landmarks)
    landmarks[0, ..., 2] = 0.2
    assert error_m(landmarks) < equal / 2


def test_one_view_gives_no_joint(landmarks):
    landmarks[1:, ..., 2] = 0.01
    assert np.isnan(triangulate(CAMERAS, landmarks)).all()


def test_smoothing_removes_jitter_with_no_lag_and_bridges_only_short_gaps():
    times_s = np.arange(120) / 30
    true = np.sin(2 * np.pi * times_s)[:, None, None] * np.ones((1, 3))
    jitter = 0.1 * np.sin(2 * np.pi * 12 * times_s)[:, None, None]
    joints = np.dstack([true + jitter, np.ones((120, 1))])
    joints[59:62] = joints[80:119] = np.nan
    found = smoothed(joints, 30)
    assert found[10:50, :, :3] == pytest.approx(true[10:50], abs=0.005)
    assert np.isfinite(found[59:62]).all() and not found[59:62, :, 3].any()
    assert np.isnan(found[80:119]).all() and np.isfinite(found[119]).all()
