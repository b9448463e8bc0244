import shutil
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from scipy.spatial import KDTree

from analysis.graph_method.labels import Label
from app.pipeline.examples import examples_file, own_examples
from app.studio import filming
from app.studio.studio import Stage
from app.ui.live.teach_dialog import TeachDialog
from tests.helpers import save_video

LEFT_BUTTON = Qt.MouseButton.LeftButton


@pytest.fixture
def paused(window, take, until):
    """The window, paused on frame 10 of a take."""
    window.open(take)
    until(lambda: window.live.scene)
    window.live.transport.play.click()
    window.session.change(seek=10)
    until(
        lambda: (
            window.live.scene.processed.frames.index == 10
            and not window.session.player.controls.seek
        )
    )
    return window


def mask_area(window):
    return np.count_nonzero(window.live.scene.processed.frames.views[0].silhouette.grades)


def test_the_demo_is_filmed_once_and_plays_in_a_loop(window, until, studio, monkeypatch):
    filmed, seen = [], []
    monkeypatch.setattr(filming, "Studio", lambda stage: filmed.append(stage) or studio)
    window.session.scene_ready.connect(lambda scene: seen.append(scene.processed.frames.index))
    window.open(Stage.GREEN)
    assert window.pages.currentWidget() is window.loading
    until(lambda: (np.diff(seen) < 0).any())
    assert window.live.stage.status.text() == "Person"
    assert window.live.angles.plots[0].listDataItems()[0].yData.size
    assert (window.width(), window.height()) == (1366, 700)
    filming.demo_take(Stage.GREEN)
    assert filmed == [Stage.GREEN]


def test_stepping_and_scrubbing_show_that_frame(paused, qtbot, until):
    transport = paused.live.transport
    until(lambda: transport.timeline.value() == 10)
    transport.step(1)
    until(lambda: paused.live.scene.processed.frames.index == 11)
    end = QPoint(transport.timeline.width() - 2, transport.timeline.height() // 2)
    qtbot.mouseClick(transport.timeline, LEFT_BUTTON, pos=end)
    until(lambda: paused.live.scene.processed.frames.index == 23)
    assert transport.play.text() == "Play"


def test_a_hull_that_there_is_no_time_to_carve_again_moves_with_the_body(paused, until):
    live, first = paused.live, paused.live.scene
    paused.session.change(seek=18)
    until(lambda: live.scene.processed.frames.index == 18)
    later = live.scene
    live.show_scene(first, True)
    live.show_scene(replace(later, carving=None), True)
    true = KDTree(later.carving.hull.vertices)
    stale_m, carried_m = (
        true.query(s.carving.hull.vertices)[0].mean() for s in (first, live.scene)
    )
    assert carried_m < 0.03 < stale_m / 2


def test_a_keying_control_acts_on_a_paused_frame(paused, until):
    before = mask_area(paused)
    paused.live.keying.sliders["shadow"].setValue(0)
    until(lambda: mask_area(paused) > 1.1 * before)
    assert paused.live.scene.processed.frames.index == 10


def test_a_click_picks_the_screen_s_colour(paused, qtbot, until):
    cameras = paused.live.cameras.grid
    paused.live.keying.pick.click()
    spot = cameras.mapFromScene(cameras.boxes[1].mapViewToScene(QPointF(30, 330)))
    qtbot.mouseClick(cameras.viewport(), LEFT_BUTTON, pos=spot)
    until(lambda: set(paused.live.scene.processed.keying.values()) == {"chroma"})
    red, green, blue = paused.live.keying.settings().picked["cam_5"].rgb
    assert green > 1.5 * max(red, blue)
    assert paused.live.scene.figure is not None


def test_the_avatar_fades_in_over_the_cameras_and_goes_with_the_tracker(paused, until):
    paused.live.cameras.mask_box.setChecked(False)
    until(lambda: paused.live.scene.tiles[0].mean() > 70)
    before = paused.live.scene.tiles[0]
    paused.live.cameras.avatar.setValue(100)
    until(lambda: (paused.live.scene.tiles[0] != before).any())
    paused.live.method.setCurrentText("Graph matching only")
    until(lambda: paused.live.scene.figure.avatar is None)
    assert np.array_equal(paused.live.scene.tiles[0], before)


def test_an_alert_shows_over_the_stage(window, take, until):
    save_video(take / "videos/cam_3.mp4", [np.zeros((360, 480, 3), np.uint8)] * 20)
    window.open(take)
    until(window.live.stage.alerts.isVisible)
    assert "cam_3" in window.live.stage.alerts.label.text()


def test_dragging_turns_the_stage(paused, qtbot):
    view = paused.live.stage.canvas.viewport()
    before = view.grab().toImage()
    qtbot.mousePress(view, LEFT_BUTTON, pos=QPoint(100, 100))
    qtbot.mouseMove(view, QPoint(220, 110))
    qtbot.mouseRelease(view, LEFT_BUTTON, pos=QPoint(220, 110))
    assert paused.live.stage.orbit.azimuth < -2
    assert view.grab().toImage() != before


def test_a_taught_example_is_kept_matched_and_can_be_removed(paused, until):
    paused.live.graph.teach_button.click()
    dialog = paused.findChild(TeachDialog)
    dialog.choices[0].setCurrentText("FULL")
    dialog.save_button.click()
    until(lambda: paused.live.scene.carving.graph_result.match.labels[0] is Label.FULL)
    assert len(own_examples()) == 1
    dialog = TeachDialog(paused, paused.live.scene.carving, "")
    dialog.saved.setCurrentRow(0)
    dialog.remove_button.click()
    assert own_examples() == []


def test_a_damaged_examples_file_is_reported_and_kept(window, filmed, until):
    examples_file().parent.mkdir()
    examples_file().write_text("{")
    window.open(filmed)
    until(lambda: window.live.scene)
    assert "examples are not used" in window.banner.label.text()
    TeachDialog(window, window.live.scene.carving, "").save_button.click()
    assert examples_file().read_text() == "{"


def test_dropping_a_bad_folder_explains_and_keeps_the_open_take(paused, tmp_path, until):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(tmp_path))])
    paused.dropEvent(
        QDropEvent(
            QPointF(9, 9),
            Qt.DropAction.CopyAction,
            data,
            LEFT_BUTTON,
            Qt.KeyboardModifier.NoModifier,
        )
    )
    until(paused.banner.isVisible)
    assert "is not a take" in paused.banner.label.text()
    assert paused.pages.currentWidget() is paused.live


def test_a_take_with_no_calibration_shows_silhouettes(window, take, until):
    (take / "calibration.toml").unlink()
    window.open(take)
    until(lambda: window.live.scene)
    assert mask_area(window) > 1000
    assert "calibration.toml" in window.banner.label.text()


def test_an_empty_stage_says_nobody(window, take, until):
    shutil.copytree(take / "background", take / "videos", dirs_exist_ok=True)
    window.open(take)
    until(lambda: window.live.scene)
    assert window.live.stage.status.text() == "Nobody"


def test_closing_while_opening_starts_nothing(window, filmed, qtbot):
    window.open(filmed)
    window.close()
    qtbot.wait(50)
    assert window.session.player is None


def test_the_network_s_switch_shows_that_it_is_not_installed(paused):
    panel = paused.live.keying
    assert (panel.assist.isEnabled(), panel.assist_status.text()) == (False, "Not installed")
    assert "models install" in panel.assist_status.toolTip()


def test_the_network_helps_at_a_start_until_it_is_switched_off(with_models, window, filmed, until):
    panel, assisted = window.live.keying, []
    window.session.scene_ready.connect(lambda s: assisted.append(s.processed.frames.was_assisted))
    window.open(filmed, ["1", "2", "4"])
    until(lambda: panel.assist_status.text() == "Helping")
    panel.assist.setChecked(False)
    shown = len(assisted) + 4  # some were already on their way
    until(lambda: len(assisted) > shown + 30)
    assert panel.assist_status.text() == "Off" and not any(assisted[shown:])
