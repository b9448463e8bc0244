"""The home screen: visitor after visitor, with one key."""

import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from app.booth.flow import Flow, Step
from app.booth.readiness import STALLED, Fix, readiness
from app.booth.records import Activity, Plan
from app.booth.results import Results
from app.playback.opening import Opened
from app.playback.player import ProcessedFrame
from app.render.live_avatar import LiveAvatar
from app.render.replay import Replay
from app.render.tiles import NO_TILES
from app.text.language import tr
from app.ui.booth.avatar_view import AudienceWindow, AvatarView
from app.ui.booth.event_model import EventModel
from app.ui.booth.prompts import Prompt, prompt_for
from app.ui.booth.side_panels import EventCard, InterruptedCard, ReadinessCard
from app.ui.booth.visitor_card import VisitorCard
from app.ui.playing.scene import Scene
from app.ui.playing.tab import Tab
from app.ui.widgets.controls import Card, button, column, row, wrapped_label
from calibration.camera import Size
from foundation.errors import explain

_KEY = Qt.Key
_ADVANCING = (_KEY.Key_Return, _KEY.Key_Enter, _KEY.Key_PageDown, _KEY.Key_Space, _KEY.Key_Right)
_WELCOME = "An event holds a day's visitors, what they do, and how long their recordings are kept."


class HomePage(Tab):
    """`busy_changed` says whether a visitor is between their consent and their result."""

    fix_wanted = Signal(Fix)
    busy_changed = Signal(bool)
    visitor_left = Signal()

    def __init__(self, event_model: EventModel) -> None:
        super().__init__()
        self.tiles = NO_TILES
        self.event_model, self.busy, self._stalled = event_model, False, False
        self.flow: Flow | None = None
        self._opened: Opened | None = None
        self._processed: ProcessedFrame | None = None
        self._avatar, self._reviewed_at = LiveAvatar(), 0.0
        self._replay: tuple[Results, Size, Replay | None] | None = None
        self.stage, self.audience, self.visitor = AvatarView(), AudienceWindow(), VisitorCard()
        self.event_card, self.readiness, self.interrupted = (
            EventCard(event_model),
            ReadinessCard(),
            InterruptedCard(event_model),
        )
        self.controls = [
            button("Audience window", lambda: self.audience.open_away_from(self.screen()))
        ]
        self._lay_out()
        self._connect()
        self._show_event()

    def show_source(self, opened: Opened) -> None:
        self.stop_flow()
        self._opened, self._processed, self._avatar = opened, None, LiveAvatar(opened.rig)
        self.event_card.usual_plan = Plan("", Activity.WALK if opened.is_lane else Activity.MOVE)
        self._show_event()

    def report_stall(self) -> None:
        """The source has failed and paused, so no visit can go on until it plays again."""
        self._do(Flow.cancel)
        self._stalled = True
        self._check()

    def drop_source(self) -> None:
        self.stop_flow()
        self._opened = None

    def watch(self, processed: ProcessedFrame) -> None:
        if flow := self.flow:
            flow.watch(processed)

    def show_scene(self, scene: Scene, playing: bool) -> None:
        self._processed, status = scene.processed, self.flow.status if self.flow else None
        self._stalled &= not playing
        size = (self.audience if self.audience.isVisible() else self.stage).room
        if status and status.results and (replay := self._replay_of(status.results, size)):
            image = replay.draw(time.perf_counter() - self._reviewed_at)
        else:
            image = self._avatar.draw(
                size, self.stage.azimuth, scene.figure.avatar if scene.figure else scene.rough
            )
        self._show_status()
        for front in (self.stage, self.audience):
            front.show_image(image)

    def stop_flow(self) -> None:
        flow, self.flow = self.flow, None
        if flow is not None:
            flow.close()
        self._set_busy(False)

    def shut_down(self) -> None:
        self.stop_flow()
        self.audience.close()
        self.audience.deleteLater()
        super().shut_down()

    def showEvent(self, event: QShowEvent) -> None:
        self._checks.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._checks.stop()
        if not event.spontaneous():
            self.audience.show_image(None)
            self.audience.show_prompt(Prompt(tr("Back in a moment")))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self._obey(event, typing=False):
            super().keyPressEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The keys also work with the focus on the name, or in the audience's window."""
        if (
            event.type() != QEvent.Type.KeyPress
            or not isinstance(event, QKeyEvent)
            or not self.isVisible()
        ):
            return False
        if watched is self.audience and event.key() == _KEY.Key_Escape:
            return False
        return self._obey(
            event, typing=watched is self.visitor.name and bool(self.visitor.name.text())
        )

    def _obey(self, event: QKeyEvent, typing: bool) -> bool:
        key = event.key()
        actions: dict[int, Callable[[Flow], None]] = dict.fromkeys(_ADVANCING, Flow.advance)
        actions |= {
            _KEY.Key_PageUp: Flow.retake,
            _KEY.Key_Left: Flow.retake,
            _KEY.Key_Escape: Flow.cancel,
        }
        if key not in actions or (
            typing and key in (_KEY.Key_Space, _KEY.Key_Left, _KEY.Key_Right)
        ):
            return False
        if not event.isAutoRepeat():  # a foot that rests on the pedal is one press
            self._do(actions[key])
        return True

    def _do(self, action: Callable[[Flow], None]) -> None:
        if self.flow is not None:
            action(self.flow)
            self._show_status()

    def _lay_out(self) -> None:
        self._side = QWidget()
        self._side.setLayout(column({self.event_card: 0, self.interrupted: 0, self.readiness: 1}))
        self._side.setFixedWidth(270)
        self.welcome, self._greeting = wrapped_label(style="muted"), Card("Booth")
        self.start = button("Start an event…", self.event_card.plan, "go")
        self.other_folder = button("Other folder…", lambda: self.fix_wanted.emit(Fix.FOLDER))
        title = wrapped_label("Welcome to Hullbooth", "figure")
        for widget in (title, self.welcome, self.start, self.other_folder):
            self._greeting.body.addWidget(widget)
        self._greeting.body.addStretch()
        for card in (self.visitor, self._greeting):
            card.setFixedWidth(310)
        self.setLayout(column({row(self._side, self.stage, self.visitor, self._greeting): 1}))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def _connect(self) -> None:
        self._checks = QTimer(self, interval=500)
        self._checks.timeout.connect(self._check)
        self.event_model.about_to_change.connect(self.stop_flow)
        self.event_model.changed.connect(self._show_event)
        self.event_model.tasks.failed.connect(self.complain)
        self.interrupted.failed.connect(self.complain)
        self.readiness.fix_wanted.connect(self._fix)
        self.visitor.name.textChanged.connect(self._take_name)
        for widget, action in (
            (self.visitor.go, Flow.advance),
            (self.visitor.retake, Flow.retake),
            (self.visitor.discard, Flow.cancel),
        ):
            widget.clicked.connect(lambda _=False, action=action: self._do(action))
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for watched in (self.visitor.name, self.audience):
            watched.installEventFilter(self)

    def _show_event(self) -> None:
        event_model = self.event_model
        self.welcome.setText(event_model.problem or _WELCOME)
        self.start.setEnabled(event_model.store is not None)
        self.other_folder.setVisible(bool(event_model.problem))
        self._greeting.setVisible(event_model.current is None)
        for panel in (self._side, self.visitor):
            panel.setVisible(event_model.current is not None)
        if self.flow is None and event_model.store and event_model.current and self._opened:
            post = self.tasks.post
            self.flow = Flow(
                event_model.store,
                event_model.current,
                self._opened.feed,
                lambda warnings: post(partial(self._announce_kept, warnings)),
                lambda error: post(partial(self.complain, explain(error))),
            )
            self._take_name()
            self._check()

    def _take_name(self) -> None:
        if self.flow is not None:
            self.flow.name = self.visitor.name.text().strip()

    def _announce_kept(self, warnings: list[str]) -> None:
        self.event_model.visits_changed.emit()
        if warnings:
            self.reported.emit(warnings, False)

    def _check(self) -> None:
        if self.flow and self._opened and self.event_model.store:
            items = readiness(
                self._opened, self._processed, self.event_model.store.folder, self.flow.event.plan
            )
            if self._stalled:
                items[0] = STALLED
            self.readiness.show_items(items)
            self.flow.ready = not any(item.blocks for item in items)
            self._show_status()

    def _fix(self, fix: Fix) -> None:
        if fix is Fix.BACKGROUND and self._opened and self._opened.live:
            self._opened.live.refresh.force()
            self.reported.emit(["Keep the stage empty for five seconds."], False)
        else:
            self.fix_wanted.emit(fix)

    def _show_status(self) -> None:
        if (flow := self.flow) is None:
            return
        status = flow.status
        self._set_busy(status.step not in (Step.WAITING, Step.LEAVING))
        self.visitor.show_status(status, flow.event.plan, flow.ready)
        for front in (self.stage, self.audience):
            front.show_prompt(prompt_for(status, flow.event.plan))

    def _set_busy(self, busy: bool) -> None:
        if busy != self.busy:
            self.busy, self._replay = busy, None
            for card in (self.event_card, self.readiness):
                card.setEnabled(not busy)
            if busy:
                self.setFocus()
            else:
                self.visitor.name.clear()
                self.visitor_left.emit()
            self.busy_changed.emit(busy)

    def _replay_of(self, results: Results, size: Size) -> Replay | None:
        if self._replay is None or self._replay[0] is not results:
            self._reviewed_at = time.perf_counter()
        if self._replay is None or self._replay[:2] != (results, size):
            self._replay = (results, size, results.replay(size))
        return self._replay[2]
