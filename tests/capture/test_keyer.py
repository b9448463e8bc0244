from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from app.studio.studio import Stage, VirtualCamera, camera_ring
from capture.keying.backdrop import Plate, Screen
from capture.keying.keyer import Keyer, KeyTuning
from capture.picture import Picture
from capture.source import spread_pictures
from kernels.grades import BACKGROUND, PERSON, UNLIKELY
from kernels.keying.comparison import LUMA_SLACK, UNKNOWN_SLACK
from tests.helpers import iou

HANDS_ON_HIPS_S = 7.8


def key(image, backdrop, **tuning):
    picture = image if isinstance(image, Picture) else Picture.from_bgr(image.astype(np.uint8))
    return step(Keyer(picture.size, backdrop), picture, **tuning).mask()


def step(keyer, image, time_s=0.0, **tuning):
    picture = image if isinstance(image, Picture) else Picture.from_bgr(image.astype(np.uint8))
    keyer.look(picture, time_s, KeyTuning(**tuning))
    silhouette = keyer.key().silhouette
    keyer.adapt()
    return silhouette


def plate_of(image):
    return Plate.of([Picture.from_bgr(image.astype(np.uint8))])


# The venue is a room of its own, and no paint for a `Studio`.
@pytest.fixture(scope="module", params=[stage for stage in Stage if stage is not Stage.VENUE])
def shot(request, studio):
    studio = replace(studio, stage=request.param, cameras=camera_ring()[5:6], duration_s=9)
    picture = VirtualCamera(studio, studio.cameras[0]).read(round(30 * HANDS_ON_HIPS_S))
    plate = Plate.of(list(spread_pictures(VirtualCamera(studio, studio.cameras[0], empty=True), 5)))
    return request.param, picture, plate, studio.true_silhouettes(HANDS_ON_HIPS_S)[0].mask()


@pytest.mark.parametrize("gain", [(1, 1, 1), (0.7, 0.7, 0.7), (1.15, 1.15, 1.15), (1.06, 1, 0.94)])
def test_subtraction_ignores_shadows_and_drift_of_exposure_and_white_balance(shot, gain):
    _, picture, plate, truth = shot
    assert iou(key(np.clip(picture.to_bgr() * gain, 0, 255), plate), truth) > 0.94


def test_a_screen_is_found_only_where_there_is_one(shot):
    stage, picture, _, truth = shot
    found, picked = Screen.find(picture, 0.6), Screen.picked(picture, 30, 700)
    if stage is Stage.PLAIN:
        assert (found, picked) == (None, None)
    else:
        assert iou(key(picture, found), truth) > 0.96
        assert iou(key(picture, picked), truth) > 0.96


@settings(max_examples=24)
@given(st.floats(0, 2 * np.pi))
def test_any_screen_colour_keys_under_uneven_light_and_spill(hue):
    screen = 125 + 85 * np.cos(hue + np.arange(3) * 2 * np.pi / 3)
    image = np.linspace(0.55, 1.15, 161)[None, :, None] * np.ones((121, 1, 1)) * screen
    truth = np.zeros((121, 161))
    truth[31:91, 61:100] = 1
    image[truth > 0] = 0.8 * 120 + 0.2 * screen
    assert iou(key(image, Screen.find(Picture.from_bgr(image.astype(np.uint8)), 0.6)), truth) > 0.97


def figure_on_grey():
    image = np.full((240, 320, 3), 150.0)
    image[40:200, 120:200] = (40, 40, 200)
    return image, plate_of(np.full_like(image, 150))


def test_specks_and_pinholes_go_and_the_gap_beside_an_arm_stays():
    image, plate = figure_on_grey()
    image[70:130, 180:186] = 150
    image[160:162, 140:142] = 150
    image[10:12, 10:12] = 0
    mask = key(image, plate)
    assert (mask[100, 183], mask[160, 140], mask[10, 10]) == (0, 255, 0)
    assert key(image, plate, clean_up=0)[160, 140] == 0


def test_hue_alone_is_enough_and_a_shadow_is_not():
    image = np.full((240, 320, 3), 150.0)
    plate = plate_of(image)
    image[40:200, 40:100], image[40:200, 200:260] = (190, 160, 115), 100
    assert key(image, plate)[100, [70, 230]].tolist() == [255, 0]
    assert key(image, plate, shadow=0.1)[100, 230] == 255


def test_a_leg_is_not_cut_where_it_crosses_something_of_its_own_colour():
    image = np.full((240, 320, 3), 180.0)
    image[150:162] = 30
    plate = plate_of(image)
    image[40:220, 140:180] = 30
    assert key(image, plate)[156, [160, 100]].tolist() == [255, 0]


def test_a_person_who_stands_still_is_never_absorbed():
    image, plate = figure_on_grey()
    picture, keyer = Picture.from_bgr(image.astype(np.uint8)), Keyer((320, 240), plate)
    areas = {np.count_nonzero(step(keyer, picture, frame / 10).pixels) for frame in range(600)}
    assert areas == {160 * 80}


def test_an_empty_stage_gives_an_empty_mask(studio):
    camera = VirtualCamera(studio, studio.cameras[0], empty=True)
    assert not key(camera.read(9), Plate.of([camera.read(0)])).any()


def test_faint_legs_far_below_a_clear_shirt_are_kept():
    empty = np.full((480, 640, 3), 100)
    image = empty.copy()
    image[100:200, 300:360], image[200:400, 310:320] = (0, 80, 255), 122
    assert key(image, plate_of(empty))[390, 312:318].all()


def test_what_could_be_a_shadow_is_unknown_and_not_background():
    image, plate = figure_on_grey()
    image[200:230, 130:190] = 105
    found = step(Keyer((320, 240), plate), image)
    grades = replace(found, pixels=found.grades).mask()
    assert grades[[100, 215, 100], [160, 160, 60]].tolist() == [PERSON, UNLIKELY, BACKGROUND]
    assert found.mask()[215, 160] == 0


def test_light_that_creeps_over_half_of_the_picture_is_followed():
    image, plate = figure_on_grey()
    keyer, side = Keyer((320, 240), plate), np.linspace(0, 1, 320)[None, :, None]
    for frame in range(60):
        lit = image * (1 + 0.5 * side * frame / 60)
        found = step(keyer, lit, frame / 30)
    assert np.count_nonzero(found.pixels) == pytest.approx(160 * 80, rel=0.02)
    assert keyer.differing_share < 0.2  # the figure covers a sixth


def textured(seed=0):
    blocks = np.random.default_rng(seed).uniform(60, 200, (30, 40, 3))
    return cv2.GaussianBlur(blocks.repeat(12, 0).repeat(12, 1), (0, 0), 1)


@settings(max_examples=12)
@given(st.integers(-9, 9), st.integers(4, 9))
@example(9, 8)
def test_a_camera_that_shifts_is_lined_up_again(across, down):
    room = textured()
    keyer, moved = Keyer((480, 360), plate_of(room)), np.roll(room, (down, across), (0, 1))
    moved[100:260, 200:260] = (20, 20, 250)
    shift = keyer.look(Picture.from_bgr(moved.astype(np.uint8)), 0.0, KeyTuning())
    assert np.median(shift.after - shift.before, axis=0) == pytest.approx([across, down], abs=0.3)
    assert np.count_nonzero(keyer.key().silhouette.pixels) == pytest.approx(160 * 60, rel=0.05)


def test_a_person_and_a_change_of_light_are_not_taken_for_a_shift():
    room = textured()
    keyer, image = Keyer((480, 360), plate_of(room)), room * np.linspace(0.7, 1.2, 480)[:, None]
    image[40:340, 100:330] = textured(1)[40:340, 100:330]
    assert keyer.look(Picture.from_bgr(image.astype(np.uint8)), 0.0, KeyTuning()) is None


def test_a_plate_leaves_out_what_is_covered_and_marks_what_is_never_seen():
    images, covers = np.full((5, 60, 80, 3), 150, np.uint8), np.zeros((5, 30, 40), bool)
    images[:3, :, :20], covers[:3, :, :10] = 20, True
    images[:, :, 60:], covers[:, :, 30:] = 20, True
    planes = Plate.of([Picture.from_bgr(image) for image in images], list(covers)).planes
    assert planes[0, 15, 4] == planes[0, 15, 20]
    assert (planes[LUMA_SLACK, 15, [4, 20, 35]] == UNKNOWN_SLACK).tolist() == [False, False, True]
