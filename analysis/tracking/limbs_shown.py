"""Which limbs a person has shown. The model has all four, and hides one that they lack."""

from functools import cache

import numpy as np

from analysis.body.skeleton import BONE, BONES, PARENTS, SIDES
from analysis.tracking.landmarks import LANDMARK_BONES, LANDMARKS, by_view, gaps_m
from analysis.tracking.sphere_body import sphere_body
from foundation.arrays import Bools
from kernels.tracking.fitting import Outcome
from kernels.tracking.landmark_terms import WEIGHT
from kernels.tracking.outlines import ATTRACTS, CLAIMED
from kernels.tracking.silhouette_terms import Evidence, nearest_spheres

_SEGMENTS = [BONE[f"{s}_{b}"] for s in SIDES for b in ("upper_arm", "forearm", "thigh", "shin")]
# A segment shows if two views have this much outline that is on it and clear of all the rest.
_OUTLINE_M, _ON_M, _CLEAR_M = 0.15, 0.025, 0.04
# It also shows if the network is sure of its far joint, this near to the fitted one, in two views.
_SURE_WEIGHT, _AGREEING_M = 900.0, 0.05
# It must show in this share of the looks, and after so many of them it is not looked for again.
_LEAST_SHARE, _ENOUGH_LOOKS = 0.3, 6


class LimbsShown:
    def __init__(self) -> None:
        self._looks, self._shown = 0, dict.fromkeys(_SEGMENTS, 0)

    @property
    def unshown(self) -> Bools:
        """(B): the joints beyond a segment that has not shown."""
        joints = np.zeros(len(BONES), bool)
        for bone, count in self._shown.items():
            if count < _LEAST_SHARE * self._looks:
                joints |= _from(bone + 1)
        return joints

    def look(self, evidence: Evidence, outcome: Outcome) -> None:
        self._looks += 1
        for bone, count in list(self._shown.items()):
            count += _has_outline(evidence, outcome, bone) or _has_landmark(evidence, outcome, bone)
            self._shown[bone] = count
            if count >= max(_ENOUGH_LOOKS, _LEAST_SHARE * self._looks):
                del self._shown[bone]


def _has_outline(evidence: Evidence, outcome: Outcome, bone: int) -> bool:
    outline, own = (
        (evidence.origins, evidence.rays, evidence.starts),
        _from(bone)[sphere_body().bones],
    )
    on_m, off_m = (nearest_spheres(*outline, outcome.spheres[part])[0] for part in (own, ~own))
    rays = evidence.rays
    only = (np.abs(on_m) < np.minimum(rays[:, CLAIMED], _ON_M)) & (off_m > _CLEAR_M)
    counts = np.diff(np.append(0, np.cumsum(only * rays[:, ATTRACTS] ** 0.5))[evidence.starts])
    return bool(np.count_nonzero(counts * evidence.spacing > _OUTLINE_M) >= 2)


def _has_landmark(evidence: Evidence, outcome: Outcome, bone: int) -> bool:
    if len(evidence.landmarks) <= len(LANDMARKS):
        return False
    rays = by_view(evidence.landmarks)[:, LANDMARK_BONES.tolist().index(bone + 1)]
    agreeing = gaps_m(rays, outcome.joints[bone + 1]) < _AGREEING_M
    return bool(np.count_nonzero(agreeing & (rays[:, WEIGHT] > _SURE_WEIGHT)) >= 2)


@cache
def _from(bone: int) -> Bools:
    """(B): a bone and all that hang from it."""
    own = np.arange(len(BONES)) == bone
    for child in range(bone + 1, len(BONES)):
        own[child] = own[PARENTS[child]]
    return own
