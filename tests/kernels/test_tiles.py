import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import ndimage

from kernels.keying.colours import _CHROMA_EDGES, BINS, add_colour, colour_bin
from kernels.keying.comparison import rough_log
from kernels.keying.tiles import bounds, count_neighbours, dilated, set_places, spread

shapes = array_shapes(min_dims=2, max_dims=2, max_side=40)
flags = arrays(np.uint8, shapes, elements=st.integers(0, 1))


@given(arrays(np.uint8, shapes), st.integers(0, 4))
def test_dilation_is_scipy_s(tiles, steps):
    assert np.array_equal(dilated(tiles, steps), ndimage.maximum_filter(tiles, 2 * steps + 1))


@given(flags)
def test_counts_places_and_bounds_are_numpy_s(tiles):
    counts = ndimage.correlate(tiles, np.ones((3, 3)), mode="nearest")
    assert np.array_equal(count_neighbours(tiles), counts)
    assert np.array_equal(set_places(tiles), np.flatnonzero(tiles))
    (rows, columns), found = tiles.nonzero(), bounds(tiles)
    if len(rows):
        assert found == (rows.min(), rows.max() + 1, columns.min(), columns.max() + 1)
    else:
        assert found[0] >= found[1]


@given(flags, st.integers(1, 6), st.integers(0, 99))
def test_spreading_is_a_masked_dilation(through, steps, seed):
    seeds = np.random.default_rng(seed).random(through.shape) < 0.05
    expected = ndimage.binary_dilation(seeds, np.ones((3, 3)), steps, mask=through)
    assert np.array_equal(spread(seeds.view(np.uint8), through, steps), expected)


@given(st.floats(1e-12, 1e6))
def test_the_rough_logarithm_is_close(value):
    assert abs(rough_log(np.float32(value)) - np.log(value)) < 0.045


@given(st.integers(0, 239), st.integers(-128, 127), st.integers(-128, 127))
def test_one_colour_is_a_density_that_sums_to_one(y, u, v):
    histogram, colour = np.zeros(BINS, np.float32), np.float32([y, u, v])
    add_colour(histogram, *colour)
    widths = np.diff(_CHROMA_EDGES)
    masses = histogram.reshape(-1, len(widths), len(widths)) * 8 * np.outer(widths, widths)
    assert abs(masses.sum() - 1) < 1e-4
    assert masses.argmax() == colour_bin(*colour)
