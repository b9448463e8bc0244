"""Whatever the product tells a visitor about their data is true."""

import io
import json
import sqlite3
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from functools import partial

import av
import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt

from analysis.body.builds import shape_for
from analysis.body.model import body_model
from analysis.gait.blending import Blend
from app.booth.flow import Step
from app.booth.idle_work import IdleWork
from app.booth.notice import notice
from app.booth.pedal import Pedal
from app.booth.records import DAY_S, Activity, Figures, Grade, Terms
from app.booth.results import read_cast
from app.booth.schema import MIGRATIONS
from app.booth.store import STORE_FILE, Store
from app.export.gait_files import write_blend
from app.pipeline.feed import TakeFeed
from app.pipeline.frames import KeyedFrame
from app.playback.background_refresh import BackgroundRefresh
from app.settings import Settings
from capture import open_take
from tests.app.booth_day import NOBODY, QUICK, Day, kept

KEY = Qt.Key


@pytest.fixture
def everywhere(tmp_path, monkeypatch):
    """Lists every file written so far. The data, home, working and temporary folders are in one."""
    (tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    for name in ("TMPDIR", "HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "temp"))
    monkeypatch.chdir(tmp_path / "temp")
    return lambda: [path for path in tmp_path.rglob("*") if path.is_file()]


def holds_a_picture(path):
    """By its content: any video, or an image with more than a mask's two tones."""
    data = path.read_bytes()
    try:
        return len(np.unique(Image.open(io.BytesIO(data)))) > 2
    except OSError:
        pass
    try:
        with av.open(io.BytesIO(data)) as file:
            return bool(file.streams.video)
    except av.FFmpegError:
        return False


def one_visit(store, stage, plan):
    day = Day(store, stage, plan)
    day.flow.advance()
    day.run_to(Step.REVIEW)
    day.flow.advance()
    day.flow.close()
    assert not day.failures
    return store.visits(day.flow.event)[0]


@pytest.fixture
def days_pass(monkeypatch):
    now = time.time
    return lambda days: monkeypatch.setattr(time, "time", lambda: now() + days * DAY_S)


@pytest.mark.parametrize("video", [False, True])
def test_in_privacy_mode_no_picture_or_colour_reaches_the_disk(
    store, stage, filmed, everywhere, video
):
    with (
        open_take(filmed) as take,
        closing(BackgroundRefresh((feed := TakeFeed(take)).backdrops)) as refresh,
    ):
        refresh.force()
        for second in range(5):
            refresh.add(replace(stage[1][0].frames, time_s=second), NOBODY)
        refresh.close()
        assert isinstance(feed.backdrops[0].background, bytes)
        visit = one_visit(store, (feed, stage[1]), QUICK._replace(keep_video=video))
    # The thumbnail is a drawing of the avatar.
    found = {
        p.parent.name for p in everywhere() if p.name != "thumbnail.png" and holds_a_picture(p)
    }
    assert found == ({"videos", "background"} if video else set())
    assert (visit.results / "outfit.json").exists() == video
    assert ("colours" in visit.terms.notice) == video
    store.delete(visit)
    assert {path.name for path in everywhere()} <= {STORE_FILE, "visits.lock"}


def test_a_forced_refresh_waits_until_the_visitor_has_left(stage, filmed):
    with (
        open_take(filmed) as take,
        closing(BackgroundRefresh((feed := TakeFeed(take)).backdrops)) as refresh,
    ):
        refresh.force()
        for second, processed in enumerate(stage[1]):
            refresh.add(replace(processed.frames, time_s=second), processed.frame_result)
    assert feed.backdrops[0].background == take.views[0].background


def test_a_camera_that_is_late_joins_a_private_visit_and_one_that_never_comes_is_named(
    store, stage
):
    def without(processed, cameras):
        views = [
            KeyedFrame(None) if n in cameras else v for n, v in enumerate(processed.frames.views)
        ]
        return replace(processed, frames=replace(processed.frames, views=views))

    frames = [without(p, {0, 5} if n < 8 else {5}) for n, p in enumerate(stage[1])]
    visit = one_visit(store, (stage[0], frames), QUICK._replace(keep_video=False))
    names = [view.name for view in stage[0].views]
    with open_take(visit.folder) as take:
        assert [view.name for view in take.views] == names[:5]
        assert take.frame(0, 0) is None and take.frame(len(take) - 1, 0) is not None
        assert take.warnings == [f"Camera {names[5]} was not working, and is not in this take."]


def test_terms_are_shortened_and_never_lengthened(store, days_pass):
    event = store.save_event(QUICK._replace(retention_days=30))
    month = kept(store, event, "")
    event = store.save_event(QUICK._replace(retention_days=0), event.id)
    ever = kept(store, event, "")
    days_pass(31)
    assert store.sweep() and (month.folder.exists(), ever.folder.exists()) == (False, True)
    for days in (40, 0, 90):
        event = store.save_event(QUICK._replace(retention_days=days), event.id)
    assert [visit.terms.keep_days for visit in store.visits(event)] == [40]


def test_a_version_1_store_opens_whole_and_gets_its_terms(tmp_path):
    with closing(sqlite3.connect(tmp_path / STORE_FILE)) as database, database:
        database.executescript(f"{MIGRATIONS[0]} PRAGMA user_version = 1;")
        for number, days in ((1, 30), (2, 0)):
            database.execute(
                "INSERT INTO events VALUES (?, 0, 1, 'Old', 'walk', 5, 3, 0, 1, ?)", (number, days)
            )
            database.execute(
                "INSERT INTO visits (event_id, number, name, search_name, started_at, consent,"
                " activity, state, folder, height_m, cadence_per_min)"
                " VALUES (?1, 1, 'Åsa', 'åsa', ?2, 'asked', 'walk', 'kept', ?1, 1.6, 110)",
                (number, time.time()),
            )
    with closing(Store(tmp_path)) as store:
        lasting, monthly = store.events()
        store.save_event(monthly.plan._replace(retention_days=0, with_cast=True), monthly.id)
        visits = [store.visits(event, "ÅS")[0] for event in (monthly, lasting)]
        assert [(v.terms.keep_days, v.figures.height_m) for v in visits] == [(30, 1.6), (0, 1.6)]
        assert not lasting.plan.learns_colours and not store.cast(monthly.id, 4)


def test_the_cast_is_those_who_were_told_and_are_not_deleted(store):
    event = store.save_event(QUICK._replace(activity=Activity.WALK))
    visits = [store.begin(event, n, "", "asked", Terms(in_cast=n != 2)) for n in (1, 2, 3)]
    for visit in visits:
        write_blend(visit.results / "blend.json", Blend())
        store.keep(visit, Grade.GOOD, Figures(cadence_per_min=110))
    assert "other visitors" in notice(event.plan).text
    assert list(read_cast(store, event.id)) == [visits[2].id, visits[0].id]
    store.delete(visits[2])
    assert list(read_cast(store, event.id)) == [visits[0].id]
    for with_cast in (False, True):
        store.save_event(event.plan._replace(with_cast=with_cast), event.id)
    assert not read_cast(store, event.id)


def test_an_idle_booth_sweeps_its_store_and_the_folders_before_it(
    window, until, tmp_path, days_pass, monkeypatch
):
    visits, stray = [], tmp_path / "hullbooth-background-abc"
    for folder in ("now", "before"):
        with closing(Store(tmp_path / folder)) as store:
            visits.append(kept(store, store.save_event(QUICK), "Ann"))
    stray.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    Settings(store=str(tmp_path / "now"), earlier_stores=(str(tmp_path / "before"),)).save()
    window.start_up()
    until(lambda: window.home.event_card.count.text() == "Kept: 1")
    assert all(visit.folder.exists() for visit in visits) and not stray.exists()
    days_pass(31)
    window.event_model._sweeps.setInterval(10)
    until(lambda: window.home.event_card.count.text() == "Kept: 0")
    until(lambda: not visits[1].folder.exists())


def test_videos_shrink_only_while_the_booth_is_idle(store, monkeypatch):
    shrunk, now = [], [0.0]
    monkeypatch.setattr(
        "app.booth.idle_work.shrink_take", lambda folder, _: not shrunk.append(folder)
    )
    work, visit = IdleWork(lambda: now[0]), kept(store, store.save_event(QUICK), "")
    for idle, expected in ((False, []), (True, [visit.folder]), (True, [visit.folder])):
        work.note(idle)
        now[0] += 60
        work.run(store)
        assert shrunk == expected


def test_a_rattling_pedal_is_one_press():
    times = iter([0, 0.01, 0.4, 0.9, 2, 2.1, 3, 3.8])
    pedal = Pedal(partial(next, times))
    assert [pedal.press() for _ in range(5)] == [True, False, False, False, True]
    pedal.next_visitor()
    assert [pedal.press() for _ in range(2)] == [False, True]


def test_typing_never_consents_and_the_body_tab_never_enters_a_visit(
    window, filmed, qtbot, until, everywhere
):
    home, name, clock = window.home, window.home.visitor.name, [0.0]
    home.keys.pedal = Pedal(lambda: clock[0])

    def press(key, after_s=2.0):
        clock[0] += after_s
        qtbot.keyClick(window.focusWidget(), key)

    def write(text):
        for letter in text:
            press(letter)

    window.open(filmed)
    window.start_up()
    until(lambda: window.event_model.store and window.live.scene)
    window.event_model.save(QUICK._replace(keep_video=False))
    heavy = shape_for(1.74, 110)
    window.body.avatar_chosen.emit(heavy)
    until(lambda: window.live.scene.processed.shape_is_given)
    window.go_to(home)
    until(lambda: home.flow and home.flow.ready)
    write(" An Le")
    for key in (KEY.Key_Right, KEY.Key_Return):
        press(key)
    press(KEY.Key_Return, after_s=0.05)
    assert (home.flow.status.step, name.text()) == (Step.WAITING, "An Le")
    press(KEY.Key_Return)
    until(lambda: home.flow.status.step is Step.REVIEW)
    write("e Jr")
    press(KEY.Key_Escape)
    assert (home.flow.status.step, name.text()) == (Step.REVIEW, "An Lee Jr")
    press(KEY.Key_PageDown)
    press(KEY.Key_PageDown, after_s=0.05)
    press(KEY.Key_PageDown, after_s=0.7)
    assert (home.flow.status.step, name.text()) == (Step.WAITING, "")

    window.go_to(window.visits)
    until(lambda: window.visits.name.text() == "An Lee Jr")
    window.visits.name.selectAll()
    qtbot.keyClicks(window.visits.name, "Bo Li\r")
    until(lambda: window.visits.chosen and window.visits.chosen.name == "Bo Li")
    assert not any(b"Lee Jr" in path.read_bytes() for path in everywhere())
    (skeleton,) = (path for path in everywhere() if b'"shape"' in path.read_bytes())

    def waist_depth_m(shape):
        model = body_model()
        return np.ptp(model.body(np.array(shape), 1.74).vertices[model.main_bones == 1, 1])

    people = json.loads(skeleton.read_text())["people"]
    assert max(waist_depth_m(person["shape"]) for person in people) < waist_depth_m(heavy) - 0.05
