"""A picture that fills its place, and one that is redrawn thirty times a second."""

import time
from collections.abc import Callable

import cv2
import numpy as np
from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from app.render.colours import MUTED
from app.text.language import tr
from calibration.camera import Size
from foundation.arrays import Bytes

Animation = Callable[[float], Bytes]
# Larger places are drawn at this and enlarged.
_MOST_PIXELS = 1920 * 1080


def screen_image(image: Bytes) -> QImage:
    """An RGB image in the form that Qt paints fastest. OpenCV converts it without the GIL."""
    height, width, _ = image.shape
    converted = QImage(width, height, QImage.Format.Format_RGB32)
    pixels = np.frombuffer(converted.bits(), np.uint8).reshape(height, width, 4)
    cv2.cvtColor(image, cv2.COLOR_RGB2BGRA, pixels)
    return converted


class Canvas(QWidget):
    """Shows an RGB image as large as it fits, or a hint while it has none.

    Given an `azimuth`, dragging changes that. `changed` asks for a picture to suit it and `room`.
    """

    changed = Signal()

    def __init__(self, hint: str = "", azimuth: float | None = None) -> None:
        super().__init__()
        self.hint, self.azimuth, self._turns = hint, azimuth or 0.0, azimuth is not None
        self._dragged_from = 0.0
        if self._turns:
            self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.image: Bytes | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(60, 60)

    @property
    def room(self) -> Size:
        """The size to draw at."""
        pixels = np.maximum(self.size().toTuple(), 32) * self.devicePixelRatioF()
        width, height = pixels * min(np.sqrt(_MOST_PIXELS / pixels.prod()), 1)
        return int(width), int(height)

    def show_image(self, image: Bytes | None) -> None:
        self.image = None if image is None else np.ascontiguousarray(image)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.changed.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._dragged_from = event.position().x()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._turns:
            self.azimuth -= 0.01 * (event.position().x() - self._dragged_from)
            self._dragged_from = event.position().x()
            self.changed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.image is None:
                painter.setPen(MUTED)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(12, 0, -12, 0), flags, tr(self.hint))
                return
            picture = screen_image(self.image)
            fitted = picture.size().scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio)
            place = QRectF(0, 0, fitted.width(), fitted.height())
            place.moveCenter(QRectF(self.rect()).center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(place, picture)


class AnimationView(Canvas):
    """Plays an animation, which is made anew for each size. It rests while hidden."""

    def __init__(self, hint: str = "") -> None:
        super().__init__(hint)
        self._make: Callable[[Size], Animation] | None = None
        self._draw: Animation | None = None
        self._started = time.perf_counter()
        self._timer = QTimer(self, interval=33, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._advance)
        self.changed.connect(lambda: self.play(self._make, restart=False))

    def play(self, make: Callable[[Size], Animation] | None, restart: bool = True) -> None:
        self._make, self._draw = make, None
        self._started = time.perf_counter() if restart else self._started
        if make is None:
            self._timer.stop()
        elif not self._timer.isActive():
            self._timer.start()

    def _advance(self) -> None:
        if self._make is not None and self.isVisible():
            self._draw = self._draw or self._make(self.room)
            self.show_image(self._draw(time.perf_counter() - self._started))
