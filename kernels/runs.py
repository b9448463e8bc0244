"""Regions of a grid as runs along its rows. The cost follows their outlines, not their areas."""

import numpy as np

from foundation.arrays import Bytes, Ints
from kernels.jit import kernel

# Columns of a table of runs. `REGION` is the number of the first run that it is connected to.
ROW, START, STOP, REGION = range(4)


@kernel
def new_flags(count: int) -> Bytes:
    """Zeros, padded to whole words for `flagged`."""
    return np.zeros(count // 8 * 8 + 8, np.uint8)


@kernel
def flagged(flags: Bytes) -> Ints:
    """Where `new_flags` have been set to 1. Eight zeros are passed over at once."""
    words, count = flags.view(np.uint64), np.uint64(0)
    busy = np.empty(len(words) + 1, np.uint32)
    # No branches: which words and bytes are set cannot be predicted.
    for word in range(len(words)):
        busy[count] = word
        count += np.uint64(words[word] != 0)
    places, found = np.empty(8 * int(count) + 1, np.int32), np.uint64(0)
    for number in range(count):
        first = np.uint64(8) * busy[number]
        for byte in range(8):
            places[found] = first + np.uint64(byte)
            found += np.uint64(flags[first + np.uint64(byte)])
    return places[:found]


@kernel
def changes(cells: Bytes, low: int, high: int, lag: int) -> Ints:
    """The flat places at which being graded `low` to `high` differs from `lag` cells earlier."""
    flat, flags = cells.ravel(), new_flags(cells.size)
    least, most = np.uint8(low), np.uint8(high)
    for at in range(min(lag, len(flat))):
        flags[at] = least <= flat[at] <= most
    later, later_flags = flat[lag:], flags[lag:]
    for at in range(len(later)):
        now, before = later[at], flat[at]
        later_flags[at] = ((now >= least) & (now <= most)) ^ ((before >= least) & (before <= most))
    return flagged(flags)


@kernel
def find_runs(cells: Bytes, low: int, high: int) -> Ints:
    """(N, 4), in reading order, of the cells graded `low` to `high`. Diagonals do not connect."""
    rows, columns = cells.shape
    edges = changes(cells, low, high, 1)
    runs, count, row = np.empty((len(edges) // 2 + 1 + rows, 4), np.int32), 0, 0
    for edge in range(0, len(edges), 2):
        start, stop = edges[edge], edges[edge + 1] if edge + 1 < len(edges) else cells.size
        while start < stop:  # once for each row that it reaches
            while start >= (row + 1) * columns:
                row += 1
            end = min(stop, (row + 1) * columns)
            runs[count, ROW], runs[count, REGION] = row, count
            runs[count, START], runs[count, STOP] = start - row * columns, end - row * columns
            start, count = end, count + 1
    _connect(runs[:count])
    return runs[:count]


@kernel
def _first_of(runs: Ints, run: int) -> int:
    while runs[run, REGION] != run:
        runs[run, REGION] = runs[runs[run, REGION], REGION]
        run = runs[run, REGION]
    return run


@kernel
def _connect(runs: Ints) -> None:
    upper = lower = 0
    while lower < len(runs):
        rows_apart = runs[lower, ROW] - runs[upper, ROW]
        if (
            rows_apart == 1
            and runs[upper, START] < runs[lower, STOP]
            and runs[lower, START] < runs[upper, STOP]
        ):
            one, other = _first_of(runs, upper), _first_of(runs, lower)
            runs[max(one, other), REGION] = min(one, other)
        if rows_apart > 1 or (rows_apart == 1 and runs[upper, STOP] < runs[lower, STOP]):
            upper += 1
        else:
            lower += 1
    for run in range(len(runs)):
        runs[run, REGION] = runs[runs[run, REGION], REGION]
