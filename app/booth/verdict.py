"""How good a capture is, and what to do about it."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from analysis.motion.trajectory import Motion
from analysis.tracking.alerts import Alert, Cause, by_cause
from app.booth.records import Grade
from app.booth.results import Results

# For the causes that can spoil a capture. `{0}` stands for the alert's own words.
_ADVICE = {
    Cause.COMPANY: "Someone else was on the stage. Keep it clear, and retake.",
    Cause.OUT_OF_VIEW: "The visitor was partly out of view. Ask them to stay near the middle.",
    Cause.ODD_SHAPE: (
        "The silhouettes did not look like one person. Check for furniture on the stage, and "
        "refresh the background."
    ),
    Cause.RIG: "{0}",
    Cause.FAINT: "{0} Switch the person network on, or give that part of the room another colour.",
}
_NOTICED_SHARE, _SPOILING_SHARE = 0.1, 0.4
_LEAST_SEEN, _WELL_SEEN, _SURE, _STILL_M_S = 0.6, 0.9, 0.55, 0.04
_LATE_S = 1.5


@dataclass(frozen=True)
class Verdict:
    grade: Grade
    advice: list[str]


def judge(results: Results, moving: slice, alerts: Counter[str], no_walk: str) -> Verdict:
    """`moving` is the frames of free movement, and `no_walk` why a wanted walk is missing."""
    if (motion := results.motion) is None:
        faint = [a for a in by_cause(alerts) if isinstance(a, Alert) and a.cause is Cause.FAINT]
        if faint:
            return Verdict(Grade.RETAKE, [_ADVICE[Cause.FAINT].format(faint[0])])
        return Verdict(
            Grade.RETAKE, ["Nobody was seen. Ask the visitor to come to the middle, and retake."]
        )
    faults = [(Grade.RETAKE, no_walk)] if no_walk else []
    frames = len(motion.seen[moving])
    for alert, count in by_cause(alerts).most_common(2):
        cause = alert.cause if isinstance(alert, Alert) else None
        if (share := count / max(frames, 1)) > _NOTICED_SHARE:
            spoilt = share > _SPOILING_SHARE and cause in _ADVICE
            grade = Grade.GOOD if cause is Cause.TURNED else Grade.USABLE
            advice = _ADVICE[cause].format(alert) if cause in _ADVICE else alert
            faults.append((Grade.RETAKE if spoilt else grade, advice))
    if frames and (seen := motion.seen[moving].mean()) < _WELL_SEEN:
        grade = Grade.RETAKE if seen < _LEAST_SEEN else Grade.USABLE
        faults.append(
            (
                grade,
                f"The visitor was lost {1 - seen:.0%} of the time. Ask them to stay on the stage.",
            )
        )
    if frames and any(_joined_late(each.motion) for each in results.companions):
        faults.append(
            (Grade.USABLE, "Someone joined after the start. Keep this only if they agree.")
        )
    is_seated = any(each.is_seated for each in results.people)
    if np.nanmean(motion.confidence) < _SURE and not is_seated:
        faults.append(
            (Grade.USABLE, "The joints are unsure. Ask the visitor to take off a coat or a bag.")
        )
    if frames and (motion.movement_m_s(moving) or 0) < _STILL_M_S:
        faults.append((Grade.USABLE, "The visitor hardly moved. Ask them to wave or stretch."))
    grade = max((grade for grade, _ in faults), key=list(Grade).index, default=Grade.GOOD)
    return Verdict(grade, [text for _, text in faults])


def _joined_late(motion: Motion | None) -> bool:
    return motion is not None and motion.times_s[motion.seen][0] > _LATE_S
