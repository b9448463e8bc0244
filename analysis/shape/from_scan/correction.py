"""The paper's correction of a retrieved model: align it, bend it to the scan, make it human.

See Ohyama et al., section 3.3 (docs/references.md).
"""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import sparse

from analysis.body.alignment import rigid_fit
from analysis.body.meshes import difference_matrix, factorised, mesh_edges
from analysis.body.model import body_model
from analysis.shape.from_scan.posed_mesh import Build, PosedMesh, coarse_model
from analysis.shape.from_scan.registration import find_pairs
from analysis.shape.from_scan.scan import Scan
from foundation.arrays import Floats

_REACH_M, _DEGREES = 0.1, 30
_PAIR_WEIGHT, _STILL_WEIGHT = 1.0, 0.01
# How far the bent mesh may lie from the human space, in the sum over its vertices.
_TOLERANCE_M = 0.06


def corrected(figure: PosedMesh, scan: Scan, ease_m: float) -> PosedMesh:
    """The figure must have all its vertices. Its partners are taken to be `ease_m` off the skin."""
    pairs = find_pairs(figure, scan, _REACH_M, _DEGREES, both_ways=False)
    if len(pairs.vertices) < 10:
        return figure
    offsets = pairs.points - figure.vertices[pairs.vertices]
    depths = (offsets * pairs.normals).sum(axis=1, keepdims=True) - ease_m
    partners = figure.vertices[pairs.vertices] + depths * pairs.normals
    rotation, shift = rigid_fit(figure.vertices[pairs.vertices], partners)
    figure = replace(figure, root=rotation @ figure.root + shift, turns=rotation @ figure.turns)

    # Vertices with a partner go to it, the others stay, and all keep their Laplacian coordinates.
    weights, moves = np.full(figure.count, _STILL_WEIGHT), np.zeros((figure.count, 3))
    weights[pairs.vertices], moves[pairs.vertices] = (
        _PAIR_WEIGHT,
        partners - figure.vertices[pairs.vertices],
    )
    bent = factorised(_bending() + sparse.diags_array(weights)).solve(weights[:, None] * moves)

    at_rest = np.linalg.solve(figure.blends[..., :3], bent[..., None])[..., 0]
    return replace(figure, build=Build.of(_humanised(figure.build.shape, at_rest)))


def _humanised(shape: Floats, moves: Floats) -> Floats:
    """The likeliest shape for these moves of the vertices about the pelvis."""
    model = coarse_model()
    basis = (model.vertex_moves - model.joint_moves[0]).reshape(moves.size, -1)
    hessian = basis.T @ basis + _TOLERANCE_M**2 * np.eye(len(shape))
    return shape + np.linalg.solve(hessian, basis.T @ moves.ravel() - _TOLERANCE_M**2 * shape)


@cache
def _bending() -> sparse.csr_array:
    differences = difference_matrix(mesh_edges(body_model().coarse_faces))
    laplacian = differences.T @ differences / 6
    return laplacian @ laplacian
