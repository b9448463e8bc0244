"""Sorting the 2×2 cells of a YUV 4:2:0 picture into backdrop, shadow and person.

A shadow scales luma and chroma alike, so each cell is compared with its backdrop colour at the
brightness that fits best. What remains is a change of hue, or more dimming than a shadow gives.
The inner loops are branch-free float32 so that they vectorise.
"""

from typing import NamedTuple

import numpy as np

from kernels.jit import Bytes, Floats, Singles, kernel
from kernels.prefetching import prefetch_row

# A picture's Y, U and V.
Planes = tuple[Bytes, Bytes, Bytes]
BACKDROP, SHADOW, FAINT, CLEAR = 0, 1, 2, 3

_f = np.float32
BLACK, GREY = _f(16), _f(128)
_FAINT_SCORE, _CLEAR_SCORE = _f(0.6), _f(4)
_NEARLY_WHITE, _WHITE = _f(180), _f(239)
_BRIGHTEST = _f(1.06)
_ROWS_AHEAD = 2


class Window(NamedTuple):
    """The cells to grade: from (`top`, `left`), every `row_step`th row, as many as `out` holds."""

    top: int
    left: int
    row_step: int


@kernel
def _prefetch_cells(planes: Planes, row: int, left: int, count: int) -> None:
    for half in range(2):
        prefetch_row(planes[0], 2 * row + half, 2 * left, 2 * count)
    prefetch_row(planes[1], row, left, count)
    prefetch_row(planes[2], row, left, count)


@kernel
def _read_cells(planes: Planes, row: int, left: int, out: Singles) -> None:
    """Y, U and V (3, N) of a run of cells, with black and grey at 0."""
    upper, lower = planes[0][2 * row, 2 * left :], planes[0][2 * row + 1, 2 * left :]
    u, v = planes[1][row, left:], planes[2][row, left:]
    for x in range(out.shape[1]):
        total = _f(upper[2 * x]) + _f(upper[2 * x + 1]) + _f(lower[2 * x]) + _f(lower[2 * x + 1])
        out[0, x] = total * _f(0.25) - BLACK
    for x in range(out.shape[1]):
        out[1, x], out[2, x] = _f(u[x]) - GREY, _f(v[x]) - GREY


@kernel
def _grade(score: np.float32, dimmed: bool) -> np.uint8:
    """`score` is the squared distance from the backdrop, in tolerances."""
    low = np.uint8(SHADOW) if dimmed else np.uint8(BACKDROP)
    middle = np.uint8(FAINT) if score > _FAINT_SCORE else low
    return np.uint8(CLEAR) if score > _CLEAR_SCORE else middle


@kernel
def compare_with_plate(
    planes: Planes,
    plate: Bytes,
    exposure: Floats,
    limits: Floats,
    window: Window,
    out: Bytes,
) -> None:
    """Grade cells against a picture of the empty stage.

    `plate` (5, rows, columns) is Y, U, V, extra luma tolerance, and extra chroma tolerance in
    quarter levels. `exposure` is gain, then the U and V shift per level of luma. `limits` is the
    luma and chroma tolerance in levels, then the share of light left in the darkest shadow.
    """
    gain, u_shift, v_shift = _f(exposure[0]), _f(exposure[1]), _f(exposure[2])
    luma_limit, chroma_limit, darkest = _f(limits[0]), _f(limits[1]), _f(limits[2])
    cells, left = np.empty((3, out.shape[1]), np.float32), window.left
    for line in range(len(out)):
        row, grades = window.top + line * window.row_step, out[line]
        ahead = row + _ROWS_AHEAD * window.row_step
        _prefetch_cells(planes, ahead, left, len(grades))
        for layer in range(len(plate)):
            prefetch_row(plate[layer], ahead, left, len(grades))
        _read_cells(planes, row, left, cells)
        empty_y, empty_u, empty_v = plate[0, row, left:], plate[1, row, left:], plate[2, row, left:]
        luma_slack, chroma_slack = plate[3, row, left:], plate[4, row, left:]
        for x in range(len(grades)):
            plate_y = min((_f(empty_y[x]) - BLACK) * gain, _WHITE)
            plate_u = (_f(empty_u[x]) - GREY) * gain + u_shift * plate_y
            plate_v = (_f(empty_v[x]) - GREY) * gain + v_shift * plate_y
            y = cells[0, x]
            light = min(max((y + _f(2)) / (abs(plate_y) + _f(2)), darkest), _BRIGHTEST)
            dy = y - light * plate_y
            du, dv = cells[1, x] - light * plate_u, cells[2, x] - light * plate_v
            # Near white the channels clip one by one, which shifts the hue.
            glare = max(min(plate_y, y) - _NEARLY_WHITE, _f(0))
            luma_tolerance = luma_limit + _f(luma_slack[x]) + _f(0.3) * glare
            chroma_tolerance = (
                chroma_limit
                + _f(0.25) * (_f(chroma_slack[x]) + glare)
                + _f(0.08) * (abs(plate_u) + abs(plate_v))
            )
            score = dy * dy / (luma_tolerance * luma_tolerance)
            score += (du * du + dv * dv) / (chroma_tolerance * chroma_tolerance)
            grades[x] = _grade(score, plate_y - y > luma_tolerance)


@kernel
def compare_with_screen(
    planes: Planes, screen: Floats, limits: Floats, window: Window, out: Bytes
) -> None:
    """Grade cells against one colour (Y, U, V) under any amount of light.

    `limits` is the tolerance as a share of the screen's saturation, so that spill on the person
    stays far outside it, then the least light that the screen can have.
    """
    screen_y, screen_u, screen_v = _f(screen[0]) - BLACK, _f(screen[1]) - GREY, _f(screen[2]) - GREY
    per_strength = _f(1) / (screen_y * screen_y + screen_u * screen_u + screen_v * screen_v)
    tolerance, darkest = _f(limits[0]), _f(limits[1])
    saturation = np.sqrt(screen_u * screen_u + screen_v * screen_v)
    cells = np.empty((3, out.shape[1]), np.float32)
    for line in range(len(out)):
        row = window.top + line * window.row_step
        _prefetch_cells(planes, row + _ROWS_AHEAD * window.row_step, window.left, out.shape[1])
        _read_cells(planes, row, window.left, cells)
        for x in range(out.shape[1]):
            y, u, v = cells[0, x], cells[1, x], cells[2, x]
            light = max((y * screen_y + u * screen_u + v * screen_v) * per_strength, darkest)
            dy, du, dv = y - light * screen_y, u - light * screen_u, v - light * screen_v
            reach = _f(2) + tolerance * light * saturation
            out[line, x] = _grade((dy * dy + du * du + dv * dv) / (reach * reach), False)


@kernel
def clear_bounds(cells: Bytes) -> tuple[int, int, int, int]:
    """Top, bottom, left and right of the clear cells in rows with more than two; empty if none."""
    rows, columns = cells.shape
    top, bottom, left, right = rows, 0, columns, 0
    for row in range(rows):
        count = np.int32(0)
        for x in range(columns):
            count = np.int32(count + (cells[row, x] == CLEAR))
        if count > 2:
            first, last = 0, columns
            while first < left and cells[row, first] != CLEAR:
                first += 1
            while last > right and cells[row, last - 1] != CLEAR:
                last -= 1
            top, bottom, left, right = min(top, row), row + 1, first, last
    return top, bottom, left, right


@kernel
def _sorted(values: Floats) -> Floats:
    """By counting the smaller ones, which for a few hundred is quicker than branching."""
    ordered, rough = np.full(len(values), np.nan), values.astype(np.float32)
    for value in rough:
        smaller = np.int32(0)
        for other in range(len(rough)):
            smaller = np.int32(smaller + (rough[other] < value))
        ordered[smaller] = value
    for at in range(1, len(ordered)):  # Equal values shared one place.
        if np.isnan(ordered[at]):
            ordered[at] = ordered[at - 1]
    return ordered


@kernel
def _densest(values: Floats) -> float:
    """The middle of the tightest third: right even when the person fills half of the picture."""
    ordered = _sorted(values)
    span = len(ordered) // 3
    start = np.argmin(ordered[span:] - ordered[: len(ordered) - span])
    return ordered[start + span // 2]


@kernel
def measure_exposure(luma: Bytes, u: Bytes, v: Bytes, plate: Bytes) -> Floats:
    """Gain, U shift and V shift that take the plate to this picture, from a sparse grid."""
    rows, columns = u.shape
    step = max(1, int(np.sqrt(rows * columns / 250)))
    samples = np.empty((4, (rows // step + 1) * (columns // step + 1)))
    count = 0
    for row in range(step // 2, rows, step):
        _prefetch_cells((luma, u, v), row + step, 0, columns)
        for x in range(step // 2, columns, step):
            plate_y = plate[0, row, x] - 16.0
            if 20 < plate_y < 205:  # black and burnt-out cells do not follow the gain
                upper = float(luma[2 * row, 2 * x]) + float(luma[2 * row, 2 * x + 1])
                lower = float(luma[2 * row + 1, 2 * x]) + float(luma[2 * row + 1, 2 * x + 1])
                y = (upper + lower) / 4 - 16
                gain = max(y, 1.0) / plate_y
                samples[0, count] = np.log(gain)
                samples[1, count] = ((u[row, x] - 128.0) / gain - plate[1, row, x] + 128) / plate_y
                samples[2, count] = ((v[row, x] - 128.0) / gain - plate[2, row, x] + 128) / plate_y
                count += 1
    if count < 12:
        return np.array([1.0, 0.0, 0.0])
    gain = min(max(np.exp(_densest(samples[0, :count])), 0.4), 2.5)
    return np.array([gain, _densest(samples[1, :count]), _densest(samples[2, :count])])
