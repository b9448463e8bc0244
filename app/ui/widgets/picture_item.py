"""A picture with lines from the 3D world drawn over it."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from app.render.colours import ACCENT, TEXT, WINDOW
from app.text.language import tr
from app.ui.widgets.canvas import screen_image
from app.ui.widgets.stroke import Stroke
from calibration.camera import Camera, Size
from foundation.arrays import Bytes


class PictureBox(pg.ViewBox):
    """Shows an RGB image at any resolution, in the pixel coordinates of its camera."""

    def __init__(self, caption: str = "") -> None:
        super().__init__(lockAspect=True, invertY=True, enableMouse=False, enableMenu=False)
        self._picture = _Picture(caption)
        self.addItem(self._picture)

    def show_picture(self, image: Bytes | None, size: Size) -> None:
        frame = QRectF(0, 0, *size)
        self._picture.image = None if image is None else screen_image(image)
        self._picture.update()
        if frame != self._picture.frame:
            self._picture.prepareGeometryChange()
            self._picture.frame = frame
            self.show_whole()

    def show_whole(self) -> None:
        if not self._picture.frame.isEmpty():
            self.setRange(self._picture.frame, padding=0)

    def set_caption(self, caption: str) -> None:
        self._picture.caption = tr(caption)
        self._picture.update()

    def show_marks(self, pixels: Sequence[tuple[float, float]]) -> None:
        dot = Stroke(np.empty((0, 3)), ACCENT, ACCENT)
        self._picture.lines = [([QPointF(u + 0.5, v + 0.5)], dot) for u, v in pixels]
        self._picture.width_px = 3.0
        self._picture.update()

    def show_strokes(
        self, strokes: Sequence[Stroke], camera: Camera | None, width_px: float
    ) -> None:
        lines = []
        if strokes and camera is not None:
            pixels = camera.project(np.concatenate([stroke.points for stroke in strokes]))
            rows = iter(pixels.tolist())
            for stroke in strokes:
                own = [next(rows) for _ in stroke.points]
                lines.append(([QPointF(u + 0.5, v + 0.5) for u, v, z in own if z > 0], stroke))
        self._picture.lines, self._picture.width_px = lines, width_px
        self._picture.update()


class _Picture(pg.GraphicsObject):
    def __init__(self, caption: str) -> None:
        super().__init__()
        self.frame = QRectF()
        self.image: QImage | None = None
        self.lines: list[tuple[list[QPointF], Stroke]] = []
        self.width_px = 2.0
        self.caption = caption

    def boundingRect(self) -> QRectF:
        return self.frame

    def paint(self, painter: QPainter, *_: object) -> None:
        if self.image is not None:
            painter.drawImage(self.frame, self.image)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(self.frame, Qt.ClipOperation.IntersectClip)
        scale = painter.transform().m11()
        pen = QPen()
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
        pen.setWidthF(self.width_px / scale)
        for points, stroke in self.lines:
            pen.setColor(QColor(stroke.colour))
            painter.setPen(pen)
            painter.drawPolyline(points)
        if self.width_px >= 2:
            pen.setWidthF(2.4 * self.width_px / scale)
            for points, stroke in self.lines:
                if stroke.dots:
                    pen.setColor(QColor(stroke.dots))
                    painter.setPen(pen)
                    painter.drawPoints(points)
        if self.caption:
            painter.scale(1 / scale, 1 / scale)
            plate = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(self.caption) + 10, 18)
            painter.fillRect(plate, QColor("#b0" + WINDOW[1:]))
            painter.setPen(QColor(TEXT))
            painter.drawText(plate, Qt.AlignmentFlag.AlignCenter, self.caption)
