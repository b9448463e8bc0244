"""The window: its top bar, and the wiring between the panels and the session."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QFileDialog,
    QMainWindow,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from analysis.tracking.alerts import NARROW, Alert, Cause
from app.booth.readiness import Fix
from app.folders import takes_folder
from app.playback.background_refresh import remove_stray_backgrounds
from app.playback.opening import Opened, Playable
from app.playback.saved_rig import SavedRig
from app.render.tiles import NO_TILES
from app.studio.studio import Stage
from app.text.language import tr
from app.ui.body.page import BodyPage
from app.ui.booth.event_model import EventModel
from app.ui.booth.home_page import HomePage
from app.ui.booth.visits_page import VisitsPage
from app.ui.gait.page import GaitPage
from app.ui.live.page import LivePage
from app.ui.picture.page import PicturePage
from app.ui.playing.scene import Scene
from app.ui.playing.session import Session
from app.ui.playing.tab import Tab
from app.ui.shell.loading_page import LoadingPage
from app.ui.shell.settings_menu import SettingsMenu
from app.ui.shell.take_home import server_for
from app.ui.shell.top_bar import TopBar
from app.ui.shell.translation import translators
from app.ui.widgets.controls import Banner
from app.ui.wizard.wizard import SetupWizard
from capture.take_settings import recover_takes
from foundation.arrays import Floats
from foundation.errors import InputError, explain


def _is_video(source: Playable) -> bool:
    return isinstance(source, Path) and source.is_file()


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Hullbooth")
        self.setAcceptDrops(True)
        self.session = Session(self)
        self.banner, self.loading, self.live = Banner(), LoadingPage(), LivePage(self.session)
        self._announced: set[str] = set()
        self._opening: tuple[Playable, Sequence[str]] = (Stage.GREEN, ())
        self.source: tuple[Playable, Sequence[str]] = self._opening
        self.wizard: SetupWizard | None = None
        self.event_model, self.settings = EventModel(self), SettingsMenu(self)
        self.home, self.visits = (
            HomePage(self.event_model, translators()),
            VisitsPage(self.event_model),
        )
        self.wants_other_language = False
        self._body_shape: Floats | None = None
        self._tracked_shape: Floats | None = None
        self.gait, self.body, self.picture = GaitPage(), BodyPage(), PicturePage()
        self.sections: dict[str, Tab] = {
            "Booth": self.home,
            "Visits": self.visits,
            "Live": self.live,
            "Gait": self.gait,
            "Body": self.body,
            "Picture": self.picture,
        }
        self._busy, self._closed = True, False
        self.bar = TopBar(self.sections, self.settings)
        self.tabs, self.source_name = self.bar.tabs, self.bar.source_name
        self.pages = QStackedWidget()
        for page in (self.loading, *self.sections.values()):
            self.pages.addWidget(page)
        content = QWidget()
        self.setCentralWidget(content)
        layout = QVBoxLayout(content)
        layout.setContentsMargins(10, 8, 10, 8)
        layout.setSpacing(8)
        layout.addWidget(self.bar)
        layout.addWidget(self.banner)
        layout.addWidget(self.pages, 1)
        self._connect()
        self._turn_page()

    @property
    def front(self) -> Tab:
        return list(self.sections.values())[self.tabs.currentIndex()]

    def go_to(self, section: Tab) -> None:
        self.tabs.setCurrentIndex(list(self.sections.values()).index(section))

    def open(self, source: Playable, cameras: Sequence[str] = ()) -> None:
        if self._refuses_while_busy():
            return
        if isinstance(source, SavedRig):
            self._release(lambda: None)  # a camera cannot be opened twice
        self.live.set_playing(False)
        self.banner.hide()
        self.loading.show_progress("Opening", 0)
        self._set_busy(True)
        if _is_video(source) or (source is Stage.LANE and self.front is self.live):
            self.go_to(self.gait)
        elif (
            isinstance(source, Path)
            and not self.front.needs_source
            and self.front is not self.picture
        ):
            self.go_to(self.live)
        self._opening = (source, cameras)
        self.source = self.source if self.session.player else self._opening
        self.session.open(source, cameras)

    def set_up(self, rig: SavedRig) -> None:
        """Run the wizard, which needs the cameras to itself."""
        if not self._refuses_while_busy() and self.wizard is None:
            self.loading.show_progress("Setting up", 0)
            self._release(partial(self._show_wizard, rig))

    def start_up(self) -> None:
        """Read the settings, open the store, and say what a crash left behind."""
        names = ", ".join(folder.name for folder in recover_takes(takes_folder()))
        self.banner.announce(
            [f"Recording was interrupted last time. What was recorded is kept: {names}."]
            if names
            else []
        )
        self.settings.load()
        self.event_model.changed.connect(self._set_tracking)
        self.event_model.tasks.start(remove_stray_backgrounds)
        self._offer_take_home()
        self._open_store()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        self.open(path.parent if path.suffix.lower() == ".toml" else path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        self._closed = True
        # The threads may take a moment to stop, so the window goes first.
        self.hide()
        if self.wizard is not None:
            self.wizard.guide.close()
            self.wizard.guide.closed(None)
        self.home.stop_flow()
        self.session.close()
        self.settings.shut_down()
        for section in self.sections.values():
            section.shut_down()
        self.event_model.close()

    def _connect(self) -> None:
        session = self.session
        session.progressed.connect(self.loading.show_progress)
        session.glimpsed.connect(self.loading.show_glimpse)
        session.opened.connect(self._start)
        session.open_failed.connect(self._show_open_failure)
        session.scene_ready.connect(self._show_scene)
        session.play_failed.connect(self._show_play_failure)
        for section in self.sections.values():
            section.tiles_changed.connect(self._ask_for_tiles)
            section.reported.connect(self.banner.announce)
        self.tabs.currentChanged.connect(self._follow_tab)
        self.body.avatar_chosen.connect(self._use_body)
        self.home.busy_changed.connect(self.bar.hold_still)
        self.bar.source_chosen.connect(self.open)
        self.bar.set_up_chosen.connect(self.set_up)
        self.bar.take_wanted.connect(self._browse)
        self.live.realigned.connect(lambda: self.open(*self.source))
        self.home.fix_wanted.connect(self._fix)
        self.home.visitor_left.connect(self.body.forget)
        self.settings.failed.connect(self.home.complain)
        self.settings.store_changed.connect(self._open_store)
        self.settings.take_home_changed.connect(self._offer_take_home)
        self.settings.language_changed.connect(self._start_again)
        QShortcut(QKeySequence.StandardKey.Open, self, self._browse)

    def _set_busy(self, busy: bool) -> None:
        self._busy = busy
        self._turn_page()

    def _follow_tab(self) -> None:
        """The section before may have paused the source, which it did not need."""
        self._turn_page()
        if self.front is self.live and not self._busy:
            self.live.set_playing(True)

    def _turn_page(self) -> None:
        """A section that shows cameras waits behind the loading page until they are open."""
        front = self.front
        self.pages.setCurrentWidget(self.loading if self._busy and front.needs_source else front)
        self.session.watchers = (self.settings.send_pose, front.watch)
        self._set_tracking()
        self._use_body(self._body_shape)
        self._ask_for_tiles()
        if front is not self.live and not self._busy:
            self.live.set_playing(
                front.tiles is not None or self.live.record_bar.recorder is not None
            )
        elif self.live.record_bar.isVisible():
            self.live.set_playing(True)

    def _set_tracking(self) -> None:
        event = self.event_model.current if self.front is self.home else None
        self.live.set_in_front(self.front is self.live, event.plan.people if event else 1)

    def _ask_for_tiles(self) -> None:
        self.session.set_tiles(self.front.tiles or NO_TILES)

    def _refuses_while_busy(self) -> bool:
        if recording := self.live.record_bar.recorder is not None:
            self.banner.announce(["Stop the recording first."])
        elif self.home.busy:
            self.banner.announce(["Keep or discard this visitor first."])
        return recording or self.home.busy

    def _open_store(self) -> None:
        settings = self.settings.settings
        self.event_model.earlier_folders = [Path(folder) for folder in settings.earlier_stores]
        self.event_model.open(settings.store_folder)

    def _offer_take_home(self) -> None:
        settings, tasks = self.settings.settings, self.event_model.tasks

        def report(error: Exception) -> None:
            tasks.post(partial(tasks.failed.emit, explain(error)))

        self.event_model.offer_take_home(server_for(settings, report), settings.take_home_hours)

    def _use_body(self, shape: Floats | None) -> None:
        """A body from the Body tab is used only while the operator's Live tab is in front."""
        self._body_shape = shape
        wanted = shape if self.front is self.live else None
        if wanted is not self._tracked_shape:
            self._tracked_shape = wanted
            self.live.use_body(wanted)

    def _fix(self, fix: Fix) -> None:
        if fix is Fix.FOLDER:
            self.settings.choose_store()
        elif fix is Fix.KEEP:
            self.live.keep_correction()
        elif fix is Fix.WIZARD:
            self.set_up(self.source[0] if isinstance(self.source[0], SavedRig) else SavedRig())
        else:
            self.open(*self.source)

    def _start_again(self) -> None:
        if not self._refuses_while_busy():
            self.wants_other_language = True
            self.close()

    def _release(self, then: Callable[[], None]) -> None:
        self.home.drop_source()
        self.live.record_bar.set_feed(None)
        self.live.align.hide()
        self.source_name.clear()
        self._set_busy(True)
        self.session.release(then)

    def _show_wizard(self, rig: SavedRig) -> None:
        self.loading.show_idle()
        if self.wizard is not None or not self.isVisible():
            return
        try:
            self.wizard = SetupWizard(self, rig)
        except InputError as error:
            self._show_open_failure(str(error))
        else:
            self.wizard.released.connect(self._leave_wizard)
            self.wizard.open()

    def _leave_wizard(self, saved: bool) -> None:
        assert self.wizard is not None
        wizard, self.wizard = self.wizard, None
        wizard.deleteLater()
        if self.isVisible():
            self.open(*((wizard.guide.rig, ()) if saved else self.source))

    def _browse(self) -> None:
        if folder := QFileDialog.getExistingDirectory(
            self, tr("Choose a take's folder"), str(takes_folder())
        ):
            self.open(Path(folder))

    def _start(self, opened: Opened) -> None:
        self._announced.clear()
        self.source = self._opening
        self.live.align.setVisible(
            isinstance(self.source[0], Path) and len(opened.feed.backdrops) > 1
        )
        self.source_name.setText(opened.title)
        for section in self.sections.values():
            section.show_source(opened)
        self._set_busy(False)
        # A bare video is opened for its gait, which needs no rig.
        no_rig = [] if _is_video(self.source[0]) else [opened.no_rig]
        self._warn(no_rig if opened.rig is None else opened.rig.warnings, opened.feed.warnings)
        self.live.load_examples()
        self.session.play(opened, self.live.player_controls())
        self.live.show_playing(True)
        self._turn_page()

    def _show_scene(self, scene: Scene) -> None:
        player = self.session.player
        assert player is not None
        self.front.show_scene(scene, player.controls.playing)
        processed = scene.processed
        # The network is only missed once something goes wrong that it would have mended.
        missed = "estimated background" in processed.keying.values() or any(
            alert is NARROW or (isinstance(alert, Alert) and alert.cause is Cause.FAINT)
            for alert in (processed.frame_result.alerts if processed.frame_result else [])
        )
        self._warn(player.feed.warnings, player.feed.notices(player.controls.key) if missed else [])

    def _warn(self, *groups: list[str]) -> None:
        """Show each warning once for a source."""
        if new := [text for group in groups for text in group if text not in self._announced]:
            self._announced.update(new)
            self.banner.announce(new)

    def _show_open_failure(self, message: str) -> None:
        self.banner.announce([message], error=True)
        self.loading.show_idle()
        self._set_busy(self.session.player is None)
        if self.front is self.live:
            self.live.set_playing(self.live.record_bar.isVisibleTo(self.live))

    def _show_play_failure(self, message: str) -> None:
        self.banner.announce([message], error=True)
        self.live.show_playing(False)
        self.home.report_stall()
