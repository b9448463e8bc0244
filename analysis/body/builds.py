"""The likeliest body of a given height and weight."""

import numpy as np

from analysis.body.model import body_model
from foundation.arrays import Floats, Ints
from kernels.drawing.skinning import vertex_areas

# Of a whole person with some air in the lungs.
DENSITY_KG_M3 = 1000.0


def volume_m3(vertices: Floats, faces: Ints) -> float:
    """What a closed mesh holds."""
    return float((vertex_areas(vertices, faces) * vertices).sum()) / 3


def shape_for(height_m: float, weight_kg: float) -> Floats:
    """The shape coefficients nearest to the mean that have this height and this weight."""
    model = body_model()

    def size(shape: Floats) -> Floats:
        body = model.body(shape)
        return np.array([body.height_m, DENSITY_KG_M3 * volume_m3(body.vertices, model.faces)])

    shape = np.zeros(len(model.components))
    for _ in range(5):
        now = size(shape)
        jacobian = np.array([size(shape + step) - now for step in 0.1 * np.eye(len(shape))]).T / 0.1
        shape = np.linalg.pinv(jacobian) @ ((height_m, weight_kg) - now + jacobian @ shape)
    return shape
