"""The rigid motion that takes points nearest to their partners."""

import numpy as np

from foundation.arrays import Floats


def rigid_fit(points: Floats, partners: Floats) -> tuple[Floats, Floats]:
    """Rotations (..., 3, 3) and shifts (..., 3) for sets (..., N, 3); never a mirroring."""
    middle, target = points.mean(axis=-2), partners.mean(axis=-2)
    spread = (partners - target[..., None, :]).swapaxes(-1, -2) @ (points - middle[..., None, :])
    left, _, right = np.linalg.svd(spread)
    left[..., 2] *= np.linalg.det(left @ right)[..., None]
    rotations = left @ right
    return rotations, target - np.einsum("...ij,...j->...i", rotations, middle)
