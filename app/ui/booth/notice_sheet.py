"""The notice as one page to put up at the entrance, in every language."""

from collections.abc import Callable, Sequence
from pathlib import Path

from app.booth.notice import notice
from app.booth.records import Plan
from app.render.colours import ACCENT
from app.ui.booth.sheet import GREY, Sheet
from foundation.files import replacing

_TOP_MM, _BOTTOM_MM, _HEADING_MM = 36.0, 272.0, 19.0


def write_notice(
    path: Path, plan: Plan, link_hours: int, languages: Sequence[Callable[[str], str]]
) -> None:
    consent = (
        "By stepping onto the stage you agree. A child needs an adult to agree."
        if plan.hands_free
        else "We ask you before we record. A child needs an adult to agree."
    )
    with Sheet() as sheet:
        sheet.line(plan.title or plan.name, 16, 8, GREY, bold=True)
        own_mm = min(16 + len(plan.notice) / 12, 76) if plan.notice else 0
        each_mm = (_BOTTOM_MM - _TOP_MM - own_mm) / len(languages)
        for number, translate in enumerate(languages):
            top_mm, facts = _TOP_MM + number * each_mm, notice(plan, link_hours, translate).facts
            sheet.line(translate("Before you step in"), top_mm, 10, bold=True)
            text = f"{' '.join(facts)}\n\n{translate(consent)}"
            sheet.paragraph(text, top_mm + _HEADING_MM, each_mm - _HEADING_MM - 7, 6.5)
        if plan.notice:
            sheet.paragraph(plan.notice, _BOTTOM_MM - own_mm, own_mm, 5)
        sheet.line("Hullbooth", 274, 5, ACCENT, bold=True)
    with replacing(path) as draft:
        draft.write_bytes(sheet.content)
