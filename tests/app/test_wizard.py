"""The whole set-up, clicked through on the virtual cameras."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QWizard
from scipy.spatial.distance import pdist

from app.folders import takes_folder
from app.playback.saved_rig import SavedRig
from app.studio.rehearsal import rehearsal_cameras
from app.ui.wizard.import_dialog import ImportDialog
from calibration import read_calibration, write_calibration
from calibration.stage import StageArea
from capture import open_take

REHEARSAL = SavedRig(rehearsal=True)
TRUTH = {camera.name: camera for camera in rehearsal_cameras()}


@pytest.fixture
def start(window, until):
    def start():
        window.set_up(REHEARSAL)
        until(lambda: window.wizard and window.wizard.current.isComplete())
        return window.wizard

    return start


@pytest.fixture
def press_next(until):
    def press_next(wizard, times=1):
        for _ in range(times):
            until(wizard.current.isComplete)
            wizard.button(QWizard.WizardButton.NextButton).click()
        return wizard.current

    return press_next


def choose_lane(wizard, until):
    wizard.current.layout_choice.setCurrentIndex(1)
    until(lambda: wizard.guide.draft.names == ["front", "side"] and wizard.current.isComplete())


def drag(qtbot, plan, start, end):
    start, end = (plan.to_pixels(np.array(point)).toPoint() for point in (start, end))
    qtbot.mousePress(plan, Qt.MouseButton.LeftButton, pos=start)
    qtbot.mouseMove(plan, end)
    qtbot.mouseRelease(plan, Qt.MouseButton.LeftButton, pos=end)


def position_error_m(cameras):
    return max(np.linalg.norm(camera.position - TRUTH[camera.name].position) for camera in cameras)


def test_from_nothing_to_a_live_skeleton_and_a_recording(
    window, start, press_next, until, qtbot, tmp_path
):
    wizard = start()
    for item in map(wizard.current.list.topLevelItem, (3, 4, 5)):
        item.setCheckState(0, Qt.CheckState.Unchecked)
    until(lambda: len(wizard.guide.draft.names) == 3)
    press_next(wizard).board.click()
    board = press_next(wizard)
    board.save_pdf(tmp_path / "board.pdf")
    until(lambda: "recognised" in board.status.text() and (tmp_path / "board.pdf").exists())
    lenses = press_next(wizard)
    assert not wizard.button(QWizard.WizardButton.NextButton).isEnabled()
    until(lenses.isComplete)

    # Closing loses nothing.
    wizard.reject()
    until(lambda: window.wizard is None)
    wizard = start()
    assert len(wizard.guide.draft.lenses) == 3
    floor = press_next(wizard, 5)
    until(lambda: floor.snapshot and len(floor.snapshot.look.corners) >= 2)
    floor.use_board.click()
    background = press_next(wizard)
    background.capture.click()
    until(lambda: "Every background is good" in background.status.text())
    check = press_next(wizard)
    until(lambda: "feet are on the floor" in check.status.text())
    assert [check.table.item(line, 2).text() for line in range(3)] == ["Good"] * 3
    check.tape.setValue(1.1 * pdist([TRUTH[name].position for name in ("cam_1", "cam_2")])[0])
    until(lambda: "correct its size" in check.tape_result.text())

    # The stage is moved, put back and reshaped. A drag that cannot be used is undone.
    plan = check.stage_card.plan
    proposal = plan.handles.stage
    drag(qtbot, plan, (0.8, 0.8), (0.8, 0.8))
    assert plan.is_proposal and not check.stage_card.reset.isEnabled()
    drag(qtbot, plan, (0.8, 0.8), (1.3, 0.8))
    until(lambda: check.snapshot.look.inspection.rig.stage is plan.handles.stage)
    assert wizard.guide.draft.stage.middle == pytest.approx(
        proposal.middle + np.array([0.5, 0]), abs=0.05
    )
    check.stage_card.reset.click()
    until(lambda: wizard.guide.draft.stage is None)
    drag(qtbot, plan, proposal.middle, (9, 9))
    assert plan.is_proposal and not plan.problem
    drag(qtbot, plan, plan.handles.corners[0], 0.8 * plan.handles.corners[0])
    area_m2 = plan.handles.stage.area_m2
    assert area_m2 < proposal.area_m2

    # One camera is redone alone, and the others, the floor and the stage stay.
    before = wizard.guide.draft.placed
    for _ in range(3):
        wizard.back()
    until(wizard.current.isComplete)
    wizard.current.redo_choice.setCurrentText("cam_3")
    wizard.current.redo_button.click()
    until(lambda: not wizard.current.isComplete())
    press_next(wizard, 2).capture.click()
    assert np.array_equal(wizard.guide.draft.placed["cam_1"].pose, before["cam_1"].pose)
    until(press_next(wizard).isComplete)
    wizard.button(QWizard.WizardButton.FinishButton).click()

    until(
        lambda: (
            window.source_name.text() == "Rehearsal cameras"
            and window.live.scene
            and window.live.scene.figure
        )
    )
    assert position_error_m(read_calibration(REHEARSAL.folder / "calibration.toml")) < 0.02
    assert not SavedRig().exists()
    bar = window.live.record_bar
    bar.record.click()
    until(lambda: bar.recorder.seconds > 1.2)
    bar.record.click()
    until(lambda: bar.recorder is None)
    with open_take(next(takes_folder().iterdir())) as take:
        assert len(take.rig().cameras) == 3
        assert take.rig().stage.area_m2 == pytest.approx(area_m2, abs=0.02)
        assert all(view.background for view in take.views)
        assert take.schedule.times_s[-1] > 1


def test_a_walk_calibrates_the_rig(window, with_models, start, press_next, until, monkeypatch):
    monkeypatch.setattr("app.setup.walking.WALK_S", 12.0)
    wizard = start()
    for item in map(wizard.current.list.topLevelItem, (1, 3, 5)):
        item.setCheckState(0, Qt.CheckState.Unchecked)
    until(lambda: len(wizard.guide.draft.names) == 3)
    assert press_next(wizard).person.isChecked()
    press_next(wizard).capture.click()
    walk = press_next(wizard)
    until(lambda: "Press Start" in walk.status.text())
    walk.start.click()
    until(lambda: "uncertainty" in walk.status.text() or walk.banner.isVisible())
    assert not walk.banner.isVisible(), walk.banner.label.text()
    check = press_next(wizard)
    until(lambda: "feet are on the floor" in check.status.text())
    wizard.button(QWizard.WizardButton.FinishButton).click()
    until(lambda: window.wizard is None)
    cameras = read_calibration(REHEARSAL.folder / "calibration.toml")
    found, true = (
        np.array([c.position for c in own]) for own in (cameras, [TRUTH[c.name] for c in cameras])
    )
    assert pdist(found) == pytest.approx(pdist(true), rel=0.05)
    assert found[:, 2] == pytest.approx(true[:, 2], abs=0.15)


def test_an_imported_calibration_gets_its_floor_from_clicked_corners(
    start, press_next, until, qtbot, tmp_path
):
    lane = [TRUTH["front"], TRUTH["side"]]
    foreign = [camera.in_frame(np.linalg.inv(lane[0].pose)) for camera in lane]
    write_calibration(
        tmp_path / "theirs.toml", [replace(c, translation=1000 * c.translation) for c in foreign]
    )
    wizard = start()
    choose_lane(wizard, until)
    dialog = ImportDialog(wizard, wizard.guide, {"front": (1024, 768), "side": (1024, 768)})
    dialog.path.setText(str(tmp_path / "theirs.toml"))
    dialog.read()
    assert "mm" in dialog.found.text()
    dialog.use.click()
    press_next(wizard).board.click()
    floor = press_next(wizard, 4)
    until(lambda: floor.grid.boxes)
    assert not floor.isComplete()
    corners = np.array([[1, 1, 0], [-1, -1, 0], [1, -1, 0], [-1, 1, 0]]) * np.append(
        wizard.guide.draft.board.extent_m / 2, 0
    )
    for view, camera in enumerate(lane):
        floor.grid.enlarge(view)
        qtbot.wait(100)
        for u, v, _ in camera.project(corners):
            spot = floor.grid.mapFromScene(
                floor.grid.boxes[view].mapViewToScene(QPointF(u + 0.5, v + 0.5))
            )
            qtbot.mouseClick(floor.grid.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    until(floor.use_clicks.isEnabled)
    wizard.guide.edit(lambda draft: draft.with_stage(StageArea.around(9 * corners[:, :2])))
    floor.use_clicks.click()
    until(floor.isComplete)
    assert wizard.guide.draft.stage is None
    assert [c.position[2] for c in wizard.guide.draft.cameras] == pytest.approx(
        [1.7, 1.5], abs=0.08
    )


def test_bad_names_and_addresses_stop_the_first_page(start, until):
    page = start().current
    for name, message in (("../up", "cannot be a camera's name"), ("CAM_2", "same name")):
        page.list.topLevelItem(0).setText(0, name)
        until(lambda message=message: message in page.status.text())
        assert not page.isComplete()
    page.list.topLevelItem(0).setText(0, "左")
    until(page.isComplete)
    page.add_stream("ftp://camera")
    assert "rtsp://" in page.banner.label.text()
    assert page.guide.draft.names[0] == "左"
