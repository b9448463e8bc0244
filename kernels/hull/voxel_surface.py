"""Meshing a grid of voxels."""

import numpy as np

from foundation.arrays import Bytes, Floats, Ints
from kernels.hull.voxels import filled_places, steps_6, steps_27
from kernels.jit import kernel


@kernel
def voxel_surface(grid: Bytes) -> tuple[Floats, Ints, Ints]:
    """A smooth skin around the voxels (a surface net), in voxel units.

    Returns vertices (N, 3), outward triangles (M, 3), and for each vertex the position in
    `filled_places(grid)` of a voxel that it touches. The grid needs an empty border.
    """
    flat, places = grid.reshape(-1), filled_places(grid)
    strides = steps_6(grid)[5:0:-2]
    cube = steps_27(grid)[np.array([13, 14, 16, 17, 22, 23, 25, 26])]
    # A corner is named by the lowest of the eight voxels around it.
    numbers = np.zeros(grid.size, np.int32)
    vertices, touched = np.zeros((8 * len(places), 3)), np.empty(8 * len(places), np.int32)
    faces, quad = np.empty((12 * len(places), 3), np.int32), np.empty(4, np.int32)
    vertex_count = face_count = 0
    for at, place in enumerate(places):
        for side in range(6):
            axis, outward = side // 2, side % 2
            if flat[place + (2 * outward - 1) * strides[axis]]:
                continue
            one, other = strides[(axis + 1) % 3], strides[(axis + 2) % 3]
            lowest = place - one - other - (1 - outward) * strides[axis]
            for turn, corner in enumerate(
                (lowest, lowest + one, lowest + one + other, lowest + other)
            ):
                if not numbers[corner]:
                    filled = 0
                    for n in range(8):
                        filled += flat[corner + cube[n]]
                    for n in range(8):
                        # Midway between the centres of the filled and of the empty voxels.
                        share = 0.5 / filled if flat[corner + cube[n]] else 0.5 / (8 - filled)
                        for i in range(3):
                            vertices[vertex_count, i] += share * (n >> (2 - i) & 1)
                    for i in range(3):
                        vertices[vertex_count, i] += corner // strides[i] % grid.shape[i]
                    touched[vertex_count] = at
                    vertex_count += 1
                    numbers[corner] = vertex_count
                quad[turn if outward else 3 - turn] = numbers[corner] - 1
            for half in range(2):
                faces[face_count, 0] = quad[0]
                faces[face_count, 1], faces[face_count, 2] = quad[1 + half], quad[2 + half]
                face_count += 1
    return vertices[:vertex_count].copy(), faces[:face_count].copy(), touched[:vertex_count].copy()
