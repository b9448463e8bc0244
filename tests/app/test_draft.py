import json
import time
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from app.export.board_pdf import printed_board
from app.playback.saved_rig import Booth, SavedRig
from app.setup.draft import Draft
from app.setup.draft_file import DraftFile
from app.setup.guide import virtual_camera
from app.setup.importing import with_imported
from app.setup.resuming import with_saved_cameras, with_saved_stage
from app.setup.stage_editing import StageHandles
from app.setup.steps import FloorStep
from app.studio.studio import camera_ring
from calibration import InputError
from calibration.detection import Corners
from calibration.stage import StageArea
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
SQUARE = StageArea.around(np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]]))
ADJUSTED = DONE.with_stage(replace(SQUARE, middle=np.array([0.5, 0])))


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


def test_a_draft_keeps_its_stage_and_one_from_before_stages_opens(tmp_path):
    DraftFile(tmp_path).save(ADJUSTED)
    stage = DraftFile(tmp_path).load().stage
    assert (stage.area_m2, stage.middle.tolist()) == (4, [0.5, 0])
    stored = json.loads((tmp_path / "draft.json").read_text())
    del stored["stage"]
    (tmp_path / "draft.json").write_text(json.dumps(stored))
    assert DraftFile(tmp_path).load().stage is None


def test_a_stage_lasts_as_long_as_its_floor():
    assert ADJUSTED.without_position("cam_1").stage is ADJUSTED.stage
    assert ADJUSTED.without_position(*RING).stage is None
    assert ADJUSTED.without_lens(*RING).stage is None
    assert choosing(ADJUSTED, *(replace(c, turns=1) for c in (ONE, TWO, THREE))).stage is None
    imported = SimpleNamespace(cameras=DONE.cameras, has_floor=True)
    assert with_imported(ADJUSTED, imported, {}).stage is None
    smaller = ADJUSTED.with_board(replace(DONE.board, square_m=0.95 * DONE.board.square_m))
    assert smaller.stage.size_m == pytest.approx([1.9, 1.9])


def test_a_rig_stores_a_stage_only_if_it_was_adjusted():
    for draft in (ADJUSTED, DONE):
        SavedRig().save(draft.booth, draft.cameras, {}, draft.stage)
        assert (SavedRig().folder / "stage.toml").exists() == (draft is ADJUSTED)


def test_eight_handles_stand_for_any_stage_and_none_is_left_inside(rig):
    proposal = StageHandles.of(rig.stage)
    assert len(proposal.corners) == 8
    assert proposal.moved(np.ones(2)).stage.area_m2 > 0.85 * rig.stage.area_m2
    square = StageHandles.of(SQUARE)
    pushed = square.with_corner_moved(0, -0.9 * square.corners[0]).settled()
    assert pushed.stage.area_m2 == pytest.approx(3.5)
    assert pushed.stage.outside_m(pushed.corners) == pytest.approx(np.zeros(8), abs=1e-6)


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


def test_the_wizard_takes_up_a_stage_that_was_edited_by_hand_and_a_kept_correction():
    rig, cameras = SavedRig(rehearsal=True), camera_ring(3, (64, 48))
    booth, picture = (
        Booth(tuple(virtual_camera(c.name) for c in cameras)),
        np.zeros((48, 64, 3), np.uint8),
    )
    rig.save(booth, cameras, {camera.name: [Picture.from_bgr(picture)] for camera in cameras})
    (rig.folder / "stage.toml").write_text("corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]]")
    stale = {c.name: replace(c, translation=c.translation + (c.name == "cam_2")) for c in cameras}
    draft = Draft(booth, printed_board("A4", 2), placed=stale, has_floor=True)
    resumed = with_saved_stage(with_saved_cameras(draft, rig, 0), rig, 0)
    assert resumed.stage.area_m2 == pytest.approx(4)
    assert resumed.placed["cam_2"].pose == pytest.approx(cameras[1].pose)
    later_s = time.time() + 5
    assert with_saved_stage(with_saved_cameras(draft, rig, later_s), rig, later_s) is draft


def test_the_floor_never_mixes_a_carried_board_with_a_lying_one(monkeypatch):
    step, offered = FloorStep(), []
    for place in [0, 30, 60, 90, 90, 90, 90, 90, 90, 10, 10, 10, 10, 10, 10]:
        corners = Corners(np.arange(4), np.full((4, 2), float(place)))
        monkeypatch.setattr(step, "_find", lambda _, own, c=corners, **__: dict.fromkeys(own, c))
        look = step.look(None, dict.fromkeys("abc"), print)
        offered.append([each.pixels[0, 0] for each in look.corners.values()])
    assert all(len(set(places)) <= 1 for places in offered)
    assert (offered[8], offered[-1]) == ([90] * 3, [10] * 3)
