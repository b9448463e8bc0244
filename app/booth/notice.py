"""What a visitor is told before they agree. Each sentence follows from a choice of the event."""

from collections.abc import Callable
from typing import NamedTuple

from app.booth.records import Plan
from app.text.language import tr


class Notice(NamedTuple):
    """`own` is the event's own words. They are added to the `facts`, and never replace them."""

    own: str
    facts: tuple[str, ...]

    @property
    def text(self) -> str:
        return "\n".join(filter(None, (self.own, " ".join(self.facts))))


def notice(plan: Plan, link_hours: int = 0, translate: Callable[[str], str] = tr) -> Notice:
    facts = [
        "We record video of you, your height and build, and how you move."
        if plan.keep_video
        else "We record your outline, your height and build, and how you move, but no video."
    ]
    if plan.people > 1:
        facts.append(
            "A group is one visit. Everyone on the stage must agree, and any of you may have it"
            " deleted."
        )
    if plan.learns_colours:
        facts.append("Your avatar takes the colours of your clothes, hair and skin.")
    if plan.has_cast:
        facts.append(
            "Your avatar may walk in other visitors' scenes on the booth's screens, with no name."
        )
    if link_hours:
        facts.append(
            "Whoever has your QR code can fetch your avatar's clip on the booth's network."
        )
        facts.append(
            "The code works for one hour."
            if link_hours == 1
            else f"The code works for {link_hours} hours."
        )
    if plan.retention_days == 1:
        facts.append("All this is deleted after one day, or sooner if you ask.")
    elif plan.retention_days:
        facts.append(f"All this is deleted after {plan.retention_days} days, or sooner if you ask.")
    else:
        facts.append("All this is kept until you ask us to delete it.")
    return Notice(plan.notice, tuple(map(translate, facts)))
