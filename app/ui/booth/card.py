"""A visitor's one-page PDF card."""

from datetime import datetime
from pathlib import Path

from PySide6.QtGui import QImage

from app.booth.results import Results
from app.booth.words import movement_facts, visit_facts
from app.render.colours import ACCENT
from app.render.style import Style
from app.text.language import tr
from app.ui.booth.qr_image import qr_image
from app.ui.booth.sheet import GREY, MARGIN_MM, RIGHT_MM, Sheet
from foundation.files import replacing

_PICTURE, _CODE_MM = (1392, 1000), 38


def write_card(path: Path, results: Results, event_name: str, style: Style, url: str = "") -> None:
    """The card that is handed over. With a `url` it has a QR code."""
    visit = results.visit
    occasion = [event_name, _day(results), tr(f"Visitor {visit.number}")]
    card = _card(results, visit.name, occasion, visit_facts(results), style, url)
    with replacing(path) as draft:
        draft.write_bytes(card)


def phone_card(results: Results, title: str, style: Style) -> bytes:
    """The card that goes over the network. It has no name, and nothing of the body's size."""
    return _card(results, "", [title, _day(results)], movement_facts(results), style, "")


def _day(results: Results) -> str:
    return f"{datetime.fromtimestamp(results.visit.started_at):%Y-%m-%d}"


def _card(
    results: Results,
    name: str,
    occasion: list[str],
    facts: list[tuple[str, str]],
    style: Style,
    url: str,
) -> bytes:
    with Sheet() as sheet:
        sheet.line(name or tr("Your avatar"), 16, 12, bold=True)
        sheet.line(" · ".join(dict.fromkeys(filter(None, occasion))), 36, 4.5, GREY)
        if (picture := results.portrait(_PICTURE, style)) is not None:
            image = QImage(picture.data, *_PICTURE, 3 * _PICTURE[0], QImage.Format.Format_RGB888)
            sheet.picture(image, MARGIN_MM, 49, RIGHT_MM - MARGIN_MM)
        right_mm = RIGHT_MM - (_CODE_MM + 2) * bool(url)
        for line, (heading, text) in enumerate(facts):
            top_mm = 181 + min(9.5, 90 / len(facts)) * line
            sheet.line(heading, top_mm, 5, GREY, right_mm=58)
            sheet.line(text, top_mm, 5, left_mm=60, right_mm=right_mm, bold=True)
        if url:
            sheet.picture(qr_image(url, 500), RIGHT_MM - _CODE_MM, 179, _CODE_MM, lossless=True)
            caption = tr("Scan at the booth for your clip")
            sheet.line(caption, 179 + _CODE_MM, 3, GREY, left_mm=RIGHT_MM - _CODE_MM)
        sheet.line("Hullbooth", 274, 5, ACCENT, bold=True)
        sheet.line(
            tr("Measured by cameras, for fun. This is not medical advice."), 274.8, 3.6, GREY, 60
        )
    return sheet.content
