"""The avatar with its prompt, as both the operator and the audience see it."""

import cv2
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import (
    QGuiApplication,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)

from app.render.colours import CARD, LEFT, TEXT
from app.text.language import tr
from app.ui.booth.plates import PlateStyle, draw_plate
from app.ui.booth.prompts import Prompt
from app.ui.booth.qr_image import qr_image
from app.ui.widgets.canvas import Canvas
from foundation.arrays import Bytes

_ALIGN = Qt.AlignmentFlag


class AvatarView(Canvas):
    """Sizes are in hundredths of the picture's height. `title` is the event's own."""

    def __init__(self) -> None:
        super().__init__(azimuth=0.0)
        self.prompt, self.title = Prompt(), ""
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def show_prompt(self, prompt: Prompt) -> None:
        if prompt != self.prompt:
            self.prompt = prompt
            self.update()

    def show_middle_of(self, image: Bytes) -> None:
        """A picture that was drawn for another screen, cut to this one's shape."""
        (width, height), (rows, columns, _) = self.room, image.shape
        scale = min(columns / width, rows / height)
        left, top = int((columns - scale * width) / 2), int((rows - scale * height) / 2)
        self.show_image(cv2.resize(image[top : rows - top, left : columns - left], (width, height)))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.image is None or self.image.shape[1::-1] != self.size().toTuple():
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), CARD)
        super().paintEvent(event)
        with QPainter(self) as painter:
            self._paint_prompt(painter)

    def _paint_prompt(self, painter: QPainter) -> None:
        width, height, prompt = self.width(), self.height(), self.prompt
        unit, wide = min(height, 0.8 * width) / 100, width > 1.5 * height
        # On a wide screen the words keep to the side, and leave the middle to the avatar.
        edge, across = 3 * unit, 0.31 * width if wide else width - 6 * unit
        aligned = _ALIGN.AlignLeft if wide else _ALIGN.AlignHCenter

        def put(
            text: str, size: float, room: QRectF, align: Qt.AlignmentFlag, ink: str = TEXT
        ) -> float:
            """Gives the height that it took."""
            if not text:
                return 0.0
            style = PlateStyle(size * unit, size > 3, ink, self.devicePixelRatioF())
            return draw_plate(painter, text, style, room, align) + 1.5 * unit

        top = edge + put(self.title, 3.4, QRectF(edge, edge, across, 14 * unit), aligned)
        put(prompt.title, 6.2, QRectF(edge, top, across, (36 if wide else 14) * unit), aligned)
        counting = QRectF(edge, height / 2 - 14 * unit, 0.36 * width, 50 * unit)
        put(prompt.number, 30, counting, _ALIGN.AlignLeft, LEFT)
        tall = (46 if wide else 22) * unit
        bottom = QRectF(edge, height - edge - tall, across, tall)
        put(prompt.small_print, 2.6, bottom, aligned | _ALIGN.AlignBottom)
        if prompt.url:
            code = qr_image(prompt.url, round(30 * unit))
            left, top = width - 5 * unit - code.width(), height - 5 * unit - code.height()
            painter.drawImage(round(left), round(top), code)
            above = QRectF(left - 4 * unit, top - 15 * unit, code.width() + 8 * unit, 14 * unit)
            put(tr("Scan to take it home"), 2.8, above, _ALIGN.AlignHCenter | _ALIGN.AlignBottom)
        if prompt.share is not None:
            painter.fillRect(QRectF(0, height - 1.6 * unit, prompt.share * width, 1.6 * unit), LEFT)


class AudienceWindow(AvatarView):
    """Full screen on a second display. On the only one it is a window until double-clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle(tr("Hullbooth audience"))
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.resize(800, 450)

    def open_away_from(self, own_screen: object) -> None:
        if others := [screen for screen in QGuiApplication.screens() if screen is not own_screen]:
            self.setScreen(others[0])
            self.setGeometry(others[0].geometry())
            self.showFullScreen()
        else:
            self.show()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.showNormal()
