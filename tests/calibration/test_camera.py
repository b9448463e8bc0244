from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.studio.studio import camera_ring
from calibration import InputError, Rig

CAMERA = camera_ring()[0]


@given(st.integers(0, 10_000), st.sampled_from([4, 5, 8, "fisheye"]))
def test_projection_agrees_with_opencv_and_rays_invert_it(seed, lens):
    rng, fisheye = np.random.default_rng(seed), lens == "fisheye"
    distortions = rng.normal(0, 0.02, 4 if fisheye else lens)
    camera = replace(CAMERA, distortions=distortions, fisheye=fisheye)
    points = rng.uniform((-1, -1, 0), (1, 1, 2), (20, 3))
    project = cv2.fisheye.projectPoints if fisheye else cv2.projectPoints
    rotation = cv2.Rodrigues(camera.rotation)[0]
    expected = project(points[:, None], rotation, camera.translation, camera.matrix, distortions)[0]
    found = camera.project(points)
    assert found[:, :2] == pytest.approx(expected.reshape(-1, 2), abs=1e-6)
    again = camera.position + camera.rays(found[:, :2]) * found[:, 2:]
    assert again == pytest.approx(points, abs=1e-3)


def test_points_behind_or_past_the_fold_of_the_lens_are_not_seen():
    camera = replace(CAMERA, distortions=np.array([-0.37, 0.19, 0, 0, -0.06]))
    # The polynomial brings the ray at a slope of 1.85 back to the middle of the picture.
    local = np.array([[0, 0, -2], [3.7, 0, 2], [0.5, 0, 2]])
    assert camera.sees(camera.position + local @ camera.rotation).tolist() == [False, False, True]


def test_resizing_keeps_pixel_centres():
    point = np.array([[0.3, 0.2, 1.5]])
    half = CAMERA.resized((512, 384)).project(point)[0, :2]
    assert half == pytest.approx((CAMERA.project(point)[0, :2] + 0.5) / 2 - 0.5)


def test_the_working_volume_follows_a_rig_far_from_the_origin():
    shift = np.array([40.0, -25.0, 0])
    rig = Rig.of(
        [replace(c, translation=c.translation - c.rotation @ shift) for c in camera_ring()]
    )
    assert rig.centre[:2] == pytest.approx(shift[:2], abs=0.3)
    assert rig.low[0] > 30


def turned_round(camera):
    turn = np.diag([-1.0, 1, -1])
    return replace(camera, rotation=turn @ camera.rotation, translation=turn @ camera.translation)


@pytest.mark.parametrize(
    ("cameras", "message"),
    [
        (camera_ring(1), "only one"),
        (camera_ring(9), "are 9"),
        ([CAMERA, CAMERA], "one place"),
        ([turned_round(camera) for camera in camera_ring(4)], "share no volume"),
        ([replace(c, translation=1000 * c.translation) for c in camera_ring()], "millimetres"),
    ],
)
def test_cameras_that_make_no_rig_are_refused(cameras, message):
    with pytest.raises(InputError, match=message):
        Rig.of(list(cameras))


def test_a_camera_that_looks_away_is_named():
    (warning,) = Rig.of([turned_round(CAMERA), *camera_ring()[1:]]).warnings
    assert "cam_1" in warning
