import json
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from analysis.body.outfit import OUTFIT_FILE, Outfit
from app.booth.records import Figures, Grade, Plan
from app.booth.store import Store
from app.cli import main
from app.jobs.batch import Job, run_job
from app.jobs.exporting import Format

# In a process of its own, as Dask leaves threads and warnings behind.
KILLING_A_WORKER = """
import os, signal, sys, threading, time
from pathlib import Path
from distributed import LocalCluster
from app.cli import main

def kill_when_busy(cluster):
    while not any(Path(sys.argv[2]).glob("*/.hullbooth-*")):
        time.sleep(0.01)
    os.kill(cluster.workers[0].pid, signal.SIGTERM if os.name == "nt" else signal.SIGKILL)
    print("killed")

if __name__ == "__main__":
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        threading.Thread(target=kill_when_busy, args=(cluster,), daemon=True).start()
        main(["batch", sys.argv[1], "--out", sys.argv[2], "--scheduler", cluster.scheduler_address])
"""


@pytest.fixture
def takes(filmed, tmp_path):
    for name in ("a", "b 撮影"):
        shutil.copytree(filmed, tmp_path / "takes" / name)
    return tmp_path / "takes"


def test_a_bad_take_does_not_stop_the_rest_and_a_second_run_resumes(hullbooth, takes, tmp_path):
    (takes / "a/calibration.toml").rename(tmp_path / "aside")
    status, said = hullbooth("batch", takes, "--export", "trc", "--jobs", "1")
    assert status == 1 and "a: Failed:" in said and "1 processed, 0 done before, 1 failed" in said
    assert (tmp_path / "out/b 撮影/motion.trc").exists() and not (tmp_path / "out/a").exists()
    shutil.rmtree(takes / "a")
    status, said = hullbooth("batch", takes, "--export", "trc")
    assert status == 0 and "0 processed, 1 done before" in said


def test_an_event_s_results_and_figures_are_made_again(filmed, tmp_path):
    with closing(Store(tmp_path / "events")) as store:
        visit = store.begin(event := store.save_event(Plan("Fair")), 1, "", "asked")
        shutil.copytree(filmed, visit.folder)
        store.keep(visit, Grade.GOOD, Figures())
    with pytest.raises(SystemExit, match="0"):
        main(["batch", str(tmp_path / "events"), "--event", "fair"])
    with closing(Store(tmp_path / "events")) as store:
        assert store.visits(event)[0].figures.height_m == pytest.approx(1.74, abs=0.04)


@pytest.mark.parametrize("told", [None, Outfit(top=(1, 2, 3))], ids=["none", "some"])
def test_a_visit_keeps_the_colours_that_it_had_and_gains_none(filmed, tmp_path, told):
    (out := tmp_path / "results").mkdir()
    if told:
        told.write(out)
    assert not run_job(Job(filmed, out, (Format.GLB,), of_a_visit=True)).failure
    assert (out / OUTFIT_FILE).exists() == bool(told) and Outfit.read(out) == (told or Outfit())


def test_a_cluster_finishes_although_a_worker_is_killed(takes, tmp_path, monkeypatch):
    (tmp_path / "run.py").write_text(KILLING_A_WORKER)
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    run = subprocess.run(
        [sys.executable, tmp_path / "run.py", takes, tmp_path / "out"],
        capture_output=True,
        text=True,
        timeout=240,
    )
    assert run.returncode == 0 and "killed" in run.stdout, run.stderr
    for take in takes.iterdir():
        assert (
            json.loads((tmp_path / "out" / take.name / "report.json").read_text())["frames"] == 24
        )
    assert not any((tmp_path / "out").glob("*/.hullbooth-*"))
