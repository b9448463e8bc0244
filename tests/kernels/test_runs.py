from itertools import pairwise

import cv2
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from kernels.runs import find_runs
from kernels.tracking.outlines import contours


@given(st.integers(0, 10_000), st.integers(1, 30), st.integers(1, 30), st.integers(0, 3))
def test_runs_form_the_regions_that_scipy_finds(seed, rows, columns, low):
    cells = np.random.default_rng(seed).integers(0, 5, (rows, columns), np.uint8)
    expected, count = ndimage.label((cells >= low) & (cells <= 3))
    found = np.zeros_like(expected)
    for row, start, stop, region in find_runs(cells, low, 3):
        assert not found[row, start:stop].any()
        found[row, start:stop] = region + 1
    assert np.array_equal(found > 0, expected > 0)
    pairs = {*zip(found[found > 0], expected[found > 0], strict=True)}
    assert len(pairs) == len(np.unique(found[found > 0])) == count


@given(st.integers(0, 10_000), st.integers(1, 20), st.integers(1, 20), st.floats(0.2, 0.95))
def test_contours_take_the_same_steps_as_opencvs(seed, rows, columns, share):
    def steps(loops):
        return sorted((*a, *b) for loop in loops for a, b in pairwise([*loop, *loop[:1]]))

    mask = np.uint8(255) * (np.random.default_rng(seed).random((rows, columns)) < share)
    points, ends = contours(mask)
    theirs = cv2.findContours(mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    assert steps(np.split(points, ends)) == steps(loop[:, 0] for loop in theirs if len(loop) > 1)
