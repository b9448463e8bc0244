"""A take's own stage: opening it, passing it on to new takes, and noticing that it changed."""

import pytest

from app.cli import main
from app.jobs.batch import Job
from app.pipeline.feed import TakeFeed
from calibration import InputError
from capture import open_take

SQUARE = "corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]]\n"


@pytest.mark.parametrize("adjusted", [False, True])
def test_only_a_takes_own_stage_is_passed_on(take, rig, tmp_path, adjusted):
    if adjusted:
        (take / "Stage.TOML").write_text(SQUARE)
    with open_take(take) as opened:
        area_m2 = 4 if adjusted else rig.stage.area_m2
        assert opened.rig().stage.area_m2 == pytest.approx(area_m2, rel=0.01)
        feed = TakeFeed(opened)
        feed.begin_take(tmp_path / "new", feed.backdrops, backgrounds=False)
    assert (tmp_path / "new/stage.toml").exists() == adjusted


def test_a_bad_stage_is_refused_only_with_the_calibration(take):
    (take / "stage.toml").write_text(SQUARE.replace("1", "100"))
    with pytest.raises(InputError, match="centimetres"):
        open_take(take)
    open_take(take, calibrated=False).close()


def test_a_batch_notices_a_new_or_changed_stage(take, tmp_path):
    job = Job(take, tmp_path / "out")
    stamps = [job.stamp()]
    for text in (SQUARE, SQUARE.replace("1", "1.5")):
        (take / "STAGE.toml").write_text(text)
        assert job.stamp() not in stamps
        stamps.append(job.stamp())


def test_a_new_calibration_warns_of_the_stage_beside_it(take, filmed, capsys):
    (take / "stage.toml").write_text(SQUARE)
    paths = [str(folder / "calibration.toml") for folder in (filmed, take)]
    with pytest.raises(SystemExit, match="0"):
        main(["import-calibration", paths[0], "--out", paths[1]])
    assert "an earlier calibration" in capsys.readouterr().err
