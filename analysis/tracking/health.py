"""What a fit says of the scene: a second person, a part that cannot be seen, a camera at fault."""

from collections.abc import Sequence
from functools import cache
from statistics import median

import numpy as np

from analysis.body.skeleton import BONES, unit
from analysis.tracking.alerts import (
    CROWDED,
    NARROW,
    PARTLY_SEEN,
    UNFIT,
    Alert,
    disagreeing_alert,
    faint_alert,
    hidden_alert,
)
from analysis.tracking.evidence import ViewObservation, parallax
from analysis.tracking.landmarks import LANDMARKS, mean_gaps_m
from analysis.tracking.sphere_body import sphere_body
from calibration.rig import Rig
from foundation.arrays import Bools, Floats, Longs
from kernels.tracking.fitting import Outcome
from kernels.tracking.silhouette_terms import (
    IN_MASK,
    MISFITS,
    OUTSIDE,
    RAYS,
    SEEN,
    STRANGERS,
    UNSEEN,
    Evidence,
    locate,
)

_STRANGER_SHARE = 0.15
# With someone else on the stage, only outlines this close are taken for the person's.
_CROWDED_REACH_M = 0.08
_PARTLY_SEEN_SHARE = 0.9
# A view is at fault if this share of it misfits, and that is this many times the others' share.
_FAULTY_SHARE, _FAULTY_RATIO = 0.15, 3.0
# A view that shows less of the body than this is too small a sample to be blamed.
_JUDGED_SHARE = 0.5
_FAULTY_TRUST = 0.15
_FACING = np.cos(np.radians(25))
_SMOOTHING = 0.15
MOST_MISFIT = 0.2
_VOUCHED_M, _MOST_OUTSIDE = 0.06, 0.1
# Cameras that stand side by side, or face each other, leave the depth loose.
_LOOSE_PARALLAX = np.sin(np.radians(40))
# Keying is unsure of a view if this share of the person is faint or hidden in it.
_UNSURE_SHARE = 0.1
# A half of the body is lost in a view if this share of it is not surely in the silhouette.
_LOST_SHARE = 0.18
# Someone who walks past a camera is no trouble, so hiding is announced only when it lasts.
_HIDDEN_SHARE, _HIDDEN_S = 0.3, 1.5
# A body this high above the floor, with no foot at its lowest, is jumping or has lost its legs.
AIRBORNE_M = 0.3


def views_of(evidence: Evidence, outcome: Outcome, points: Floats) -> Longs:
    """How many working cameras see each point of the body; two will do where it is wholly seen."""
    working = np.flatnonzero(evidence.weights)
    if (outcome.view_stats[working, SEEN] == len(outcome.spheres)).sum() >= 2:
        return np.full(len(points), 2)
    return np.sum([locate(evidence, int(view), points) > 0 for view in working], axis=0)


def share_in_view(evidence: Evidence, outcome: Outcome) -> float:
    return float(np.mean(views_of(evidence, outcome, outcome.spheres) >= 2))


def misfit_by_view(outcome: Outcome) -> Floats:
    """The share of the person's outline that the body misses, or of the body outside the mask."""
    view_stats = outcome.view_stats.T
    outline = (view_stats[MISFITS] - view_stats[STRANGERS]) / np.maximum(
        view_stats[RAYS] - view_stats[STRANGERS], 1
    )
    return np.maximum(outline, view_stats[OUTSIDE] / np.maximum(view_stats[SEEN], 1))


def typical_misfit(evidence: Evidence, outcome: Outcome) -> float:
    shares = misfit_by_view(outcome)[(evidence.weights > 0) & (outcome.view_stats[:, SEEN] > 0)]
    return float(median(shares.tolist())) if len(shares) else 1.0


def unexplained_share(outcome: Outcome) -> float:
    """How much of the outline is off the body, however far, in the second worst view."""
    return float(np.sort(outcome.view_stats[:, MISFITS] / outcome.view_stats[:, RAYS].clip(1))[-2])


def among_others(evidence: Evidence) -> Evidence:
    return evidence._replace(reach=_CROWDED_REACH_M)


def shows_a_crowd(outcome: Outcome) -> bool:
    rays, strangers = outcome.view_stats[:, RAYS], outcome.view_stats[:, STRANGERS]
    showing = np.count_nonzero(strangers > _STRANGER_SHARE * rays)
    return bool(showing >= max(2, np.count_nonzero(rays) / 2))


def is_vouched_for(evidence: Evidence, outcome: Outcome) -> bool:
    """Whether the network sees the joints where they are, in several views."""
    several = len(evidence.landmarks) > len(LANDMARKS)
    return several and bool(mean_gaps_m(evidence.landmarks, outcome.joints).mean() < _VOUCHED_M)


def is_inside(outcome: Outcome) -> bool:
    """Whether the masks hold the body."""
    outside, seen = outcome.view_stats[:, [OUTSIDE, SEEN]].sum(axis=0)
    return bool(outside < _MOST_OUTSIDE * seen)


def fits_one_person(evidence: Evidence, outcome: Outcome) -> bool:
    return typical_misfit(evidence, outcome) < MOST_MISFIT


@cache
def _leg_spheres() -> Bools:
    is_leg = [bone.endswith(("thigh", "shin", "foot", "toes")) for bone in BONES]
    return np.array(is_leg)[sphere_body().bones]


def has_folded_legs(outcome: Outcome) -> bool:
    """Whether the body is in the air with its legs no lower than the rest.

    That is how a body is fitted to a silhouette that has no legs.
    """
    bottoms_m, legs = outcome.spheres[:, 2] - outcome.spheres[:, 3], _leg_spheres()
    if bottoms_m.min() < AIRBORNE_M:
        return False
    return bool(bottoms_m[legs].min() > bottoms_m[~legs].min() - AIRBORNE_M)


def unsure_shares(observations: Sequence[ViewObservation | None]) -> Floats:
    """(2, V): how much of the person is faint in each view, and how much is hidden."""
    return np.array([s.shares[:2] if s and s.shares else (0.0, 0.0) for s in observations]).T


class Health:
    """Follows the fits, and changes how the next frame's evidence is weighed."""

    def __init__(self, rig: Rig, point: Floats) -> None:
        """For a person who is first seen at `point`."""
        count = len(rig.cameras)
        self._names, self.crowded = np.array([camera.name for camera in rig.cameras]), False
        self._misfit, self._outside, self._hidden_s = np.zeros((3, count))
        self.depth_is_loose = parallax(rig.positions, point) < _LOOSE_PARALLAX
        sights = unit(rig.positions[:, :2] - point[:2])
        cosines = sights @ sights.T
        # Each view's opposite, or itself. More than four views outvote a moved one anyway.
        faces = (cosines.min(axis=1) < -_FACING) & (count <= 4)
        self._facing: list[int] = np.where(faces, cosines.argmin(axis=1), range(count)).tolist()
        self._faulty, self._lost = np.zeros(count, bool), np.zeros((2, count))

    @property
    def faulty_views(self) -> list[int]:
        return np.flatnonzero(self._faulty).tolist()

    def weigh(self, evidence: Evidence) -> Evidence:
        weights = evidence.weights * np.where(self._faulty, _FAULTY_TRUST, 1.0)
        evidence = evidence._replace(weights=weights)
        return among_others(evidence) if self.crowded else evidence

    def alerts(
        self,
        outcome: Outcome,
        observations: Sequence[ViewObservation | None],
        in_view: float,
        elapsed_s: float,
        fits: bool,
        assisted: bool,
    ) -> list[Alert]:
        """`fits` is false if the body that was fitted cannot be believed, and `assisted` is
        true if the network has just looked.
        """
        present = np.array([each is not None for each in observations])
        keyed = np.array([bool(each and each.shares) for each in observations])
        faint, hidden = unsure_shares(observations)
        alone = np.array([not (each and each.together) for each in observations])
        self.crowded = shows_a_crowd(outcome)
        # Keying looks for a second person in 3D. An outline beside the body may be anything.
        alerts = [CROWDED] if self.crowded and not keyed.any() else []
        if in_view < _PARTLY_SEEN_SHARE:
            alerts.append(PARTLY_SEEN)
        self._hidden_s = (self._hidden_s + elapsed_s) * (hidden > _HIDDEN_SHARE) * alone
        alerts += map(hidden_alert, self._names[self._hidden_s > _HIDDEN_S])
        if keyed.any() and self.depth_is_loose and not assisted:
            alerts.append(NARROW)
        if not (assisted and fits):
            alerts += self._faintness(
                outcome, keyed, (faint > _UNSURE_SHARE) & (faint > hidden), fits
            )
        # Where two people overlap, or keying is unsure, a sound view misfits too.
        judged = present & alone & (not self.crowded)
        judged &= outcome.view_stats[:, SEEN] > _JUDGED_SHARE * len(outcome.spheres)
        alerts += self._disagreement(
            outcome, judged, keyed, faint + hidden < _UNSURE_SHARE, present
        )
        return alerts or ([] if fits else [UNFIT])

    def _faintness(self, outcome: Outcome, keyed: Bools, faint: Bools, fits: bool) -> list[Alert]:
        if keyed.any() and has_folded_legs(outcome) and not fits:
            return [faint_alert(self._names[keyed].tolist(), legs=True, upper_body=False)]
        if not (faint.any() or self._lost.max() > _LOST_SHARE):
            self._lost[:] = 0
            return []
        seen, sure = outcome.places != UNSEEN, outcome.places == IN_MASK
        for half, own in enumerate((_leg_spheres(), ~_leg_spheres())):
            lost = (seen & ~sure)[:, own].sum(axis=1) / seen[:, own].sum(axis=1).clip(1)
            self._lost[half] += _SMOOTHING * ((lost if fits else 1.0) * faint - self._lost[half])
        # The other views make up for one in which a part is lost.
        lost_in = self._lost > _LOST_SHARE
        legs, upper_body = 2 * lost_in.sum(axis=1) >= max(keyed.sum(), 1)
        if legs or upper_body:
            names = self._names[(lost_in[0] & legs) | (lost_in[1] & upper_body)]
            return [faint_alert(names.tolist(), legs, upper_body)]
        if not fits and faint.any():
            return [faint_alert(self._names[faint].tolist(), legs=True, upper_body=True)]
        return []

    def _disagreement(
        self, outcome: Outcome, judged: Bools, keyed: Bools, clear: Bools, present: Bools
    ) -> list[Alert]:
        misfit = misfit_by_view(outcome)
        # Clutter in a silhouette is not its camera's fault, but a body on plain backdrop is.
        outside = outcome.view_stats[:, OUTSIDE] / outcome.view_stats[:, SEEN].clip(1)
        self._misfit += _SMOOTHING * (misfit * judged - self._misfit)
        bone_residuals = np.where(keyed, outside, misfit) * (judged & clear)
        self._outside += _SMOOTHING * (bone_residuals - self._outside)
        misfits = np.sort(self._misfit[present])
        if len(misfits) == 2:
            self._faulty[:] = False
            apart = self._misfit[present].mean() > _FAULTY_SHARE and clear.all()
            return [disagreeing_alert(self._names[present].tolist())] if apart else []
        limit = max(_FAULTY_SHARE, _FAULTY_RATIO * misfits[(len(misfits) - 1) // 2])
        self._faulty = judged & (self._misfit > limit)
        # The body can follow a moved camera, and then misfits in the one that faces it.
        blamed = np.flatnonzero(self._faulty & (self._outside > _FAULTY_SHARE))
        suspects = {tuple(sorted({view, self._facing[view]})) for view in blamed.tolist()}
        return [disagreeing_alert(self._names[list(views)].tolist()) for views in sorted(suspects)]
