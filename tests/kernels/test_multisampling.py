import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kernels.drawing.multisampling import draw_smooth

BOTH_SIDES = np.array([(0, 1, 2), (2, 1, 0)], np.int32)


@given(st.integers(0, 10_000))
def test_a_triangle_covers_its_area_and_blends_its_corners_colours(seed):
    rng, image = np.random.default_rng(seed), np.zeros((90, 120, 3), np.uint8)
    corners = rng.uniform((1, 1), (118, 88), (3, 2))
    colours = np.column_stack([np.full(3, 200.0), 20 + corners])
    draw_smooth(
        np.column_stack([corners, rng.uniform(1, 9, 3)]), BOTH_SIDES, colours, 1.0, 1.0, image
    )
    area = abs(np.linalg.det(corners[1:] - corners[0])) / 2
    assert image[..., 0].sum() / 200 == pytest.approx(area, abs=6)
    rows, columns = np.nonzero(image[..., 0] == 200)
    assert (
        np.abs(image[rows, columns, 1:] - np.column_stack([columns, rows]) - 20).max(initial=0) <= 2
    )


@given(st.integers(0, 10_000))
def test_the_nearer_wins_in_either_order_however_far_off_the_picture_they_reach(seed):
    rng, image = np.random.default_rng(seed), np.zeros((41, 50, 3), np.uint8)
    wide = np.array([(-1, -1), (3, -1), (-1, 3)]) * rng.uniform(100, 3000)
    depths = rng.permutation([2.0, 2.01, np.nan])
    points = np.vstack([np.insert(wide, 2, depth, axis=1) + 0 * depth for depth in depths])
    faces = np.vstack([BOTH_SIDES + start for start in (0, 3, 6)])
    draw_smooth(points, faces, np.repeat(200 * np.eye(3) + 20, 3, axis=0), 1.0, 1.0, image)
    assert (image == 200 * (depths == 2) + 20).all()
