"""Compute `analysis/tracking/sphere_body.npz`: the body model as a few hundred spheres.

python -m tools.build_sphere_body
"""

import numpy as np
from scipy import ndimage
from scipy.spatial.distance import cdist

from analysis.body.model import Body, body_model
from analysis.body.skeleton import BONES, unit
from analysis.tracking.sphere_body import SHAPE_COMPONENTS, SIZE_SPREAD, SPHERE_FILE
from foundation.arrays import Floats, Longs
from tools.shipping import ship

SPHERES = 256
_VOXEL_M = 0.005
_TOUCHING_M = 0.007
_HAND_CLOSED, _HAND_SPREAD = 0.08, 0.12
# How far clothes and hair stand off the skin, and the spread of that, for groups of bones.
_EASE_M = {
    "pelvis waist": (0.01, 0.014),
    "spine chest collar": (0.01, 0.012),
    "neck": (0.003, 0.012),
    "head": (0.005, 0.008),
    "upper_arm": (0.008, 0.011),
    "forearm": (0.004, 0.01),
    "hand": (0.0, 0.005),
    "thigh": (0.009, 0.012),
    "shin": (0.009, 0.012),
    "foot toes": (0.004, 0.007),
}


def _solid(body: Body) -> tuple[np.ndarray, Floats]:
    """The body as voxels, and their corner. Closing fills the mouth and joins the fingers."""
    shares = np.random.default_rng(0).dirichlet(np.ones(3), 120)
    points = (shares @ body.vertices[body.model.faces]).reshape(-1, 3)
    corner = points.min(axis=0) - 6 * _VOXEL_M
    indices = ((points - corner) / _VOXEL_M).round().astype(int)
    shell = np.zeros(indices.max(axis=0) + 7, bool)
    shell[tuple(indices.T)] = True
    filled = ndimage.binary_fill_holes(ndimage.binary_dilation(shell, iterations=2))
    return ndimage.binary_erosion(filled, iterations=2), corner


def cover_with_spheres(body: Body) -> Floats:
    """(SPHERES, 4) of centre and radius: greedily, mirrored pairs that touch the most bare skin."""
    solid, corner = _solid(body)
    depths = (ndimage.distance_transform_edt(solid) - 0.7) * _VOXEL_M
    ridge = (depths > 0.006) & (
        ndimage.laplace(ndimage.gaussian_filter(depths, 1)) < -0.25 * _VOXEL_M
    )
    candidates = np.column_stack([corner + _VOXEL_M * np.argwhere(ridge), depths[ridge]])
    candidates = candidates[candidates[:, 0] > -_VOXEL_M]
    candidates = candidates[:: len(candidates) // 12_000 + 1]
    skin = body.vertices[body.model.coarse_vertices]
    skin = np.column_stack([np.abs(skin[:, 0]), skin[:, 1:]])
    gaps = (cdist(candidates[:, :3], skin) - candidates[:, 3:]).astype(np.float32)
    bare = np.full(len(skin), 0.05, np.float32)
    chosen: list[Floats] = []
    while len(chosen) < SPHERES:
        best = (np.maximum(bare - gaps, 0) * bare).sum(axis=1).argmax()
        bare = np.minimum(bare, gaps[best]).clip(0)
        chosen += [candidates[best], candidates[best] * (-1, 1, 1, 1)]
    return np.array(chosen)


def _grips(body: Body, spheres: Floats) -> Floats:
    """(spheres, coarse vertices): how much each vertex says about a sphere. Rows sum to 1."""
    skin = body.vertices[body.model.coarse_vertices]
    gaps = np.abs(cdist(spheres[:, :3], skin) - spheres[:, 3:])
    grips = np.exp(-((gaps / (_TOUCHING_M + 0.2 * spheres[:, 3:])) ** 2))
    return grips / grips.sum(axis=1, keepdims=True)


def _moved(spheres: Floats, grips: Floats, mean: Body, body: Body) -> Floats:
    """The spheres on another body: each keeps its distance to the skin that it touches."""
    picked = mean.model.coarse_vertices
    moves, moved = (body.vertices - mean.vertices)[picked], spheres.copy()
    for sphere, grip in zip(moved, grips, strict=True):
        outward = np.column_stack([unit(mean.vertices[picked] - sphere[:3]), np.ones(len(grip))])
        drift = np.append(grip @ moves, 0)
        rest = (moves * outward[:, :3]).sum(axis=1) - outward @ drift
        normal = outward.T * grip @ outward + np.diag([0.03, 0.03, 0.03, 0.003])
        sphere += drift + np.linalg.solve(normal, outward.T * grip @ rest)
    return moved


def _in_bones(spheres: Floats, bones: Longs, body: Body) -> Floats:
    local = np.einsum("sji,sj->si", body.rest_rotations[bones], spheres[:, :3] - body.joints[bones])
    return np.column_stack([local, spheres[:, 3]])


def main() -> None:
    model = body_model()
    mean = model.body()
    spheres = cover_with_spheres(mean)
    grips, picked = _grips(mean, spheres), model.coarse_vertices
    weights = np.zeros((len(picked), len(BONES)))
    np.put_along_axis(weights, model.skin_bones[picked], model.skin_weights[picked], axis=1)
    bones = (grips @ weights).argmax(axis=1)
    base = _in_bones(spheres, bones, mean)
    others = [model.body(shape) for shape in np.eye(SHAPE_COMPONENTS)]
    sphere_moves = [_in_bones(_moved(spheres, grips, mean, b), bones, b) - base for b in others]
    offset_moves = [body.offsets - mean.offsets for body in others]
    sphere_moves.append(SIZE_SPREAD * base)
    offset_moves.append(SIZE_SPREAD * mean.offsets)
    kinds = [BONES[bone].removeprefix("left_").removeprefix("right_") for bone in bones]
    # Open hands reach further than loose fists.
    closing = np.isin(kinds, "hand")[:, None] * base * (-1, -1, -1, 0)
    base = base + _HAND_CLOSED * closing
    sphere_moves.append(_HAND_SPREAD * closing)
    offset_moves.append(0 * mean.offsets)
    for group, (ease, spread) in _EASE_M.items():
        swelling = np.outer(np.isin(kinds, group.split()), [0, 0, 0, 1])
        base = base + ease * swelling
        sphere_moves.append(spread * swelling)
        offset_moves.append(0 * mean.offsets)
    order = np.argsort(bones, kind="stable")
    ship(
        SPHERE_FILE,
        bones=bones[order],
        spheres=base[order],
        sphere_moves=np.stack(sphere_moves, axis=-1)[order],
        offsets=mean.offsets,
        offset_moves=np.stack(offset_moves, axis=-1),
    )
    print(dict(zip(BONES, np.bincount(bones).tolist(), strict=True)))


if __name__ == "__main__":
    main()
