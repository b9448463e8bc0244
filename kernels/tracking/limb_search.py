"""Finding a lost limb: trying many places for it while the rest of the body stands still."""

import numpy as np

from foundation.arrays import Floats
from kernels.jit import kernel
from kernels.tracking.kinematics import SphereBody, place
from kernels.tracking.outlines import ATTRACTS, CLAIMED
from kernels.tracking.silhouette_terms import OUT_OF_MASK, Evidence, locate, ray_gap, seen_from

_f = np.float32
# A candidate is only roughly in place, so it is forgiven this much.
_SLACK_M = _f(0.02)
_SATURATION_M = _f(0.12)
_OUTSIDE_M2 = 0.002


@kernel
def rate_limbs(
    body: SphereBody, evidence: Evidence, state: Floats, limb: int, candidates: Floats
) -> Floats:
    """How badly each of `candidates` (N, 9), turns of the three bones from `limb`, would fit."""
    own = (body.bones >= limb) & (body.bones < limb + 3)
    tried, probes = state.copy(), np.flatnonzero(own)[::4]
    spheres = np.empty((len(candidates) * len(probes), 4))
    few = SphereBody(
        body.parents,
        body.middles,
        body.bones[probes],
        body.spheres[probes],
        body.sphere_moves[probes],
        body.offsets,
        body.offset_moves,
    )
    for c in range(len(candidates)):
        tried[3 + 3 * limb : 12 + 3 * limb] = candidates[c]
        for p, sphere in enumerate(place(few, tried).spheres):
            spheres[p * len(candidates) + c] = sphere
    rest = place(body, state).spheres[~own]
    costs, gaps = np.zeros(len(candidates)), np.empty(len(candidates), np.float32)
    for view, origin in enumerate(evidence.origins):
        if evidence.weights[view] == 0:
            continue
        for s, where in enumerate(locate(evidence, view, spheres)):
            costs[s % len(candidates)] += _OUTSIDE_M2 * (where == OUT_OF_MASK)
        others, rows = seen_from(origin, rest), seen_from(origin, spheres)
        for ray in evidence.rays[evidence.starts[view] : evidence.starts[view + 1]]:
            x, y, z, unexplained = ray[0], ray[1], ray[2], _f(evidence.reach)
            for s in range(len(rest)):
                unexplained = min(unexplained, ray_gap(others, s, x, y, z))
            if ray[CLAIMED] < _SLACK_M or not _SLACK_M < unexplained < _f(evidence.reach):
                continue
            gaps[:] = min(unexplained, ray[CLAIMED], _SATURATION_M)
            for first in range(0, len(spheres), len(gaps)):
                for c in range(len(gaps)):
                    # Unsigned, or numba checks for a negative index and does not vectorise.
                    gaps[c] = min(gaps[c], ray_gap(rows, np.uint64(first + c), x, y, z))
            for c in range(len(gaps)):
                costs[c] += evidence.spacing * ray[ATTRACTS] * max(gaps[c] - _SLACK_M, 0)
    return costs
