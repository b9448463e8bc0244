"""Clothes for the body model: the skin, smoothed and pushed outwards."""

from dataclasses import replace
from enum import IntEnum
from functools import cache

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

from analysis.body.model import Body, BodyModel
from analysis.body.skeleton import BONE, BONES
from foundation.arrays import Floats, Ints, Longs
from kernels.drawing.skinning import vertex_normals


class Garment(IntEnum):
    SKIN = 0
    HAIR = 1
    SHIRT = 2
    TROUSERS = 3
    SHOES = 4


_GARMENT_OF_BONE = {
    **dict.fromkeys(("waist", "spine", "chest", "collar", "upper_arm"), Garment.SHIRT),
    **dict.fromkeys(("pelvis", "thigh", "shin"), Garment.TROUSERS),
    **dict.fromkeys(("foot", "toes"), Garment.SHOES),
}
_SMOOTHING_ROUNDS = 40
_FINE_M = 0.006


@cache
def garments(model: BodyModel) -> Longs:
    """What covers each vertex."""
    names = [bone.removeprefix("left_").removeprefix("right_") for bone in BONES]
    covering = np.array([_GARMENT_OF_BONE.get(n, Garment.SKIN) for n in names])[model.main_bones]
    mean = model.body()
    _, back, up = (mean.vertices - mean.joints[BONE["head"]]).T
    covering[(model.main_bones == BONE["head"]) & (up + 0.75 * back > 0.02)] = Garment.HAIR
    trunk = model.main_bones <= BONE["waist"]
    trunk |= np.isin(model.main_bones, [BONE["left_thigh"], BONE["right_thigh"]])
    above_belt = mean.vertices[trunk, 2] > mean.joints[BONE["pelvis"], 2] + 0.035
    covering[trunk] = np.where(above_belt, Garment.SHIRT, Garment.TROUSERS)
    return covering


def dressed(body: Body, ease_m: float = 0.012) -> Body:
    """The body in a shirt, trousers and shoes that stand `ease_m` off the skin."""
    model, average = body.model, neighbour_average(body.model)
    covering = garments(model)
    clothed = (covering >= Garment.SHIRT)[:, None]
    vertices = body.vertices
    for _ in range(_SMOOTHING_ROUNDS):
        # Taubin's pair of steps smooths without shrinking.
        for step in (0.6, -0.58):
            vertices = vertices + step * clothed * (average @ vertices - vertices)
    # Cloth hangs over the chest and hides its detail.
    chest = np.isin(model.main_bones, [BONE["spine"], BONE["chest"]])
    chest &= body.vertices[:, 1] < body.joints[BONE["chest"], 1] - 0.05 * body.height_m
    for _ in range(_SMOOTHING_ROUNDS):
        vertices[chest] = (average @ vertices)[chest]
    ease = np.array([0, 0.008, ease_m, ease_m, 0.005])[covering]
    normals = vertex_normals(vertices, model.faces)
    for _ in range(3):
        normals = average @ normals
    vertices += (average @ ease)[:, None] * normals
    return replace(body, vertices=without_detail(model, vertices))


def avatar(body: Body) -> Body:
    """A quick `dressed` with no face. Only the coarse mesh is smooth; the rest follow it."""
    model = body.model
    average, softness, ease, spreading = _avatar_tables(model)
    vertices = bare = body.vertices[model.coarse_vertices]
    for step in (0.7, -0.7) * 10 + (0.6,) * 3:
        vertices = vertices + step * softness * (average @ vertices - vertices)
    vertices = vertices + ease * (average @ vertex_normals(vertices, model.coarse_faces))
    return replace(body, vertices=body.vertices + spreading @ (vertices - bare))


@cache
def _avatar_tables(
    model: BodyModel,
) -> tuple[sparse.csr_array, Floats, Floats, sparse.csr_array]:
    picked, mean, average = (
        model.coarse_vertices,
        model.body().vertices,
        _average_over(model.coarse_faces),
    )
    softness = np.isin(model.main_bones, [*range(BONE["head"] + 1)]) * 1.0
    softness[np.isin(model.main_bones, [BONE["left_toes"], BONE["right_toes"]])] = 0.25
    ease = np.array([0.001, 0.008, 0.012, 0.01, 0.003])[garments(model)]
    gaps, nearest = KDTree(mean[picked]).query(mean, 4)
    weights = 1 / (gaps + 1e-9)
    weights /= weights.sum(axis=1, keepdims=True)
    spreading = sparse.csr_array(
        (weights.ravel(), nearest.ravel(), np.arange(0, weights.size + 1, 4))
    )
    return (
        average,
        (average @ softness[picked])[:, None],
        (average @ ease[picked])[:, None],
        spreading,
    )


def without_detail(model: BodyModel, vertices: Floats) -> Floats:
    """Changes the vertices in place."""
    patched, rim, spanning = _patches(model)
    vertices[patched] = spanning @ vertices[rim]
    return vertices


@cache
def _patches(model: BodyModel) -> tuple[Longs, Longs, Floats]:
    """Where the trunk's mesh is fine it has detail that cloth hides. Gives those vertices, the
    ones around them, and the matrix that spans the first smoothly from the second.
    """
    average, mean = neighbour_average(model), model.body().vertices
    spacing = np.sqrt(average @ (mean**2).sum(axis=1) - ((average @ mean) ** 2).sum(axis=1))
    fine = (spacing < _FINE_M) & (model.main_bones <= BONE["chest"]) & (mean[:, 1] < -0.06)
    fine &= garments(model) == Garment.SHIRT
    for _ in range(2):
        fine = average @ fine > 0
    patched, bending = np.flatnonzero(fine), sparse.eye_array(len(mean)) - average
    energy = bending.tocsr()[patched]
    rim = np.setdiff1d(energy.indices, patched)
    return patched, rim, -spsolve(energy[:, patched].tocsc(), energy[:, rim].toarray())


@cache
def neighbour_average(model: BodyModel) -> sparse.csr_array:
    return _average_over(model.faces)


def _average_over(faces: Ints) -> sparse.csr_array:
    edges = faces.ravel(), np.roll(faces, 1, axis=1).ravel()
    links = sparse.csr_array((np.ones(len(edges[0])), edges))
    return sparse.diags_array(1 / links.sum(axis=1)) @ links
