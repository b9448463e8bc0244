"""The cameras' pictures in one small row, for the operator."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from app.render.colours import CARD, TEXT, WARNING, WINDOW, rgb
from app.text.language import tr
from foundation.arrays import Bytes

LONGEST_PX, _HEIGHT_PX, _GAP_PX = 176, 99, 6


class CameraStrip(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.names: Sequence[str] = ()
        self.tiles: Sequence[Bytes | None] = ()
        self.setFixedHeight(_HEIGHT_PX)

    def show_tiles(self, names: Sequence[str], tiles: Sequence[Bytes | None]) -> None:
        self.names, self.tiles = names, tiles
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        each_px = (self.width() + _GAP_PX) / max(len(self.tiles), 1)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            for number, (name, tile) in enumerate(zip(self.names, self.tiles, strict=True)):
                cell = QRectF(number * each_px, 0, each_px - _GAP_PX, self.height())
                painter.fillRect(cell, CARD)
                if tile is None:
                    painter.setPen(WARNING)
                    painter.drawText(cell, Qt.AlignmentFlag.AlignCenter, tr("No picture"))
                else:
                    height, width, _ = tile.shape
                    size = QSizeF(width, height).scaled(
                        cell.size(), Qt.AspectRatioMode.KeepAspectRatio
                    )
                    place = QRectF(cell.topLeft(), size)
                    place.moveCenter(cell.center())
                    painter.drawImage(
                        place,
                        QImage(tile.data, width, height, 3 * width, QImage.Format.Format_RGB888),
                    )
                label = cell.adjusted(0, self.height() - 17, 0, 0)
                painter.fillRect(label, QColor(*rgb(WINDOW), 150))
                painter.setPen(TEXT)
                painter.drawText(label.adjusted(5, 0, -2, 0), Qt.AlignmentFlag.AlignVCenter, name)
