"""What is in the silhouettes and is not the body: a skirt, a coat, a bag, a stick or a chair.

Such a thing makes the bones beside it *loose*. An outline still keeps a loose bone inside, but
draws it outwards only from very near.
"""

from functools import cache

import numpy as np

from analysis.body.seats import has_bent_hips
from analysis.body.skeleton import BONE, BONES, SIDES
from analysis.tracking.sphere_body import sphere_body
from foundation.arrays import Bools, Floats, Longs
from kernels.tracking.fitting import Outcome
from kernels.tracking.outlines import ATTRACTS, CLAIMED
from kernels.tracking.silhouette_terms import Evidence, nearest_spheres

# How near that is, and how firmly, as a share of the usual pull.
_LOOSE_REACH_M, _LOOSE_PULL = 0.025, 0.3
# Ordinary clothes stand less far off than the first length. Beyond the second is something else.
_CLEAR_M, _APART_M = 0.055, 0.6
# A part becomes loose when this share of its outline stands clear of it, and tight again at this.
_LOOSE_SHARE, _TIGHT_SHARE = 0.22, 0.1
_LEARNING_RATE = 0.35
# A part with less outline than this in a view is too hidden there to be judged.
_LEAST_OUTLINE_M = 0.25
# Outlines this near to a foot always draw it.
_STEP_M = 0.12
_FEET = [BONE[f"{side}_{bone}"] for side in SIDES for bone in ("foot", "toes")]
_PARTS = (
    ("head", "neck"),
    *((f"{side}_forearm", f"{side}_hand") for side in SIDES),
    ("spine", "chest", "collar", "upper_arm"),
    ("pelvis", "waist", "thigh"),
    ("shin",),
    ("foot", "toes"),
)


class Encumbrance:
    """`loose` (B) says which bones are."""

    def __init__(self) -> None:
        self.loose: Bools = np.zeros(len(BONES), bool)
        self._shares: Floats | None = None
        self._is_vouched = False

    @property
    def is_guessed(self) -> bool:
        """Whether bones are loose with no landmarks to say where they are."""
        return bool(self.loose.any()) and not self._is_vouched

    def learn(self, evidence: Evidence, outcome: Outcome) -> None:
        """From a body that is known to be about right, in evidence that `claim` has not seen."""
        shares = _shares_clear(evidence, outcome.spheres)
        self._is_vouched = len(evidence.landmarks) > 0
        known = shares if self._shares is None else self._shares
        self._shares = known + _LEARNING_RATE * (shares - known)
        least = np.where(self.loose, _TIGHT_SHARE, _LOOSE_SHARE)
        self.loose = self._shares[_part_of_bone()] > least
        # A hem is no reason to let go of the feet, but a footrest is.
        self.loose[_FEET] &= has_bent_hips(outcome.joints)

    def claim(self, evidence: Evidence, spheres: Floats) -> Evidence:
        """With the outlines beside the loose bones of this body given to whatever casts them."""
        if not self.loose.any():
            return evidence
        outline, bones = (evidence.origins, evidence.rays, evidence.starts), sphere_body().bones
        chosen = self.loose[bones[nearest_spheres(*outline, spheres)[1]]]
        if not self.loose[_FEET].any():
            # The feet are all that a long skirt shows of the legs, and they move fast.
            chosen &= nearest_spheres(*outline, spheres[np.isin(bones, _FEET)])[0] > _STEP_M
        return loosened(evidence, chosen)


def loosened(evidence: Evidence, chosen: Bools) -> Evidence:
    """With the `chosen` rays drawing the body only from very near."""
    rays = evidence.rays.copy()
    rays[chosen, CLAIMED] = np.minimum(rays[chosen, CLAIMED], _LOOSE_REACH_M)
    rays[chosen, ATTRACTS] *= _LOOSE_PULL
    return evidence._replace(rays=rays)


def _shares_clear(evidence: Evidence, spheres: Floats) -> Floats:
    """For each part, how much of its outline stands clear of it, in the second worst view.

    Clutter shows in one view only, and a backpack only from the sides.
    """
    gaps_m, nearest, _ = nearest_spheres(evidence.origins, evidence.rays, evidence.starts, spheres)
    views = np.repeat(np.arange(len(evidence.origins)), np.diff(evidence.starts))
    own = gaps_m < np.minimum(evidence.rays[:, CLAIMED], _APART_M)
    lengths_m = np.zeros((2, len(evidence.origins), len(_PARTS)))
    at = (gaps_m > _CLEAR_M).astype(int), views, _part_of_bone()[sphere_body().bones[nearest]]
    np.add.at(lengths_m, at, own * evidence.spacing * evidence.rays[:, ATTRACTS] ** 0.5)
    return np.sort(lengths_m[1] / lengths_m.sum(axis=0).clip(_LEAST_OUTLINE_M), axis=0)[-2]


@cache
def _part_of_bone() -> Longs:
    return np.array([next(n for n, ends in enumerate(_PARTS) if b.endswith(ends)) for b in BONES])
