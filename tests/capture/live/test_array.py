from contextlib import closing

import cv2
import numpy as np
import pytest

from capture.live.array import CameraArray
from capture.live.device import Grab
from capture.live.grouping import Grouper, Timing
from capture.live.reader import State
from capture.live.watch import BackgroundWatch
from capture.picture import Picture
from tests.capture.live.fakes import QUICK, Scripted, settings, wait_for


def array_of(faults, **changes):
    cameras = [settings("a", **changes), settings("b"), settings("c")]
    return closing(CameraArray(cameras, Timing(0.004), lambda s: Scripted(s.name, faults), QUICK))


def present(array):
    instant = array.wait(0.1)
    return instant and [grab is not None for grab in instant.grabs]


@pytest.mark.parametrize(
    ("fault", "message"),
    [("unplugged", "not plugged in"), ("repeats", "repeats one picture"), ("hangs", "stalled")],
)
def test_a_failing_camera_is_named_the_rest_go_on_and_it_rejoins(fault, message):
    faults = {}
    with array_of(faults) as array:
        wait_for(lambda: present(array) == [True] * 3)
        faults["b"] = fault
        wait_for(
            lambda: any(
                message in text and "Camera b" in text for text in array.statuses()[1].problems
            )
        )
        wait_for(lambda: present(array) == [True, False, True])
        faults.clear()
        wait_for(lambda: present(array) == [True] * 3 and array.statuses()[1].state is State.LIVE)


def test_a_camera_that_never_opens_holds_nothing_up():
    faults = {"a": "hangs"}
    with array_of(faults) as array:
        wait_for(lambda: present(array) == [False, True, True])
        assert "too long to open" in wait_for(lambda: array.statuses()[0].problems)[0]
    faults.clear()


def test_a_slow_watcher_gets_the_newest_set_while_a_listener_gets_all():
    heard = []
    with array_of({}, turns=1) as array:
        array.listener = heard.append
        wait_for(lambda: len(heard) > 30)
        newest = array.wait(1)
        assert heard.index(newest) >= 25
        status = array.statuses()[0]
    assert status.size == (48, 64)
    assert 20 < status.fps < 110


@pytest.mark.parametrize("by_number", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_jitter_drops_and_an_unplugging_never_mix_instants_or_pile_up(seed, by_number):
    rng, timing = np.random.default_rng(seed), Timing(0.021, by_number)
    grouper, instants, sent, most_waiting = Grouper(8, timing), [], 0, 0
    for tick in range(600):
        alive = [not (camera == 3 and 215 < tick < 300) for camera in range(8)]
        for jitter_s, camera in sorted(zip(rng.uniform(-0.01, 0.01, 8), range(8), strict=True)):
            if not (camera == 3 and 200 < tick < 300) and (rng.random() > 0.02 or tick in (0, 300)):
                # The picture stands for its true instant; a camera counts afresh when it rejoins.
                grab = Grab(tick, tick / 30 + jitter_s, tick - 300 * (camera == 3 and tick >= 300))
                grouper.add(camera, grab)
                instants += grouper.take(grab.time_s, alive)
                sent += 1
        most_waiting = max(most_waiting, sent - sum(len(each.times_s) for each in instants))
    assert max(instant.skew_s for instant in instants) <= timing.tolerance_s
    assert all(len({grab.picture for grab in instant.grabs if grab}) == 1 for instant in instants)
    assert len(instants) <= 600
    assert most_waiting <= 8 * 9


def room(seed):
    tiles = np.random.default_rng(seed).integers(40, 200, (12, 16, 3), np.uint8)
    return cv2.resize(tiles, (640, 480), interpolation=cv2.INTER_NEAREST)


def with_a_person_in_other_light():
    image = (room(0) * 0.8).astype(np.uint8)
    image[60:440, 220:420] = 30
    return image


@pytest.mark.parametrize(
    ("image", "alert"),
    [
        (with_a_person_in_other_light(), None),
        (np.roll(room(0), 6, axis=1), "has moved by about 6 px"),
        (room(1), "swapped"),
    ],
)
def test_a_bumped_or_swapped_camera_is_noticed_and_a_person_is_not(image, alert):
    watch = BackgroundWatch("a", Picture.from_bgr(room(0)))
    for _ in range(3):
        watch.check(Picture.from_bgr(image))
    assert alert in watch.alert if alert else watch.alert == ""


def test_a_backlog_after_a_stall_is_grouped_by_when_it_was_taken():
    grouper, instants = Grouper(2, Timing()), []
    grouper.add(0, Grab(0, 0.0, 0))
    assert grouper.take(0.0, [True, True]) == []
    for camera in range(2):
        for tick in range(1 - camera, 20):
            grouper.add(camera, Grab(tick, tick / 30, tick))
            instants += grouper.take(5.0, [True, True])
    assert [[grab.picture for grab in each.grabs] for each in instants] == [
        [tick, tick] for tick in range(20)
    ]


def test_a_camera_that_falls_silent_holds_the_others_up_only_once():
    grouper, counts = Grouper(2, Timing()), []
    for tick in range(20):
        grouper.add(0, Grab(tick, tick / 30, tick))
        counts.append(len(grouper.take(tick / 30, [True, True])))
    assert counts == [0] * 8 + [9] + [1] * 11
