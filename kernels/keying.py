"""Sorting the 2×2 cells of a YUV 4:2:0 picture into backdrop, shadow and person.

A shadow scales luma and chroma alike, so each cell is compared with its backdrop colour at the
brightness that fits best. What remains is a change of hue, or more dimming than a shadow gives.
The inner loops are branch-free float32 so that they vectorise.
"""

import numpy as np

from kernels.jit import Bytes, Floats, Singles, kernel

BACKDROP, SHADOW, FAINT, CLEAR = 0, 1, 2, 3

_f = np.float32
BLACK, GREY = _f(16), _f(128)
_FAINT_SCORE, _CLEAR_SCORE = _f(0.6), _f(4)
_NEARLY_WHITE, _WHITE = _f(180), _f(239)
_BRIGHTEST = _f(1.06)


@kernel
def _sum_cell_luma(luma: Bytes, row: int, out: Singles) -> None:
    upper, lower = luma[2 * row], luma[2 * row + 1]
    for x in range(len(out)):
        total = _f(upper[2 * x]) + _f(upper[2 * x + 1]) + _f(lower[2 * x]) + _f(lower[2 * x + 1])
        out[x] = total * _f(0.25) - BLACK


@kernel
def _grade(score: np.float32, dimmed: bool) -> np.uint8:
    """`score` is the squared distance from the backdrop, in tolerances."""
    low = np.uint8(SHADOW) if dimmed else np.uint8(BACKDROP)
    middle = np.uint8(FAINT) if score > _FAINT_SCORE else low
    return np.uint8(CLEAR) if score > _CLEAR_SCORE else middle


@kernel
def _compare_with_plate(
    luma: Bytes, u: Bytes, v: Bytes, plate: Bytes, exposure: Singles, limits: Singles, out: Bytes
) -> None:
    gain, u_shift, v_shift = exposure[0], exposure[1], exposure[2]
    luma_limit, chroma_limit, darkest = limits[0], limits[1], limits[2]
    cell_luma = np.empty(out.shape[1], np.float32)
    for row in range(len(out)):
        _sum_cell_luma(luma, row, cell_luma)
        for x in range(len(cell_luma)):
            plate_y = min((_f(plate[0, row, x]) - BLACK) * gain, _WHITE)
            plate_u = (_f(plate[1, row, x]) - GREY) * gain + u_shift * plate_y
            plate_v = (_f(plate[2, row, x]) - GREY) * gain + v_shift * plate_y
            y = cell_luma[x]
            light = min(max((y + _f(2)) / (abs(plate_y) + _f(2)), darkest), _BRIGHTEST)
            dy = y - light * plate_y
            du = _f(u[row, x]) - GREY - light * plate_u
            dv = _f(v[row, x]) - GREY - light * plate_v
            # Near white the channels clip one by one, which shifts the hue.
            glare = max(min(plate_y, y) - _NEARLY_WHITE, _f(0))
            luma_tolerance = luma_limit + _f(plate[3, row, x]) + _f(0.3) * glare
            chroma_tolerance = (
                chroma_limit
                + _f(0.25) * _f(plate[4, row, x])
                + _f(0.25) * glare
                + _f(0.08) * (abs(plate_u) + abs(plate_v))
            )
            score = dy * dy / (luma_tolerance * luma_tolerance)
            score += (du * du + dv * dv) / (chroma_tolerance * chroma_tolerance)
            out[row, x] = _grade(score, plate_y - y > luma_tolerance)


def compare_with_plate(
    planes: tuple[Bytes, Bytes, Bytes],
    plate: Bytes,
    exposure: Floats,
    limits: tuple[float, float, float],
    out: Bytes,
) -> None:
    """Grade each cell (rows, columns) against a picture of the empty stage.

    `plate` (5, rows, columns) is Y, U, V, extra luma tolerance, and extra chroma tolerance in
    quarter levels. `exposure` is gain, then the U and V shift per level of luma. `limits` is the
    luma and chroma tolerance in levels, then the share of light left in the darkest shadow.
    """
    _compare_with_plate(*planes, plate, exposure.astype(_f), np.array(limits, _f), out)


@kernel
def _compare_with_screen(
    luma: Bytes, u: Bytes, v: Bytes, screen: Singles, limits: Singles, out: Bytes
) -> None:
    screen_y, screen_u, screen_v = screen[0] - BLACK, screen[1] - GREY, screen[2] - GREY
    per_strength = _f(1) / (screen_y * screen_y + screen_u * screen_u + screen_v * screen_v)
    tolerance, darkest = limits[0], limits[1]
    saturation = np.sqrt(screen_u * screen_u + screen_v * screen_v)
    cell_luma = np.empty(out.shape[1], np.float32)
    for row in range(len(out)):
        _sum_cell_luma(luma, row, cell_luma)
        for x in range(len(cell_luma)):
            y, cu, cv = cell_luma[x], _f(u[row, x]) - GREY, _f(v[row, x]) - GREY
            light = max((y * screen_y + cu * screen_u + cv * screen_v) * per_strength, darkest)
            dy, du, dv = y - light * screen_y, cu - light * screen_u, cv - light * screen_v
            reach = _f(2) + tolerance * light * saturation
            out[row, x] = _grade((dy * dy + du * du + dv * dv) / (reach * reach), False)


def compare_with_screen(
    planes: tuple[Bytes, Bytes, Bytes], screen: Floats, tolerance: float, darkest: float, out: Bytes
) -> None:
    """Grade each cell (rows, columns) against one colour (Y, U, V) under any amount of light.

    `tolerance` is a share of the screen's saturation, so spill on the person stays far outside it.
    """
    _compare_with_screen(*planes, screen.astype(_f), np.array([tolerance, darkest], _f), out)


@kernel
def _densest(values: Floats) -> float:
    """The middle of the tightest third: right even when the person fills half of the picture."""
    ordered = np.sort(values)
    span = len(ordered) // 3
    start = np.argmin(ordered[span:] - ordered[: len(ordered) - span])
    return ordered[start + span // 2]


@kernel
def measure_exposure(luma: Bytes, u: Bytes, v: Bytes, plate: Bytes) -> Floats:
    """Gain, U shift and V shift that take the plate to this picture, from a sparse grid."""
    rows, columns = u.shape
    step = max(1, int(np.sqrt(rows * columns / 400)))
    samples = np.empty((4, (rows // step + 1) * (columns // step + 1)))
    count = 0
    for row in range(step // 2, rows, step):
        for x in range(step // 2, columns, step):
            plate_y = plate[0, row, x] - 16.0
            if 20 < plate_y < 205:  # black and burnt-out cells do not follow the gain
                y = luma[2 * row : 2 * row + 2, 2 * x : 2 * x + 2].sum() / 4 - 16
                gain = max(y, 1.0) / plate_y
                samples[0, count] = np.log(gain)
                samples[1, count] = ((u[row, x] - 128.0) / gain - plate[1, row, x] + 128) / plate_y
                samples[2, count] = ((v[row, x] - 128.0) / gain - plate[2, row, x] + 128) / plate_y
                count += 1
    if count < 12:
        return np.array([1.0, 0.0, 0.0])
    gain = min(max(np.exp(_densest(samples[0, :count])), 0.4), 2.5)
    return np.array([gain, _densest(samples[1, :count]), _densest(samples[2, :count])])
