"""What the operator and the audience are told at each step. Neither names nor measurements."""

import math
from typing import NamedTuple

from app.booth.flow import Status, Step
from app.booth.records import Activity, Plan
from app.text.language import tr


class Prompt(NamedTuple):
    """Translated. `share` fills a bar, and `number` is shown large."""

    title: str = ""
    small_print: str = ""
    share: float | None = None
    number: str = ""


def notice(plan: Plan) -> str:
    """What a visitor agrees to."""
    kept = (
        "We record video of you, and how you move."
        if plan.keep_video
        else "We record your outline, and how you move, but no video."
    )
    until = (
        f"It is deleted after {plan.retention_days} days, or sooner if you ask."
        if plan.retention_days
        else "It is deleted if you ask."
    )
    return f"{tr(kept)} {tr(until)}"


def prompt_for(status: Status, plan: Plan) -> Prompt:
    share = status.left_s / status.whole_s if 0 < status.whole_s < math.inf else None
    match status.step:
        case Step.WAITING:
            return Prompt(
                tr("Step in to begin" if plan.hands_free else "Meet your avatar!"), notice(plan)
            )
        case Step.COUNTDOWN:
            title = "Go to the start of the lane" if plan.activity is Activity.WALK else "Get ready"
            return Prompt(tr(title), number=str(max(math.ceil(status.left_s), 1)))
        case Step.MOVING:
            return Prompt(tr("Move! Wave, jump, dance"), share=share)
        case Step.WALKING:
            return Prompt(tr("Walk straight across"), share=share)
        case Step.JUDGING:
            return Prompt(tr("Well done!"))
        case Step.REVIEW:
            return Prompt(
                tr(
                    "That is you!"
                    if status.results and status.results.motion
                    else "We missed you. Let us try again"
                ),
                share=share,
            )
    return Prompt(tr("Thank you! Please step out"))
