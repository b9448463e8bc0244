"""What a fit says of the scene: a second person, someone leaving the view, a camera at fault."""

from statistics import median

import numpy as np

from calibration.rig import Rig
from kernels.fitting import Outcome
from kernels.jit import Floats, Longs
from kernels.silhouette_terms import MISFITS, OUTSIDE, RAYS, SEEN, STRANGERS, Evidence, locate

CROWDED = "A second person or a large object is on the stage. Only one person is followed."
UNFIT = "This does not look like one person. Check for a second person, furniture, or bad keying."
PARTLY_SEEN = "The person is partly out of view. Ask them to step towards the middle."

_STRANGER_SHARE = 0.15
# With someone else on the stage, only outlines this close are taken for the person's.
_CROWDED_REACH_M = 0.08
_PARTLY_SEEN_SHARE = 0.9
# A view is at fault if this share of it misfits, and that is this many times the others' share.
_FAULTY_SHARE, _FAULTY_RATIO = 0.15, 3.0
_FAULTY_TRUST = 0.15
_SMOOTHING = 0.15
_MOST_MISFIT = 0.2


def views_of(evidence: Evidence, outcome: Outcome, points: Floats) -> Longs:
    """How many working cameras see each point of the body; two will do where it is wholly seen."""
    working = np.flatnonzero(evidence.weights)
    if (outcome.tallies[working, SEEN] == len(outcome.spheres)).sum() >= 2:
        return np.full(len(points), 2)
    return np.sum([locate(evidence, int(view), points) > 0 for view in working], axis=0)


def share_in_view(evidence: Evidence, outcome: Outcome) -> float:
    return float(np.mean(views_of(evidence, outcome, outcome.spheres) >= 2))


def misfit_by_view(outcome: Outcome) -> Floats:
    """The share of the person's outline that the body misses, or of the body outside the mask."""
    tallies = outcome.tallies.T
    outline = (tallies[MISFITS] - tallies[STRANGERS]) / np.maximum(
        tallies[RAYS] - tallies[STRANGERS], 1
    )
    return np.maximum(outline, tallies[OUTSIDE] / np.maximum(tallies[SEEN], 1))


def typical_misfit(evidence: Evidence, outcome: Outcome) -> float:
    shares = misfit_by_view(outcome)[(evidence.weights > 0) & (outcome.tallies[:, SEEN] > 0)]
    return float(median(shares.tolist())) if len(shares) else 1.0


def among_others(evidence: Evidence) -> Evidence:
    return evidence._replace(reach=_CROWDED_REACH_M)


def shows_a_crowd(outcome: Outcome) -> bool:
    rays, strangers = outcome.tallies[:, RAYS], outcome.tallies[:, STRANGERS]
    showing = np.count_nonzero(strangers > _STRANGER_SHARE * rays)
    return bool(showing >= max(2, np.count_nonzero(rays) / 2))


def fits_one_person(evidence: Evidence, outcome: Outcome) -> bool:
    return typical_misfit(evidence, outcome) < _MOST_MISFIT


class Health:
    """Follows the fits, and changes how the next frame's evidence is weighed."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self.crowded = False
        self._misfit = np.zeros(len(rig.cameras))
        self._faulty = np.zeros(len(rig.cameras), bool)

    @property
    def faulty_views(self) -> list[int]:
        return np.flatnonzero(self._faulty).tolist()

    def weigh(self, evidence: Evidence) -> Evidence:
        weights = evidence.weights * np.where(self._faulty, _FAULTY_TRUST, 1.0)
        evidence = evidence._replace(weights=weights)
        return among_others(evidence) if self.crowded else evidence

    def alerts(self, outcome: Outcome, in_view: float, present: list[bool]) -> list[str]:
        """`present` says which cameras gave a usable picture."""
        self.crowded = shows_a_crowd(outcome)
        # Where two people overlap, a sound view misfits too.
        judged = np.array(present) & (not self.crowded)
        self._misfit += _SMOOTHING * (misfit_by_view(outcome) * judged - self._misfit)
        alerts = [CROWDED] * self.crowded + [PARTLY_SEEN] * (in_view < _PARTLY_SEEN_SHARE)
        names, misfits = (
            np.array([c.name for c in self._rig.cameras]),
            np.sort(self._misfit[present]),
        )
        causes = "been moved, be out of step, or key badly."
        if len(misfits) == 2:
            self._faulty[:] = False
            pair = f"Cameras {' and '.join(names[present])} disagree. One may have {causes}"
            return alerts + [pair] * bool(misfits.mean() > _FAULTY_SHARE)
        others = misfits[(len(misfits) - 1) // 2]
        self._faulty = judged & (self._misfit > max(_FAULTY_SHARE, _FAULTY_RATIO * others))
        return alerts + [
            f"Camera {name} disagrees with the others. It may have {causes}"
            for name in names[self._faulty]
        ]
