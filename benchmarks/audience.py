"""The audience window's painted rate at 1920×1080, while a take is tracked. Needs a screen.

python -m benchmarks.audience TAKE            # each look, and then a walk's scene
python -m benchmarks.audience TAKE --phones   # again, while clips are made and phones fetch them
"""

import socket
import tempfile
import time
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch
from urllib.parse import urlsplit

import typer
from PySide6.QtCore import QEvent, QObject

from analysis.gait.blending import Blend
from app.booth.flow import Flow, Step
from app.booth.records import Plan
from app.render.style import Look, Style
from app.render.walk_scene import SCENE_S, CastMember, WalkScene
from app.ui.booth.avatar_view import AudienceWindow
from app.ui.booth.booth_show import BoothShow
from app.ui.shell.main_window import MainWindow
from benchmarks.booth import booth, until

_SIZE, _SLOW_PHONES = (1920, 1080), 200


class PaintCounter(QObject):
    """Counts the paints that show a new picture."""

    def __init__(self, audience: AudienceWindow) -> None:
        super().__init__(audience)
        self._audience, self._last, self._count = audience, audience.image, 0
        audience.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:  # noqa: N802
        if event.type() == QEvent.Type.Paint and self._audience.image is not self._last:
            self._last, self._count = self._audience.image, self._count + 1
        return False

    def report(self, title: str, seconds: float) -> None:
        self._count, started, cpu_s = 0, time.perf_counter(), time.process_time()
        until(lambda: time.perf_counter() > started + seconds)
        cores = (time.process_time() - cpu_s) / seconds
        print(f"{title}: {self._count / seconds:.1f} fps painted, in {cores:.2f} cores")


def _use(window: MainWindow, plan: Plan) -> Flow:
    home, model = window.home, window.event_model
    model.save(plan, model.current)
    until(lambda: home.flow and home.flow.event.plan == plan)
    settled = time.perf_counter() + 1
    until(lambda: time.perf_counter() > settled)
    assert home.flow is not None
    return home.flow


def _with_phones(window: MainWindow, flow: Flow, counter: PaintCounter, seconds: float) -> None:
    """The phones ask for the clip, and then read nothing."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    window.settings.settings = replace(
        window.settings.settings, take_home_address="127.0.0.1", take_home_port=port
    )
    window.settings.take_home_changed.emit()
    until(lambda: flow.link_hours)
    for first in (True, False):
        flow.advance()
        until(lambda: flow.status.step is Step.REVIEW and window.home.audience.prompt.url)
        assert flow.status.results is not None
        clip, started = flow.status.results.visit.keepsakes / "clip.mp4", time.perf_counter()
        if first:
            path = urlsplit(window.home.audience.prompt.url).path
        flow.advance()
        if first:
            until(clip.exists)
            print(f"the first clip was ready after {time.perf_counter() - started:.0f} s")
    with ExitStack() as phones:
        for _ in range(_SLOW_PHONES):
            phone = phones.enter_context(socket.create_connection(("127.0.0.1", port)))
            phone.sendall(f"GET {path}clip.mp4 HTTP/1.1\r\nHost: booth\r\n\r\n".encode())
        counter.report(f"making a clip, with {_SLOW_PHONES} stalled phones", seconds)


def main(take: Path, seconds: float = 8.0, phones: bool = False, people: int = 1) -> None:
    plan = Plan("Benchmark", countdown_s=0.0, people=people)
    with tempfile.TemporaryDirectory() as scratch, booth(Path(scratch), take, plan) as (window, _):
        audience = window.home.audience
        audience.resize(*_SIZE)
        audience.show()
        counter = PaintCounter(audience)
        for look in [Look.CHARACTER] if phones else Look:
            flow = _use(window, plan._replace(look=look, title=look))
            counter.report(look, seconds)
        if phones:
            _with_phones(window, flow, counter, seconds)
            return
        scene = WalkScene(_SIZE, CastMember.of(Blend().walker(), None), [], Style())
        clock = time.perf_counter
        with patch.object(BoothShow, "live", lambda *_: scene.draw(clock() % SCENE_S)):
            counter.report("a walk's scene", SCENE_S)


if __name__ == "__main__":
    typer.run(main)
