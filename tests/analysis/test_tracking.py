from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from analysis.body.drawing import mesh_silhouette
from analysis.body.posing import placed, pose_from_degrees, reaching
from analysis.body.skeleton import BONE, BONES, JOINT
from analysis.hull import NoHull
from analysis.motion.joints import Joints
from analysis.tracking.alerts import CROWDED, PARTLY_SEEN
from analysis.tracking.confidence import joints_of
from analysis.tracking.motion import same_side_swing_cost
from analysis.tracking.revision import Reviser
from analysis.tracking.sphere_body import POSE, SHAPE, body_of
from analysis.tracking.tracker import NoFit
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.pipeline import Pipeline, PoseSettings
from app.studio.studio import VirtualCamera
from calibration import Rig
from capture.picture import Silhouette

BLANK = Silhouette.cropped(np.zeros((360, 480), np.uint8))


def follow(rig, frames, with_graph=False):
    """Findings for frames of silhouettes, or of `KeyedFrame`s, at 30 fps."""
    pipeline = Pipeline(rig, PoseSettings())
    keyed = (
        [v if isinstance(v, KeyedFrame) else KeyedFrame(v, v) for v in views] for views in frames
    )
    return [pipeline.step(FrameSet(n, n / 30, views), with_graph) for n, views in enumerate(keyed)]


def times(start_s, frames):
    return start_s + np.arange(frames) / 30


def errors_m(joints, studio, times_s):
    truth = [studio.true_joints(time_s) for time_s in times_s]
    return np.linalg.norm(np.array([each.positions for each in joints]) - truth, axis=2)


def track(rig, studio, times_s):
    frame_results = follow(rig, map(studio.true_silhouettes, times_s))
    return frame_results, errors_m(
        [frame_result.joints for frame_result in frame_results], studio, times_s
    )


@pytest.mark.parametrize("start_s", [1.0, 3.1, 5.8, 7.6, 9.4, 11.2, 13.0])
def test_tracking_starts_from_any_pose_without_an_alert(studio, rig, start_s):
    frame_results, errors = track(rig, studio, times(start_s, 16))
    assert errors[-1].mean() < 0.025
    assert [alert for frame_result in frame_results for alert in frame_result.alerts] == []


def test_a_walk_holds_its_bone_lengths_and_revising_improves_it(studio):
    studio = replace(studio, cameras=studio.cameras[::2])
    frame_results, live = track(Rig.of(list(studio.cameras)), studio, times(0.5, 90))
    joints = np.array([frame_result.joints.positions for frame_result in frame_results])
    shins = np.linalg.norm(joints[:, JOINT["left_knee"]] - joints[:, JOINT["left_ankle"]], axis=1)
    assert np.ptp(shins[65:]) < 1e-6
    reviser, revised = Reviser(), {}
    for frame, frame_result in enumerate(frame_results):
        revised |= reviser.add(frame, frame_result.fit)
    revised |= reviser.finish()
    errors = errors_m([joints_of(revised[frame]) for frame in range(90)], studio, times(0.5, 90))
    assert errors.mean() < live.mean() < 0.025
    assert len({tuple(fit.outcome.state[SHAPE]) for fit in revised.values()}) == 1


def test_a_standing_foot_does_not_slide(studio, rig):
    frame_results, _ = track(rig, studio, times(5.3, 75))
    toes = np.array(
        [frame_result.joints.positions[JOINT["left_toe"]] for frame_result in frame_results[20:]]
    )
    assert np.ptp(toes, axis=0).max() < 0.012


def test_showing_the_hull_changes_no_joint(studio, rig):
    frames = [studio.true_silhouettes(time_s) for time_s in times(1, 14)]
    plain, shown = (follow(rig, frames, flag)[-1] for flag in (False, True))
    assert np.array_equal(plain.joints.positions, shown.joints.positions)


def test_after_a_blackout_the_person_is_found_again(studio, rig):
    frames = [studio.true_silhouettes(time_s) for time_s in times(1, 40)]
    frames[10:25] = [[BLANK] * 6] * 15
    frame_results = follow(rig, frames)
    assert {frame_result.joints for frame_result in frame_results[10:25]} == {NoHull.NOBODY}
    assert errors_m([frame_results[-1].joints], studio, times(1, 40)[-1:]).mean() < 0.025


@pytest.mark.parametrize("gap", [0, 20])
def test_another_person_gets_their_own_height(studio, rig, gap):
    child = replace(studio, body=studio.body.model.body(np.array([-2.0]), 1.25))
    frames = [*map(studio.true_silhouettes, times(5.3, 66)), *[[BLANK] * 6] * gap]
    frame_results = follow(rig, [*frames, *map(child.true_silhouettes, times(1, 30))])
    heights = [body_of(frame_results[n].fit.outcome.state[SHAPE]).height_m for n in (65, -1)]
    assert heights == pytest.approx([1.74, 1.25], abs=0.04)


def test_an_arm_that_jumps_comes_back_by_itself(studio, rig):
    frame_results, errors = track(rig, studio, [5.8] * 20 + [11.2] * 15)
    assert errors[-1].max() < 0.06
    assert frame_results[-1].fit.subject is frame_results[19].fit.subject


@pytest.mark.parametrize("enters_at", [0, 12])
def test_a_second_person_is_announced_and_does_not_mangle_the_first(studio, rig, enters_at):
    other = 0.85 * studio.vertices(7.6) + (1.2, 0.5, 0)
    frames = []
    for frame, time_s in enumerate(times(5.3, 36)):
        vertices = studio.vertices(time_s)
        both = np.vstack([vertices, other]), np.vstack([studio.faces, studio.faces + len(other)])
        mesh = both if frame >= enters_at else (vertices, studio.faces)
        frames.append([mesh_silhouette(camera, *mesh) for camera in rig.cameras])
    frame_results = follow(rig, frames)[enters_at + 8 :]
    assert all(frame_result.alerts == [CROWDED] for frame_result in frame_results)
    assert (
        errors_m([f.joints for f in frame_results], studio, times(5.3, 36)[enters_at + 8 :]).mean()
        < 0.03
    )


def seen_down_to(studio, rows, times_s):
    studio = replace(studio, cameras=[replace(c, size=(480, rows)) for c in studio.cameras])
    return follow(Rig.of(list(studio.cameras)), map(studio.true_silhouettes, times_s))[-1]


def test_a_person_partly_out_of_view_is_announced(studio):
    frame_result = seen_down_to(studio, 215, times(5.5, 12))
    assert PARTLY_SEEN in frame_result.alerts
    confidence = frame_result.joints.confidence
    assert confidence[JOINT["left_ankle"]] < 0.6 < confidence[JOINT["left_shoulder"]]
    assert errors_m([frame_result.joints], studio, times(5.5, 12)[-1:]).mean() < 0.08


@pytest.mark.parametrize(("rows", "start_s"), [(125, 5.5), (150, 5.5), (150, 11.2)])
def test_a_head_and_chest_are_not_taken_for_a_small_person_in_the_air(studio, rows, start_s):
    frame_result = seen_down_to(studio, rows, times(start_s, 12))
    assert PARTLY_SEEN in frame_result.alerts
    assert frame_result.joints is NoFit.OUT_OF_VIEW


def test_a_bumped_camera_is_named_and_outvoted(studio, rig):
    turn, camera = Rotation.from_rotvec([0, 0.025, 0]).as_matrix(), studio.cameras[3]
    cameras = list(studio.cameras)
    cameras[3] = replace(
        camera, rotation=turn @ camera.rotation, translation=turn @ camera.translation
    )
    frame_results, errors = track(rig, replace(studio, cameras=cameras), times(1, 30))
    (alert,) = frame_results[-1].alerts
    assert "cam_4 disagrees" in alert
    assert errors[-1].mean() < 0.03


def test_a_box_is_not_given_a_skeleton(rig):
    corners = np.indices((2, 2, 2)).reshape(3, -1).T * (1.3, 1.3, 1.2) - (0.6, 0.6, 0)
    faces = np.array(np.meshgrid(*[range(8)] * 3), np.int32).reshape(3, -1).T.copy()
    frame_results = follow(
        rig, [[mesh_silhouette(camera, corners, faces) for camera in rig.cameras]] * 12
    )
    assert not any(isinstance(frame_result.joints, Joints) for frame_result in frame_results)


def test_colour_follows_a_forearm_that_the_outlines_hide(studio):
    def rubbing_the_chest(body, time_s):
        pose = pose_from_degrees(upper_arm=(0, -30, 0))
        away = max(1 - time_s, 0)
        offset = (0.02 + 0.5 * away, -0.2, -0.08 + 0.1 * np.sin(3 * time_s))
        wrist = body.posed_joints(pose)[BONE["chest"]] + offset
        return placed(body, reaching(body, pose, "left", wrist, np.array([1.0, 0, -1])))

    studio = replace(studio, cameras=studio.cameras[3:5], motion=rubbing_the_chest, duration_s=3)
    rig, sources = Rig.of(list(studio.cameras)), [VirtualCamera(studio, c) for c in studio.cameras]
    masks = [studio.true_silhouettes(time_s) for time_s in times(0, 90)]
    pictures = [
        [KeyedFrame(s.read(n), m) for s, m in zip(sources, masks[n], strict=True)]
        for n in range(90)
    ]
    plain, coloured = (
        errors_m([f.joints for f in follow(rig, frames)], studio, times(0, 90))[
            35:, JOINT["left_wrist"]
        ].mean()
        for frames in (masks, pictures)
    )
    assert coloured < min(0.04, 0.7 * plain)


def test_one_blank_view_of_three_is_named_and_the_person_is_kept(studio):
    studio = replace(studio, cameras=studio.cameras[::2])
    frames = [[BLANK, *studio.true_silhouettes(time_s)[1:]] for time_s in times(5.5, 14)]
    frame_result = follow(Rig.of(list(studio.cameras)), frames)[-1]
    assert "cam_1 disagrees" in frame_result.alerts[0]
    assert errors_m([frame_result.joints], studio, times(5.5, 14)[-1:]).mean() < 0.04


def test_tracking_starts_upside_down(studio, rig):
    star = pose_from_degrees(pelvis=(0, 165, 0), upper_arm=(0, -150, 0), thigh=(0, -35, 0))
    studio = replace(studio, motion=lambda body, time_s: placed(body, star, heading=1.0))
    assert track(rig, studio, times(0, 12))[1][-1].mean() < 0.03


def test_a_computer_that_skips_half_a_second_keeps_the_person(studio, rig):
    pipeline, subjects = Pipeline(rig, PoseSettings()), set()
    for index, time_s in enumerate([5.3, 5.8, 6.3]):
        views = [KeyedFrame(each, each) for each in studio.true_silhouettes(time_s)]
        subjects.add(pipeline.step(FrameSet(index, time_s, views)).fit.subject)
    assert len(subjects) == 1


def test_only_a_walker_pays_for_an_arm_and_a_leg_going_forward_together():
    joints, velocity = np.zeros((len(BONES), 3)), np.zeros(POSE.stop)
    joints[[BONE["left_hand"], BONE["left_foot"]], 0] = 0.3
    assert same_side_swing_cost(joints, velocity) == 0
    velocity[0] = 1.2
    assert same_side_swing_cost(joints, velocity) > 0
    joints[BONE["left_hand"], 0] = -0.3
    assert same_side_swing_cost(joints, velocity) == 0
