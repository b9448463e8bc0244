"""A surveyed picture to a graded silhouette in one call. Each return to Python costs the GIL."""

from typing import NamedTuple

import numpy as np

from foundation.arrays import Bytes, Singles
from kernels.grades import LIKELY, PERSON, UNLIKELY
from kernels.jit import kernel
from kernels.keying.comparison import Planes
from kernels.keying.evidence import (
    DIMMED,
    FOREIGN,
    NO_PLATE,
    NOVEL,
    PLAIN,
    Box,
    Colours,
    cell_evidence,
    learn_colours,
)
from kernels.keying.guidance import NETWORK_STEP, SURE, Expectation, Guide, expect
from kernels.keying.mask_cleaning import (
    BACKDROP,
    CLEAR,
    FAINT,
    KEPT,
    SHADOW,
    bridge_camouflage,
    fill_holes,
    keep_regions,
)
from kernels.keying.mask_edges import refine_edges
from kernels.keying.survey import Survey
from kernels.keying.tiles import at_least, bounds, count_neighbours, dilated, set_places

_f = np.float32
_CLEAR_ODDS = _f(3)
_SMOOTHING = 0.6
# The pictures alone must give more than this to be sure of the person, or less of the backdrop.
_SURE_PERSON, _SURE_BACKDROP = _f(0.7), _f(-1.5)
# Inside the expected body the backdrop must be plainer still, as clothes may have its colour.
_SURE_BACKDROP_INSIDE = _f(-3.5)
# Below this the expected body has simply missed, which is no fault of the picture.
_PLAIN_MISS = _f(-4.5)
_UNVOUCHED = _f(-2)
# The network often misses hands, so its "no" counts for less than its "yes".
_NETWORK_NO, _NETWORK_YES = _f(-3), _f(6.5)
# Doubt counts only where this many of 3×3 cells share it: every outline has a rim of mixed cells.
_DOUBTING_CELLS = 8


class Shares(NamedTuple):
    """Of the expected body's area, or else of the silhouette's.

    `faint` is what the picture, without the network, does not tell from the backdrop. `hidden` is
    covered by something else. `spilt` is change beside the body that nothing vouches for.
    """

    faint: float = 0.0
    hidden: float = 0.0
    spilt: float = 0.0


class Keyed(NamedTuple):
    """A `mask` at (`left`, `top`) in pixels, and a tile map of where the person may be.

    `grades` is the same crop graded, or is empty if nothing in it is unknown.
    """

    mask: Bytes
    grades: Bytes
    left: int
    top: int
    possible: Bytes
    shares: Shares


@kernel
def _prior_cells(prior: Singles, tile: int, box: Box, shape: tuple[int, int]) -> Singles:
    """The prior in each cell of the box, blended between the tiles' middles."""
    (top, bottom, left, _), (rows, columns) = box, prior.shape
    lines, cells = np.empty((bottom - top + 2, shape[1]), np.float32), np.empty(shape, np.float32)
    for x in range(shape[1]):
        place = max(left + (x - tile // 2) / tile, 0.0)
        before, after, share = int(place), min(int(place) + 1, columns - 1), _f(place % 1)
        for line in range(len(lines)):
            at = np.uint64(min(max(top + line - 1, 0), rows - 1))
            start = prior[at, np.uint64(before)]
            lines[line, x] = start + share * (prior[at, np.uint64(after)] - start)
    for row in range(shape[0]):
        place = 1 + (row - tile // 2) / tile
        above, share = np.uint64(place), _f(place % 1)
        below = above + np.uint64(1)
        for x in range(shape[1]):
            cells[row, x] = lines[above, x] + share * (lines[below, x] - lines[above, x])
    return cells


@kernel
def _smoothed(odds: Singles, share: float) -> Singles:
    """Each cell's own odds, blended by `share` with the mean of the 3×3 around it, in one line."""
    flat, columns = odds.ravel(), odds.shape[1]
    smooth, stacked = flat.copy(), flat * _f(3)
    here, below, inner = flat[columns:], flat[2 * columns :], stacked[columns:]
    for at in range(len(below)):
        inner[at] = flat[at] + here[at] + below[at]
    middle, after, own = stacked[1:], stacked[2:], smooth[1:]
    for at in range(len(after)):
        own[at] = _f(1 - share) * own[at] + _f(share / 9) * (stacked[at] + middle[at] + after[at])
    for first in range(0, len(flat), columns):  # The line joins each row's end to the next.
        smooth[first], smooth[first + columns - 1] = flat[first], flat[first + columns - 1]
    return smooth


@kernel
def _network_cells(network: np.ndarray, top: int, left: int, shape: tuple[int, int]) -> Singles:
    cells = np.zeros(shape, np.float32)
    for row in range(shape[0] if network.size else 0):
        line = network[top + row, left:]
        for x in range(shape[1]):
            cells[row, x] = min(max(NETWORK_STEP * line[x], _NETWORK_NO), _NETWORK_YES)
    return cells


@kernel
def _decide(
    odds: Singles,
    shown: Bytes,
    guide: Guide,
    expected: Expectation,
    tile: int,
    box: Box,
    smoothing: float,
) -> tuple[Bytes, Bytes, Shares]:
    """Each cell's grade for `keep_regions`, and 1 where the pictures leave it in doubt."""
    cells, doubts, has_body = np.empty_like(shown), np.empty_like(shown), len(guide.spheres) > 0
    unaided, priors = (
        _smoothed(odds, smoothing),
        _prior_cells(expected.prior, tile, box, odds.shape).ravel(),
    )
    network = _network_cells(guide.network, box[0] * tile, box[2] * tile, odds.shape).ravel()
    kinds, grades, doubted = shown.ravel(), cells.ravel(), doubts.ravel()
    for at in range(len(kinds)):
        seen, prior, kind = unaided[at] + network[at], priors[at], kinds[at]
        total, refused = seen + prior, network[at] < -SURE
        grade = np.uint8(BACKDROP) if kind == PLAIN else np.uint8(SHADOW)
        grade = np.uint8(FAINT) if total > 0 else grade
        grades[at] = (
            np.uint8(CLEAR) if total > (_f(1) if kind >= FOREIGN else _CLEAR_ODDS) else grade
        )
        hard_to_see = (prior > _f(1)) | (kind == NO_PLATE)
        plainly = seen < (_SURE_BACKDROP_INSIDE if hard_to_see else _SURE_BACKDROP)
        doubted_person = (seen < _SURE_PERSON) | refused | ((kind == NOVEL) & (prior < 0))
        doubted_backdrop = (kind >= FOREIGN) | ~(plainly | refused)
        # Whatever could be a shadow could be clothes too, if other views allow the person there.
        doubted_backdrop |= (kind == DIMMED) & ~refused & (~has_body | (prior > _UNVOUCHED))
        doubted[at] = doubted_person if total > 0 else doubted_backdrop
    body = faint = hidden = spilt = np.int32(0)
    for at in range(len(kinds)):
        perhaps = (grades[at] >= FAINT) | ((kinds[at] == DIMMED) & (unaided[at] > _f(-1)))
        counted = priors[at] > _f(1) if has_body else perhaps
        weak = counted & (unaided[at] < _SURE_PERSON)
        body = np.int32(body + counted)
        faint = np.int32(faint + (weak & (kinds[at] < FOREIGN) & (unaided[at] > _PLAIN_MISS)))
        hidden = np.int32(hidden + (weak & (kinds[at] >= FOREIGN)))
        spilt = np.int32(spilt + ((priors[at] < _UNVOUCHED) & (kinds[at] >= FOREIGN)))
    area = max(int(body), 1)
    return cells, doubts, Shares(int(faint) / area, int(hidden) / area, int(spilt) / area)


@kernel
def _cut_out(image: Bytes, top: int, bottom: int, left: int, right: int) -> Bytes:
    """Row by row, since numba copies a slice one element at a time."""
    part = np.empty((bottom - top, right - left), np.uint8)
    for row in range(len(part)):
        source, into = image[top + row, left:], part[row]
        for x in range(len(into)):
            into[x] = source[x]
    return part


@kernel
def _unknown_cells(doubts: Bytes) -> Bytes:
    return dilated(at_least(count_neighbours(doubts), _DOUBTING_CELLS), 1)


@kernel
def _graded(mask: Bytes, unknown: Bytes) -> Bytes:
    """The mask, with the pixels of unknown cells as `LIKELY` or `UNLIKELY`."""
    grades = mask.copy()
    for at in set_places(unknown):
        row, x = divmod(at, unknown.shape[1])
        for pixel in range(4):
            r, c = 2 * row + pixel // 2, 2 * x + pixel % 2
            grades[r, c] = LIKELY if mask[r, c] == PERSON else UNLIKELY
    return grades


@kernel
def key_picture(
    planes: Planes,
    plate: Bytes,
    survey: Survey,
    guide: Guide,
    colours: Colours,
    keep_colours: float,
    clean_up: float,
    thorough: bool,
) -> Keyed:
    """Key a picture that has just been surveyed.

    With `keep_colours` under 1, the person's colours fade to that share and are learnt from this
    picture first. `clean_up` scales the size of the specks, holes and gaps that are mended.
    Unless `thorough`, no gap is bridged and nothing is marked as unknown.
    """
    expected, tile = expect(survey, guide, len(colours.counts) - 1), survey.tile
    box, nothing = bounds(expected.possible), np.zeros((0, 0), np.uint8)
    if box[0] >= box[1]:
        return Keyed(nothing, nothing, 0, 0, expected.possible, Shares(0.0, 0.0, 0.0))
    if keep_colours < 1:
        learn_colours(survey, expected, colours, keep_colours)
    odds, shown = cell_evidence(planes, plate, survey, expected, colours, box)
    cells, doubts, shares = _decide(
        odds, shown, guide, expected, tile, box, _SMOOTHING * min(clean_up, 1.0)
    )
    smallest = round(clean_up * planes[1].size / 5000)
    count, (top, bottom, left, right) = keep_regions(cells, smallest)
    if not count:
        return Keyed(nothing, nothing, 0, 0, expected.possible, shares)
    unknown = _unknown_cells(doubts) if thorough else nothing
    above, below, before, after = bounds(unknown)
    if above < below:
        top, bottom, left, right = (
            min(top, above),
            max(bottom, below),
            min(left, before),
            max(right, after),
        )
        unknown = _cut_out(unknown, top, bottom, left, right)
    cells = _cut_out(cells, top, bottom, left, right)
    top, left = box[0] * tile + top, box[2] * tile + left
    if thorough and not survey.is_screen:
        bridge_camouflage(cells, planes, plate, top, left, round(clean_up * 0.3 * count**0.5))
    fill_holes(cells, round(clean_up * 0.001 * count), round(clean_up * 0.03 * count))
    inside = cells.ravel()
    for at in range(len(inside)):
        inside[at] = inside[at] == KEPT
    mask = refine_edges(*planes, cells, top, left)
    grades = _graded(mask, unknown) if above < below else nothing
    return Keyed(mask, grades, 2 * left, 2 * top, expected.possible, shares)
