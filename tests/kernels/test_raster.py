import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage.measure import grid_points_in_poly

from kernels.bits import packed, unpacked
from kernels.drawing.raster import draw_triangles, fill_triangles
from kernels.drawing.skinning import vertex_normals
from kernels.hull.voxel_surface import voxel_surface


def draw(points, faces, colours):
    image, depths = np.zeros((40, 50, 1), np.uint8), np.full((40, 50), np.inf, np.float32)
    draw_triangles(np.array(points, float), np.array(faces, np.int32), colours, image, depths)
    return image[..., 0]


@given(st.integers(0, 10_000))
def test_a_triangle_covers_the_pixel_centres_inside_it_from_one_side_only(seed):
    points = np.random.default_rng(seed).uniform((-20, -20, 1), (70, 60, 2), (3, 3))
    front, back = (draw(points, [face], np.ones((3, 1))) for face in ([0, 1, 2], [2, 1, 0]))
    assert np.array_equal(front + back, grid_points_in_poly((40, 50), points[:, 1::-1]))
    assert not (front.any() and back.any())
    bits = packed(np.zeros((40, 50), bool))
    fill_triangles(points[:, :2].copy(), np.array([[0, 1, 2]], np.int32), bits, 50)
    assert np.array_equal(unpacked(bits, 50), front + back)


@pytest.mark.parametrize("order", [1, -1])
def test_the_nearer_triangle_wins_in_either_order(order):
    points = [(x, y, depth) for depth in (1, 2) for x, y in ((0, 0), (0, 30), (30, 0))]
    colours = np.repeat([[10.0], [20.0]], 3, axis=0)
    assert draw(points, [[0, 1, 2], [3, 4, 5]][::order], colours)[5, 5] == 10


def test_the_surface_of_a_ball_of_voxels_is_round_and_faces_out():
    ball = (np.linalg.norm(np.indices((21, 21, 21)) - 10, axis=0) < 8).astype(np.uint8)
    vertices, faces, _ = voxel_surface(ball)
    radii = np.linalg.norm(vertices - 10, axis=1)
    assert np.abs(radii - 8).max() < 0.6
    assert ((vertex_normals(vertices, faces) * (vertices - 10)).sum(1) / radii).min() > 0.8
