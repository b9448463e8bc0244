"""The evidence for the person in each cell of a box: their colours against the backdrop's."""

from typing import NamedTuple

import numpy as np

from foundation.arrays import Bytes, Singles
from kernels.jit import kernel
from kernels.keying.colours import add_colour, colour_bin
from kernels.keying.comparison import (
    AS_IT_IS,
    AS_RELIT,
    BLACK,
    BRIGHTEST,
    COMPARED_PLANES,
    COST,
    GREY,
    LIGHT_PLANES,
    NO_EXPLANATION,
    RATIO,
    Planes,
    U,
    V,
    Y,
    compare,
    rough_log,
)
from kernels.keying.floor_light import SOFT_LIGHT
from kernels.keying.guidance import MOST_ODDS, SURE, Expectation
from kernels.keying.prefetching import prefetch_row
from kernels.keying.survey import CHANGED, DIFFERENT, Survey

_f = np.float32
# The cost of any colour at all: a grey's, and what each level of chroma adds.
_ANY_GREY, _PER_CHROMA = _f(11.5), _f(0.05)
# Shoes and hair are very often dark, so a colour costs up to this much less below this luma.
_BLACK_BONUS, _DARK_LEVELS = _f(4), _f(80)
# Once the person's colours are known, another one costs this much more.
_NEW_COLOUR = _f(1.5)
_OWN_PART_SHARE = _f(0.7)
_FEW_SAMPLES, _MANY_SAMPLES = _f(30), 300
# The density under which a colour has not been seen on the person.
_RARE_COLOUR = _f(1e-7)
# Above this cost the backdrop does not explain a cell.
_UNEXPLAINED = _f(12)
# Above this one the person wins whatever their colours are.
_PLAINLY_OTHER = _f(24)
# Colours alone never make the person clear.
_MOST_WITHOUT_PLATE = _f(2.5)
_PLAINLY_SAME = _f(3)
# A squared distance from the backdrop's hue that the colour of a light can account for.
_TINT = _f(50)
# Loops run to a multiple of this, so that no slow remainder is left.
_LANES = 32
# What a cell shows, apart from the person: the backdrop, the backdrop in other light, an unknown
# backdrop, none of those, or none of those in a colour that the person has never shown.
PLAIN, DIMMED, NO_PLATE, FOREIGN, NOVEL = range(5)
Box = tuple[int, int, int, int]


class Colours(NamedTuple):
    """`histograms` (parts + 1, `BINS`) of the person, with `counts`. The last is of all parts."""

    histograms: Singles
    counts: Singles


@kernel
def _prefetch(planes: Planes, plate: Bytes, row: int, left: int, count: int) -> None:
    for half in range(2):
        prefetch_row(planes[0], 2 * row + half, 2 * left, 2 * count)
    prefetch_row(planes[1], row, left, count)
    prefetch_row(planes[2], row, left, count)
    for plane in range(len(plate)):
        prefetch_row(plate[plane], row, left, count)


@kernel
def _read_run(
    planes: Planes, plate: Bytes, row: int, left: int, count: int, out: Singles, at: int
) -> None:
    """A run of cells into `out` from `at`: the picture's three planes, then the plate's five."""
    # Unsigned, or numba checks for a negative index and does not vectorise.
    (luma, u, v), r, one = planes, np.uint64(row), np.uint64(1)
    first, to, run = np.uint64(left), np.uint64(at), np.uint64(count)
    for x in range(run):
        c = (first + x) + (first + x)
        upper = _f(luma[r + r, c]) + _f(luma[r + r, c + one])
        lower = _f(luma[r + r + one, c]) + _f(luma[r + r + one, c + one])
        out[Y, to + x] = (upper + lower) * _f(0.25) - BLACK
    for x in range(run):
        out[U, to + x] = _f(u[r, first + x]) - GREY
    for x in range(run):
        out[V, to + x] = _f(v[r, first + x]) - GREY
    for plane in range(5):
        zero = BLACK if plane == Y else GREY if plane <= V else _f(0)
        for x in range(run):
            out[3 + plane, to + x] = _f(plate[plane, r, first + x]) - zero


@kernel
def cell_evidence(
    planes: Planes, plate: Bytes, survey: Survey, expected: Expectation, colours: Colours, box: Box
) -> tuple[Singles, Bytes]:
    """The log odds of the person, and what each cell shows otherwise.

    `box` is top, bottom, left and right in tiles. Only where the person is possible are cells
    read, a row of tiles at a time, so that the loops are long enough to vectorise.
    """
    (top, bottom, left, right), tile, (rows, columns) = box, survey.tile, planes[1].shape
    shape = min(bottom * tile, rows) - top * tile, min(right * tile, columns) - left * tile
    odds, shown = np.full(shape, -MOST_ODDS, np.float32), np.zeros(shape, np.uint8)
    most = (right - left) * tile * tile + _LANES
    cells, light = np.zeros((8, most), np.float32), np.ones((LIGHT_PLANES, most), np.float32)
    compared, densities = (
        np.empty((COMPARED_PLANES, most), np.float32),
        np.zeros((2, most), np.float32),
    )
    tile_of, run_odds = np.empty(most, np.uint32), np.empty(most, np.float32)
    kinds, behind, possible = np.empty(most, np.uint8), cells[3:], expected.possible
    learnt = min(float(colours.counts[-1]) / _MANY_SAMPLES, 1.0)
    has_lamp = _has_lamp(survey)
    for tile_row in range(top, bottom):
        first, last = left, right
        while first < last and not possible[tile_row, first]:
            first += 1
        while first < last and not possible[tile_row, last - 1]:
            last -= 1
        if first == last:
            continue
        start, first_row = first * tile, tile_row * tile
        width, height = min(last * tile, columns) - start, min(tile, rows - first_row)
        for line in range(height):
            _prefetch(planes, plate, first_row + line + tile, start, width)
            _read_run(planes, plate, first_row + line, start, width, cells, line * width)
        _spread_light(survey, tile_row * possible.shape[1] + first, width, height, tile_of, light)
        count = -(-width * height // _LANES) * _LANES
        compare(cells, behind, light, survey.noise, compared, count)
        if survey.is_screen:  # A screen is plain in any light.
            for x in range(count):
                compared[AS_IT_IS, x] = compared[AS_RELIT, x]
        _look_up_colours(cells, compared, tile_of[: width * height], expected, colours, densities)
        _weigh(cells, compared, densities, learnt, has_lamp, run_odds[:count], kinds)
        to = np.uint64(start - left * tile)
        for line in range(height):
            row, at = np.uint64(first_row - top * tile + line), np.uint64(line * width)
            for x in range(np.uint64(width)):
                odds[row, to + x] = run_odds[at + x]
            for x in range(np.uint64(width)):
                shown[row, to + x] = kinds[at + x]
    return odds, shown


@kernel
def _has_lamp(survey: Survey) -> bool:
    """Whether the views have agreed on a patch of light on the floor."""
    brightest, count = survey.light[BRIGHTEST], np.int32(0)
    for at in range(len(brightest)):
        count = np.int32(count + (brightest[at] > _f(SOFT_LIGHT + 0.05)))
    return bool(count) and not survey.is_screen


@kernel
def _spread_light(
    survey: Survey, first: int, width: int, height: int, tile_of: np.ndarray, light: Singles
) -> None:
    """Note each cell's tile and its light, for `height` runs that begin in the tile `first`."""
    run, number, filled = np.uint64(width), np.uint64(first), 0
    for x in range(run):
        tile_of[x] = number
        for plane in range(LIGHT_PLANES):
            light[plane, x] = survey.light[plane, number]
        filled += 1
        if filled == survey.tile:
            number, filled = number + np.uint64(1), 0
    for line in range(1, height):
        to = np.uint64(line * width)
        for x in range(run):
            tile_of[to + x] = tile_of[x]
        for plane in range(LIGHT_PLANES):
            for x in range(run):
                light[plane, to + x] = light[plane, x]


@kernel
def _look_up_colours(
    cells: Singles,
    compared: Singles,
    tile_of: np.ndarray,
    expected: Expectation,
    colours: Colours,
    out: Singles,
) -> None:
    """The densities (2, N) of the person's colours and of clutter's, where they can matter."""
    (histograms, counts), clutter, every = colours, expected.clutter, len(colours.counts) - 1
    parts, cluttered = expected.parts.ravel(), expected.cluttered.ravel()
    priors = expected.prior.ravel()
    share_of_all = (1 - _OWN_PART_SHARE) / max(counts[every], _FEW_SAMPLES)
    for x in range(len(tile_of)):
        near = cluttered[tile_of[x]]
        cost, expected_here = compared[COST, x], priors[tile_of[x]] >= 0
        # Plain backdrop beside the body is backdrop, and a plain change on the body is the person.
        out[0, x], out[1, x] = expected_here, 0
        undecided = (
            cost < _PLAINLY_OTHER if expected_here else compared[AS_IT_IS, x] > _PLAINLY_SAME
        )
        if near or undecided or cost == NO_EXPLANATION:
            at, part = (
                colour_bin(cells[Y, x], cells[U, x], cells[V, x]),
                np.uint32(parts[tile_of[x]]),
            )
            own = _OWN_PART_SHARE * histograms[part, at] / max(counts[part], _FEW_SAMPLES)
            out[0, x] = own + share_of_all * histograms[every, at]
            out[1, x] = near * clutter[at] if near else 0


@kernel
def _weigh(
    cells: Singles,
    compared: Singles,
    densities: Singles,
    learnt: float,
    has_lamp: bool,
    odds: Singles,
    kinds: Bytes,
) -> None:
    """Fill `odds`, and as many of `kinds`. `learnt` is how well the colours are known, 0 to 1."""
    novelty, rare = _NEW_COLOUR * _f(learnt), _RARE_COLOUR if learnt >= 1 else _f(0)
    for x in range(len(odds)):
        backdrop = compared[COST, x]
        anything = _ANY_GREY + _PER_CHROMA * (abs(cells[U, x]) + abs(cells[V, x]))
        anything -= _BLACK_BONUS * max(_f(1) - cells[Y, x] / _DARK_LEVELS, _f(0))
        person = min(-rough_log(densities[0, x] + _f(1e-12)), anything + novelty)
        known = backdrop < NO_EXPLANATION
        other = min(backdrop if known else anything, -rough_log(densities[1, x] + _f(1e-12)))
        # Where light falls on the floor, a colour that it could give and that the person has never
        # shown is the light's.
        lit = (
            has_lamp
            & (densities[0, x] < rare)
            & (compared[RATIO, x] > 1)
            & (compared[AS_RELIT, x] < _TINT)
        )
        most = _MOST_WITHOUT_PLATE if not known else _f(-1) if lit else MOST_ODDS
        odds[x] = min(max(other - person, -MOST_ODDS), most)
    for x in range(len(odds)):
        kind = np.uint8(NOVEL) if densities[0, x] < rare else np.uint8(FOREIGN)
        kind = kind if compared[COST, x] > _UNEXPLAINED else np.uint8(DIMMED)
        kind = kind if compared[AS_IT_IS, x] > DIFFERENT else np.uint8(PLAIN)
        kinds[x] = kind if compared[COST, x] < NO_EXPLANATION else np.uint8(NO_PLATE)


@kernel
def learn_colours(survey: Survey, expected: Expectation, colours: Colours, keep: float) -> None:
    """Fade the histograms to the share `keep`, and add the tiles that are surely the person.

    Being expected is not enough, or a wrong pose would teach the floor's colour and then find
    itself confirmed. A tile must also differ from the backdrop, or be in the network's mask.
    """
    faded = colours.histograms.ravel()
    for at in range(len(faded)):
        faded[at] = faded[at] * _f(keep) if faded[at] > _f(1e-9) else _f(0)
    colours.counts[:] *= _f(keep)
    (rows, columns), every = survey.states.shape, len(colours.counts) - 1
    for row in range(rows):
        for x in range(columns):
            network, inside = expected.network[row, x], expected.distance[row, x] < _f(-0.01)
            clear = survey.states[row, x] == CHANGED and not expected.cluttered[row, x]
            if network > SURE or (inside and clear and network > -SURE):
                at = row * columns + x
                y, u, v = survey.samples[Y, at], survey.samples[U, at], survey.samples[V, at]
                add_colour(colours.histograms[every], y, u, v)
                colours.counts[every] += 1
                if inside:
                    add_colour(colours.histograms[expected.parts[row, x]], y, u, v)
                    colours.counts[expected.parts[row, x]] += 1
