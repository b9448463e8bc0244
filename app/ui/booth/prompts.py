"""What the operator and the audience are told at each step. Neither names nor measurements."""

import math
from typing import NamedTuple

from app.booth.flow import Status, Step
from app.booth.records import Activity, Plan
from app.render.presence import Presence
from app.text.language import tr


class Prompt(NamedTuple):
    """Translated. `share` fills a bar, `number` is shown large, and `url` as a QR code."""

    title: str = ""
    small_print: str = ""
    share: float | None = None
    number: str = ""
    url: str = ""


def prompt_for(
    status: Status, plan: Plan, notice: str, presence: Presence, url: str = "", seated: bool = False
) -> Prompt:
    """Someone who is `seated` is never told to walk or jump."""
    plan = plan._replace(activity=Activity.MOVE) if seated else plan
    prompt = _step_prompt(status, plan, notice, presence is not Presence.NOBODY, url)
    if seated and status.step in (Step.MOVING, Step.WALKING):
        prompt = prompt._replace(title=tr("Move! Wave, stretch, dance"))
    guided = status.step in (Step.WAITING, Step.COUNTDOWN, Step.MOVING)
    if presence is Presence.DRIFTING and guided and plan.activity is not Activity.WALK:
        return prompt._replace(title=tr("Come back to the circle"))
    return prompt


def _step_prompt(status: Status, plan: Plan, notice: str, present: bool, url: str) -> Prompt:
    share = status.left_s / status.whole_s if 0 < status.whole_s < math.inf else None
    match status.step:
        case Step.WAITING:
            return Prompt(tr("Meet your avatar!" if present else "Come into the circle!"), notice)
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
                url=url,
            )
    return Prompt(tr("Thank you! Please leave the stage"))
