from dataclasses import replace

import numpy as np
import pytest

from app.booth.saved_rig import Booth, SavedRig
from app.export.board_pdf import printed_board
from app.setup.draft import Draft
from app.setup.draft_file import DraftFile
from app.setup.guide import virtual_camera
from app.studio.studio import camera_ring
from calibration import InputError
from calibration.detection import Corners
from capture.picture import Picture

RING = {camera.name: camera for camera in camera_ring(3)}
ONE, TWO, THREE = map(virtual_camera, RING)
DONE = Draft(
    Booth((ONE, TWO, THREE)),
    printed_board("A4", 2),
    lenses={name: camera.lens for name, camera in RING.items()},
    shots=[dict.fromkeys(RING, Corners(np.arange(2), np.ones((2, 2))))],
    placed=RING,
    has_floor=True,
    backgrounds={name: [Picture.from_bgr(np.full((16, 16, 3), 99, np.uint8))] for name in RING},
)


def choosing(draft, *cameras):
    return draft.with_booth(Booth(cameras))


def test_what_is_known_follows_the_device_through_a_swap_of_names():
    swapped = choosing(DONE, replace(ONE, name="cam_2"), replace(TWO, name="cam_1"), THREE)
    assert swapped.placed["cam_2"].name == "cam_2"
    assert np.array_equal(swapped.placed["cam_2"].pose, RING["cam_1"].pose)


def test_unticking_loses_nothing_even_across_a_restart(tmp_path):
    DraftFile(tmp_path).save(choosing(DONE, ONE, TWO))
    again = choosing(DraftFile(tmp_path).load(), ONE, TWO, THREE)
    assert np.allclose(again.placed["cam_3"].pose, RING["cam_3"].pose)
    assert (again.has_floor, again.lacking(again.backgrounds), len(again.shots_in_use)) == (
        True,
        [],
        1,
    )


@pytest.mark.parametrize("third", [replace(THREE, turns=1), replace(THREE, address="another")])
def test_a_turned_or_replaced_camera_starts_afresh(third):
    draft = choosing(choosing(DONE, ONE, TWO), ONE, TWO, third)
    assert draft.lacking(draft.lenses) == draft.lacking(draft.placed) == ["cam_3"]


@pytest.mark.parametrize(("factor", "scale"), [(0.95, 0.95), (1.5, 1.0)])
def test_correcting_the_square_rescales_the_rig_and_another_board_does_not(factor, scale):
    draft = DONE.with_board(replace(DONE.board, square_m=factor * DONE.board.square_m))
    assert draft.placed["cam_1"].position == pytest.approx(scale * RING["cam_1"].position)


def test_a_saved_rig_keeps_the_one_before_and_a_damaged_one_is_named():
    rig = SavedRig()
    for booth in (Booth((ONE, TWO)), DONE.booth):
        rig.save(booth, DONE.cameras, DONE.backgrounds)
    assert rig.booth() == DONE.booth
    assert "cam_3" not in (rig.folder.with_suffix(".previous") / "rig.toml").read_text()
    path = rig.folder / "rig.toml"
    path.write_text(path.read_text().replace('"cam_1"', '"../x"'))
    with pytest.raises(InputError, match=r"rig\.toml is damaged"):
        rig.booth()
