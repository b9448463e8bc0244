"""The cameras side by side, with their masks and the skeleton."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QSizePolicy

from app.ui.picture_item import PictureBox
from app.ui.scene import Scene, TileOptions
from app.ui.widgets import Card, plain_label, row, slider, tick_box
from capture.take import View

_HINT = "Double-click a camera to enlarge"


class CameraGrid(Card):
    options_changed = Signal(TileOptions)
    clicked = Signal(int, int, int)  # the view, and a column and row of its picture

    def __init__(self) -> None:
        super().__init__("Cameras")
        self._views: Sequence[View] = ()
        self.boxes: list[PictureBox] = []
        self._only: int | None = None
        self._arrangement: tuple[int, int | None] | None = None
        self.picture, self.mask_box, self.skeleton = (
            tick_box(name, self._arrange) for name in ("Picture", "Mask", "Skeleton")
        )
        for box in (self.picture, self.mask_box, self.skeleton):
            self.header.addWidget(box)
        self.canvas = pg.GraphicsLayoutWidget()
        self.canvas.ci.setContentsMargins(0, 0, 0, 0)
        self.canvas.ci.setSpacing(4)
        self.canvas.viewport().installEventFilter(self)
        self._hint = plain_label(_HINT, "muted")
        self.body.addWidget(self.canvas, 1)
        self.mannequin = slider(0, 100, 0, "The fitted mannequin's opacity over the cameras")
        self.mannequin.setFixedWidth(84)
        self.mannequin.valueChanged.connect(self._arrange)
        self._hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        footer = row(self._hint, plain_label("Mannequin"), self.mannequin)
        footer.setStretch(0, 1)
        self.body.addLayout(footer)

    def set_views(self, views: Sequence[View]) -> None:
        self._views, self._only, self._arrangement = views, None, None
        self.canvas.clear()
        for box in self.boxes:
            box.deleteLater()
        self.boxes = [PictureBox(view.name) for view in views]
        self._arrange()

    def set_picking(self, picking: bool) -> None:
        shape = Qt.CursorShape.CrossCursor if picking else Qt.CursorShape.ArrowCursor
        self.canvas.viewport().setCursor(shape)
        self._hint.setText("Click the screen in a picture" if picking else _HINT)

    def show_scene(self, scene: Scene) -> None:
        bones = scene.figure.bones if scene.figure and self.skeleton.isChecked() else []
        for box, view, tile in zip(self.boxes, self._views, scene.tiles, strict=True):
            box.show_picture(tile, view.source.size)
            box.show_strokes(bones, view.camera, 1.5 if self._only is None else 2.5)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._arrange()
        elif isinstance(event, QMouseEvent) and (hit := self._hit(event.position())):
            if event.type() == QEvent.Type.MouseButtonDblClick:
                self._only = hit[0] if self._only is None else None
                self._arrange()
            elif event.type() == QEvent.Type.MouseButtonPress:
                self.clicked.emit(*hit)
        return False

    def _shown(self) -> list[int]:
        return [n for n in range(len(self.boxes)) if self._only in (None, n)]

    def _hit(self, position: QPointF) -> tuple[int, int, int] | None:
        for number in self._shown():
            pixel = self.boxes[number].mapSceneToView(self.canvas.mapToScene(position.toPoint()))
            width, height = self._views[number].source.size
            if 0 <= pixel.x() < width and 0 <= pixel.y() < height:
                return number, int(pixel.x()), int(pixel.y())
        return None

    def _arrange(self) -> None:
        """Lay the pictures out in the number of columns that shows them largest."""
        shown = self._shown()
        if not shown:
            return
        width, height = self._views[shown[0]].source.size
        room = self.canvas.viewport().size()
        scale, columns = max(
            (min(room.width() / n / width, room.height() / math.ceil(len(shown) / n) / height), n)
            for n in range(1, len(shown) + 1)
        )
        if (columns, self._only) != self._arrangement:
            self._arrangement = (columns, self._only)
            self.canvas.clear()
            for place, number in enumerate(shown):
                self.canvas.addItem(self.boxes[number], *divmod(place, columns))
        spare = (room.height() - scale * height * math.ceil(len(shown) / columns)) / 2
        self.canvas.ci.setContentsMargins(0, spare, 0, spare)
        longest_px = round(scale * max(width, height) * self.devicePixelRatioF())
        ticks = (self.picture.isChecked(), self.mask_box.isChecked())
        self.options_changed.emit(
            TileOptions(longest_px, *ticks, self._only, self.mannequin.value() / 100)
        )
