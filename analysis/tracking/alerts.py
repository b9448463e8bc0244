"""What the operator is told of the scene, and the cause that each alert stands for."""

import math
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto


class Cause(Enum):
    COMPANY = auto()
    OUT_OF_VIEW = auto()
    ODD_SHAPE = auto()
    FAINT = auto()
    HIDDEN = auto()
    CAMERA = auto()
    # A flaw of the rig that the person has shown.
    RIG = auto()
    # Allowed for, so it does not spoil a capture.
    TURNED = auto()


class Alert(str):
    """An alert's words, which also know their `cause`."""

    cause: Cause

    def __new__(cls, text: str, cause: Cause = Cause.CAMERA) -> "Alert":
        alert = super().__new__(cls, text)
        alert.cause = cause
        return alert


CROWDED = Alert(
    "A second person or a large object is on the stage. Only one person is followed.", Cause.COMPANY
)
OVERFULL = Alert(
    "More people are on the stage than are followed, or a large object is.", Cause.COMPANY
)
UNFIT = Alert(
    "This does not look like one person. Check for a second person, furniture, or bad keying.",
    Cause.ODD_SHAPE,
)
COVERED = Alert(
    "A seat hides part of the body. Without the person network, the joints there are guesses.",
    Cause.HIDDEN,
)
PARTLY_SEEN = Alert(
    "The person is partly out of view. Ask them to step towards the middle.", Cause.OUT_OF_VIEW
)
NARROW = Alert(
    "The cameras look along nearly one line, so without the person network depth is a guess. Set "
    "two of them at right angles."
)


def faint_alert(cameras: Sequence[str], legs: bool, upper_body: bool) -> Alert:
    names = ", ".join(cameras)
    if legs and upper_body:
        return Alert(f"The person cannot be told from the background in {names}.", Cause.FAINT)
    if legs:
        return Alert(f"The legs cannot be told from the floor in {names}.", Cause.FAINT)
    return Alert(f"The upper body cannot be told from the background in {names}.", Cause.FAINT)


def hidden_alert(camera: str) -> Alert:
    return Alert(f"Someone or something hides the person from camera {camera}.", Cause.HIDDEN)


def disagreeing_alert(cameras: Sequence[str]) -> Alert:
    """One camera against the others, or two of which either may be at fault."""
    if len(cameras) == 1:
        return Alert(
            f"Camera {cameras[0]} disagrees with the others. It may have been moved, be out of "
            "step, or key badly."
        )
    return Alert(
        f"Cameras {cameras[0]} and {cameras[1]} disagree. One may have been moved, be out of "
        "step, or key badly."
    )


def turned_alert(camera: str, angle: float) -> Alert:
    return Alert(
        f"Camera {camera} has turned by {math.degrees(angle):.1f}° since its background was taken. "
        "That is allowed for, but calibrate it again when you can.",
        Cause.TURNED,
    )


def by_cause(counts: Counter[str]) -> Counter[str]:
    """Counts of alerts, with those of faint clothes added up under their commonest wording.

    The cameras and the parts that they name change from frame to frame.
    """
    faint = [a for a, _ in counts.most_common() if isinstance(a, Alert) and a.cause is Cause.FAINT]
    merged = Counter[str]()
    for alert, count in counts.items():
        merged[faint[0] if alert in faint else alert] += count
    return merged
