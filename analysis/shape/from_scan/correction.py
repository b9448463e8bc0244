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
from analysis.shape.from_scan.posed_mesh import POSE_NUMBERS, Build, PosedMesh, coarse_model
from analysis.shape.from_scan.registration import add_pose_prior, find_pairs
from analysis.shape.from_scan.scan import Scan
from foundation.arrays import Floats

_REACH_M, _DEGREES = 0.1, 30
_PAIR_WEIGHT, _STILL_WEIGHT = 1.0, 0.01
# So many vertices stand for the bent mesh, and each may lie this far from the human space.
_PROJECTED, _TOLERANCE_M = 500, 0.025


def corrected(figure: PosedMesh, scan: Scan, rounds: int, ease_m: float = 0.0) -> PosedMesh:
    """Its partners are taken to be `ease_m` off the skin. The paper takes them to be on it."""
    figure = replace(figure, count=len(coarse_model().vertices))
    for _ in range(rounds):
        pairs = find_pairs(figure, scan, _REACH_M, _DEGREES, both_ways=False)
        if len(pairs.vertices) < 10:
            break
        offsets = pairs.points - figure.vertices[pairs.vertices]
        depths = (offsets * pairs.normals).sum(axis=1, keepdims=True) - ease_m
        partners = figure.vertices[pairs.vertices] + depths * pairs.normals
        rotation, shift = rigid_fit(figure.vertices[pairs.vertices], partners)
        figure = replace(figure, root=rotation @ figure.root + shift, turns=rotation @ figure.turns)

        # Vertices with a partner go to it, the others stay, and all keep their Laplacians.
        weights, moves = np.full(figure.count, _STILL_WEIGHT), np.zeros((figure.count, 3))
        weights[pairs.vertices] = _PAIR_WEIGHT
        moves[pairs.vertices] = partners - figure.vertices[pairs.vertices]
        bent = factorised(_bending() + sparse.diags_array(weights)).solve(weights[:, None] * moves)
        figure = _humanised(figure, bent)
    return figure


def _humanised(figure: PosedMesh, moves: Floats) -> PosedMesh:
    """The likeliest pose and shape for these moves of the vertices, as the human space has both.

    A move along the skin tells little, since nearest points cannot show it.
    """
    which, normals = np.arange(_PROJECTED), figure.normals[:_PROJECTED]
    slopes = np.hstack([figure.pose_slopes(which, normals), figure.shape_slopes(which, normals)])
    hessian = slopes.T @ slopes / _TOLERANCE_M**2
    pull = slopes.T @ (moves[which] * normals).sum(axis=1) / _TOLERANCE_M**2
    shape, free = figure.build.shape, slice(POSE_NUMBERS, None)
    hessian[free, free] += np.eye(len(shape))
    pull[free] -= shape
    add_pose_prior(figure, hessian, pull)
    step = np.linalg.solve(hessian, pull)
    return figure.stepped(step[:POSE_NUMBERS], Build.of(shape + step[free]))


@cache
def _bending() -> sparse.csr_array:
    differences = difference_matrix(mesh_edges(body_model().coarse_faces))
    laplacian = differences.T @ differences / 6
    return laplacian @ laplacian
