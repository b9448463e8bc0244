"""The live screen: its panels, and what their controls ask of the session."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QSplitter, QWidget

from analysis.graph_method.mgdb_file import shipped_database
from app.jobs.correction import keep_correction
from app.pipeline.examples import user_database
from app.pipeline.key_settings import KeyMethod
from app.pipeline.pipeline import Method, PoseSettings
from app.pipeline.rig_watch import Correction
from app.playback.opening import Opened
from app.playback.player import Controls, ProcessedFrame
from app.render.tiles import TileOptions
from app.ui.live.align_dialog import AlignDialog
from app.ui.live.angle_plots import AnglePlots
from app.ui.live.camera_grid import CameraGrid
from app.ui.live.graph_view import GraphView
from app.ui.live.keying_panel import KeyingPanel
from app.ui.live.person_dialog import PersonDialog
from app.ui.live.record_bar import RecordBar
from app.ui.live.speed_panel import SpeedPanel
from app.ui.live.teach_dialog import TeachDialog
from app.ui.live.transport import Transport
from app.ui.playing.people_choice import people_choice
from app.ui.playing.scene import CarriedHull, Scene
from app.ui.playing.session import Session
from app.ui.playing.stage_view import StageView
from app.ui.playing.tab import Tab
from app.ui.widgets.controls import button, choice, column
from capture.keying.backdrop import Screen
from capture.picture import Picture
from capture.take import Take
from foundation.arrays import Floats
from foundation.errors import InputError

_GAP = 8
# Plots and figures are redrawn every few frames: nobody reads them faster, and text is costly.
_FRAMES_PER_PLOT, _FRAMES_PER_FIGURE = 3, 12


class LivePage(Tab):
    realigned = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._database, self._in_front = session, shipped_database(), False
        self._known_shape: Floats | None = None
        self._title = ""
        self.scene: Scene | None = None
        self._hull: CarriedHull | None = None
        self.tiles, self._frames_shown = TileOptions(), 0
        self.cameras, self.stage, self.angles = CameraGrid(), StageView(), AnglePlots()
        self.graph, self.keying, self.speed = GraphView(), KeyingPanel(), SpeedPanel()
        self.transport, self.record_bar = Transport(), RecordBar()
        self.cameras.options_changed.connect(self.want_tiles)
        self.record_bar.reported.connect(self.reported)
        self.record_bar.statuses_changed.connect(self.cameras.show_statuses)
        middle = _splitter(Qt.Orientation.Vertical, {self.stage: 440, self.angles: 190})
        side = QWidget()
        side.setFixedWidth(262)
        side.setLayout(column({self.graph: 1, self.keying: 0, self.speed: 0}))
        self.method = choice(["Tracked body", "Graph matching only"])
        self.people, self._people_elsewhere = people_choice(), 1
        self.voxel = choice(["2 cm voxels", "1 cm voxels"])
        self.align = button("Line up clips…")
        self.calibrate = button("Calibrate from the person…", self._calibrate, "primary")
        self.keep = button("Keep the correction", self.keep_correction, "primary")
        for widget in (self.align, self.calibrate, self.keep):
            widget.hide()
        self.controls = [
            self.calibrate,
            self.keep,
            self.align,
            self.people,
            self.method,
            self.voxel,
        ]
        panels = _splitter(Qt.Orientation.Horizontal, {self.cameras: 410, middle: 660, side: 262})
        self.setLayout(column({panels: 1, self.transport: 0, self.record_bar: 0}))
        self._take: Take | None = None
        self._connect()

    def show_source(self, opened: Opened) -> None:
        self.scene, self._hull, self._title = None, None, opened.title
        self.cameras.set_views(opened.feed.views)
        self.stage.set_rig(opened.rig)
        self.graph.show_match(None)
        self.angles.clear()
        self.speed.clear()
        self.keying.reset()
        self.keying.show_network(opened.feed.no_network)
        live, self._take = opened.live, opened.take
        self.record_bar.set_feed(live)
        take = self._take
        self.calibrate.setVisible(take is not None and len(take.views) > 1 and not take.cameras)
        self.keep.hide()
        self.transport.setVisible(live is None)
        if live is not None and live.booth.chroma:
            self.keying.choose(KeyMethod.CHROMA)
        if self._take is not None:
            self.transport.timeline.setRange(0, len(self._take) - 1)

    def watch(self, processed: ProcessedFrame) -> None:
        self.speed.count()

    def show_scene(self, scene: Scene, playing: bool) -> None:
        if scene.carving is not None:
            self._hull = CarriedHull(scene.carving, scene.figure)
        elif scene.figure is not None and self._hull is not None:
            scene = replace(scene, carving=self._hull.on(scene.figure))
        else:
            self._hull = None
        self.scene, frames, figure = scene, scene.processed.frames, scene.figure
        self.cameras.show_scene(scene)
        self.stage.show_scene(scene)
        self.angles.add(frames.time_s, figure.angles if figure else None)
        self.speed.add(scene.processed)
        self.keying.show_assistance(frames.was_assisted)
        if not playing or self._frames_shown % _FRAMES_PER_PLOT == 0:
            self.angles.redraw()
            self.graph.show_match(scene.carving.graph_result.match if scene.carving else None)
            self.transport.show_position(frames.index, frames.time_s)
        if not playing or self._frames_shown % _FRAMES_PER_FIGURE == 1:
            self.speed.redraw(playing)
            self.keying.show_methods(scene.processed.keying)
            self.keep.setVisible(self.correction is not None and not self.record_bar.recorder)
        self._frames_shown += 1

    @property
    def correction(self) -> Correction | None:
        """What is being allowed for in the source that plays, which the operator may keep."""
        player = self._session.player
        return player.rig_watch.correction if player and player.rig_watch else None

    def keep_correction(self) -> None:
        """Save it, and then have the source opened again."""
        player, correction = self._session.player, self.correction
        if player is not None and correction is not None:
            save = partial(keep_correction, correction, player.feed)
            self.tasks.start(save, lambda _: self.realigned.emit(), topic="correction")

    def show_playing(self, playing: bool) -> None:
        self.transport.show_playing(playing)
        if playing:
            self.speed.clear()
        elif self.scene is not None:
            self.show_scene(self.scene, playing)

    def set_playing(self, playing: bool) -> None:
        self._session.change(playing=playing)
        self.show_playing(playing)

    def set_in_front(self, in_front: bool, people_elsewhere: int = 1) -> None:
        """The other sections show no hull, need the tracker, and say how many it follows."""
        before = self._pose_settings()
        self._in_front, self._people_elsewhere = in_front, people_elsewhere
        self._session.change(hull=in_front)
        after = self._pose_settings()
        if (after.method, after.people) != (before.method, before.people):
            self._apply_pose_settings()

    def player_controls(self) -> Controls:
        return Controls(key=self.keying.settings(), pose=self._pose_settings())

    def use_body(self, shape: Floats | None) -> None:
        self._known_shape = shape
        self._apply_pose_settings()

    def load_examples(self) -> None:
        try:
            self._database = user_database()
        except InputError as error:
            self.complain(f"{error} Until then your examples are not used.")

    def _connect(self) -> None:
        session, transport = self._session, self.transport
        self.align.clicked.connect(self._align)
        self.cameras.grid.clicked.connect(self._pick_colour)
        self.keying.changed.connect(lambda settings: session.change(key=settings))
        self.keying.pick.toggled.connect(self.cameras.set_picking)
        self.graph.teach.connect(self._teach)
        transport.play_requested.connect(self._play_or_pause)
        transport.seek_requested.connect(lambda index: session.change(seek=index))
        for box in (self.people, self.method, self.voxel):
            box.currentIndexChanged.connect(self._apply_pose_settings)
        QShortcut(QKeySequence(Qt.Key.Key_Space), transport, transport.toggle)
        QShortcut(QKeySequence(Qt.Key.Key_Left), transport, partial(transport.step, -1))
        QShortcut(QKeySequence(Qt.Key.Key_Right), transport, partial(transport.step, 1))

    def _play_or_pause(self, playing: bool) -> None:
        self.set_playing(playing)
        if not playing:  # The hull on show may be that of an earlier frame.
            self._session.change(hull=True)

    def _pose_settings(self) -> PoseSettings:
        method = list(Method)[self.method.currentIndex()] if self._in_front else Method.TRACKED
        voxel_m = (0.02, 0.01)[self.voxel.currentIndex()]
        people = self.people.currentIndex() + 1 if self._in_front else self._people_elsewhere
        people = people if method is Method.TRACKED else 1
        return PoseSettings(method, voxel_m, self._database, self._known_shape, people)

    def _apply_pose_settings(self) -> None:
        settings = self._pose_settings()
        for panel in (self.cameras, self.stage):
            panel.avatar.setEnabled(settings.method is Method.TRACKED)
        self.people.setEnabled(settings.method is Method.TRACKED)
        self._session.change(pose=settings)

    def _align(self) -> None:
        if self._take is not None:
            self.set_playing(False)
            dialog = AlignDialog(self.window(), self._take)
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.accepted.connect(self.realigned)
            dialog.open()

    def _calibrate(self) -> None:
        if self._take is not None:
            self.set_playing(False)
            dialog = PersonDialog(self.window(), self._take)
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.accepted.connect(self.realigned)
            dialog.open()

    def _pick_colour(self, view: int, column: float, line: float) -> None:
        if self.scene is None or not self.keying.pick.isChecked():
            return
        frame, names = (
            self.scene.processed.frames.views[view].frame,
            list(self.scene.processed.keying),
        )
        if screen := isinstance(frame, Picture) and Screen.picked(
            frame, round(column), round(line)
        ):
            self.keying.use_colour(screen, names[view], names)
        else:
            self.reported.emit(["That spot is too grey to key on. Click a coloured screen."], False)

    def _teach(self) -> None:
        self.set_playing(False)
        if self.scene is not None and self.scene.carving is not None:
            source = f"{self._title}, frame {self.scene.processed.frames.index}"
            dialog = TeachDialog(self.window(), self.scene.carving, source)
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.finished.connect(self._use_new_examples)
            dialog.open()

    def _use_new_examples(self) -> None:
        self.load_examples()
        self._apply_pose_settings()
        self.set_playing(self.record_bar.isVisible())  # live cameras have no Play button


def _splitter(orientation: Qt.Orientation, sizes: dict[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation)
    splitter.setHandleWidth(_GAP)
    splitter.setChildrenCollapsible(False)
    for widget in sizes:
        splitter.addWidget(widget)
    splitter.setSizes(list(sizes.values()))
    return splitter
