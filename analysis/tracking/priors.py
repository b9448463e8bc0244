"""What the tracker expects of a body before it has seen one."""

from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from analysis.body.skeleton import BONE, SIDES
from analysis.tracking.sphere_body import sphere_body
from foundation.arrays import Floats, Longs
from kernels.tracking.body_terms import PosePrior

PRIOR_FILE = Path(__file__).with_name("pose_prior.npz")
# Below 1, because people do more than the captured subjects did.
_TRUST = 0.6


@cache
def pose_prior() -> PosePrior:
    with np.load(PRIOR_FILE) as stored:
        shares, means, covariances, limits = (
            stored[name].astype(float) for name in ("shares", "means", "covariances", "limits")
        )
    penalties = np.linalg.slogdet(covariances)[1] - 2 * np.log(shares)
    precisions = _TRUST * np.linalg.inv(covariances)
    roots = np.ascontiguousarray(_TRUST**0.5 * np.linalg.inv(np.linalg.cholesky(covariances)))
    return PosePrior(
        means, precisions, roots, _TRUST * (penalties - penalties.min()), limits, _kept_apart()
    )


@cache
def typical_postures() -> Floats:
    """Whole-body rotation vectors (N, bones × 3), facing -Y, to start a search from."""
    with np.load(PRIOR_FILE) as stored:
        return stored["postures"].astype(float)


def _kept_apart() -> Longs:
    """Forearms and hands from the trunk, head and thighs; lower legs from each other."""
    body = sphere_body()

    def spheres(*bones: str, every: int = 2) -> list[int]:
        own = [np.flatnonzero(body.bones == BONE[bone])[::every] for bone in bones]
        return np.concatenate(own).tolist()

    core = spheres("pelvis", "waist", "spine", "chest", every=1)
    core += spheres("head", "left_thigh", "right_thigh", every=4)
    pairs = list(product(*(spheres(f"{side}_shin", f"{side}_foot") for side in SIDES)))
    for side in SIDES:
        pairs += product(spheres(f"{side}_forearm", f"{side}_hand", every=3), core)
    return np.array(pairs, np.int64)
