"""Moving a mesh as little and as smoothly as makes it measure right.

See Gao et al., section 4.3 (docs/references.md).
"""

from collections.abc import Mapping
from functools import cache, lru_cache

import numpy as np
import scipy
from scipy import sparse
from scipy.sparse.linalg import SuperLU

from analysis.anthropometry.reading import WEIGHT, tape
from analysis.body.meshes import difference_matrix, factorised, mesh_edges
from analysis.body.model import Body, body_model
from analysis.shape.from_measurements.completion import Completion
from analysis.shape.from_measurements.parts import assembled
from analysis.shape.from_measurements.tables import FIELDS, tables
from foundation.arrays import Floats

# The paper's: the weights of a given and of a predicted value and of deformation, and how far
# off a predicted one may stay.
_GIVEN, _PREDICTED, _STIFFNESS, _LEEWAY_M = 1.0, 0.5, 0.01, 0.015
_NOISE_M, _NOISE_KG = 0.001, 0.7


def body_from_measurements(person: Completion, paper_only: bool = False) -> Body:
    """The body in the model's A-pose. A given weight counts where the tapes leave room for it.

    The paper starts from its parts. One fit of the whole body comes nearer, and gains nothing
    from them.
    """
    known = tables(person.sex)
    if paper_only:
        start = assembled(known, np.array([person.values[name] for name in FIELDS]))
    else:
        start = fitted_globally(body_model().body(known.shape).vertices, person)
    return body_model().around(refined(start, person))


def refined(vertices: Floats, person: Completion) -> Floats:
    """To every given measurement, and to each predicted one that is far off."""
    found = tape().measure(vertices)
    weights = {
        name: _PREDICTED if person.spreads[name] else _GIVEN
        for name in FIELDS
        if name != WEIGHT
        and (not person.spreads[name] or abs(found[name] - person.values[name]) > _LEEWAY_M)
    }
    return _deformed(vertices, person.values, weights) if weights else vertices


def fitted_globally(vertices: Floats, person: Completion) -> Floats:
    """Beyond the paper: the least move in the shape space that fits, which can leave no dent."""
    moves = body_model().skin_moves
    noise = np.array([_NOISE_KG if n == WEIGHT else _NOISE_M for n in FIELDS])
    noise += 0.15 * np.array([person.spreads[name] for name in FIELDS])
    amounts, moved = np.zeros(moves.shape[1]), vertices
    for _ in range(3):
        values, jacobian = tape().jacobian(moved, FIELDS)
        effects = jacobian @ moves / noise[:, None]
        short = ([person.values[name] for name in FIELDS] - values) / noise + effects @ amounts
        amounts = effects.T @ np.linalg.solve(effects @ effects.T + np.eye(len(FIELDS)), short)
        moved = vertices + (moves @ amounts).reshape(-1, 3)
    return moved


def _deformed(
    vertices: Floats, wanted: Mapping[str, float], weights: Mapping[str, float]
) -> Floats:
    """By trust region. The smoothest moves for each tape span the answer, so they are tried."""
    names, roots = list(weights), np.sqrt(list(weights.values()))
    targets = np.array([wanted[name] for name in names])
    residuals = tape().jacobian(vertices, names)[1].toarray().reshape(len(names), -1, 3)
    residuals -= residuals.mean(axis=1, keepdims=True)
    fields = _membrane().solve(np.hstack(list(residuals))).reshape(len(vertices), -1, 3)
    moves = np.ascontiguousarray(fields.transpose(0, 2, 1).reshape(-1, len(names)))
    energy = residuals.reshape(len(names), -1) @ moves
    stiffness = np.linalg.cholesky(_STIFFNESS * (energy + energy.T) / 2).T

    @lru_cache(maxsize=1)
    def taped(amounts: tuple[float, ...]) -> tuple[Floats, sparse.csr_array]:
        return tape().jacobian(vertices + (moves @ amounts).reshape(-1, 3), names)

    best = scipy.optimize.least_squares(
        lambda x: np.append(roots * (taped(tuple(x))[0] - targets), stiffness @ x),
        np.zeros(len(names)),
        lambda x: np.vstack([roots[:, None] * (taped(tuple(x))[1] @ moves), stiffness]),
        method="trf",
        ftol=1e-2,
        max_nfev=6,
    )
    return vertices + (moves @ best.x).reshape(-1, 3)


@cache
def _membrane() -> SuperLU:
    differences = difference_matrix(mesh_edges(body_model().faces))
    return factorised(differences.T @ differences)
