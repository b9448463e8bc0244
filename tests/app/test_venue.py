from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from analysis.body.skeleton import JOINT
from app.playback.opening import STAGE_TITLES
from app.studio import filming
from app.studio.performance import LOOP_S
from app.studio.room import FLOOR
from app.studio.studio import Stage
from app.studio.troubles import DEMO_TROUBLES, Trouble, parse_troubles
from app.studio.venue import Venue
from benchmarks.venues import film_venue, scores
from calibration import Rig
from capture import open_take

SIZE, SECONDS, LATE_S = (192, 108), 3.0, 2.9


@cache
def venue_with(*troubles, seed=1):
    return Venue.of(seed, troubles, size=SIZE, duration_s=SECONDS)


def images(venue, time_s, empty=False):
    views = [venue.view(camera) for camera in venue.cameras]
    return np.array([(v.empty_image if empty else v.image)(time_s) for v in views], float)


def masks(venue, time_s):
    return np.array([seen.mask() > 0 for seen in venue.true_silhouettes(time_s)])


def differs(one, other, levels=12):
    return np.abs(one - other).max(axis=-1) > levels


def floors(venue):
    return np.array([venue.scenery.room.trace(c).surfaces == FLOOR for c in venue.cameras])


def test_a_seed_repeats_and_another_seed_differs():
    one, again, other = (Venue.of(seed, size=SIZE) for seed in (3, 3, 4))
    assert np.array_equal(images(one, 1.5), images(again, 1.5))
    assert 2 <= len(one.troubles) <= 5
    assert one.troubles != other.troubles
    assert abs(one.body.height_m - other.body.height_m) > 0.005
    assert differs(images(one, 1.5), images(other, 1.5)).mean() > 0.5


def test_a_plain_room_changes_only_at_the_performer_and_the_shadows():
    plain = venue_with()
    changed = differs(images(plain, 1.0), images(plain, 0.0, empty=True))
    truth = masks(plain, 1.0)
    near = np.array([cv2.dilate(m.view(np.uint8), np.ones((3, 3))) > 0 for m in truth])
    assert changed[truth].mean() > 0.9
    assert changed[~near & ~floors(plain)].sum() < 10


def test_cameras_agree_on_the_floors_pattern():
    plain, grid = venue_with(), np.mgrid[-0.5:0.5:40j, -0.5:0.5:40j, 0:1].reshape(3, -1).T
    one, other = (
        cv2.remap(
            plain.scenery.room.trace(camera).colours[..., 1].copy(),
            camera.project(grid)[None, :, :2].astype(np.float32),
            None,
            cv2.INTER_LINEAR,
        )
        for camera in (c.resized((480, 270)) for c in plain.cameras[::2])
    )
    assert np.corrcoef(one, other)[0, 1] > 0.8


@pytest.mark.parametrize("trouble", [Trouble.SCREENS, Trouble.FLICKER])
def test_screens_and_lamps_change_the_walls_of_an_empty_room(trouble):
    venue = venue_with(trouble)
    changed = differs(images(venue, 0.0, empty=True), images(venue, 0.4, empty=True), 30)
    assert changed.sum() > 20
    assert not changed[floors(venue)].any()


def test_onlookers_are_seen_and_keep_off_the_stage():
    venue, plain = venue_with(Trouble.CROWD), venue_with()
    stage = Rig.of(list(venue.cameras)).stage
    assert len(venue.bystanders) in (3, 4)
    for time_s in np.linspace(0, LOOP_S, 9):
        assert all(stage.outside_m(b.vertices(time_s)).min() > 0 for b in venue.bystanders)
    assert differs(images(venue, 1.0), images(plain, 1.0)).sum() > 200
    assert np.array_equal(masks(venue, 1.0), masks(plain, 1.0))


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_passer_by_hides_the_performer_from_one_camera_for_a_while(seed):
    venue, plain = venue_with(Trouble.PASSER_BY, seed=seed), venue_with(seed=seed)
    times_s = np.arange(0, SECONDS, 0.2)
    shown = np.array(
        [masks(venue, t).sum(axis=(1, 2)) / masks(plain, t).sum(axis=(1, 2)) for t in times_s]
    )
    hidden_s = np.sort(0.2 * (shown < 0.9).sum(axis=0))
    assert 0.4 <= hidden_s[-1] <= 2
    assert hidden_s[-2] == 0
    worst_s = times_s[shown.min(axis=1).argmin()]
    lost = masks(plain, worst_s) & ~masks(venue, worst_s)
    assert differs(images(venue, worst_s), images(plain, worst_s), 3)[lost].mean() > 0.9


def test_a_glossy_floor_reflects_the_performer():
    venue = venue_with(Trouble.GLOSS)
    dark, bright = (replace(venue, clothes=np.full((5, 3), level)) for level in (0.0, 255.0))
    changed = differs(images(dark, 1.0), images(bright, 1.0))
    knee = venue.true_joints(1.0)[[JOINT["left_knee"]]] * (1, 1, -1)
    for camera, seen in zip(venue.cameras, changed, strict=True):
        column, row = camera.project(knee)[0, :2].round().astype(int)
        assert row >= SIZE[1] or seen[row, column]
    assert changed.sum() > 1.3 * masks(venue, 1.0).sum()


def test_daylight_arrives_after_the_start_and_is_uneven():
    venue, plain = venue_with(Trouble.DAYLIGHT), venue_with()
    assert np.array_equal(images(venue, 0.0), images(plain, 0.0))
    gains = (images(venue, LATE_S).sum(axis=3) / images(plain, LATE_S).sum(axis=3))[floors(plain)]
    assert np.percentile(gains, 5) < 1.1
    assert np.percentile(gains, 98) > 1.4


def test_a_bump_turns_one_picture_and_its_truth_but_not_the_calibration():
    venue, plain = venue_with(Trouble.BUMP), venue_with()
    turns = [venue.true_camera(c, LATE_S).rotation @ c.rotation.T for c in plain.cameras]
    degrees = np.degrees(Rotation.from_matrix(turns).magnitude())
    assert 0.7 <= degrees.sum() <= 2
    assert np.array_equal([c.pose for c in venue.cameras], [c.pose for c in plain.cameras])
    for seen in (images, masks):
        assert np.array_equal(seen(venue, 0.0), seen(plain, 0.0))
        moved = (seen(venue, LATE_S) != seen(plain, LATE_S)).reshape(4, -1).any(axis=1)
        assert moved.tolist() == (degrees > 0.1).tolist()


def test_each_webcam_drifts_in_its_own_way():
    venue = venue_with(Trouble.WEBCAMS)
    early, late = (images(venue, t, empty=True).mean(axis=(1, 2)) for t in (0.0, 2.0))
    assert np.ptp(late / early, axis=0).min() > 0.03
    assert np.ptp(late / early, axis=1).max() > 0.02
    assert venue.noise > venue_with().noise


@pytest.mark.parametrize(
    ("trouble", "low", "high"), [(Trouble.DARK_TROUSERS, 0.4, 0.85), (Trouble.CAMOUFLAGE, 0.8, 1.2)]
)
def test_trousers_take_the_floors_colour(trouble, low, high):
    venue = venue_with(trouble)
    thigh = venue.true_joints(1.0)[[JOINT["left_hip"], JOINT["left_knee"]]].mean(0, keepdims=True)
    spots = [camera.project(thigh)[0, 1::-1].round().astype(int) for camera in venue.cameras]
    seen = [image[*spot] for image, spot in zip(images(venue, 1.0), spots, strict=True)]
    shares = np.median(seen, axis=0) / venue.scenery.room.floor_colour
    assert low < shares.mean() < high
    assert np.ptp(shares) < 0.15


def test_with_no_background_the_performer_stays_in_place(tmp_path):
    venue = venue_with(Trouble.NO_BACKGROUND)
    joints = np.array([venue.true_joints(time_s) for time_s in np.arange(0, 20, 0.5)])
    assert np.ptp(joints[:, JOINT["left_ankle"]], axis=0).max() < 0.2
    assert np.ptp(joints[:, JOINT["left_wrist"]], axis=0).max() > 0.5
    filming.film(replace(venue, duration_s=0.1), tmp_path / "take")
    assert [path.name for path in (tmp_path / "take").iterdir() if path.is_dir()] == ["videos"]


def test_the_demo_is_offered_and_loops(monkeypatch):
    filmed = []
    monkeypatch.setattr(filming, "film", lambda studio, *_: filmed.append(studio))
    filming.demo_take(Stage.VENUE)
    demo = replace(filmed[0], cameras=[camera.resized(SIZE) for camera in filmed[0].cameras])
    assert set(STAGE_TITLES) == set(Stage)
    assert demo.troubles == DEMO_TROUBLES
    assert differs(images(demo, 0.0), images(demo, demo.duration_s - 1e-4)).mean() < 0.001


def test_troubles_are_read_leniently():
    assert parse_troubles("Crowd, passer_by,") == {Trouble.CROWD, Trouble.PASSER_BY}
    assert parse_troubles("none") == set()


def test_film_films_a_venue(hullbooth, tmp_path):
    words = "film --stage venue --seed 5 --troubles gloss,crowd --cameras 2 --seconds 0.1"
    status, said = hullbooth(*words.split())
    assert status == 0
    assert "crowd, gloss" in said
    with open_take(tmp_path / "out") as take:
        assert (len(take), len(take.rig().cameras)) == (3, 2)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--stage venue --troubles crowd,fog", "no trouble “fog”"),
        ("--seed 0", "--seed is for the venue"),
        ("--stage lane --troubles crowd", "--troubles is for the venue"),
    ],
)
def test_film_explains_bad_venue_options(hullbooth, tmp_path, words, message):
    status, said = hullbooth("film", *words.split())
    assert status == 2
    assert message in said
    assert not (tmp_path / "out").exists()


def test_the_benchmark_scores_against_the_truth_that_it_writes(tmp_path):
    film_venue(replace(venue_with(), duration_s=0.4), tmp_path / "take", tmp_path / "truth")
    assert sorted(path.name for path in tmp_path.glob("truth/masks/cam_2_*")) == [
        "cam_2_000000.png",
        "cam_2_000010.png",
    ]
    # Of twelve frames, three are missing, three are wrong but unsure, and three sure but wrong.
    rows = [
        np.column_stack([venue_with().true_joints(frame / 30) + offset, [sure] * len(JOINT)])
        for frame, (offset, sure) in enumerate(
            [(np.nan, 0), ((0, 0, 0.3), 0.2), ((0, 0, 0.3), 0.9), (0, 1)] * 3
        )
    ]
    header = ",".join(f"{j}_{field}" for j in JOINT for field in ("x", "y", "z", "confidence"))
    table = np.reshape(rows, (12, -1))
    np.savetxt(tmp_path / "joints.csv", table, delimiter=",", header=header, comments="")
    (tmp_path / "report.json").write_text('{"warnings": ["one"]}')
    assert scores(tmp_path, tmp_path / "truth") == pytest.approx((200, 0.25, 0.25, 1), rel=1e-3)
