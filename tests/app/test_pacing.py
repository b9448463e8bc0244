import pytest

from app.playback.pacing import Pacing


def turns(fps, age_s, hull_s, is_live=True, playing=True, wants_hull=True):
    """Of sixty frame sets, each of which is `age_s` old when its analysis begins."""
    now, taken = [0.0], []
    pacing = Pacing(fps, is_live, lambda: now[0])
    for frame in range(60):
        now[0] = frame / fps + age_s
        taken.append(turn := pacing.begin(frame / fps, playing, wants_hull))
        now[0] += 0.01 + hull_s * turn.has_time_for_hull
        pacing.end({"joints": 0.01} | ({"carve": hull_s} if turn.has_time_for_hull else {}))
    return taken


@pytest.mark.parametrize(
    ("age_s", "hull_s", "hulls"),
    [(0.01, 0.005, 60), (0.01, 0.019, 10), (0.05, 0.005, 15), (0.05, 0.019, 4), (0.05, 1.0, 4)],
)
def test_the_hull_gives_way_when_frames_are_late_and_the_more_so_the_slower_it_is(
    age_s, hull_s, hulls
):
    assert sum(turn.has_time_for_hull for turn in turns(30, age_s, hull_s)) == hulls


@pytest.mark.parametrize(
    ("fps", "is_live", "playing", "shown"),
    [(30, True, True, 60), (60, True, True, 30), (60, False, True, 60), (60, True, False, 60)],
)
def test_only_fast_running_cameras_are_shown_at_half_their_rate(fps, is_live, playing, shown):
    assert sum(turn.is_shown for turn in turns(fps, 0.01, 0.005, is_live, playing)) == shown


@pytest.mark.parametrize(("wants_hull", "shown"), [(True, 30), (False, 60)])
def test_late_frames_are_all_shown_to_the_audience_and_not_on_the_live_tab(wants_hull, shown):
    taken = turns(30, 0.05, 0.005, wants_hull=wants_hull)
    assert sum(turn.is_shown for turn in taken) == shown
    assert any(turn.has_time_for_hull for turn in taken) == wants_hull
