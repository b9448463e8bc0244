"""The floor from a person: their feet rest on it, and their weight stands over their feet."""

from collections.abc import Sequence

import numpy as np
import scipy
from scipy.spatial.transform import Rotation

from calibration.camera import Camera, rigid
from calibration.from_person.tracks import ANKLE, HIP, POINTS, SHOULDER, SIDE, TOE, both
from foundation.arrays import Floats

# How far above the floor the network puts the toe and the ankle of a foot that stands on it.
_TOE_M, _ANKLE_M = 0.025, 0.085
_SOLE_SPREAD_M = 0.012
# In radians: how far the mean of a moving person leans, and how far a tripod rolls its camera.
_LEAN_SPREAD, _ROLL_SPREAD = 0.025, 0.04
# Neighbouring instants share their errors, so all the soles together count as this many.
_SOLES_WORTH = 25


def stance_of(points: Floats) -> tuple[Floats, Floats]:
    """From landmarks (T, J, 3): what `floor_frame` takes as `supports` and as `plumbs`."""
    if points.shape[1] != POINTS:
        return np.insert(points[:, 2:], 3, 0.0, axis=2), points[:, 0] - points[:, 2]
    kinds = [TOE, TOE + SIDE, ANKLE, ANKLE + SIDE]
    supports = np.insert(points[:, kinds], 3, [_TOE_M, _TOE_M, _ANKLE_M, _ANKLE_M], axis=2)
    weight = 0.7 * both(points, HIP) + 0.3 * both(points, SHOULDER)
    return supports, weight - (0.65 * both(points, ANKLE) + 0.35 * both(points, TOE))


def floor_frame(cameras: Sequence[Camera], supports: Floats, plumbs: Floats) -> Floats:
    """The transform (4, 4) to the present world from one with Z up and the floor at z = 0.

    `supports` (T, N, 4) are spheres, of which the lowest usually touches the floor. `plumbs` (T, 3)
    lead from the feet to the centre of mass. The origin is under the middle of the motion, and the
    first camera stands on the -Y side.
    """
    plumbs = plumbs / np.linalg.norm(plumbs, axis=1, keepdims=True).clip(1e-9)
    plumb = np.median(plumbs, axis=0)
    plumb /= np.linalg.norm(plumb)
    lean = _LEAN_SPREAD + 0.1 * np.linalg.norm(plumbs - plumb, axis=1).mean()
    start = Rotation.align_vectors([plumb], [[0, 0, 1.0]])[0]
    middle = np.median(supports[..., :3].reshape(-1, 3), axis=0)
    # A camera may be mounted on its side, and then its other axis is the level one.
    levels = np.array([min(c.rotation[:2], key=lambda axis: abs(axis @ plumb)) for c in cameras])

    def up_of(numbers: Floats) -> Floats:
        return start.apply([*numbers[:2], 1.0]) / np.hypot(np.hypot(*numbers[:2]), 1)

    def heights_m(numbers: Floats) -> Floats:
        above = (supports[..., :3] - middle) @ up_of(numbers) - supports[..., 3]
        return above.min(axis=1) - numbers[2]

    def cost(numbers: Floats) -> float:
        soles = heights_m(numbers) / _SOLE_SPREAD_M
        # A foot may be lifted, but not sunk.
        losses = np.log1p(soles**2) * np.where(soles > 0, 1, 2)
        rolls = np.log1p((levels @ up_of(numbers) / _ROLL_SPREAD) ** 2)
        return float(
            _SOLES_WORTH * losses.mean() + rolls.sum() + (numbers[:2] ** 2).sum() / lean**2
        )

    first = np.array([0, 0, np.quantile(heights_m(np.zeros(3)), 0.35)])
    simplex = first + np.vstack([np.zeros(3), 0.03 * np.eye(3)])
    numbers = scipy.optimize.minimize(
        cost, first, method="Nelder-Mead", options={"initial_simplex": simplex}
    ).x
    up = up_of(numbers)
    origin = middle + numbers[2] * up
    across = np.cross(origin - cameras[0].position, up)
    across /= np.linalg.norm(across)
    return rigid(np.column_stack([across, np.cross(up, across), up]), origin)
