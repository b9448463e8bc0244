"""An A4 page of PDF, laid out in millimetres. Qt writes it, since it finds fonts for any text."""

from typing import Self

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPageSize, QPainter, QPdfWriter

from app.render.colours import WINDOW

MARGIN_MM, RIGHT_MM, GREY = 18, 192, "#5b6472"
_PER_MM = 10
_WRAPPED = Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap


class Sheet:
    """Draw in a `with` block. After it, `content` is the file."""

    def __init__(self) -> None:
        self.content, self._buffer = b"", QBuffer()
        self._buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        self._pdf = QPdfWriter(self._buffer)
        self._pdf.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        self._pdf.setPageMargins(QMarginsF())
        self._pdf.setResolution(round(25.4 * _PER_MM))
        self._pdf.setCreator("Hullbooth")
        self._painter = QPainter(self._pdf)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._painter.end()
        self.content = bytes(self._buffer.data().data())

    def line(
        self,
        text: str,
        top_mm: float,
        size_mm: float,
        colour: str = WINDOW,
        left_mm: float = MARGIN_MM,
        right_mm: float = RIGHT_MM,
        bold: bool = False,
    ) -> None:
        """It shrinks to fit."""
        place = _place(left_mm, top_mm, right_mm - left_mm, 1.7 * size_mm)
        self._use(size_mm, colour, bold)
        if (wide := self._painter.fontMetrics().horizontalAdvance(text)) > place.width():
            self._use(size_mm * place.width() / wide, colour, bold)
        self._painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, text)

    def paragraph(self, text: str, top_mm: float, height_mm: float, size_mm: float) -> None:
        """It shrinks to fit."""
        place = _place(MARGIN_MM, top_mm, RIGHT_MM - MARGIN_MM, height_mm)
        while size_mm > 0.5:
            self._use(size_mm, WINDOW, bold=False)
            if place.contains(self._painter.boundingRect(place, _WRAPPED, text)):
                break
            size_mm *= 0.94
        self._painter.drawText(place, _WRAPPED, text)

    def picture(
        self, image: QImage, left_mm: float, top_mm: float, width_mm: float, lossless: bool = False
    ) -> None:
        self._painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering, lossless)
        height_mm = width_mm * image.height() / image.width()
        self._painter.drawImage(_place(left_mm, top_mm, width_mm, height_mm), image)

    def _use(self, size_mm: float, colour: str, bold: bool) -> None:
        font = QFont(self._painter.font())
        font.setBold(bold)
        font.setPixelSize(max(int(_PER_MM * size_mm), 1))
        self._painter.setFont(font)
        self._painter.setPen(QColor(colour))


def _place(*millimetres: float) -> QRectF:
    return QRectF(*(_PER_MM * each for each in millimetres))
