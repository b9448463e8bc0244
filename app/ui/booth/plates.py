"""Words on a dark plate, which can be read on any backdrop."""

from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter
from PySide6.QtWidgets import QStyle

from app.render.colours import WINDOW, rgb

_WRAPPED = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
_LEAST_PX = 8
# Words shrink to this share of their size before they leave a few letters on a second line.
_SMALLEST_LINE = 0.68


class PlateStyle(NamedTuple):
    size_px: float
    bold: bool
    ink: str
    pixel_ratio: float


def draw_plate(
    painter: QPainter, text: str, style: PlateStyle, room: QRectF, align: Qt.AlignmentFlag
) -> float:
    """The words shrink to fit the room. Gives the plate's height."""
    plate = _plate(text, style, room.width(), room.height())
    size = plate.deviceIndependentSize().toSize()
    place = QStyle.alignedRect(Qt.LayoutDirection.LeftToRight, align, size, room.toRect())
    painter.drawImage(place.topLeft(), plate)
    return size.height()


@lru_cache(maxsize=16)
def _plate(text: str, style: PlateStyle, width: float, height: float) -> QImage:
    """Kept, so that the words are not laid out again for every frame."""
    font, size_px = QFont(), style.size_px
    font.setBold(style.bold)
    font.setPixelSize(max(round(size_px), _LEAST_PX))
    one_line = 0.84 * width / max(QFontMetricsF(font).horizontalAdvance(text), 1)
    size_px *= one_line if _SMALLEST_LINE < one_line < 1 else 1
    while True:
        font.setPixelSize(max(round(size_px), _LEAST_PX))
        margin = min(0.7 * size_px, 0.07 * width)
        inner = QRectF(margin, margin / 2, width - 2 * margin, height - margin)
        words = QFontMetricsF(font).boundingRect(inner, _WRAPPED, text)
        if size_px < _LEAST_PX or (
            words.height() <= inner.height() and words.width() <= inner.width()
        ):
            break
        size_px *= 0.92
    whole = QSizeF(words.width() + 2 * margin, words.height() + margin)
    plate = QImage((whole * style.pixel_ratio).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    plate.setDevicePixelRatio(style.pixel_ratio)
    plate.fill(0)
    with QPainter(plate) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(*rgb(WINDOW), 175))
        painter.drawRoundedRect(QRectF(0, 0, whole.width(), whole.height()), margin / 2, margin / 2)
        painter.setFont(font)
        painter.setPen(style.ink)
        painter.drawText(inner, _WRAPPED, text)
    return plate
