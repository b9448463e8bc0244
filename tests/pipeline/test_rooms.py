"""The whole loop, from pictures, in rooms with troubles. The seeds are not the benchmark's."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.hull import NoHull
from analysis.motion.joints import Joints
from analysis.tracking.alerts import CROWDED, Cause
from app.pipeline.key_settings import Assist
from app.pipeline.pipeline import Method, PoseSettings
from app.studio.studio import VirtualCamera
from app.studio.troubles import Trouble
from app.studio.venue import Venue
from calibration.stage import StageArea
from tests.pipeline.live_run import SIZE, run


def room(seed, *troubles, seconds=1.6):
    return Venue.of(seed, troubles, size=SIZE, duration_s=seconds)


@pytest.mark.parametrize(
    "troubles",
    [
        (Trouble.CROWD, Trouble.GLOSS),
        (Trouble.SCREENS, Trouble.FLICKER),
        (Trouble.DAYLIGHT, Trouble.WEBCAMS),
        (Trouble.DARK_TROUSERS,),
    ],
    ids=lambda troubles: "+".join(troubles),
)
def test_what_is_not_on_the_stage_needs_no_network_and_raises_no_alert(troubles):
    result = run(room(41, *troubles))
    assert result.error_m < 0.035
    assert result.last_iou() > 0.85
    assert result.causes == set()


def test_a_bumped_camera_is_named_with_its_angle_and_allowed_for():
    result = run(room(42, Trouble.BUMP, seconds=2))
    (alert,) = result.frame_results[-1].alerts
    assert alert.cause is Cause.TURNED and result.venue.bump.turned.name in alert
    assert result.error_m < 0.025


def test_someone_who_hides_the_legs_from_one_camera_does_not_push_them_away():
    def pass_by(index, view, image):
        if view == 1 and index > 20:
            image[170:] = np.where(np.arange(SIZE[0])[:, None] > 200, (160, 40, 200), image[170:])
        return image

    result = run(room(43), edit=pass_by)
    assert result.error_m < 0.025
    assert result.frame_results[-1].frames.views[1].shares.hidden > 0.2
    assert Cause.COMPANY not in result.causes and Cause.CAMERA not in result.causes


def test_a_person_off_the_stage_is_nobody():
    corner = StageArea.around(np.array([[1.6, 1.0], [2.4, 1.0], [2.4, 1.8], [1.6, 1.8]]))
    result = run(room(43, seconds=0.3), stage=corner)
    assert {frame_result.joints for frame_result in result.frame_results} == {NoHull.NOBODY}


def test_the_graph_method_gets_the_stage_s_silhouettes_too():
    result = run(
        room(41, Trouble.CROWD, Trouble.SCREENS, seconds=0.5), pose=PoseSettings(Method.MGDB)
    )
    assert result.last_iou() > 0.85
    assert all(isinstance(frame_result.joints, Joints) for frame_result in result.frame_results)


def test_camouflage_needs_the_network_and_says_so_without(network):
    venue = room(44, Trouble.CAMOUFLAGE)
    unaided = run(venue, network, assist=Assist.OFF)
    assert network.runs == 0
    assert Cause.FAINT in unaided.causes and Cause.COMPANY not in unaided.causes
    assert unaided.sure_but_wrong <= 0.02
    aided = run(venue, network)
    assert aided.error_m < 0.045 and aided.sure_but_wrong <= 0.02
    assert network.runs <= len(aided.frame_results) + 12  # one view a frame, and a start


def test_a_screen_s_reflection_behind_the_legs_needs_the_network(network):
    venue = room(41, Trouble.SCREENS, Trouble.GLOSS)
    assert run(venue).sure_but_wrong <= 0.02
    assert run(venue, network).error_m < 0.04


def test_a_person_who_never_leaves_the_spot_needs_no_background(network):
    result = run(room(45, Trouble.NO_BACKGROUND), network)
    assert result.error_m < 0.045
    assert result.last_iou() > 0.8


def test_the_network_rests_on_a_clean_stage(network, studio):
    result = run(replace(studio, duration_s=3), network)
    assert result.error_m < 0.025
    assert 0 < network.runs < len(result.frame_results) / 4


def test_a_second_person_on_the_stage_is_announced_and_the_first_is_kept(studio):
    def beside(body, time_s):
        pose = studio.motion(body, 7.6)
        return replace(pose, root=pose.root + np.array([1.3, 0.5, 0]))

    studio = replace(studio, duration_s=1.0)
    other = replace(studio, motion=beside)
    figures = [
        (VirtualCamera(other, camera).read(0).to_bgr(), seen.mask() > 0)
        for camera, seen in zip(other.cameras, other.true_silhouettes(0), strict=True)
    ]

    def add_other(index, view, image):
        return np.where(figures[view][1][..., None], figures[view][0][..., ::-1], image)

    result = run(studio, edit=add_other)
    assert result.frame_results[-1].alerts == [CROWDED]
    assert result.error_m < 0.035
