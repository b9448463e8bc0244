"""Histograms of colour, as densities over Y, U and V: the person's, part by part, and clutter's."""

import numpy as np

from foundation.arrays import Singles
from kernels.jit import kernel

_f = np.float32
_LUMA_STEP, _LUMA_BINS = 8, 30
# Chroma's bins are narrow near grey, where clothes and floors must be told apart.
_CHROMA_EDGES = np.array([1.5, 4.5, 7.5, 11.5, 16.5, 23.5, 33.5, 48.5, 70.5, 128.5])
_CHROMA_EDGES = np.concatenate([-_CHROMA_EDGES[::-1], _CHROMA_EDGES])
_CHROMA_BINS = len(_CHROMA_EDGES) - 1
_CHROMA_BIN = (np.searchsorted(_CHROMA_EDGES, np.arange(256) - 128) - 1).astype(np.int32)
_PER_CHROMA = (1 / np.diff(_CHROMA_EDGES)).astype(np.float32)
BINS = _LUMA_BINS * _CHROMA_BINS**2
# A sample is shared with the neighbouring bins, by these weights along luma and along chroma.
_LUMA_BLUR, _CHROMA_BLUR = (0.25, 0.5, 0.25), (0.14, 0.72, 0.14)


@kernel
def _bins(y: np.float32, u: np.float32, v: np.float32) -> tuple[np.int32, np.int32, np.int32]:
    luma = np.int32(min(max(y * _f(1 / _LUMA_STEP), _f(0)), _f(_LUMA_BINS - 1)))
    return luma, _CHROMA_BIN[np.uint8(u + _f(128))], _CHROMA_BIN[np.uint8(v + _f(128))]


@kernel
def colour_bin(y: np.float32, u: np.float32, v: np.float32) -> np.uint64:
    """Of a colour with black and grey at 0."""
    luma, blue, red = _bins(y, u, v)
    return np.uint64((luma * _CHROMA_BINS + blue) * _CHROMA_BINS + red)


@kernel
def add_colour(histogram: Singles, y: np.float32, u: np.float32, v: np.float32) -> None:
    """Add one sample. Divided by the number of samples, `histogram` (`BINS`) is a density."""
    bins = _bins(y, u, v)
    luma, blue, red = int(bins[0]), int(bins[1]), int(bins[2])
    for i in range(3):
        plane = min(max(luma + i - 1, 0), _LUMA_BINS - 1) * _CHROMA_BINS
        for j in range(3):
            b = min(max(blue + j - 1, 0), _CHROMA_BINS - 1)
            share = _f(_LUMA_BLUR[i] / _LUMA_STEP * _CHROMA_BLUR[j]) * _PER_CHROMA[b]
            for k in range(3):
                r = min(max(red + k - 1, 0), _CHROMA_BINS - 1)
                at = np.uint64((plane + b) * _CHROMA_BINS + r)
                histogram[at] += share * _f(_CHROMA_BLUR[k]) * _PER_CHROMA[r]
