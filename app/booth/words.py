"""A visit in plain words, for the operator and for the visitor's own card."""

from datetime import datetime

from app.booth.records import Activity, Grade, Visit
from app.booth.results import Results
from app.text.gait_words import describe
from app.text.language import tr

GRADES = {Grade.GOOD: "Good", Grade.USABLE: "Usable", Grade.RETAKE: "Needs a retake"}


def visit_title(visit: Visit) -> str:
    return f"{visit.number} · {visit.name}" if visit.name else tr(f"Visitor {visit.number}")


def visit_facts(results: Results) -> list[tuple[str, str]]:
    """Headings and sentences, translated."""
    if results.companions:
        return [(tr(f"Person {n}"), _summary(each)) for n, each in enumerate(results.people, 1)]
    return person_facts(results)


def _summary(results: Results) -> str:
    wanted = {tr(heading) for heading in ("Height", "Liveliness", "Rhythm", "Speed")}
    return "\n".join(f"{a}: {b}" for a, b in person_facts(results) if a in wanted)


def person_facts(results: Results) -> list[tuple[str, str]]:
    """Of one person, without their companions."""
    figures, facts = results.figures, []
    if results.gait is None and figures.height_m:
        facts.append(("Height", f"{100 * figures.height_m:.0f} cm"))
    if results.motion and (results.visit.activity is not Activity.WALK or results.is_seated):
        facts.append(("Captured", f"{results.motion.times_s[-1]:.0f} seconds"))
        facts.append(("Liveliness", f"{100 * (figures.movement_m_s or 0):.0f} cm a second"))
    return [*(describe(results.gait) if results.gait else []), *((tr(a), tr(b)) for a, b in facts)]


def movement_facts(results: Results) -> list[tuple[str, str]]:
    """Those of `person_facts` that say nothing of the body. A new kind of fact is left out."""
    harmless = {tr(heading) for heading in ("Captured", "Liveliness", "Rhythm", "Speed")}
    return [fact for fact in person_facts(results) if fact[0] in harmless]


def terms_facts(visit: Visit) -> list[tuple[str, str]]:
    until = visit.delete_at and f"{datetime.fromtimestamp(visit.delete_at):%Y-%m-%d %H:%M}"
    return [(tr("Kept until"), until or tr("they ask"))]
