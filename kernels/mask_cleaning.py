"""From graded cells to the person's region: specks out, doubtful cells decided, holes filled."""

import numpy as np

from kernels.jit import Bytes, Ints, kernel
from kernels.keying import BACKDROP, CLEAR, FAINT, Planes

PERSON = 4
_OPEN = 5
_MARGIN = 3
_ALIKE_LEVELS = 16
_STEPS = ((0, 1), (1, 0), (0, -1), (-1, 0))


@kernel
def _flood(cells: Bytes, queue: Ints, start: int, low: int, high: int, mark: int) -> int:
    """Spread `mark` from `queue[start]` over grades `low` to `high`. Returns the queue's end."""
    rows, columns = cells.shape
    cells[queue[start, 0], queue[start, 1]] = mark
    end = start + 1
    while start < end:
        for down, right in _STEPS:
            row, x = queue[start, 0] + down, queue[start, 1] + right
            if 0 <= row < rows and 0 <= x < columns and low <= cells[row, x] <= high:
                cells[row, x] = mark
                queue[end, 0], queue[end, 1] = row, x
                end += 1
        start += 1
    return end


@kernel
def _has_clear(row: Bytes) -> bool:
    count = np.uint8(0)
    for x in range(len(row)):
        count |= np.uint8(row[x] == CLEAR)
    return bool(count)


@kernel
def _bounds(listed: Ints) -> tuple[int, int, int, int]:
    """Top, bottom, left and right of the listed cells."""
    return listed[:, 0].min(), listed[:, 0].max() + 1, listed[:, 1].min(), listed[:, 1].max() + 1


@kernel
def _belongs(region: Ints, main: Ints, main_bounds: tuple[int, int, int, int]) -> bool:
    """A small piece is part of the person if it is close by; far away it must be large."""
    top, bottom, left, right = _bounds(region)
    main_top, main_bottom, main_left, main_right = main_bounds
    gap = max(top - main_bottom, main_top - bottom, left - main_right, main_left - right)
    close = gap < 0.15 * max(main_bottom - main_top, main_right - main_left)
    return len(region) * (100 if close else 6) >= len(main)


@kernel
def keep_regions(cells: Bytes, queue: Ints, smallest: int) -> tuple[int, int, int, int, int]:
    """Mark as `PERSON` the regions that have a clear cell, `smallest` cells, and are no strays.

    `queue` (cells.size, 2) is scratch. Returns the number of marked cells, then the top, bottom,
    left and right of a box around them.
    """
    rows, columns = cells.shape
    regions = [queue[:0]]
    main, end = queue[:0], 0
    for row in range(rows):
        if not _has_clear(cells[row]):
            continue
        for x in range(columns):
            if cells[row, x] == CLEAR:
                queue[end, 0], queue[end, 1] = row, x
                start, end = end, _flood(cells, queue, end, FAINT, CLEAR, PERSON)
                regions.append(queue[start:end])
                if end - start > len(main):
                    main = queue[start:end]
    if len(main) < max(smallest, 1):
        return 0, 0, 0, 0, 0
    main_bounds = _bounds(main)
    count = 0
    for region in regions[1:]:
        keep = len(region) >= smallest and _belongs(region, main, main_bounds)
        for at in range(len(region)):
            if keep:
                queue[count, 0], queue[count, 1] = region[at, 0], region[at, 1]
                count += 1
            else:
                cells[region[at, 0], region[at, 1]] = FAINT
    top, bottom, left, right = _bounds(queue[:count])
    top, left = max(top - _MARGIN, 0), max(left - _MARGIN, 0)
    return count, top, min(bottom + _MARGIN, rows), left, min(right + _MARGIN, columns)


@kernel
def _contrast(one: Bytes, at: int, other: Bytes, other_at: int) -> int:
    """The squared colour difference of two cells, each in a line (3, N) of Y, U and V."""
    dy = np.int32(one[0, at]) - np.int32(other[0, other_at])
    du = np.int32(one[1, at]) - np.int32(other[1, other_at])
    dv = np.int32(one[2, at]) - np.int32(other[2, other_at])
    return int(dy * dy + 4 * (du * du + dv * dv))


@kernel
def _bridge_line(found: Bytes, cells: Bytes, colours: Bytes, plate: Bytes, longest: int) -> None:
    last = -longest - 2
    for here in range(len(found)):
        if found[here] != PERSON:
            continue
        if 1 < here - last <= longest + 1:
            # The cells at the rim are mixtures, so the person's colour is read further in.
            for inner in (last - 2, here + 2):
                if not (0 <= inner < len(found) and found[inner] == PERSON):
                    continue
                if _contrast(colours, inner, plate, inner) > (2.5 * _ALIKE_LEVELS) ** 2:
                    for gap in range(last + 1, here):
                        if _contrast(colours, gap, colours, inner) < _ALIKE_LEVELS**2:
                            cells[gap] = PERSON
        last = here


@kernel
def bridge_camouflage(
    cells: Bytes,
    planes: Planes,
    plate: Bytes,
    top: int,
    left: int,
    longest: int,
) -> None:
    """Fill short gaps that have the person's own colour, as dark trousers before a dark skirting.

    A true gap shows a backdrop unlike the person beside it. `cells` starts at (`top`, `left`).
    """
    rows, columns = cells.shape
    found, (luma, u, v) = cells.copy(), planes
    plate = plate[:, top : top + rows, left : left + columns]
    colours = np.empty((3, rows, columns), np.uint8)
    for row in range(rows):
        for x in range(columns):
            r, c = top + row, left + x
            colours[0, row, x], colours[1, row, x] = luma[2 * r, 2 * c], u[r, c]
            colours[2, row, x] = v[r, c]
        _bridge_line(found[row], cells[row], colours[:, row], plate[:, row], longest)
    for x in range(columns):
        _bridge_line(found[:, x], cells[:, x], colours[:, :, x], plate[:, :, x], longest)


@kernel
def fill_holes(cells: Bytes, queue: Ints, pinhole: int, largest: int) -> None:
    """Fill pinholes, and holes of up to `largest` cells that do not show plain backdrop.

    The gap between arm and body shows the backdrop, so it stays open.
    """
    rows, columns = cells.shape
    grades = cells.copy()
    for row in range(rows):
        for x in range(columns):
            if cells[row, x] > CLEAR:
                continue
            queue[0, 0], queue[0, 1] = row, x
            size = _flood(cells, queue, 0, BACKDROP, CLEAR, _OPEN)
            if size > largest:
                continue
            plain, enclosed = 0, True
            for at in range(size):
                plain += grades[queue[at, 0], queue[at, 1]] == BACKDROP
                enclosed &= 0 < queue[at, 0] < rows - 1 and 0 < queue[at, 1] < columns - 1
            if enclosed and (size <= pinhole or plain < 0.3 * size):
                for at in range(size):
                    cells[queue[at, 0], queue[at, 1]] = PERSON
