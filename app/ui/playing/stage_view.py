"""The 3D stage: floor, cameras, hull and skeleton, turned with the mouse."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QVBoxLayout

from analysis.hull import NoHull
from analysis.tracking.tracker import NoFit
from app.playback.lone_camera import ROUGH
from app.render.surfaces import draw_surface
from app.text.language import tr
from app.ui.playing.scene import Scene
from app.ui.playing.stage_drawing import Orbit, draw_set
from app.ui.widgets.controls import (
    Banner,
    Card,
    legend,
    plain_label,
    row,
    set_style_flag,
    slider,
    tick_box,
)
from app.ui.widgets.picture_item import PictureBox
from app.ui.widgets.theme import PART_COLOURS
from calibration.camera import Camera
from calibration.rig import Rig
from foundation.arrays import Bytes, Floats

# The surface is drawn at no more than this and enlarged; lines are always sharp.
_MOST_PIXELS = 700_000
# The view moves to the person only when they are about to leave it.
_ROAM_M = 1.05
_ABSENCES: dict[object, str] = {
    NoHull.NOBODY: "Nobody",
    NoHull.FLOODED: "Too much foreground",
    NoHull.TOO_FEW_VIEWS: "Fewer than two cameras have a picture",
    NoFit.OUT_OF_VIEW: "Mostly out of view",
    NoFit.NOT_A_PERSON: "No fit",
    NoFit.FAINT: "Not told from the background",
}


class StageView(Card):
    def __init__(self, checking: bool = False) -> None:
        """For `checking` a calibration, it shows the whole rig, its working volume and the hull."""
        super().__init__("3D stage")
        self._checking = checking
        self.orbit = Orbit()
        self._rig: Rig | None = None
        self._scene: Scene | None = None
        self._set: tuple[Orbit, Camera, Bytes] | None = None
        self._dragged_from = QPointF()
        self.status = plain_label(style="status")
        self.header.insertWidget(1, self.status)
        self.hull = tick_box("Hull", self._draw)
        self.centre_lines = tick_box("Thinned", self._draw, ticked=False)
        self.skeleton = tick_box("Skeleton", self._draw, ticked=not checking)
        self._box = PictureBox()
        self.canvas = pg.GraphicsView()
        self.canvas.setCentralItem(self._box)
        self.canvas.setToolTip(
            tr("Drag to turn, scroll to zoom, double-click to see the whole rig")
        )
        self.canvas.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
        self.canvas.viewport().installEventFilter(self)
        self.body.addWidget(self.canvas, 1)
        self.avatar = slider(0, 100, 70, "The avatar's opacity")
        self.avatar.setFixedWidth(84)
        self.avatar.valueChanged.connect(self._draw)
        boxes = (self.hull, self.centre_lines, self.skeleton)
        if checking:  # It shares the page with the floor plan, so its header has no room.
            self.body.addLayout(row(*boxes, None))
        else:
            for box in boxes:
                self.header.addWidget(box)
            parts = legend(PART_COLOURS.items())
            self.body.addLayout(row(parts, None, plain_label("Avatar"), self.avatar))
        # Over the picture, so that nothing moves when an alert comes and goes.
        self.alerts = Banner(dismissible=False)
        QVBoxLayout(self.canvas).addWidget(self.alerts, alignment=Qt.AlignmentFlag.AlignTop)

    def set_rig(self, rig: Rig | None) -> None:
        self._rig, self._scene, self._set = rig, None, None
        if rig is not None:
            self.orbit = Orbit(*rig.centre[:2])
        if self._checking:
            self._toggle_overview()
        self.status.setText("Silhouettes only" if rig is None else "Starting")
        set_style_flag(self.status, "good", False)
        self.alerts.hide()
        self._draw()

    def update_rig(self, rig: Rig) -> None:
        """The same cameras with another stage. The viewpoint stays."""
        self._rig, self._set = rig, None
        self._draw()

    def show_scene(self, scene: Scene) -> None:
        self._scene, frame_result = scene, scene.processed.frame_result
        if frame_result is None:
            return
        set_style_flag(self.status, "good", scene.figure is not None)
        if scene.figure is not None:
            count = len(scene.figure.states)
            self.status.setText(f"People: {count}" if count > 1 else "Person")
            self._keep_in_view(scene.figure.joints.positions[0])
        elif scene.rough is not None:
            self.status.setText("Rough estimate")
            self._keep_in_view(scene.rough.vertices.mean(axis=0))
        else:
            self.status.setText(_ABSENCES.get(frame_result.joints, ""))
        self.alerts.announce(frame_result.all_alerts + [ROUGH] * (scene.rough is not None))
        self._draw()

    def _keep_in_view(self, pelvis: Floats) -> None:
        """Glide after a person who nears the edge; jump to one who is far outside."""
        away = pelvis[:2] - (self.orbit.x, self.orbit.y)
        roam_m = _ROAM_M * self.orbit.distance_m / Orbit.distance_m
        if (distance_m := np.hypot(*away)) > roam_m:
            x, y = pelvis[:2] - away * (roam_m / distance_m if distance_m < 1.5 * roam_m else 0)
            self.orbit = replace(self.orbit, x=x, y=y)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QWheelEvent):
            self.orbit = self.orbit.zoomed(0.999 ** event.angleDelta().y())
        elif event.type() == QEvent.Type.MouseButtonDblClick:
            self._toggle_overview()
        elif isinstance(event, QMouseEvent):
            moved, self._dragged_from = event.position() - self._dragged_from, event.position()
            if event.type() != QEvent.Type.MouseMove or not event.buttons():
                return True
            self.orbit = self.orbit.turned(-0.008 * moved.x(), 0.008 * moved.y())
        elif event.type() != QEvent.Type.Resize:
            return False
        self._draw()
        return event.type() != QEvent.Type.Resize

    def _toggle_overview(self) -> None:
        if self._rig is not None:
            home = Orbit(*self._rig.centre[:2])
            reach = max(np.linalg.norm(c.position - self._rig.centre) for c in self._rig.cameras)
            overview = replace(home, elevation=0.55, distance_m=3.0 * float(reach))
            self.orbit = home if self.orbit.distance_m > 1.5 * home.distance_m else overview

    def _draw(self) -> None:
        room = np.maximum(self.canvas.viewport().size().toTuple(), 16) * self.devicePixelRatioF()
        width, height = (room * min(np.sqrt(_MOST_PIXELS / room.prod()), 1)).astype(int).tolist()
        if self._rig is None:
            self._box.show_picture(None, (width, height))
            self._box.show_strokes([], None, 0)
            return
        if self._set is None or (self._set[0], self._set[1].size) != (self.orbit, (width, height)):
            eye = self.orbit.camera((width, height))
            self._set = (self.orbit, eye, draw_set(eye, self._rig, self._checking))
        eye, image = self._set[1], self._set[2].copy()
        carving, figure = (self._scene.carving, self._scene.figure) if self._scene else (None, None)
        strokes = carving.centre_lines if carving and self.centre_lines.isChecked() else []
        strokes = strokes + (figure.bones if figure and self.skeleton.isChecked() else [])
        opacity = self.avatar.value() / 100 if figure and figure.avatar else 0
        if figure and figure.avatar and opacity:
            draw_surface(image, eye, figure.avatar, opacity)
        if self._scene and self._scene.rough:
            draw_surface(image, eye, self._scene.rough)
        if carving and self.hull.isChecked():
            draw_surface(image, eye, carving.hull, 0.3 if opacity else 0.5 if strokes else 1.0)
        self._box.show_picture(image, eye.size)
        self._box.show_strokes(strokes, eye, 3.0)
