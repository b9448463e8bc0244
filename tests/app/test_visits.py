import csv
import sqlite3
import time
from contextlib import closing

import numpy as np
import pytest

from app.booth.flow import Step
from app.booth.records import Activity, Grade
from app.booth.results import recover
from app.booth.spreadsheet import write_visits
from app.booth.store import STORE_FILE, Store
from app.pipeline.feed import TakeFeed
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.key_settings import KeySettings
from app.playback.background_refresh import BackgroundRefresh
from app.settings import Settings
from calibration import InputError
from capture import open_take
from capture.picture import Picture
from tests.app.booth_day import NOBODY, QUICK, Day, kept


def test_hands_free_keeps_silhouettes_alone_and_waits_for_the_stage_to_clear(store, stage):
    day = Day(store, stage, QUICK._replace(hands_free=True, keep_video=False))
    assert day.run_to(Step.REVIEW).verdict.grade is Grade.GOOD
    day.run_to(Step.LEAVING)
    for processed in 3 * day.processed_frames:
        day.flow.watch(processed)
    assert day.flow.status.step is Step.LEAVING
    assert day.run_to(Step.WAITING, present=False).number == 2
    day.flow.close()
    (visit,) = store.visits(day.flow.event)
    assert {path.name for path in visit.folder.iterdir()} == {
        "calibration.toml",
        "masks",
        "results",
        "take.toml",
        "timestamps.csv",
    }
    with open_take(visit.folder) as take:
        assert len(take) >= 15 and take.warnings == []
    assert visit.figures.height_m == pytest.approx(1.74, abs=0.04) and not day.failures


@pytest.mark.parametrize(
    ("activity", "present", "words"),
    [(Activity.MOVE, False, "Nobody was seen"), (Activity.WALK, True, "walk")],
)
def test_a_failed_capture_advises_a_retake(store, stage, monkeypatch, activity, present, words):
    monkeypatch.setattr("app.booth.capturing.LONGEST_WALK_S", 0.6)
    day = Day(store, stage, QUICK._replace(activity=activity, keep_video=False))
    day.flow.advance()
    verdict = day.run_to(Step.REVIEW, present).verdict
    assert verdict.grade is Grade.RETAKE and words in verdict.advice[0]
    day.flow.cancel()
    day.flow.close()
    assert not any((store.folder / "visits").iterdir()) and not store.open_visits()


def test_an_interrupted_capture_is_offered_and_recovered_from_its_take(store, stage):
    day = Day(store, stage, QUICK._replace(seconds=5))
    day.flow.advance()
    day.run_to(Step.MOVING)
    for processed in day.processed_frames[day.frame :]:
        day.flow.watch(processed)
    day.flow.close()
    (visit,) = store.open_visits()
    assert not visit.results.exists()
    assert recover(visit, lambda: None).figures.height_m == pytest.approx(1.74, abs=0.04)


def test_a_disk_that_fails_ends_the_visit_and_not_the_day(store, stage):
    (store.folder / "visits").write_text("in the way")
    day = Day(store, stage, QUICK)
    day.flow.advance()
    day.run_to(Step.WAITING)
    day.flow.close()
    assert "cannot be written" in str(day.failures[0]) and not store.open_visits()


def test_search_takes_text_as_text(store):
    event = store.save_event(QUICK)
    for name in ("Émile", "100% O'Neil", "\uff21\uff4e\uff4e 山田", ""):
        kept(store, event, name)
    found = {
        text: [visit.number for visit in store.visits(event, text)]
        for text in ("", "émi", "%", "'", "_", "ann", "山", "#4")
    }
    assert found == {
        "": [4, 3, 2, 1],
        "émi": [1],
        "%": [2],
        "'": [2],
        "_": [],
        "ann": [3],
        "山": [3],
        "#4": [4],
    }


def test_deleting_leaves_no_file_and_no_trace_of_the_name(store):
    event = store.save_event(QUICK)
    kept(store, event, "Stays")
    store.delete(kept(store, event, "Zebedee"))
    assert len(list((store.folder / "visits").iterdir())) == 1
    assert not any(b"ebedee" in path.read_bytes() for path in store.folder.glob("*.sqlite3*"))
    assert store.next_number(event) == 3


def test_visits_go_after_their_event_s_retention_period(store, monkeypatch):
    brief, lasting = (store.save_event(QUICK._replace(retention_days=days)) for days in (2, 0))
    old = [kept(store, event, "") for event in (brief, lasting)]
    later = time.time() + 3 * 86_400
    monkeypatch.setattr(time, "time", lambda: later)
    kept(store, brief, "new")
    store.sweep()
    assert [visit.folder.exists() for visit in old] == [False, True]
    assert [visit.name for visit in store.visits(brief)] == ["new"]


def test_a_second_copy_a_newer_schema_and_a_damaged_file_are_refused(store):
    with pytest.raises(InputError, match="another Hullbooth"):
        Store(store.folder)
    store.close()
    with closing(sqlite3.connect(store.folder / STORE_FILE)) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="Update Hullbooth"):
        Store(store.folder)
    (store.folder / STORE_FILE).write_bytes(b"not a database" * 99)
    with pytest.raises(InputError, match="cannot be used"):
        Store(store.folder)
    assert (store.folder / STORE_FILE).read_bytes() == b"not a database" * 99


def test_names_stay_text_in_the_spreadsheet(store, tmp_path):
    event, names = store.save_event(QUICK), ["=1+1", "007", "March 1", '山田, "Taro"', "May"]
    for name in names:
        kept(store, event, name)
    write_visits(tmp_path / "v.csv", store.visits(event))
    with (tmp_path / "v.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    assert header[0] == "\ufeffnumber"
    assert [row[1] for row in rows] == ["'=1+1", "'007", "'March 1", '山田, "Taro"', "May"]


def test_the_background_is_learnt_again_only_while_the_stage_is_empty(filmed, stage):
    with open_take(filmed) as take:
        feed = TakeFeed(take)
        empty = Picture.from_bgr(np.full((360, 480, 3), (80, 170, 60), np.uint8))
        quiet = KeyedFrame(
            empty, stage[1][0].frames.views[0].silhouette.cropped(np.zeros((360, 480), np.uint8))
        )
        with closing(BackgroundRefresh(feed.backdrops)) as refresh:
            for second in range(12):
                refresh.add(
                    FrameSet(second, second, [quiet] * 6),
                    stage[1][0].frame_result if second % 4 == 3 else NOBODY,
                )
            assert feed.backdrops[0].background == take.views[0].background
            for second in range(12, 17):
                refresh.add(FrameSet(second, second, [quiet] * 6), NOBODY)
        assert feed.backdrops[0].background != take.views[0].background
        keyed = feed.keying(None, KeySettings(), live=True).step(FrameSet(0, 0.0, [quiet] * 6))
        assert (keyed.views[0].silhouette.share, keyed.views[0].changed_share) == (0, 0)


def test_settings_round_trip_and_refuse_nonsense(tmp_path):
    assert not Settings.load().vmc
    (chosen := Settings("ja", 'D:\\訪問 "x"', True, "host:9")).save()
    assert Settings.load() == chosen
    (tmp_path / "home/settings.toml").write_text('vmc = "yes"')
    with pytest.raises(InputError, match="vmc cannot be"):
        Settings.load()
