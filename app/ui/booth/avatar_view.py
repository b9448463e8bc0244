"""The avatar with its prompt, as both the operator and the audience see it."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QGuiApplication,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)

from app.render.colours import CARD, LEFT, TEXT, WINDOW, rgb
from app.text.language import tr
from app.ui.booth.prompts import Prompt
from app.ui.widgets.canvas import Canvas

_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


class AvatarView(Canvas):
    def __init__(self) -> None:
        super().__init__(azimuth=-1.25)
        self.prompt = Prompt()

    def show_prompt(self, prompt: Prompt) -> None:
        if prompt != self.prompt:
            self.prompt = prompt
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), CARD)
        super().paintEvent(event)
        width, height, prompt = self.width(), self.height(), self.prompt
        unit = min(height, 0.8 * width) / 100
        texts = (
            (prompt.title, QRectF(0, 0, width, 16 * unit), 6.5, TEXT),
            (prompt.number, QRectF(0, 0, 0.4 * width, height), 36, LEFT),
            (
                prompt.small_print,
                QRectF(4 * unit, height - 10 * unit, width - 8 * unit, 10 * unit),
                2.7,
                TEXT,
            ),
        )
        with QPainter(self) as painter:
            if prompt.small_print:
                painter.fillRect(
                    QRectF(0, height - 10 * unit, width, 10 * unit), QColor(*rgb(WINDOW), 190)
                )
            for text, place, size, colour in texts:
                font = QFont(self.font())
                font.setPixelSize(max(round(size * unit), 11))
                font.setBold(size > 3)
                painter.setFont(font)
                painter.setPen(colour)
                painter.drawText(place, _CENTRED, text)
            if prompt.share is not None:
                painter.fillRect(QRectF(0, height - 2 * unit, prompt.share * width, 2 * unit), LEFT)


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
