"""Which parts of an outline something other than the person's body accounts for."""

import numpy as np

from foundation.arrays import Bools, Floats, Longs
from kernels.tracking.outlines import CLAIMED
from kernels.tracking.silhouette_terms import Evidence, nearest_spheres

# A ray that grazes two bodies alike serves both.
_SHARED_M = 0.015
# No limb comes this far in one frame, so another's rays that are further off can be dropped.
_OUT_OF_REACH_M = 0.45
_BLURRED_M = 0.03


def claimed_by_company(evidence: Evidence, company: Floats, own: Floats | None) -> Evidence:
    """`company` (N, 4) is the other people's spheres, and `own` the person's, if they are known.

    A ray draws the body only while that is the nearer. A colour that another hides is dropped.
    """
    if not len(company):
        return evidence
    outline = evidence.origins, evidence.rays, evidence.starts
    patches = evidence.origins, evidence.patches, evidence.patch_starts
    rays = evidence.rays.copy()
    rays[:, CLAIMED] = nearest_spheres(*outline, company)[0].clip(0) + _SHARED_M
    gaps_m, _, depths_m = nearest_spheres(*patches, company)
    near, visible = np.ones(len(rays), bool), gaps_m > _BLURRED_M
    if own is not None:
        near = nearest_spheres(*outline, own)[0] < _OUT_OF_REACH_M + rays[:, CLAIMED]
        own_gaps_m, _, own_depths_m = nearest_spheres(*patches, own)
        visible |= (own_gaps_m < 0) & (own_depths_m < depths_m)
    return evidence._replace(
        rays=rays[near],
        starts=_starts_of_kept(evidence.starts, near),
        patches=evidence.patches[visible],
        patch_starts=_starts_of_kept(evidence.patch_starts, visible),
    )


def _starts_of_kept(starts: Longs, kept: Bools) -> Longs:
    return np.append(0, np.cumsum(kept))[starts].astype(np.int64)
