import csv

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from app.booth.flow import Step
from app.booth.pedal import Pedal
from app.jobs.exporting import Format
from app.ui.booth.event_dialog import EventDialog


def test_three_visitors_a_retake_and_a_deletion(
    window, filmed, qtbot, until, tmp_path, monkeypatch
):
    home, visits, store = window.home, window.visits, tmp_path / "home/events"
    window.go_to(home)
    window.open(filmed)
    window.start_up()
    until(lambda: home.start.isEnabled() and home.isVisible())
    home.keys.pedal, clock = Pedal(lambda: clock[0]), [0.0]
    home.start.click()
    dialog = window.findChild(EventDialog)
    dialog.seconds.setValue(1)
    dialog.countdown.setValue(0)
    dialog.ok.click()
    home.controls[0].click()
    until(lambda: home.flow and home.audience.image is not None and home.cameras.tiles)
    assert [item.fix for item in home.readiness.items] == [None] * 4

    def press(key, widget=home):
        clock[0] += 2
        qtbot.keyClick(widget, key)

    def reviewing():
        return home.visitor.retake.isEnabled()

    for name, key in (
        ("Ann Lee", Qt.Key.Key_Return),
        ("<b>Bo</b>", Qt.Key.Key_PageDown),
        ("", Qt.Key.Key_Enter),
    ):
        qtbot.keyClicks(home.visitor.name, name)
        press(key)
        assert not window.tabs.isEnabled()
        until(reviewing)
        if name == "Ann Lee":
            press(Qt.Key.Key_PageUp)
            assert home.flow.status.step is not Step.REVIEW
            until(reviewing)
        assert "Height" in dict(home.visitor.facts.facts)
        assert not any(word in str(home.audience.prompt) for word in ("Ann", "Bo<", "cm"))
        press(key, home.audience)
    until(lambda: home.event_card.count.text() == "Kept: 3")
    assert len(list((store / "visits").iterdir())) == 3

    window.go_to(visits)
    until(lambda: visits.animation.image is not None)
    assert [visit.name for visit in visits.model.visits] == ["", "<b>Bo</b>", "Ann Lee"]
    assert visits.distributions.marks[0].value() == pytest.approx(174, abs=5)
    qtbot.keyClicks(visits.search, "bo")
    until(
        lambda: (
            visits.results and visits.results.visit.number == 2 and len(visits.model.visits) == 1
        )
    )
    monkeypatch.setattr(visits, "ask_where_to_save", lambda name, kinds: tmp_path / name)
    visits.export_card()
    for kind in (Format.GLB, Format.PLY, Format.MP4):
        visits.export(kind)
    until(lambda: "visitor-2.mp4" in window.banner.label.text())
    assert (tmp_path / "visitor-2.pdf").read_bytes().count(b"/Type /Page\n") == 1
    assert all((tmp_path / f"visitor-2.{kind}").stat().st_size > 10_000 for kind in ("glb", "ply"))

    folder = visits.chosen.folder
    visits.delete.click()
    next(b for b in visits.findChild(QMessageBox).buttons() if b.text() == "Delete").click()
    until(lambda: not visits.model.visits)
    visits.export_event.click()
    until((tmp_path / "visits.csv").exists)
    with (tmp_path / "visits.csv").open(encoding="utf-8-sig") as file:
        assert [row["number"] for row in csv.DictReader(file)] == ["1", "3"]
    assert not folder.exists()


def test_the_booth_plays_on_after_a_folder_that_cannot_be_opened(window, filmed, until, tmp_path):
    window.open(filmed)
    until(lambda: window.live.scene)
    window.go_to(window.home)
    window.open(tmp_path)
    until(window.banner.isVisible)
    assert window.session.player.controls.playing
    window.home.reported.emit(["A later warning."], False)
    assert tmp_path.name in window.banner.label.text()
