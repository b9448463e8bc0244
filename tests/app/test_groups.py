"""A group or a seated visitor, through the commands and through the booth."""

import json
from dataclasses import replace

import numpy as np
import pytest

from analysis.body.outfit import Outfit
from analysis.body.posing import moved
from analysis.motion.trajectory import Motion
from app.booth.flow import Step
from app.booth.records import Activity
from app.booth.results import Results
from app.jobs.exporting import Format
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import PoseSettings
from app.pipeline.running import track_take
from app.playback.player import ProcessedFrame
from app.studio.filming import film
from app.studio.lane import crossing, demo_walkers
from app.studio.venue import Venue
from app.studio.visitors import Actor, Visitors
from capture import open_take
from tests.app.booth_day import QUICK, Day


def filmed_visit(kind, folder, seconds):
    venue = Venue.of(62, [], size=(640, 360), duration_s=seconds, visitors=kind)
    film(venue, folder)
    return venue, folder


def played(take, people):
    feed = TakeFeed(take)
    results = track_take(feed, KeySettings(), PoseSettings(people=people), live=True)
    return feed, [ProcessedFrame(result.frames, result, {}, 0.0) for result in results]


def height_m(folder):
    return json.loads((folder / "skeleton.json").read_text())["people"][0]["height_m"]


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    return filmed_visit(Visitors.PAIR, tmp_path_factory.mktemp("pair") / "take", 1.0)


def test_each_person_gets_their_own_files_and_a_later_run_leaves_none(hullbooth, pair, tmp_path):
    (venue, take), out = pair, tmp_path / "out"
    assert hullbooth("process", take, "--people", 2, "--export", "bvh")[0] == 0
    for number, truth in enumerate(venue.everyones_joints(0.5), start=1):
        own = out / "people" / str(number)
        assert np.linalg.norm(Motion.load(own).joints_m[15] - truth, axis=1).mean() < 0.04
        assert (own / "motion.bvh").is_file()
    assert height_m(out / "people/2") == pytest.approx(
        venue.companions[0][0].body.height_m, abs=0.06
    )
    assert (out / "joints.csv").read_bytes() == (out / "people/1/joints.csv").read_bytes()
    # Someone beside the person must not be taken for a flaw of the rig.
    status, said = hullbooth("process", take, "--live")
    assert status == 0 and "second person" in said and "Camera" not in said
    assert not (out / "people").exists()


def test_two_who_walk_side_by_side_each_get_their_own_gait(hullbooth, tmp_path):
    venue = Venue.of(62, [], size=(640, 360), duration_s=2.8, visitors=Visitors.PAIR)
    walkers = demo_walkers()[:2]

    def walking(walker, aside_m):
        return lambda _, time_s: moved(crossing(walker, time_s, length_m=3.2), y=aside_m)

    adult, child = (Actor(w.body, walking(w, y)) for w, y in zip(walkers, (0.4, -0.4), strict=True))
    venue = replace(
        venue,
        body=adult.body,
        motion=adult.act,
        companions=[(child, venue.companions[0][1])],
        fps=15,
    )
    film(venue, tmp_path / "take")
    status, said = hullbooth("gait", tmp_path / "take", "--people", 2)
    assert status == 0, said
    gaits = [json.loads(path.read_text()) for path in tmp_path.glob("out/people/*/gait.json")]
    gaits.sort(key=lambda gait: -gait["height_m"])
    assert [gait["period_s"] for gait in gaits] == pytest.approx([1.05, 0.85], abs=0.03), said
    speeds = [walker.speed_m_s for walker in walkers]
    assert [gait["speed_m_s"] for gait in gaits] == pytest.approx(speeds, rel=0.05)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["process", "--people", 4], "--people"),
        (["process", "--people", 2, "--method", "mgdb"], "follows one person"),
        (["gait", "--people", 2, "--cameras", "cam_1"], "two or more calibrated cameras"),
    ],
)
def test_a_group_that_cannot_be_followed_is_refused(hullbooth, pair, words, cause):
    status, said = hullbooth(words[0], pair[1], *words[1:])
    assert status == 2 and cause in said


def test_a_group_is_one_visit_that_all_agreed_to(store, pair, tmp_path):
    with open_take(pair[1]) as take:
        day = Day(store, played(take, 2), QUICK._replace(people=3))
        day.flow.advance()
        day.run_to(Step.REVIEW)
        day.flow.advance()
        day.flow.close()
    (visit,) = store.visits(day.flow.event)
    assert not day.failures
    assert "everyone" in visit.consent and "Everyone on the stage must agree" in visit.terms.notice
    adult, child = Results.read(visit).people
    assert adult.motion.skeleton.height_m > child.motion.skeleton.height_m + 0.2
    assert adult.outfit != child.outfit
    both, alone = (each.portrait((160, 120)) for each in (adult, replace(adult, companions=())))
    assert np.mean(both != alone) > 0.02
    child.export(tmp_path / "child.glb", Format.GLB)
    assert (tmp_path / "child.glb").stat().st_size > 10_000
    store.delete(visit)
    assert not visit.folder.exists()


def test_someone_in_a_wheelchair_is_not_asked_to_walk_or_given_a_height(
    store, tmp_path, with_models
):
    _, folder = filmed_visit(Visitors.WHEELCHAIR, tmp_path / "take", 2.0)
    with open_take(folder) as take:
        plan = QUICK._replace(activity=Activity.WALK, countdown_s=1.5)
        day, steps = Day(store, played(take, 1), plan), set()
        day.flow.party.wheelchair = True
        day.flow.advance()
        for processed in day.processed_frames * 2:
            day.flow.watch(processed)
            steps.add(day.flow.status.step)
        status = day.run_to(Step.REVIEW)
        day.flow.close()
    assert Step.MOVING in steps and Step.WALKING not in steps
    assert not any("walk" in advice or "jump" in advice for advice in status.verdict.advice)
    assert status.results.figures.height_m is None and height_m(status.results.folder) is None
    assert Outfit.read(status.results.folder).wheelchair


def test_without_the_network_a_long_skirt_is_said_to_give_guesses(hullbooth, tmp_path):
    _, take = filmed_visit(Visitors.SKIRT_AND_BAG, tmp_path / "take", 0.5)
    status, said = hullbooth("process", take, "--live", "--assist", "off")
    assert status == 0 and "of the joints are guesses" in said
