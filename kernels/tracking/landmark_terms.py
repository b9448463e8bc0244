"""How the joints disagree with the person network's landmarks, each of which is a ray."""

import math

from foundation.arrays import Floats
from kernels.jit import kernel
from kernels.tracking.kinematics import Placed
from kernels.tracking.normal_equations import add_residual
from kernels.tracking.silhouette_terms import cauchy

# A landmark's columns: the bone that starts at its joint, its weight, the camera's position, the
# ray's direction, and where the network's idea of the joint lies in the frame of the bone `FRAME`.
JOINT, WEIGHT, FRAME, ORIGIN, DIRECTION, OFFSET, LANDMARK_COLUMNS = 0, 1, 2, 3, 6, 9, 12
_LEAST_SCALE_M = 0.06


@kernel
def _from_camera(landmark: Floats, placed: Placed, axis: int) -> float:
    """One coordinate of the way from the camera to the network's idea of the joint."""
    way = placed.joints[int(landmark[JOINT]), axis] - landmark[ORIGIN + axis]
    for k in range(3):
        way += placed.rotations[int(landmark[FRAME]), axis, k] * landmark[OFFSET + k]
    return way


@kernel
def pull_to_landmarks(landmarks: Floats, placed: Placed, scale: float, residuals: Floats) -> float:
    """Returns the energy. The loss is Cauchy's, since the network sometimes swaps the sides."""
    energy = 0.0
    for row in landmarks:
        joint = int(row[JOINT])
        x, y, z = (
            _from_camera(row, placed, 0),
            _from_camera(row, placed, 1),
            _from_camera(row, placed, 2),
        )
        dx, dy, dz = row[DIRECTION], row[DIRECTION + 1], row[DIRECTION + 2]
        along = x * dx + y * dy + z * dz
        x, y, z = x - along * dx, y - along * dy, z - along * dz
        distance = math.sqrt(x * x + y * y + z * z) + 1e-9
        loss, firmness = cauchy(distance, max(scale, _LEAST_SCALE_M))
        energy += row[WEIGHT] * loss
        item, weight = len(placed.spheres) + joint, row[WEIGHT] * firmness
        x, y, z = x / distance, y / distance, z / distance
        add_residual(residuals, item, (x, y, z, 0.0), distance, weight)
        # The ray holds the joint just as firmly in the other direction across it.
        add_residual(
            residuals, item, (y * dz - z * dy, z * dx - x * dz, x * dy - y * dx, 0.0), 0.0, weight
        )
    return energy
