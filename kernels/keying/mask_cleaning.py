"""From graded cells to the person's region: specks out, doubtful cells decided, holes filled."""

import numpy as np

from foundation.arrays import Bytes, Ints
from kernels.jit import kernel
from kernels.keying.comparison import Planes, U, V, Y
from kernels.runs import REGION, ROW, START, STOP, changes, find_runs

# A cell shows the backdrop, perhaps a shadow, probably the person, or clearly the person.
BACKDROP, SHADOW, FAINT, CLEAR, KEPT = range(5)
_MARGIN = 3
_ALIKE_LEVELS = 16
# Columns of a table of regions, whose rows are numbered as `REGION` numbers them.
_SIZE, _TOP, _BOTTOM, _LEFT, _RIGHT = range(5)
Box = tuple[int, int, int, int]


@kernel
def _regions(runs: Ints) -> Ints:
    regions = np.zeros((len(runs), 5), np.int32)
    for run in range(len(runs)):
        own, row, start, stop = runs[run, REGION], runs[run, ROW], runs[run, START], runs[run, STOP]
        if own == run:
            regions[own, _TOP], regions[own, _LEFT] = row, start
        regions[own, _SIZE] += stop - start
        regions[own, _BOTTOM] = row + 1
        regions[own, _LEFT] = min(regions[own, _LEFT], start)
        regions[own, _RIGHT] = max(regions[own, _RIGHT], stop)
    return regions


@kernel
def _mark(cells: Bytes, runs: Ints, run: int) -> None:
    row = np.uint64(runs[run, ROW])
    for x in range(np.uint64(runs[run, START]), np.uint64(runs[run, STOP])):
        cells[row, x] = KEPT


@kernel
def _belongs(region: Ints, main: Ints) -> bool:
    """A small piece is part of the person if it is close by; far away it must be large."""
    gap = max(
        region[_TOP] - main[_BOTTOM],
        main[_TOP] - region[_BOTTOM],
        region[_LEFT] - main[_RIGHT],
        main[_LEFT] - region[_RIGHT],
    )
    close = gap < 0.15 * max(main[_BOTTOM] - main[_TOP], main[_RIGHT] - main[_LEFT])
    return bool(region[_SIZE] * (100 if close else 6) >= main[_SIZE])


@kernel
def keep_regions(cells: Bytes, smallest: int) -> tuple[int, Box]:
    """Mark as `KEPT` the regions that have a clear cell, `smallest` cells, and are no strays.

    Returns the number of marked cells, and the top, bottom, left and right of a box around them.
    """
    rows, columns = cells.shape
    runs = find_runs(cells, FAINT, CLEAR)
    regions, kept, main = _regions(runs), np.zeros(len(runs), np.bool_), -1
    for run in range(len(runs)):
        own, x = runs[run, REGION], runs[run, START]
        while not kept[own] and regions[own, _SIZE] >= smallest and x < runs[run, STOP]:
            kept[own], x = cells[runs[run, ROW], x] == CLEAR, x + 1
        if kept[own] and (main < 0 or regions[own, _SIZE] > regions[main, _SIZE]):
            main = own
    count, top, bottom, left, right = 0, rows, 0, columns, 0
    for run in range(len(runs)):
        if kept[run]:
            kept[run] = _belongs(regions[run], regions[main])
        if kept[runs[run, REGION]]:
            _mark(cells, runs, run)
            count += runs[run, STOP] - runs[run, START]
            top, bottom = min(top, runs[run, ROW]), runs[run, ROW] + 1
            left, right = min(left, runs[run, START]), max(right, runs[run, STOP])
    top, left = max(top - _MARGIN, 0), max(left - _MARGIN, 0)
    return count, (top, min(bottom + _MARGIN, rows), left, min(right + _MARGIN, columns))


@kernel
def _contrast(planes: Planes, row: int, x: int, colour: tuple[int, int, int]) -> int:
    """The squared difference between a cell's colour and another Y, U and V."""
    dy = np.int64(planes[0][2 * row, 2 * x]) - np.int64(colour[0])
    du = np.int64(planes[1][row, x]) - np.int64(colour[1])
    dv = np.int64(planes[2][row, x]) - np.int64(colour[2])
    return int(dy * dy + 4 * (du * du + dv * dv))


@kernel
def bridge_camouflage(
    cells: Bytes, planes: Planes, plate: Bytes, top: int, left: int, longest: int
) -> None:
    """Fill short gaps that have the person's own colour, as dark trousers before a dark skirting.

    A true gap shows a backdrop unlike the person beside it. `cells` starts at (`top`, `left`).
    """
    rows, columns = cells.shape
    found = cells.copy()
    for down, right in ((0, 1), (1, 0)):
        gap_starts = np.full(max(rows, columns), -longest - 1)
        for at in changes(found, KEPT, KEPT, down * columns + right):
            row, x = divmod(at, columns)
            line, along = (x, row) if down else (row, x)
            gap = along - gap_starts[line]
            if found[row, x] != KEPT and along > 0:
                gap_starts[line] = along
            if found[row, x] != KEPT or gap > longest:
                continue
            # The cells at the rim are mixtures, so the person's colour is read further in.
            for inwards in (-gap - 3, 2):
                r, c = row + inwards * down, x + inwards * right
                if not (0 <= r < rows and 0 <= c < columns and found[r, c] == KEPT):
                    continue
                r, c = top + r, left + c
                behind = plate[Y, r, c], plate[U, r, c], plate[V, r, c]
                if _contrast(planes, r, c, behind) <= (2.5 * _ALIKE_LEVELS) ** 2:
                    continue
                own = planes[0][2 * r, 2 * c], planes[1][r, c], planes[2][r, c]
                for back in range(1, gap + 1):
                    r, c = row - back * down, x - back * right
                    if _contrast(planes, top + r, left + c, own) < _ALIKE_LEVELS**2:
                        cells[r, c] = KEPT


@kernel
def fill_holes(cells: Bytes, pinhole: int, largest: int) -> None:
    """Fill pinholes, and holes of up to `largest` cells that do not show plain backdrop.

    The gap between arm and body shows the backdrop, so it stays open.
    """
    rows, columns = cells.shape
    runs = find_runs(cells, BACKDROP, CLEAR)
    regions, plain = _regions(runs), np.zeros(len(runs), np.int32)
    holes = (regions[:, _TOP] > 0) & (regions[:, _BOTTOM] < rows) & (regions[:, _SIZE] <= largest)
    holes &= (regions[:, _LEFT] > 0) & (regions[:, _RIGHT] < columns)
    for run in range(len(runs)):
        own = runs[run, REGION]
        if holes[own]:
            for x in range(runs[run, START], runs[run, STOP]):
                plain[own] += cells[runs[run, ROW], x] == BACKDROP
    for run in range(len(runs)):
        own = runs[run, REGION]
        size = regions[own, _SIZE]
        if holes[own] and (size <= pinhole or plain[own] < 0.3 * size):
            _mark(cells, runs, run)
