"""The avatar with its prompt, as both the operator and the audience see it."""

import cv2
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)

from app.render.colours import CARD, LEFT, TEXT, WINDOW, rgb
from app.text.language import tr
from app.ui.booth.prompts import Prompt
from app.ui.booth.qr_image import qr_image
from app.ui.widgets.canvas import Canvas
from foundation.arrays import Bytes

_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
_PLATE = QColor(*rgb(WINDOW), 175)


class AvatarView(Canvas):
    """Sizes are in hundredths of the picture's height. `title` is the event's own."""

    def __init__(self) -> None:
        super().__init__(azimuth=0.0)
        self.prompt, self.title = Prompt(), ""
        self._plates: dict[tuple[object, ...], QImage] = {}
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
        width, height, prompt = self.width(), self.height(), self.prompt
        unit, wide = min(height, 0.8 * width) / 100, width > 1.5 * height
        # On a wide screen the words keep to the sides, and leave the middle to the avatar.
        side = 0.31 * width if wide else width - 6 * unit
        plates, self._plates = self._plates, {}
        with QPainter(self) as painter:

            def put(
                text: str, size: float, room: QRectF, lower: bool = False, ink: str = TEXT
            ) -> float:
                """At the top or the bottom of its room. Gives the height that it took."""
                if not text:
                    return 0.0
                key = (text, size, unit, room.size().toTuple(), ink)
                plate = self._plates[key] = plates.get(key) or self._plate(
                    text, size * unit, room, ink
                )
                shape = plate.deviceIndependentSize()
                top = room.bottom() - shape.height() if lower else room.top()
                painter.drawImage(
                    QPointF(round(room.center().x() - shape.width() / 2), round(top)), plate
                )
                return shape.height() + 1.5 * unit

            top = 3 * unit + put(self.title, 3.4, QRectF(3 * unit, 3 * unit, side, 14 * unit))
            put(prompt.title, 6.2, QRectF(3 * unit, top, side, (36 if wide else 14) * unit))
            put(
                prompt.number,
                30,
                QRectF(0, height / 2 - 14 * unit, 0.36 * width, 50 * unit),
                ink=LEFT,
            )
            tall = (46 if wide else 22) * unit
            put(
                prompt.small_print,
                2.6,
                QRectF(3 * unit, height - 3 * unit - tall, side, tall),
                True,
            )
            if prompt.url:
                code = qr_image(prompt.url, round(30 * unit))
                corner = QPointF(width - 5 * unit - code.width(), height - 5 * unit - code.height())
                painter.drawImage(corner, code)
                above = QRectF(
                    corner.x() - 4 * unit,
                    corner.y() - 15 * unit,
                    code.width() + 8 * unit,
                    14 * unit,
                )
                put(tr("Scan to take it home"), 2.8, above, True)
            if prompt.share is not None:
                painter.fillRect(
                    QRectF(0, height - 1.6 * unit, prompt.share * width, 1.6 * unit), LEFT
                )

    def _plate(self, text: str, size_px: float, room: QRectF, ink: str) -> QImage:
        """Words on a dark plate, which can be read on any backdrop. They shrink to fit the room."""
        font, bold = QFont(self.font()), size_px > 0.03 * min(self.height(), 0.8 * self.width())
        font.setBold(bold)
        while True:
            font.setPixelSize(max(round(size_px), 8))
            margin = min(0.6 * size_px, 0.03 * self.height())
            inner = QRectF(0, 0, room.width() - 2 * margin, room.height() - margin)
            words = QFontMetricsF(font).boundingRect(inner, _CENTRED, text)
            if size_px < 8 or (words.height() <= inner.height() and words.width() <= inner.width()):
                break
            size_px *= 0.92
        whole, ratio = (
            QRectF(0, 0, words.width() + 2 * margin, words.height() + margin),
            self.devicePixelRatioF(),
        )
        plate = QImage((whole.size() * ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
        plate.setDevicePixelRatio(ratio)
        plate.fill(0)
        with QPainter(plate) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(_PLATE)
            painter.drawRoundedRect(whole, margin, margin)
            painter.setFont(font)
            painter.setPen(ink)
            inner.moveCenter(whole.center())
            painter.drawText(inner, _CENTRED, text)
        return plate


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
