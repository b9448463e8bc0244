"""The live screen: its panels, and what each shows of a scene."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from app.booth.feed import KeyMethod
from app.booth.live_feed import LiveFeed
from app.booth.opening import Opened
from app.ui.angle_plots import AnglePlots
from app.ui.camera_grid import CameraGrid
from app.ui.graph_view import GraphView
from app.ui.keying_panel import KeyingPanel
from app.ui.record_bar import RecordBar
from app.ui.scene import Scene
from app.ui.speed_panel import SpeedPanel
from app.ui.stage_view import StageView
from app.ui.transport import Transport

_GAP = 8
# Plots and figures are redrawn every few frames: nobody reads them faster, and text is costly.
_FRAMES_PER_PLOT, _FRAMES_PER_FIGURE = 3, 12


class LivePage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self._frames_shown = 0
        self.cameras, self.stage, self.angles = CameraGrid(), StageView(), AnglePlots()
        self.graph, self.keying, self.speed = GraphView(), KeyingPanel(), SpeedPanel()
        self.transport, self.record_bar = Transport(), RecordBar()
        self.record_bar.statuses_changed.connect(self.cameras.show_statuses)
        middle = _splitter(Qt.Orientation.Vertical, {self.stage: 440, self.angles: 190})
        side = QWidget()
        side.setFixedWidth(262)
        _stack(side, self.graph, self.keying, self.speed)
        panels = _splitter(Qt.Orientation.Horizontal, {self.cameras: 410, middle: 660, side: 262})
        _stack(self, panels, self.transport, self.record_bar)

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


def _stack(parent: QWidget, stretching: QWidget, *others: QWidget) -> None:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(_GAP)
    layout.addWidget(stretching, 1)
    for widget in others:
        layout.addWidget(widget)
