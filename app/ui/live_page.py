"""The live screen: its panels, and what each shows of a scene."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from app.booth.feed import KeyMethod
from app.booth.live_feed import LiveFeed
from app.booth.opening import Opened
from app.render.tiles import TileOptions
from app.ui.angle_plots import AnglePlots
from app.ui.camera_grid import CameraGrid
from app.ui.graph_view import GraphView
from app.ui.keying_panel import KeyingPanel
from app.ui.record_bar import RecordBar
from app.ui.scene import Scene
from app.ui.section import Section
from app.ui.speed_panel import SpeedPanel
from app.ui.stage_view import StageView
from app.ui.transport import Transport
from app.ui.widgets import button, choice, column

_GAP = 8
# Plots and figures are redrawn every few frames: nobody reads them faster, and text is costly.
_FRAMES_PER_PLOT, _FRAMES_PER_FIGURE = 3, 12


class LivePage(Section):
    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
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
        self.voxel = choice(["2 cm voxels", "1 cm voxels"])
        self.align = button("Line up clips…")
        self.align.hide()
        self.controls = [self.align, self.method, self.voxel]
        panels = _splitter(Qt.Orientation.Horizontal, {self.cameras: 410, middle: 660, side: 262})
        self.setLayout(column({panels: 1, self.transport: 0, self.record_bar: 0}))

    def show_source(self, opened: Opened) -> None:
        self.scene = None
        self.cameras.set_views(opened.feed.take.views)
        self.stage.set_rig(opened.rig)
        self.graph.show_match(None)
        self.angles.clear()
        self.speed.clear()
        self.keying.reset()
        live = opened.feed if isinstance(opened.feed, LiveFeed) else None
        self.record_bar.set_feed(live)
        self.transport.setVisible(live is None)
        if live is not None and live.booth.chroma:
            self.keying.choose(KeyMethod.CHROMA)
        self.transport.timeline.setRange(0, len(opened.feed.take) - 1)

    def show_scene(self, scene: Scene, playing: bool) -> None:
        if scene.carving is None and scene.figure is not None and self.scene is not None:
            scene = replace(scene, carving=self.scene.carving)
        self.scene, frames, figure = scene, scene.moment.frames, scene.figure
        self.cameras.show_scene(scene)
        self.stage.show_scene(scene)
        self.angles.add(frames.time_s, figure.angles if figure else None)
        self.speed.add(scene.moment)
        if not playing or self._frames_shown % _FRAMES_PER_PLOT == 0:
            self.angles.redraw()
            self.graph.show_match(scene.carving.sketch.match if scene.carving else None)
            self.transport.show_position(frames.index, frames.time_s)
        if not playing or self._frames_shown % _FRAMES_PER_FIGURE == 1:
            self.speed.redraw(playing)
            self.keying.show_methods(scene.moment.keying)
        self._frames_shown += 1

    def show_playing(self, playing: bool) -> None:
        self.transport.show_playing(playing)
        if playing:
            self.speed.clear()
        elif self.scene is not None:
            self.show_scene(self.scene, playing)


def _splitter(orientation: Qt.Orientation, sizes: dict[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation)
    splitter.setHandleWidth(_GAP)
    splitter.setChildrenCollapsible(False)
    for widget in sizes:
        splitter.addWidget(widget)
    splitter.setSizes(list(sizes.values()))
    return splitter
