from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.studio.studio import Stage, VirtualCamera, camera_ring
from capture.keying.backdrop import Plate, Screen
from capture.keying.keyer import Keyer, KeyTuning
from capture.picture import Picture
from capture.source import spread_pictures
from tests.helpers import iou

HANDS_ON_HIPS_S = 7.8


def key(image, backdrop, **tuning):
    picture = image if isinstance(image, Picture) else Picture.from_bgr(image.astype(np.uint8))
    return Keyer(picture.size).key(picture, backdrop, KeyTuning(**tuning)).mask()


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
    picture, keyer = Picture.from_bgr(image.astype(np.uint8)), Keyer((320, 240))
    areas = {np.count_nonzero(keyer.key(picture, plate, KeyTuning()).pixels) for _ in range(600)}
    assert areas == {160 * 80}


def test_an_empty_stage_gives_an_empty_mask(studio):
    camera = VirtualCamera(studio, studio.cameras[0], empty=True)
    assert not key(camera.read(9), Plate.of([camera.read(0)])).any()


def test_faint_legs_far_below_a_clear_shirt_are_kept():
    empty = np.full((480, 640, 3), 100)
    image = empty.copy()
    image[100:200, 300:360], image[200:400, 310:320] = (0, 80, 255), 122
    assert key(image, plate_of(empty))[390, 312:318].all()
