"""Groups, children, seats, skirts and bags, from pictures. The seeds are not the benchmark's."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.body.posing import moved
from analysis.body.seats import Sitting
from analysis.body.skeleton import JOINT, JOINT_BONES
from analysis.motion.joints import Joints
from analysis.tracking.alerts import CROWDED, OVERFULL
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.pipeline import Pipeline, PoseSettings
from app.studio.performance import LOOP_S, performance
from app.studio.venue import Venue
from app.studio.visitors import Visitors
from benchmarks.truth import LIMB_JOINTS
from calibration import Rig
from capture.picture import Silhouette
from tests.pipeline.live_run import SIZE, run


def visit(kind, seed=61, seconds=1.2):
    return Venue.of(seed, [], size=SIZE, duration_s=seconds, visitors=kind)


def errors_m(venue, frame_results):
    """(result's number, true person, frame), and NaN where that number has nobody."""
    errors = []
    for result in frame_results:
        found = [
            p.joints.positions if isinstance(p.joints, Joints) else np.full((18, 3), np.nan)
            for p in result.people
        ]
        gaps = np.array(found)[:, None] - venue.everyones_joints(result.frames.time_s)
        errors.append(np.linalg.norm(gaps, axis=3)[..., LIMB_JOINTS].mean(axis=2))
    return np.stack(errors, axis=2)


def followed(venue, frame_results):
    """Each number's true person, as at the start, and their errors in every frame after it."""
    errors = errors_m(venue, frame_results)[..., 4:]
    whom = errors[..., 0].argmin(axis=1)
    return whom.tolist(), errors[np.arange(len(whom)), whom]


@pytest.mark.parametrize(
    ("kind", "people", "seconds"),
    [(Visitors.FAMILY, 3, 1.0), (Visitors.HAND_IN_HAND, 2, 1.2), (Visitors.EMBRACE, 2, 3.6)],
)
def test_each_of_a_group_keeps_their_own_body(kind, people, seconds, network):
    venue = visit(kind, seconds=seconds)
    result = run(venue, network, pose=PoseSettings(people=people))
    whom, errors = followed(venue, result.frame_results)
    assert sorted(whom) == list(range(people))
    assert errors.mean(axis=1).max() < 0.045
    assert errors[:, -1].max() < 0.045
    assert OVERFULL not in result.frame_results[-1].all_alerts


def test_one_of_two_is_the_one_nearest_the_middle_and_a_third_is_announced():
    venue = visit(Visitors.PAIR)
    result = run(venue)
    whom, errors = followed(venue, result.frame_results)
    assert whom == [0] and errors.mean() < 0.035
    assert CROWDED in result.frame_results[-1].alerts
    family = run(visit(Visitors.FAMILY), pose=PoseSettings(people=2))
    assert OVERFULL in family.frame_results[-1].all_alerts


def test_whoever_comes_back_first_gets_their_own_number(network):
    pair = visit(Visitors.PAIR, seconds=3.6)

    def away(act, until_s):
        return lambda body, t: moved(act(body, t), x=50.0 * (0.8 < t < until_s))

    ((child, colours),) = pair.companions
    venue = replace(
        pair,
        motion=away(pair.motion, 2.8),
        companions=[(replace(child, act=away(child.act, 2.0)), colours)],
    )
    frame_results = run(venue, network, pose=PoseSettings(people=2)).frame_results
    whom, errors = followed(venue, frame_results)
    assert whom == [0, 1]
    assert [bool(person.fit) for person in frame_results[40].people] == [False, True]
    assert errors[:, -1].max() < 0.045


def test_ready_masks_of_two_people_are_divided_between_them():
    venue = visit(Visitors.PAIR)
    ((child, _),) = venue.companions
    alone = replace(venue, companions=[])
    figures = alone, replace(alone, body=child.body, motion=child.act)
    pipeline, frame_results = Pipeline(Rig.of(list(venue.cameras)), PoseSettings(people=2)), []
    for index in range(12):
        pairs = zip(*(each.true_silhouettes(index / 15) for each in figures), strict=True)
        masks = [KeyedFrame(Silhouette.cropped(a.mask() | b.mask())) for a, b in pairs]
        masks = [replace(view, silhouette=view.frame) for view in masks]
        frame_results.append(pipeline.step(FrameSet(index, index / 15, masks)))
    whom, errors = followed(venue, frame_results)
    assert whom == [0, 1] and errors.mean(axis=1).max() < 0.045


def test_a_small_child_is_followed_at_their_own_size(network):
    venue = visit(Visitors.CHILD)
    venue = replace(venue, body=venue.body.model.body(np.array([-3.0]), height_m=0.9))
    assert run(venue, network).error_m < 0.03


@pytest.mark.parametrize("kind", [Visitors.WHEELCHAIR, Visitors.CHAIR])
def test_a_seated_visitor_is_followed_and_known_to_sit(kind, network):
    result, sitting = run(visit(kind, seconds=2), network), Sitting()
    assert result.error_m < 0.045 and result.sure_but_wrong < 0.02
    for frame_result in result.frame_results[3:]:
        sitting.add(frame_result.fit.outcome.joints, 1 / 15)
    assert sitting.is_seated


def test_a_squat_is_not_sitting(studio):
    sitting, lowest = Sitting(), np.inf
    for time_s in np.arange(0, LOOP_S, 1 / 15):
        joints = studio.body.posed_joints(performance(studio.body, time_s))
        sitting.add(joints, 1 / 15)
        lowest = min(lowest, joints[JOINT_BONES[JOINT["pelvis"]], 2])
        assert not sitting.is_seated
    assert lowest < 0.7


@pytest.mark.parametrize("kind", [Visitors.SKIRT_AND_BAG, Visitors.STICK])
def test_what_is_worn_or_carried_does_not_pull_on_the_body(kind, network):
    result = run(visit(kind, seconds=2), network)
    assert result.error_m < 0.055 and result.sure_but_wrong < 0.02


def test_a_missing_forearm_is_not_invented_with_confidence():
    result = run(visit(Visitors.ONE_ARM, seconds=3))
    confidence = result.frame_results[-1].joints.confidence
    assert confidence[JOINT["left_wrist"]] < 0.35 < confidence[JOINT["right_wrist"]]


def test_without_the_network_legs_that_fill_a_skirt_are_doubted():
    assert run(visit(Visitors.SKIRT_AND_BAG, seed=62, seconds=1)).sure_but_wrong < 0.02
