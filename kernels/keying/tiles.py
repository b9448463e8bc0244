"""Neighbourhoods and extents in small maps, of a picture's tiles or of a box's cells."""

import numpy as np

from foundation.arrays import Bytes, Ints
from kernels.jit import kernel
from kernels.runs import flagged, new_flags


@kernel
def dilated(tiles: Bytes, steps: int) -> Bytes:
    """The greatest value within `steps` rows and columns of each tile.

    Rows are too short to vectorise, so the map is worked on as one line and its sides are mended.
    """
    (rows, columns), size = tiles.shape, tiles.size
    grown, padded = tiles.copy(), np.zeros(size + 2 * columns, np.uint8)
    flat, wide, below = grown.ravel(), padded[columns:], padded[2 * columns :]
    middle, after, inner = flat[1:], flat[2:], wide[1:]
    for _ in range(steps):
        for at in range(size - 2):
            inner[at] = max(flat[at], middle[at], after[at])
        for row in range(rows):
            wide[row * columns] = max(grown[row, 0], grown[row, min(1, columns - 1)])
            wide[(row + 1) * columns - 1] = max(grown[row, -1], grown[row, max(columns - 2, 0)])
        for at in range(size):
            flat[at] = max(padded[at], wide[at], below[at])
    return grown


@kernel
def count_neighbours(flags: Bytes) -> Bytes:
    """How many of the 3×3 flags around each are 1; the border repeats."""
    (rows, columns), size = flags.shape, flags.size
    counts, padded = np.empty_like(flags), np.empty(size + 2 * columns, np.uint8)
    flat, wide, below, into = flags.ravel(), padded[columns:], padded[2 * columns :], counts.ravel()
    middle, after, inner = flat[1:], flat[2:], wide[1:]
    for at in range(size - 2):
        inner[at] = flat[at] + middle[at] + after[at]
    for row in range(rows):
        wide[row * columns] = 2 * flags[row, 0] + flags[row, min(1, columns - 1)]
        wide[(row + 1) * columns - 1] = 2 * flags[row, -1] + flags[row, max(columns - 2, 0)]
    for x in range(columns):
        padded[x], wide[size + x] = wide[x], padded[size + x]
    for at in range(size):
        into[at] = padded[at] + wide[at] + below[at]
    return counts


@kernel
def set_places(tiles: Bytes) -> Ints:
    """The flat places of the tiles that are not 0."""
    flat, flags = tiles.ravel(), new_flags(tiles.size)
    for at in range(len(flat)):
        flags[at] = flat[at] != 0
    return flagged(flags)


@kernel
def at_least(tiles: Bytes, least: int) -> Bytes:
    """1 where a tile has this value or more."""
    flags = np.empty_like(tiles)
    source, into, limit = tiles.ravel(), flags.ravel(), np.uint8(least)
    for at in range(len(into)):
        into[at] = source[at] >= limit
    return flags


@kernel
def spread(seeds: Bytes, through: Bytes, steps: int) -> Bytes:
    """1 for the seeds, and for the tiles of `through` that a path of so many steps leads to."""
    reached = seeds.copy()
    flat, allowed = reached.ravel(), through.ravel()
    for _ in range(steps):
        grown, news = dilated(reached, 1).ravel(), np.uint8(0)
        for at in range(len(flat)):
            news |= grown[at] & allowed[at] & ~flat[at]
            flat[at] |= grown[at] & allowed[at]
        if not news:
            break
    return reached


@kernel
def bounds(tiles: Bytes) -> tuple[int, int, int, int]:
    """Top, bottom, left and right of the tiles that are not 0. Top is past bottom if none is."""
    rows, columns = tiles.shape
    used, top, bottom = np.zeros(columns, np.uint8), rows, 0
    for row in range(rows):
        line, any_set = tiles[row], np.uint8(0)
        for x in range(columns):
            used[x] |= line[x]
            any_set |= line[x]
        if any_set:
            top, bottom = min(top, row), row + 1
    places = np.flatnonzero(used)
    return (top, bottom, places[0], places[-1] + 1) if len(places) else (top, bottom, 0, 0)
