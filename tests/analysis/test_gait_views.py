"""Walks that are filmed from awkward places, on a belt, slowed down, or keyed badly."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from analysis.body.drawing import mesh_silhouette
from analysis.body.posing import moved
from analysis.body.skeleton import JOINT_BONES
from analysis.gait.cameras import GaitCameras, Scale
from analysis.gait.features import FEATURES
from analysis.gait.frames import GaitFrame, Outline
from analysis.gait.measure import NO_SIDE, measure_passes
from analysis.gait.passes import NoWalk
from analysis.gait.plausibility import BEYOND_PEOPLE
from analysis.gait.slow_motion import PERHAPS_SLOWED, measure_recording
from analysis.gait.stepping import HEAD_ON, ON_THE_SPOT, SLIPPING
from analysis.tracking.sphere_body import SHAPE, blank_state
from app.studio.lane import character, crossing, lane_cameras
from app.text.gait_words import cautions, describe
from calibration.camera import Camera
from capture.picture import Silhouette

SIZE = (640, 360)
LANE = lane_cameras(SIZE)


@cache
def walker(limping=False):
    return character(1.1, legs={"slow_left_step": int(limping), "average": 1})


def camera_at(turn_deg=0, distance_m=4.5, eye_m=1.1, roll_deg=0, focal_px=500):
    turn = np.radians(turn_deg)
    place = np.array([distance_m * np.sin(turn), -distance_m * np.cos(turn), eye_m])
    level = Camera.looking_at("side", SIZE, focal_px, place, np.array([0, 0, 0.9]))
    rotation = Rotation.from_euler("z", roll_deg, degrees=True).as_matrix() @ level.rotation
    return replace(level, rotation=rotation, translation=-rotation @ place)


def filmed(cameras, motion=None, seconds=3.0, person=None, spoil=None, tracked=False):
    person = person or walker()
    motion = motion or (lambda t: crossing(person, t, length_m=seconds * person.speed_m_s))
    body, gait_frames = person.body, []
    for time_s in np.arange(0, seconds, 1 / 30):
        pose = motion(time_s)
        mesh = body.posed_vertices(pose, coarse=True), body.model.coarse_faces
        seen = [mesh_silhouette(camera, *mesh) for camera in cameras]
        frame = GaitFrame(time_s, [Outline.of(spoil(s) if spoil else s) for s in seen])
        if tracked:
            joints = body.posed_joints(pose)[JOINT_BONES]
            frame = replace(frame, joints=joints, shape=blank_state()[SHAPE], pose=pose)
        gait_frames.append(frame)
    return gait_frames


def unknown(person=None):
    return GaitCameras.uncalibrated("", SIZE, Scale((person or walker()).body.height_m))


def on_a_belt(person, share=1.0):
    return lambda t: moved(crossing(person, t, length_m=1), -share * person.speed_m_s * t)


def off_centre(camera):
    """A crop that keeps the walker in the middle, of a camera that looks past them."""
    turn = Rotation.from_euler("y", -20, degrees=True).as_matrix()
    matrix = camera.matrix.copy()
    matrix[0, 2] += matrix[0, 0] * np.tan(np.radians(20))
    return Camera("", SIZE, matrix, turn @ camera.rotation, turn @ camera.translation)


@pytest.mark.parametrize(
    "camera",
    [
        camera_at(25),
        camera_at(-20, eye_m=2.6, roll_deg=5),
        camera_at(15, 3.6, 0.5, -4, 400),
        off_centre(camera_at(focal_px=400)),
    ],
    ids=["turned", "high and rolled", "low and wide", "cropped"],
)
def test_a_camera_that_is_not_square_on_adds_no_stride_and_no_limp(camera):
    (gait,) = measure_passes(filmed([camera]), unknown())
    error_m = abs(gait.values["stride_m"] - walker().stride_m)
    assert error_m < min(0.04 * walker().stride_m, gait.uncertainties["stride_m"])
    assert gait.values["period_s"] == pytest.approx(1.1, abs=0.015)
    assert dict(describe(gait))["Steps"] == "Left and right are even"
    assert gait.diagnostics.camera.rotation[2] == pytest.approx(camera.rotation[2], abs=0.12)
    assert gait.uncertainties.keys() == gait.values.keys()


@pytest.mark.parametrize("backwards", [False, True])
def test_a_walk_along_the_line_of_sight_gives_times_and_with_a_calibration_lengths(backwards):
    gait_frames = filmed(LANE[:1], lambda t: crossing(walker(), t, backwards, 3.8))
    (bare,), (calibrated,) = (
        measure_passes(gait_frames, cameras) for cameras in (unknown(), GaitCameras(LANE[:1]))
    )
    assert bare.values["period_s"] == pytest.approx(1.1, abs=0.03)
    assert bare.unmeasured["stride_m"] == HEAD_ON and bare.unmeasured["thickness_m"] == NO_SIDE
    assert calibrated.values["stride_m"] == pytest.approx(walker().stride_m, rel=0.05)
    for stride in bare.strides:
        phase = stride.start_s / 1.1 + 0.5 * (stride.side == "right")
        assert abs((phase + 0.5) % 1 - 0.5) < 0.15


@pytest.mark.parametrize("camera", [camera_at(), camera_at(180)], ids=["right", "left"])
def test_a_treadmill_gives_times_and_the_limping_side(camera):
    (gait,) = measure_passes(filmed([camera], on_a_belt(walker(True))), unknown())
    assert gait.values["period_s"] == pytest.approx(1.1, abs=0.015)
    assert dict(describe(gait))["Steps"].startswith("The left takes 0.1")
    assert gait.unmeasured["stride_m"] == ON_THE_SPOT
    assert all(stride.stride_m is None for stride in gait.strides)


def test_a_rig_measures_the_belt():
    gait_frames = filmed(LANE, on_a_belt(walker()), tracked=True)
    (gait,) = measure_passes(gait_frames, GaitCameras(LANE))
    assert gait.values["stride_m"] == pytest.approx(walker().stride_m, rel=0.04)
    assert gait.diagnostics.heading == pytest.approx([1, 0], abs=0.05)
    left, right = (gait.curves[f"isb_{side}_knee_flexion"] for side in ("left", "right"))
    assert np.abs(left - right).max() < 0.1 < np.ptp(left)


def test_a_camera_that_travels_along_gives_no_stride():
    (gait,) = measure_passes(filmed([camera_at()], on_a_belt(walker(), 0.45)), unknown())
    assert gait.unmeasured["stride_m"] == SLIPPING
    assert gait.values["period_s"] == pytest.approx(1.1, abs=0.015)


@pytest.mark.parametrize("factor", [2, 4, 8])
def test_slow_motion_is_asked_about_and_then_undone(factor):
    slowed = [replace(g, time_s=factor * g.time_s) for g in filmed([camera_at()])]
    (asked,), (told,) = (measure_recording(slowed, unknown(), given) for given in (None, factor))
    assert asked.unmeasured["period_s"] == asked.unmeasured["speed_m_s"] == PERHAPS_SLOWED
    assert "slow motion" in cautions(asked)[0] and "Rhythm" not in dict(describe(asked))
    assert asked.values["stride_m"] == pytest.approx(walker().stride_m, rel=0.04)
    assert told.values["period_s"] == pytest.approx(1.1, abs=0.015)


def test_someone_who_is_merely_slow_is_not_taken_for_slow_motion():
    slow = character(1.6, legs={"short_stride": 1})
    (gait,) = measure_recording(filmed([camera_at()], None, 4, slow), unknown(slow), None)
    assert gait.values["period_s"] == pytest.approx(1.6, abs=0.03)


def test_each_stride_of_a_changing_pace_is_reported():
    def played_s(time_s):
        return 0.8 * time_s + 0.06 * time_s**2

    gait_frames = filmed(LANE, lambda t: crossing(walker(), played_s(t), length_m=4), 3.3)
    (gait,) = measure_passes(gait_frames, GaitCameras(LANE))
    assert len(gait.strides) >= 3 and "The pace changes" in cautions(gait)[0]
    for stride in gait.strides:
        played = played_s(stride.start_s + stride.period_s) - played_s(stride.start_s)
        assert played == pytest.approx(1.1, abs=0.02)


@pytest.mark.parametrize("kept", [(0, 0.3), (0.48, 1)], ids=["shoulders", "trousers"])
def test_a_part_of_the_walker_is_blamed_on_the_keying(kept):
    def spoil(whole):
        first, last = (round(share * len(whole.pixels)) for share in kept)
        return Silhouette.cropped(whole.pixels[first:last], SIZE, whole.left, whole.top + first)

    assert measure_recording(filmed([camera_at()], spoil=spoil), unknown(), None) is NoWalk.KEYING


def test_other_failures_get_their_own_reasons():
    def circling(time_s):
        pose = moved(crossing(walker(), time_s, length_m=0), -walker().speed_m_s * time_s, -1.3)
        return moved(pose, heading=0.55 * (time_s - 1.5))

    def gliding(time_s):
        return moved(crossing(walker(), 0.3, length_m=4), time_s)

    aimed_high = Camera.looking_at("", SIZE, 900, np.array([0, -4.5, 1]), np.array([0, 0, 1.3]))
    assert measure_passes(filmed([camera_at(0, 30)]), unknown()) is NoWalk.TOO_SMALL
    assert measure_passes(filmed([camera_at()], gliding), unknown()) is NoWalk.NO_STEPS
    assert measure_passes(filmed([aimed_high]), unknown()) is NoWalk.CUT_OFF
    assert measure_passes(filmed(LANE, circling), GaitCameras(LANE)) is NoWalk.CURVED


def test_a_scale_that_makes_a_giant_gives_no_lengths():
    cameras = GaitCameras.uncalibrated("", SIZE, Scale(None, 45, 500))
    (gait,) = measure_passes(filmed([camera_at()]), cameras)
    assert gait.unmeasured["stride_m"].startswith(BEYOND_PEOPLE) and "period_s" in gait.values
    assert gait.values.keys() | gait.unmeasured.keys() == set(FEATURES)


def test_a_limp_is_only_called_beyond_its_uncertainty():
    (gait,) = measure_passes(filmed([camera_at()], person=walker(True)), unknown())
    vague = replace(gait, uncertainties=gait.uncertainties | {"step_asymmetry": 0.2})
    assert dict(describe(gait))["Steps"].startswith("The left")
    assert dict(describe(vague))["Steps"] == "No difference shows, to within 0.22 s"
