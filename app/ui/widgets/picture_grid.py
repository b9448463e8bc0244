"""Cameras' pictures side by side, as large as they fit. A double-click enlarges one."""

import math
from collections.abc import Mapping

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Signal
from PySide6.QtGui import QMouseEvent

from app.ui.widgets.picture_item import PictureBox
from calibration.camera import Size


class PictureGrid(pg.GraphicsLayoutWidget):
    """`longest_px` is the room that a picture has on screen, and `only` the enlarged one."""

    arranged = Signal()
    clicked = Signal(int, float, float)  # the picture, and a column and row of it

    def __init__(self) -> None:
        self.boxes: list[PictureBox] = []
        self.sizes: dict[str, Size] = {}
        self.only: int | None = None
        self.longest_px = 256
        self._arrangement: tuple[int, int | None] | None = None
        self._pressed_at: QPointF | None = None
        super().__init__()
        self.ci.setSpacing(4)
        self.viewport().installEventFilter(self)

    def set_cameras(self, sizes: Mapping[str, Size]) -> None:
        if list(sizes.items()) != list(self.sizes.items()):
            self.clear()
            for box in self.boxes:
                box.deleteLater()
            self.sizes, self.boxes, self._arrangement = (
                dict(sizes),
                [PictureBox(n) for n in sizes],
                None,
            )
            self.enlarge(None)

    def enlarge(self, only: int | None) -> None:
        """An enlarged picture can be zoomed with the wheel and dragged."""
        self.only = only
        for number, box in enumerate(self.boxes):
            box.setMouseEnabled(number == only, number == only)
            box.show_whole()
        self._arrange()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._arrange()
        elif isinstance(event, QMouseEvent) and (hit := self._hit(event.position())):
            pressed_at, kind = self._pressed_at, event.type()
            if kind == QEvent.Type.MouseButtonDblClick:
                self._pressed_at = None
                self.enlarge(hit[0] if self.only is None else None)
            elif kind == QEvent.Type.MouseButtonPress:
                self._pressed_at = event.position()
            elif (
                kind == QEvent.Type.MouseButtonRelease
                and pressed_at is not None
                and (event.position() - pressed_at).manhattanLength() < 4
            ):
                self.clicked.emit(*hit)
        return False

    def _shown(self) -> list[int]:
        return [n for n in range(len(self.boxes)) if self.only in (None, n)]

    def _hit(self, position: QPointF) -> tuple[int, float, float] | None:
        for number in self._shown():
            pixel = self.boxes[number].mapSceneToView(self.mapToScene(position.toPoint()))
            width, height = list(self.sizes.values())[number]
            if 0 <= pixel.x() < width and 0 <= pixel.y() < height:
                return number, pixel.x() - 0.5, pixel.y() - 0.5
        return None

    def _arrange(self) -> None:
        shown = self._shown()
        if not shown:
            return
        width, height = list(self.sizes.values())[shown[0]]
        room = self.viewport().size()
        scale, columns = max(
            (min(room.width() / n / width, room.height() / math.ceil(len(shown) / n) / height), n)
            for n in range(1, len(shown) + 1)
        )
        if (columns, self.only) != self._arrangement:
            self._arrangement = (columns, self.only)
            self.clear()
            for place, number in enumerate(shown):
                self.addItem(self.boxes[number], *divmod(place, columns))
        spare = (room.height() - scale * height * math.ceil(len(shown) / columns)) / 2
        self.ci.setContentsMargins(0, spare, 0, spare)
        zoom = 1 if self.only is None else 2
        self.longest_px = round(zoom * scale * max(width, height) * self.devicePixelRatioF())
        self.arranged.emit()
