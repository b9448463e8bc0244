"""A day at the booth, through the real window. Needs a screen; Xvfb will do.

python -m benchmarks.booth review     # from the end of a capture to its review, on eight cameras
python -m benchmarks.booth soak       # threads, files and memory over 200 visitors
python -m benchmarks.booth crowd      # opening and searching 5,000 visits
python -m benchmarks.booth kills      # 50 kills at random moments
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

import numpy as np
import psutil
import typer
from PySide6.QtCore import QEventLoop, QTimer

from app.booth.flow import Flow, Step
from app.booth.records import Figures, Grade, Plan, Visit
from app.booth.results import Results
from app.booth.store import Store
from app.playback.opening import Playable
from app.studio.filming import film
from app.studio.studio import Stage, Studio, camera_ring
from app.ui.shell.application import create_application
from app.ui.shell.main_window import MainWindow
from capture.take import open_take

commands = typer.Typer()
_QUICK = Plan("Benchmark", seconds=1.0, countdown_s=0.0)


def until(condition: Callable[[], object]) -> None:
    loop, deadline = QEventLoop(), time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline, "The window is stuck."
        QTimer.singleShot(5, loop.quit)
        loop.exec()


@contextmanager
def small_stage() -> Iterator[Path]:
    """A folder with a `take` of four cameras, which leaves room for a store."""
    with tempfile.TemporaryDirectory() as scratch:
        film(Studio(cameras=camera_ring(4, (480, 360)), duration_s=4), Path(scratch, "take"))
        yield Path(scratch)


@contextmanager
def booth(folder: Path, source: Playable, plan: Plan) -> Iterator[tuple[MainWindow, Flow]]:
    with closing(Store(folder)) as store:
        if not store.events():
            store.save_event(plan)
    create_application()
    with closing(MainWindow()) as window:
        window.resize(1366, 740)
        window.show()
        window.open(source)
        window.event_model.open(folder)
        until(lambda: window.home.flow and window.home.stage.image is not None)
        assert window.home.flow is not None
        yield window, window.home.flow


def capture(window: MainWindow, flow: Flow, key: Callable[[], None]) -> float:
    """Press a key that starts a capture. Gives the seconds from its end to its review."""
    key()
    until(lambda: flow.status.step in (Step.JUDGING, Step.REVIEW))
    ended = time.perf_counter()
    until(lambda: flow.status.step is Step.REVIEW and window.home.visitor.retake.isEnabled())
    return time.perf_counter() - ended


def keep(window: MainWindow, flow: Flow) -> None:
    before = window.home.event_card.count.text()
    flow.advance()
    until(lambda: window.home.event_card.count.text() != before)


@commands.command()
def review(visitors: int = 4) -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        booth(Path(scratch), Stage.GREEN, Plan("Benchmark", countdown_s=0.0)) as (window, flow),
    ):
        for _ in range(visitors):
            started, review_s = time.perf_counter(), capture(window, flow, flow.advance)
            pace = flow.event.plan.seconds / (time.perf_counter() - started - review_s)
            print(f"review after {review_s:.2f} s; the demo ran at {pace:.0%} of real time")
            keep(window, flow)


@commands.command()
def soak(visitors: int = 200) -> None:
    process = psutil.Process()
    with small_stage() as at, booth(at / "store", at / "take", _QUICK) as (window, flow):
        for number in range(1, visitors + 1):
            capture(window, flow, flow.advance)
            keep(window, flow)
            if number == 10 or number % 50 == 0:
                print(
                    f"after {number}: {process.num_threads()} threads, {process.num_fds()} open"
                    f" files, {process.memory_info().rss / 1e6:.0f} MB"
                )


@commands.command()
def crowd(visits: int = 5000) -> None:
    """One visit is captured, and the others are copies of its results."""
    rng = np.random.default_rng(0)
    with small_stage() as at, booth(at / "store", at / "take", _QUICK) as (window, flow):
        capture(window, flow, flow.advance)
        keep(window, flow)
        store, page = window.event_model.store, window.visits
        assert store is not None
        (first,) = store.visits(flow.event)
        for number in range(2, visits + 1):
            visit = store.begin(flow.event, number, f"guest {number:05d}", "benchmark")
            shutil.copytree(first.results, visit.results, copy_function=os.link)
            store.keep(visit, Grade.GOOD, Figures(rng.normal(1.6, 0.2), rng.uniform(0, 1)))
        started = time.perf_counter()
        window.event_model.open(at / "store")
        window.go_to(page)
        until(lambda: len(page.model.visits) == visits and page.animation.image is not None)
        opened = time.perf_counter()
        page.search.setText("GUEST 0002")
        until(lambda: len(page.model.visits) == 10)
        print(
            f"opened in {opened - started:.2f} s, searched in {time.perf_counter() - opened:.2f} s"
        )


@commands.command(hidden=True)
def operate(at: Path) -> None:
    """Run visitors until killed, and say at once what has been promised about each."""
    rng = np.random.default_rng(os.getpid())
    with booth(at / "store", at / "take", _QUICK) as (window, flow):
        store = window.event_model.store
        assert store is not None
        print("ready 0", flush=True)
        for _ in count():
            number = flow.status.number
            capture(window, flow, flow.advance)
            if rng.random() < 0.2:
                capture(window, flow, flow.retake)
            print("keeping", number, flush=True)
            keep(window, flow)
            print("kept", number, flush=True)
            if rng.random() < 0.2:
                print("deleting", number, flush=True)
                store.delete(store.visits(flow.event)[0])


def check_whole(visit: Visit) -> None:
    motion = Results.read(visit).motion
    with open_take(visit.folder) as take:
        assert motion is not None and len(take) == len(motion.times_s), visit
        assert all(all(take.read(index)) for index in range(len(take))), visit


@commands.command()
def kills(times: int = 50) -> None:
    rng, said = np.random.default_rng(0), dict[int, str]()
    with small_stage() as at:
        command = [sys.executable, "-m", "benchmarks.booth", "operate", str(at)]
        for _ in range(times):
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as operator:
                assert operator.stdout is not None and operator.stdout.readline()
                time.sleep(rng.uniform(0.1, 4.5))
                operator.kill()
                said |= {int(number): word for word, number in map(str.split, operator.stdout)}
            with closing(Store(at / "store")) as store:
                kept, offered = store.visits(store.events()[0]), store.open_visits()
            found = {"kept": kept, "keeping": kept + offered}
            for number, word in said.items():
                assert word == "deleting" or number in {v.number for v in found[word]}, number
            assert set((at / "store/visits").glob("*")) <= {v.folder for v in kept + offered}
        for visit in kept:
            check_whole(visit)
    print(f"{times} kills: {len(kept)} kept visits are whole, and {len(offered)} are offered")


if __name__ == "__main__":
    commands()
