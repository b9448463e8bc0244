"""How good a capture is, and what to do about it."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from analysis.tracking.alerts import CROWDED, PARTLY_SEEN, UNFIT
from app.booth.visits.records import Grade
from app.booth.visits.results import Results

_ADVICE = {
    CROWDED: "Someone else was on the stage. Keep it clear, and retake.",
    PARTLY_SEEN: "The visitor was partly out of view. Ask them to stay near the middle.",
    UNFIT: (
        "The silhouettes were poor. Check for clothes of the backdrop's colour, and refresh the"
        " background."
    ),
}
_NOTICED_SHARE, _SPOILING_SHARE = 0.1, 0.4
_LEAST_SEEN, _WELL_SEEN, _SURE, _STILL_M_S = 0.6, 0.9, 0.55, 0.04


@dataclass(frozen=True)
class Verdict:
    grade: Grade
    advice: list[str]


def judge(results: Results, moving: slice, alerts: Counter[str], no_walk: str) -> Verdict:
    """`moving` is the frames of free movement, and `no_walk` why a wanted walk is missing."""
    if (performance := results.performance) is None:
        return Verdict(
            Grade.RETAKE, ["Nobody was seen. Ask the visitor to stand in the middle, and retake."]
        )
    faults = [(Grade.RETAKE, no_walk)] * bool(no_walk)
    frames = len(performance.seen[moving])
    for alert, count in alerts.most_common(2):
        if (share := count / max(frames, 1)) > _NOTICED_SHARE:
            faults.append(
                (
                    Grade.RETAKE if share > _SPOILING_SHARE and alert in _ADVICE else Grade.USABLE,
                    _ADVICE.get(alert, alert),
                )
            )
    if frames and (seen := performance.seen[moving].mean()) < _WELL_SEEN:
        grade = Grade.RETAKE if seen < _LEAST_SEEN else Grade.USABLE
        faults.append(
            (
                grade,
                f"The visitor was lost {1 - seen:.0%} of the time. Ask them to stay on the stage.",
            )
        )
    if np.nanmean(performance.confidence) < _SURE:
        faults.append(
            (Grade.USABLE, "The joints are unsure. Ask the visitor to take off a coat or a bag.")
        )
    if frames and (performance.movement_m_s(moving) or 0) < _STILL_M_S:
        faults.append((Grade.USABLE, "The visitor hardly moved. Ask them to wave, jump or dance."))
    grade = max((grade for grade, _ in faults), key=list(Grade).index, default=Grade.GOOD)
    return Verdict(grade, [text for _, text in faults])
