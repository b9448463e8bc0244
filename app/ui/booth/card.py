"""A visitor's one-page PDF card. Qt writes it, since it finds fonts for any name."""

from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPageSize, QPainter, QPdfWriter

from app.booth.results import Results
from app.booth.words import visit_facts
from app.render.colours import ACCENT, WINDOW
from app.text.language import tr
from foundation.files import replacing

_PER_MM, _WIDTH_MM, _MARGIN_MM = 10, 210, 18
_PICTURE, _GREY = (1392, 1000), "#5b6472"


def write_card(path: Path, results: Results, event_name: str) -> None:
    """A4."""
    buffer, visit = QBuffer(), results.visit
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    pdf = QPdfWriter(buffer)
    pdf.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    pdf.setPageMargins(QMarginsF())
    pdf.setResolution(round(25.4 * _PER_MM))
    pdf.setCreator("Hullbooth")
    with QPainter(pdf) as painter:

        def write(
            text: str,
            top_mm: float,
            size_mm: float,
            colour: str = WINDOW,
            indent_mm: float = 0,
            bold: bool = False,
        ) -> None:
            left_mm, font = _MARGIN_MM + indent_mm, QFont(painter.font())
            place = QRectF(
                *(
                    _PER_MM * mm
                    for mm in (left_mm, top_mm, _WIDTH_MM - _MARGIN_MM - left_mm, 1.7 * size_mm)
                )
            )
            font.setBold(bold)
            font.setPixelSize(round(_PER_MM * size_mm))
            painter.setFont(font)
            if (wide := painter.fontMetrics().horizontalAdvance(text)) > place.width():
                font.setPixelSize(max(int(font.pixelSize() * place.width() / wide), 1))
                painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, text)

        write(visit.name or tr("Your avatar"), 16, 12, bold=True)
        day = f"{datetime.fromtimestamp(visit.started_at):%Y-%m-%d}"
        occasion = dict.fromkeys([event_name, day, tr(f"Visitor {visit.number}")])
        write(" · ".join(occasion), 36, 4.5, _GREY)
        if (picture := results.portrait(_PICTURE)) is not None:
            image = QImage(picture.data, *_PICTURE, 3 * _PICTURE[0], QImage.Format.Format_RGB888)
            painter.drawImage(QRectF(_PER_MM * _MARGIN_MM, 490, 1740, 1250), image)
        for line, (heading, text) in enumerate(visit_facts(results)):
            write(heading, 181 + 9.5 * line, 5, _GREY)
            write(text, 181 + 9.5 * line, 5, indent_mm=42, bold=True)
        write("Hullbooth", 274, 5, ACCENT, bold=True)
        write(
            tr("Measured by cameras, for fun. This is not medical advice."),
            274.8,
            3.6,
            _GREY,
            42,
        )
    with replacing(path) as draft:
        draft.write_bytes(bytes(buffer.data().data()))
