"""Posing a mesh by its bones, and the normals of the result."""

import numpy as np

from foundation.arrays import Floats, Ints
from kernels.jit import kernel


@kernel
def skin(rest: Floats, bones: Ints, weights: Floats, transforms: Floats) -> Floats:
    """Linear blend skinning of `rest` (N, 3) by `bones` and `weights` (N, 4).

    `transforms` (bones, 3, 4) take the rest pose to the world.
    """
    posed = np.zeros_like(rest)
    for vertex in range(len(rest)):
        x, y, z = rest[vertex, 0], rest[vertex, 1], rest[vertex, 2]
        for slot in range(bones.shape[1]):
            weight, move = weights[vertex, slot], transforms[bones[vertex, slot]]
            for axis in range(3):
                moved = move[axis, 0] * x + move[axis, 1] * y + move[axis, 2] * z + move[axis, 3]
                posed[vertex, axis] += weight * moved
    return posed


@kernel
def vertex_areas(vertices: Floats, faces: Ints) -> Floats:
    """For each vertex (N, 3), a third of the area of each triangle round it, along its normal."""
    normals = np.zeros_like(vertices)
    for face in range(len(faces)):
        a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
        for axis in range(3):
            i, j = (axis + 1) % 3, (axis + 2) % 3
            area = (vertices[b, i] - vertices[a, i]) * (vertices[c, j] - vertices[a, j])
            area -= (vertices[b, j] - vertices[a, j]) * (vertices[c, i] - vertices[a, i])
            normals[a, axis] += area
            normals[b, axis] += area
            normals[c, axis] += area
    return normals / 6


@kernel
def vertex_normals(vertices: Floats, faces: Ints) -> Floats:
    """Unit normals (N, 3), weighted by the area of the triangles (M, 3) around each vertex."""
    normals = vertex_areas(vertices, faces)
    for normal in normals:
        normal /= max(np.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2), 1e-20)
    return normals
