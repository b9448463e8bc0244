from collections import Counter

import numpy as np
import pytest

from analysis.motion.trajectory import Motion
from analysis.tracking.alerts import CROWDED, faint_alert, hidden_alert, turned_alert
from app.booth.records import Grade
from app.booth.results import Results
from app.booth.verdict import judge

TIMES_S = np.arange(100) / 30
LIVELY = Motion(TIMES_S, np.ones((100, 18, 3)) * TIMES_S[:, None, None], np.ones((100, 18)), None)
LEGS = [faint_alert(names, legs=True, upper_body=False) for names in (["a", "b"], ["a", "c"])]


@pytest.mark.parametrize(
    ("alerts", "grade", "words"),
    [
        ({CROWDED: 60}, Grade.RETAKE, "Someone else"),
        ({LEGS[0]: 30, LEGS[1]: 20}, Grade.RETAKE, "legs cannot be told from the floor in a, b"),
        ({hidden_alert("a"): 60}, Grade.USABLE, "hides the person from camera a"),
        ({turned_alert("a", 0.02): 100}, Grade.GOOD, "turned by 1.1°"),
    ],
)
def test_the_verdict_follows_the_cause(alerts, grade, words):
    verdict = judge(Results(None, None, LIVELY, None, None), slice(100), Counter(alerts), "")
    (advice,) = verdict.advice
    assert verdict.grade is grade and words in advice


def test_someone_who_matched_the_room_is_not_told_that_nobody_was_there():
    verdict = judge(Results(None, None, None, None, None), slice(100), Counter({LEGS[0]: 90}), "")
    assert verdict.advice[0].startswith(LEGS[0])
