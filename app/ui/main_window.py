"""The window: its top bar, and the wiring between the panels and the session."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QFileDialog,
    QHBoxLayout,
    QMainWindow,
    QMenu,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from analysis.pose.mgdb_file import shipped_database
from app.booth.examples import user_database
from app.booth.opening import STAGE_TITLES, Opened, Playable
from app.booth.pipeline import Method, PoseSettings
from app.booth.player import Controls
from app.booth.saved_rig import SavedRig
from app.booth.visits.readiness import Fix
from app.demo.studio import Stage
from app.folders import takes_folder
from app.language import tr
from app.render.tiles import TileOptions
from app.ui.align_dialog import AlignDialog
from app.ui.body_page import BodyPage
from app.ui.booth.desk import Desk
from app.ui.booth.home_page import HomePage
from app.ui.booth.visits_page import VisitsPage
from app.ui.gait.page import GaitPage
from app.ui.live_page import LivePage
from app.ui.loading_page import LoadingPage
from app.ui.picture_page import PicturePage
from app.ui.scene import Scene
from app.ui.section import Section
from app.ui.session import Session
from app.ui.settings_menu import SettingsMenu
from app.ui.teach_dialog import TeachDialog
from app.ui.widgets import Banner, button, plain_label, row
from app.ui.wizard.wizard import SetupWizard
from calibration.errors import InputError
from capture.backdrop import Screen
from capture.picture import Picture
from capture.take_settings import recover_takes
from kernels.jit import Floats


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Hullbooth")
        self.setAcceptDrops(True)
        self.session = Session(self)
        self.banner, self.loading, self.live = Banner(), LoadingPage(), LivePage()
        self._database = shipped_database()
        self._announced: set[str] = set()
        self._opening: tuple[Playable, Sequence[str]] = (Stage.GREEN, ())
        self.playing: tuple[Playable, Sequence[str]] = self._opening
        self.wizard: SetupWizard | None = None
        self.desk, self.settings = Desk(self), SettingsMenu(self)
        self.home, self.visits = HomePage(self.desk), VisitsPage(self.desk)
        self.wants_other_language = False
        self.gait, self.body, self.picture = GaitPage(), BodyPage(), PicturePage()
        self._known_shape: Floats | None = None
        self.sections: dict[str, Section] = {
            "Booth": self.home,
            "Visits": self.visits,
            "Live": self.live,
            "Gait": self.gait,
            "Body": self.body,
            "Picture": self.picture,
        }
        self._busy, self._closed = True, False
        self.pages = QStackedWidget()
        for page in (self.loading, *self.sections.values()):
            self.pages.addWidget(page)
        content = QWidget()
        self.setCentralWidget(content)
        layout = QVBoxLayout(content)
        layout.setContentsMargins(10, 8, 10, 8)
        layout.setSpacing(8)
        layout.addLayout(self._top_bar())
        layout.addWidget(self.banner)
        layout.addWidget(self.pages, 1)
        self._connect()
        self._turn_page()

    @property
    def front(self) -> Section:
        return list(self.sections.values())[self.tabs.currentIndex()]

    def go_to(self, section: Section) -> None:
        self.tabs.setCurrentIndex(list(self.sections.values()).index(section))

    def open(self, source: Playable, cameras: Sequence[str] = ()) -> None:
        if self._is_recording():
            return
        if isinstance(source, SavedRig):
            self._release(lambda: None)  # a camera cannot be opened twice
        self._set_playing(False)
        self.banner.hide()
        self.loading.show_progress("Opening", 0)
        self._set_busy(True)
        if source is Stage.LANE and self.front is self.live:
            self.go_to(self.gait)
        elif (
            isinstance(source, Path)
            and not self.front.needs_source
            and self.front is not self.picture
        ):
            self.go_to(self.live)
        self._opening = (source, cameras)
        self.session.open(source, cameras)

    def set_up(self, rig: SavedRig) -> None:
        """Run the wizard, which needs the cameras to itself."""
        if not self._is_recording() and self.wizard is None:
            self.loading.show_progress("Setting up", 0)
            self._release(partial(self._show_wizard, rig))

    def start_up(self) -> None:
        """Read the settings, open the store, and say what a crash left behind."""
        names = ", ".join(folder.name for folder in recover_takes(takes_folder()))
        self.banner.announce(
            [f"Recording was interrupted last time. What was recorded is kept: {names}."]
            * bool(names)
        )
        self.settings.load()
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
        self.desk.close()

    def _top_bar(self) -> QHBoxLayout:
        self.source_name = plain_label(style="muted", verbatim=True)
        self.source_name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.tabs, self._controls = (
            QTabBar(drawBase=False, usesScrollButtons=False),
            QStackedWidget(),
        )
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._controls.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        for name, section in self.sections.items():
            self.tabs.addTab(tr(name))
            own, holder = row(None, *section.controls), QWidget()
            own.setContentsMargins(0, 0, 0, 0)
            holder.setLayout(own)
            self._controls.addWidget(holder)
        cameras, self.menu = button("Cameras"), QMenu(self)
        self._own_rig = self.menu.addAction(tr("Your cameras"), partial(self.open, SavedRig()))
        self.menu.addAction(tr("Set up your cameras…"), partial(self.set_up, SavedRig()))
        self.menu.addAction(
            tr("Rehearse the set-up…"), partial(self.set_up, SavedRig(rehearsal=True))
        )
        self.menu.addSeparator()
        for stage, title in STAGE_TITLES.items():
            self.menu.addAction(tr(title), partial(self.open, stage))
        self.menu.aboutToShow.connect(lambda: self._own_rig.setEnabled(SavedRig().exists()))
        cameras.setMenu(self.menu)
        settings = button("Settings")
        settings.setMenu(self.settings)
        choices = (self._controls, cameras, button("Open take…", self._browse), settings)
        self._not_during_a_visit = (self.tabs, *choices[1:])
        bar = row(plain_label("Hullbooth", "brand"), self.tabs, self.source_name, *choices)
        bar.setStretch(2, 1)
        return bar

    def _connect(self) -> None:
        session, live = self.session, self.live
        session.progressed.connect(self.loading.show_progress)
        session.opened.connect(self._start)
        session.open_failed.connect(self._show_open_failure)
        session.scene_ready.connect(self._show_scene)
        session.play_failed.connect(self._show_play_failure)
        for section in self.sections.values():
            section.tiles_changed.connect(self._ask_for_tiles)
            section.reported.connect(self.banner.announce)
        self.tabs.currentChanged.connect(self._follow_tab)
        self.body.avatar_chosen.connect(self._use_body)
        self.home.busy_changed.connect(self._hold_still)
        self.home.fix_wanted.connect(self._fix)
        self.home.visitor_left.connect(self.body.forget)
        self.settings.failed.connect(self.home.complain)
        self.settings.store_changed.connect(self._open_store)
        self.settings.language_changed.connect(self._start_again)
        live.align.clicked.connect(self._align)
        live.cameras.grid.clicked.connect(self._pick_colour)
        live.keying.changed.connect(lambda settings: session.change(key=settings))
        live.keying.pick.toggled.connect(live.cameras.set_picking)
        live.graph.teach.connect(self._teach)
        live.transport.play_requested.connect(self._set_playing)
        live.transport.seek_requested.connect(lambda index: session.change(seek=index))
        for choice in (live.method, live.voxel):
            choice.currentIndexChanged.connect(self._apply_pose_settings)
        QShortcut(QKeySequence.StandardKey.Open, self, self._browse)
        QShortcut(QKeySequence(Qt.Key.Key_Space), live.transport, live.transport.toggle)
        QShortcut(QKeySequence(Qt.Key.Key_Left), live.transport, partial(live.transport.step, -1))
        QShortcut(QKeySequence(Qt.Key.Key_Right), live.transport, partial(live.transport.step, 1))

    def _set_busy(self, busy: bool) -> None:
        self._busy = busy
        self._turn_page()

    def _follow_tab(self) -> None:
        """The section before may have paused the source, which it did not need."""
        self._turn_page()
        if self.front is self.live and not self._busy:
            self._set_playing(True)

    def _turn_page(self) -> None:
        """A section that shows cameras waits behind the loading page until they are open."""
        front = self.front
        self.pages.setCurrentWidget(self.loading if self._busy and front.needs_source else front)
        self._controls.setCurrentIndex(self.tabs.currentIndex())
        self.session.watchers = (self.settings.send_pose, front.watch)
        self.session.change(hull=front is self.live)
        if self.live.method.currentIndex():
            self._apply_pose_settings()  # every other section needs the tracker
        self._ask_for_tiles()
        if front is not self.live and not self._busy:
            self._set_playing(front.tiles is not None or self.live.record_bar.recorder is not None)
        elif self.live.record_bar.isVisible():
            self._set_playing(True)

    def _ask_for_tiles(self) -> None:
        self.session.set_tiles(self.front.tiles or TileOptions(only=-1))

    def _is_recording(self) -> bool:
        if recording := self.live.record_bar.recorder is not None:
            self.banner.announce(["Stop the recording first."])
        elif self.home.busy:
            self.banner.announce(["Keep or discard this visitor first."])
        return recording or self.home.busy

    def _hold_still(self, visiting: bool) -> None:
        for widget in self._not_during_a_visit:
            widget.setEnabled(not visiting)

    def _open_store(self) -> None:
        self.desk.open(self.settings.settings.store_folder)

    def _fix(self, fix: Fix) -> None:
        if fix is Fix.FOLDER:
            self.settings.choose_store()
        elif fix is Fix.WIZARD:
            self.set_up(self.playing[0] if isinstance(self.playing[0], SavedRig) else SavedRig())
        else:
            self.open(*self.playing)

    def _start_again(self) -> None:
        if not self._is_recording():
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
            self.open(*((wizard.guide.rig, ()) if saved else self.playing))

    def _align(self) -> None:
        if self.session.player is not None:
            self._set_playing(False)
            dialog = AlignDialog(self, self.session.player.feed.take)
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.accepted.connect(lambda: self.open(*self.playing))
            dialog.open()

    def _browse(self) -> None:
        if folder := QFileDialog.getExistingDirectory(
            self, tr("Choose a take's folder"), str(takes_folder())
        ):
            self.open(Path(folder))

    def _start(self, opened: Opened) -> None:
        self._announced.clear()
        self.playing = self._opening
        self.live.align.setVisible(
            isinstance(self.playing[0], Path) and len(opened.feed.keyers) > 1
        )
        self.source_name.setText(opened.title)
        for section in self.sections.values():
            section.show_source(opened)
        self._set_busy(False)
        self._warn(
            [opened.no_rig] if opened.rig is None else opened.rig.warnings, opened.feed.warnings
        )
        self._load_examples()
        self.session.play(
            opened, Controls(key=self.live.keying.settings(), pose=self._pose_settings())
        )
        self.live.show_playing(True)
        self._turn_page()

    def _show_scene(self, scene: Scene) -> None:
        player = self.session.player
        assert player is not None
        self.front.show_scene(scene, player.controls.playing)
        self._warn(player.feed.warnings)

    def _warn(self, *groups: list[str]) -> None:
        """Show each warning once for a source."""
        if new := [text for group in groups for text in group if text not in self._announced]:
            self._announced.update(new)
            self.banner.announce(new)

    def _show_open_failure(self, message: str) -> None:
        self.banner.announce([message], error=True)
        self.loading.show_idle()
        self._set_busy(self.session.player is None)
        self._set_playing(self.live.record_bar.isVisibleTo(self.live))

    def _show_play_failure(self, message: str) -> None:
        self.banner.announce([message], error=True)
        self.live.show_playing(False)

    def _set_playing(self, playing: bool) -> None:
        self.session.change(playing=playing)
        self.live.show_playing(playing)

    def _pose_settings(self) -> PoseSettings:
        return PoseSettings(
            list(Method)[self.live.method.currentIndex() * (self.front is self.live)],
            (0.02, 0.01)[self.live.voxel.currentIndex()],
            self._database,
            self._known_shape,
        )

    def _apply_pose_settings(self) -> None:
        for panel in (self.live.cameras, self.live.stage):
            panel.mannequin.setEnabled(self._pose_settings().method is Method.TRACKED)
        self.session.change(pose=self._pose_settings())

    def _use_body(self, shape: Floats | None) -> None:
        self._known_shape = shape
        self._apply_pose_settings()

    def _load_examples(self) -> None:
        try:
            self._database = user_database()
        except InputError as error:
            self.banner.announce([f"{error} Until then your examples are not used."], error=True)

    def _pick_colour(self, view: int, column: float, line: float) -> None:
        scene = self.live.scene
        if scene is None or not self.live.keying.pick.isChecked():
            return
        frame, names = scene.moment.frames.views[view].frame, list(scene.moment.keying)
        if screen := isinstance(frame, Picture) and Screen.picked(
            frame, round(column), round(line)
        ):
            self.banner.hide()
            self.live.keying.use_colour(screen, names[view], names)
        else:
            self.banner.announce(["That spot is too grey to key on. Click a coloured screen."])

    def _teach(self) -> None:
        self._set_playing(False)
        scene = self.live.scene
        if scene is not None and scene.carving is not None:
            source = f"{self.source_name.text()}, frame {scene.moment.frames.index}"
            dialog = TeachDialog(self, scene.carving, source)
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.finished.connect(self._use_new_examples)
            dialog.open()

    def _use_new_examples(self) -> None:
        self._load_examples()
        self._apply_pose_settings()
        self._set_playing(self.live.record_bar.isVisible())  # live cameras have no Play button
