import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from skimage.measure import euler_number

from kernels.graph_method.thinning import thin
from kernels.hull.voxels import close, filled_places, nearest_owners

CUBE = np.ones((3, 3, 3))


@st.composite
def solids(draw):
    """From salt and pepper, full of tunnels and cavities, to smooth lumps."""
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    field = ndimage.gaussian_filter(rng.random(rng.integers(3, 15, 3)), draw(st.floats(0, 2)))
    return np.pad(field > np.quantile(field, draw(st.floats(0.05, 0.8))), 2).astype(np.uint8)


def topology(solid):
    components, cavities = ndimage.label(solid, CUBE)[1], ndimage.label(solid == 0)[1] - 1
    return components, components + cavities - euler_number(solid, connectivity=3), cavities


@given(solids())
def test_components_tunnels_and_cavities_are_kept(solid):
    line, _ = thin(solid)
    assert topology(line) == topology(solid)
    assert (line <= solid).all()


@given(solids())
def test_nothing_but_end_points_could_still_be_removed(solid):
    line, _ = thin(solid)
    for i, j, k in np.argwhere(line)[:80]:
        around = np.pad(line[i - 1 : i + 2, j - 1 : j + 2, k - 1 : k + 2], 1)
        before = topology(around)
        around[2, 2, 2] = 0
        assert around.sum() == 1 or topology(around) != before


@given(solids())
def test_distances_are_exact(solid):
    assert np.array_equal(thin(solid)[1], (ndimage.distance_transform_edt(solid) ** 2).round())


@given(solids())
def test_closing_matches_scipy(solid):
    assert np.array_equal(close(solid), ndimage.binary_closing(solid, np.ones((2, 2, 2))))


@given(solids())
def test_a_seed_owns_exactly_its_component(solid):
    seed = filled_places(solid)[:1]
    parts = ndimage.label(solid)[0]
    owners = nearest_owners(solid, seed, np.array([7], np.int32))
    assert np.array_equal(owners == 7, parts == parts.flat[seed[0]])


def test_a_rod_thins_to_its_axis_and_keeps_its_length():
    i, j, k = np.indices((15, 15, 60))
    rod = (((i - 7) ** 2 + (j - 7) ** 2 <= 17) & (k > 0) & (k < 59)).astype(np.uint8)
    voxels = np.argwhere(thin(rod)[0])
    assert len(voxels) >= 46
    assert np.abs(voxels[3:-3, :2] - 7).max() <= 1
    assert len(np.unique(voxels[:, 2])) == len(voxels)


def test_a_solid_that_touches_the_border_is_refused():
    with pytest.raises(ValueError, match="border"):
        thin(np.ones((4, 4, 4), np.uint8))
