"""A quick look at a whole picture, by the middle cell of each tile: what has changed, and how."""

from typing import NamedTuple

import numpy as np

from foundation.arrays import Bytes, Singles
from kernels.jit import kernel
from kernels.keying.comparison import (
    AS_IT_IS,
    AS_RELIT,
    BLACK,
    BRIGHTEST,
    DARKEST,
    GAIN,
    GREY,
    LUMA_SLACK,
    RATIO,
    U_SHIFT,
    U_TINT,
    UNKNOWN_SLACK,
    V_SHIFT,
    V_TINT,
    Noise,
    Planes,
    U,
    V,
    Y,
    compare,
)
from kernels.keying.prefetching import prefetch_row
from kernels.keying.tiles import at_least, count_neighbours

_f = np.float32
# A tile's state. `RELIT` has the backdrop's hue, at a brightness that a shadow or a lamp may give.
# Behind an `UNKNOWN` tile the backdrop is not known.
SAME, RELIT, UNKNOWN, CHANGED = range(4)
# Squared distances, in standard deviations, beyond which a colour is another one.
DIFFERENT, OTHER_HUE = _f(9), _f(14)
_EXPOSURE_SAMPLES = 160


class Survey(NamedTuple):
    """One view's tiles, each `tile` cells wide, in arrays whose last axis is rows × columns.

    `plate` (5, N) and `samples` (3, N) are the middle cells of the backdrop and of the picture,
    with black and grey at 0. `light` and `compared` are as `compare` has them, and
    `states` (rows, columns) is the verdict. `shadow` is the darkest and brightest light expected.
    """

    tile: int
    plate: Singles
    light: Singles
    samples: Singles
    compared: Singles
    states: Bytes
    noise: Noise
    shadow: tuple[float, float]
    is_screen: bool


@kernel
def middle_cell(tile_number: int, tile: int, cells: int) -> int:
    return min(tile_number * tile + tile // 2, cells - 1)


@kernel
def sample_tiles(planes: Planes, tile: int, out: Singles) -> None:
    """Y, U and V (3, tiles) of each tile's middle cell, with black and grey at 0."""
    luma, u, v = planes
    (rows, columns), at = u.shape, np.uint64(0)
    for tile_row in range((rows + tile - 1) // tile):
        row = middle_cell(tile_row, tile, rows)
        prefetch_row(luma, 2 * (row + tile), 0, 4 * columns)
        prefetch_row(u, row + tile, 0, columns)
        prefetch_row(v, row + tile, 0, columns)
        upper, lower, blue, red = luma[2 * row], luma[2 * row + 1], u[row], v[row]
        for tile_column in range((columns + tile - 1) // tile):
            x = np.uint64(middle_cell(tile_column, tile, columns))
            left, right = x + x, x + x + np.uint64(1)
            total = np.int32(upper[left]) + upper[right] + lower[left] + lower[right]
            out[Y, at] = _f(total) * _f(0.25) - BLACK
            out[U, at], out[V, at] = _f(blue[x]) - GREY, _f(red[x]) - GREY
            at += np.uint64(1)


@kernel
def densest(values: Singles) -> float:
    """The middle of the tightest third: right even when the person fills half of the picture."""
    # Sorted by counting the smaller ones, which for a few hundred is quicker than branching.
    ordered = np.full(len(values), np.nan, np.float32)
    for value in values:
        smaller = np.int32(0)
        for other in range(len(values)):
            smaller = np.int32(smaller + (values[other] < value))
        ordered[smaller] = value
    for at in range(1, len(ordered)):  # Equal values shared one place.
        if np.isnan(ordered[at]):
            ordered[at] = ordered[at - 1]
    span = len(ordered) // 3
    start = np.argmin(ordered[span:] - ordered[: len(ordered) - span])
    return ordered[start + span // 2]


@kernel
def measure_exposure(
    samples: Singles, plate: Singles, light: Singles
) -> tuple[float, float, float]:
    """The gain, U shift and V shift of the whole picture, beyond those that `light` holds."""
    # An odd stride does not keep to a few columns.
    stride = samples.shape[1] // _EXPOSURE_SAMPLES | 1
    found, count = np.empty((3, samples.shape[1] // stride + 1), np.float32), 0
    for at in range(0, samples.shape[1], stride):
        plate_y, y = plate[Y, at] * light[GAIN, at], max(samples[Y, at], _f(1))
        # Black and burnt-out cells do not follow the gain.
        if 20 < plate_y < 205 and plate[LUMA_SLACK, at] < UNKNOWN_SLACK:
            found[GAIN, count] = np.log(y / plate_y)
            for shift in (U_SHIFT, V_SHIFT):
                hue = plate[shift, at] / plate[Y, at] + light[shift, at]
                found[shift, count] = samples[shift, at] / y - hue
            count += 1
    if count < 12:
        return 1.0, 0.0, 0.0
    gain = np.exp(densest(found[GAIN, :count]))
    return gain, densest(found[U_SHIFT, :count]), densest(found[V_SHIFT, :count])


@kernel
def _follow_exposure(survey: Survey) -> None:
    gain, u_shift, v_shift = measure_exposure(survey.samples, survey.plate, survey.light)
    gains, u_shifts, v_shifts = survey.light[GAIN], survey.light[U_SHIFT], survey.light[V_SHIFT]
    # A covered lens is not a change of exposure.
    usual = gains.sum() / len(gains)
    gain = min(max(gain * usual, 0.4), 2.5) / usual
    for at in range(len(gains)):
        gains[at] *= _f(gain)
        u_shifts[at] += _f(u_shift)
        v_shifts[at] += _f(v_shift)


@kernel
def grade_tiles(survey: Survey) -> None:
    """Compare the samples with the plate, and set `states`."""
    light, compared, states = survey.light, survey.compared, survey.states.ravel()
    for at in range(len(states)):
        light[DARKEST, at], light[BRIGHTEST, at] = survey.shadow
        light[U_TINT, at] = light[V_TINT, at] = 0
    compare(survey.samples, survey.plate, light, survey.noise, compared, len(states))
    slack, ratios = survey.plate[LUMA_SLACK], compared[RATIO]
    as_it_is, as_relit = compared[AS_IT_IS], compared[AS_RELIT]
    darkest, relit = _f(survey.shadow[0]), np.uint8(SAME if survey.is_screen else RELIT)
    for at in range(len(states)):
        other = (as_relit[at] > OTHER_HUE) | (ratios[at] < darkest)
        state = np.uint8(CHANGED) if other else relit
        state = state if as_it_is[at] > DIFFERENT else np.uint8(SAME)
        states[at] = state if slack[at] < _f(UNKNOWN_SLACK) else np.uint8(UNKNOWN)
    _drop_lone_tiles(survey.states)


@kernel
def _drop_lone_tiles(states: Bytes) -> None:
    """A tile that differs, while its eight neighbours do not, is noise."""
    flat, differing = states.ravel(), count_neighbours(at_least(states, RELIT)).ravel()
    for at in range(len(flat)):
        flat[at] = flat[at] if differing[at] > 1 else np.uint8(SAME)


@kernel
def survey_picture(planes: Planes, survey: Survey) -> tuple[float, float]:
    """Bring the survey up to date. Returns the shares of tiles that differ, and that changed."""
    sample_tiles(planes, survey.tile, survey.samples)
    if not survey.is_screen:
        _follow_exposure(survey)
    grade_tiles(survey)
    states, relit, changed = survey.states.ravel(), np.int32(0), np.int32(0)
    for at in range(len(states)):
        relit = np.int32(relit + (states[at] == RELIT))
        changed = np.int32(changed + (states[at] == CHANGED))
    return (relit + changed) / len(states), changed / len(states)
