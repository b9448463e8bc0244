"""The home screen: visitor after visitor, with one key."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from app.booth.flow import Flow, Step
from app.booth.readiness import STALLED, Fix, readiness
from app.booth.records import Activity, Plan
from app.booth.results import read_cast
from app.playback.opening import Opened
from app.playback.player import ProcessedFrame
from app.render.presence import Presence
from app.render.style import Style
from app.render.tiles import TileOptions
from app.text.language import tr
from app.ui.booth.avatar_view import AudienceWindow, AvatarView
from app.ui.booth.booth_show import BoothShow
from app.ui.booth.camera_strip import LONGEST_PX, CameraStrip
from app.ui.booth.event_model import EventModel
from app.ui.booth.notice_sheet import write_notice
from app.ui.booth.prompts import Prompt, prompt_for
from app.ui.booth.side_panels import EventCard, InterruptedCard, ReadinessCard
from app.ui.booth.visitor_card import VisitorCard
from app.ui.booth.visitor_keys import VisitorKeys
from app.ui.playing.scene import Scene
from app.ui.playing.tab import Tab
from app.ui.widgets.controls import Card, button, column, row, wrapped_label
from foundation.errors import explain

# While the audience's window is open, the operator's own pictures get one frame in this many.
_OPERATOR_EVERY = 3
_WELCOME = "An event holds a day's visitors, what they do, and how long their recordings are kept."


class HomePage(Tab):
    """`busy_changed` says whether a visitor is between their consent and their result."""

    fix_wanted = Signal(Fix)
    busy_changed = Signal(bool)
    visitor_left = Signal()

    def __init__(
        self, event_model: EventModel, languages: Mapping[str, Callable[[str], str]]
    ) -> None:
        super().__init__()
        self.tiles, self._languages = TileOptions(LONGEST_PX, mask=False), languages
        self.event_model, self.busy, self._stalled = event_model, False, False
        self.flow: Flow | None = None
        self.booth_show: BoothShow | None = None
        self._opened: Opened | None = None
        self._processed: ProcessedFrame | None = None
        self._frames, self._step = 0, Step.WAITING
        self.stage, self.audience, self.visitor = AvatarView(), AudienceWindow(), VisitorCard()
        self.cameras, self.keys = CameraStrip(), VisitorKeys(self, self.audience, self.visitor.name)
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
        self._opened, self._processed = opened, None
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
        if (show := self.booth_show) is None:
            return
        front = self.audience if self.audience.isVisible() else self.stage
        image = show.review(status.results, front.room) if status and status.results else None
        if image is None:
            outfits = self.flow.party.outfits if self.flow else []
            image = show.live(
                scene, front.room, outfits, self.stage.azimuth + self.audience.azimuth
            )
        self._show_status()
        front.show_image(image)
        # Qt paints last, so on a slow computer the next scene would keep getting in first.
        front.repaint()
        self._frames += 1
        if self._frames % _OPERATOR_EVERY == 1 or not playing:
            self.cameras.show_tiles(list(scene.processed.keying), scene.tiles)
            if front is self.audience:
                self.stage.show_middle_of(image)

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
        self.setFocus()

    def hideEvent(self, event: QHideEvent) -> None:
        self._checks.stop()
        self.event_model.idle_work.note(idle=False)
        if not event.spontaneous():
            self.audience.show_image(None)
            self.audience.show_prompt(Prompt(tr("Back in a moment")))

    def print_notice(self) -> None:
        if self.flow and (path := self.ask_where_to_save("notice.pdf", "PDF (*.pdf)")):
            plan, languages = self.flow.event.plan, list(self._languages.values())
            work = partial(write_notice, path, plan, self.flow.link_hours, languages)
            self.tasks.start(work, lambda _: self.announce_saved(path))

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
        middle = QWidget()
        middle.setLayout(column({self.stage: 1, self.cameras: 0}))
        self.setLayout(column({row(self._side, middle, self.visitor, self._greeting): 1}))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def _connect(self) -> None:
        self._checks = QTimer(self, interval=500)
        self._checks.timeout.connect(self._check)
        self.event_model.about_to_change.connect(self.stop_flow)
        self.event_model.changed.connect(self._show_event)
        self.event_model.tasks.failed.connect(self.complain)
        self.interrupted.failed.connect(self.complain)
        self.readiness.fix_wanted.connect(self._fix)
        self.visitor.wheelchair.clicked.connect(self._take_wheelchair)
        self.visitor.name.textChanged.connect(self._take_name)
        for widget, action in (
            (self.visitor.go, Flow.advance),
            (self.visitor.retake, Flow.retake),
            (self.visitor.discard, Flow.cancel),
        ):
            widget.clicked.connect(lambda _=False, action=action: self.keys.ask(action))
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.keys.asked.connect(self._do)
        self.event_card.print_wanted.connect(self.print_notice)
        self.event_model.visits_changed.connect(self._read_cast)
        self.event_model.take_home_changed.connect(self._check)

    def _show_event(self) -> None:
        event_model = self.event_model
        self.welcome.setText(event_model.problem or _WELCOME)
        self.start.setEnabled(event_model.store is not None)
        self.other_folder.setVisible(bool(event_model.problem))
        self._greeting.setVisible(event_model.current is None)
        for panel in (self._side, self.visitor):
            panel.setVisible(event_model.current is not None)
        self._set_the_scene()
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
            self.setFocus()

    def _set_the_scene(self) -> None:
        event = self.event_model.current
        plan = event.plan if event else self.event_card.usual_plan
        style = (self.event_model.style(event) if event else Style())._replace(
            mirrored=plan.mirrored
        )
        guides = plan.activity is not Activity.WALK
        self.booth_show = BoothShow(self._opened, style, guides) if self._opened else None
        self.stage.title = self.audience.title = plan.title
        self._read_cast()

    def _read_cast(self) -> None:
        """The old cast goes at once, since one of them may just have been deleted."""
        show, store, event = self.booth_show, self.event_model.store, self.event_model.current
        if show and store and event and event.plan.has_cast:
            show.cast = {}
            work = partial(read_cast, store, event.id)
            self.tasks.start(work, partial(setattr, show, "cast"), topic="cast")

    def _take_name(self) -> None:
        if self.flow is not None:
            self.flow.rename(self.visitor.name.text().strip())

    def _take_wheelchair(self, ticked: bool) -> None:
        if self.flow is not None:
            self.flow.party.wheelchair = ticked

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
            self.flow.link_hours = self.event_model.link_hours if self.event_model.take_home else 0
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
        if status.step is not self._step:
            self._step = status.step
            self.event_model.refresh_links()
        seen = status.results and status.results.motion and status.results.visit
        url, notice = self.event_model.url_of(seen) if seen else "", flow.notice.text
        self.visitor.show_status(status, notice, flow.ready, url, flow.event.plan.people > 1)
        self.visitor.wheelchair.setChecked(flow.party.wheelchair)
        presence = self.booth_show.presence if self.booth_show else Presence.NOBODY
        idle = self.isVisible() and not self.busy and presence is Presence.NOBODY
        self.event_model.idle_work.note(idle)
        prompt = prompt_for(status, flow.event.plan, notice, presence, url, flow.party.is_seated)
        self.audience.show_prompt(prompt)
        # The visitor's card beside it has both of these.
        self.stage.show_prompt(prompt._replace(small_print="", url=""))

    def _set_busy(self, busy: bool) -> None:
        if busy != self.busy:
            self.busy = busy
            for card in (self.event_card, self.readiness):
                card.setEnabled(not busy)
            if not busy:
                self.keys.pedal.next_visitor()
                self.setFocus()
                self.visitor.name.clear()
                self.visitor_left.emit()
            self.busy_changed.emit(busy)
