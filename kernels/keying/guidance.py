"""Where the person is expected in a view, tile by tile, and what else lies near them."""

from typing import NamedTuple

import numpy as np

from foundation.arrays import Bytes, Floats, Ints, Records, Singles
from kernels.jit import kernel
from kernels.keying.colours import BINS, add_colour
from kernels.keying.survey import RELIT, UNKNOWN, Survey, middle_cell
from kernels.keying.tiles import at_least, dilated, set_places, spread
from kernels.projection import project_rows

_f = np.float32
# Marks on tiles: something else on the stage lies there, or the person may.
OTHER, OWN = 1, 2
# Beyond this distance from the expected body, only other views or the network can vouch for a tile.
REACH_M = _f(0.16)
# Where the prior has fallen below what any cell can outweigh.
_DRAWN_M = _f(0.115)
# Log odds of the person: deep in the expected body, where only other views vouch, and elsewhere.
_INSIDE, _VOUCHED, RULED_OUT = _f(2), _f(-0.7), _f(-9)
_EDGE_M = _f(0.02)
# No cell alone gives more log odds than this, either way.
MOST_ODDS = _f(6)
# The network's log odds are stored in these steps, and are sure beyond `SURE`.
NETWORK_STEP = _f(1 / 8)
SURE = _f(2.5)
_CLUTTER_STEPS = 7
# With fewer samples than this, clutter's colours are not trusted in full.
_FEW_SAMPLES = 12


class Guide(NamedTuple):
    """What is known of one view before its cells are looked at.

    `spheres` (S, 4) is the expected body, which may be empty, and `parts` (S) says whose colours
    each has. `marks` (tile rows, columns) is what other views vouch for. `network` (cell rows,
    columns) is the network's log odds in `NETWORK_STEP`s, or is empty.
    """

    camera: Records
    spheres: Floats
    parts: Ints
    marks: Bytes
    network: np.ndarray


class Expectation(NamedTuple):
    """For each tile: the `distance` to the expected body in metres, the nearest of its `parts`,
    the `prior` log odds of the person, the `network`'s, and whether the person is `possible`.

    Where `cluttered`, a change may belong to something else, whose colours are `clutter` (`BINS`,
    or empty if there is none).
    """

    distance: Singles
    parts: Ints
    prior: Singles
    network: Singles
    possible: Bytes
    cluttered: Singles
    clutter: Singles


@kernel
def _draw_body(guide: Guide, tile_px: int, no_part: int) -> tuple[Singles, Ints]:
    """Each tile's distance to the body's outline, negative inside, and the part in front."""
    rows, columns = guide.marks.shape
    distance = np.full((rows, columns), REACH_M, np.float32)
    parts, order = np.full((rows, columns), no_part, np.int32), distance + _f(1)
    if not len(guide.spheres):
        return distance, parts
    camera = guide.camera[0]
    us, vs = project_rows(camera, guide.spheres)
    # The middle cell of an even tile lies half a cell beyond the tile's centre.
    middle_px = 2 * (tile_px // 4) + 0.5
    axis, spheres = camera.rotation[2], guide.spheres
    for s in range(len(spheres)):
        x, y, z, radius, part = (
            spheres[s, 0],
            spheres[s, 1],
            spheres[s, 2],
            spheres[s, 3],
            guide.parts[s],
        )
        if np.isnan(us[s]):
            continue
        depth = axis[0] * x + axis[1] * y + axis[2] * z + camera.translation[2]
        tile_m, reach = _f(tile_px * depth / camera.fx), radius + _DRAWN_M
        column, row = _f((us[s] - middle_px) / tile_px), _f((vs[s] - middle_px) / tile_px)
        left, right = max(int(column - reach / tile_m) + 1, 0), int(column + reach / tile_m) + 1
        for r in range(max(int(row - reach / tile_m) + 1, 0), int(row + reach / tile_m) + 1):
            for c in range(left, min(right, columns) if r < rows else 0):
                at = np.uint64(r), np.uint64(c)
                gap = tile_m * np.sqrt((_f(r) - row) ** 2 + (_f(c) - column) ** 2) - _f(radius)
                rank = max(gap, _f(0)) + _f(0.01 * depth)
                distance[at] = min(distance[at], gap)
                parts[at] = part if rank < order[at] else parts[at]
                order[at] = min(order[at], rank)
    return distance, parts


@kernel
def _network_tiles(guide: Guide, tile: int) -> tuple[Singles, Bytes]:
    """The network's log odds at each tile's middle, and 1 in and around its mask."""
    rows, columns = guide.marks.shape
    odds, found = np.zeros((rows, columns), np.float32), np.zeros((rows, columns), np.uint8)
    if not guide.network.size:
        return odds, found
    for row in range(rows):
        line = guide.network[middle_cell(row, tile, guide.network.shape[0])]
        for x in range(columns):
            odds[row, x] = NETWORK_STEP * line[middle_cell(x, tile, len(line))]
            found[row, x] = odds[row, x] > 0
    return odds, dilated(found, 2)


@kernel
def expect(survey: Survey, guide: Guide, no_part: int) -> Expectation:
    """Tiles far from the expected body get the part `no_part`."""
    distance, parts = _draw_body(guide, 2 * survey.tile, no_part)
    network, masked = _network_tiles(guide, survey.tile)
    prior, possible = np.empty_like(distance), np.empty_like(masked)
    foreign = np.empty_like(masked)
    vouched = _VOUCHED if len(guide.spheres) else _f(0)
    gaps, states, marks = distance.ravel(), survey.states.ravel(), guide.marks.ravel()
    says, in_mask, priors = network.ravel(), masked.ravel(), prior.ravel()
    possibles, foreigns = possible.ravel(), foreign.ravel()
    for at in range(len(gaps)):
        gap, own = gaps[at], (marks[at] == OWN) | (in_mask[at] > 0)
        far = RULED_OUT * (gap - _EDGE_M) / (REACH_M - _EDGE_M)
        odds = min(_f(1) - gap / _EDGE_M, _INSIDE) if gap < _EDGE_M else far
        priors[at] = max(odds, vouched) if own else odds
        possibles[at] = own | (odds > -MOST_ODDS)
    for at in range(len(gaps)):
        own = (marks[at] == OWN) | (in_mask[at] > 0)
        refused = (says[at] < -SURE) & (in_mask[at] == 0) & (states[at] == UNKNOWN)
        # Light is explained by the backdrop, and must not rob grey clothes of their colour.
        foreigns[at] = (states[at] > RELIT) & (gaps[at] > REACH_M * _f(0.5)) & (refused | ~own)
    cluttered, clutter = _clutter(survey, possible, foreign)
    return Expectation(distance, parts, prior, network, possible, cluttered, clutter)


@kernel
def _clutter(survey: Survey, possible: Bytes, foreign: Bytes) -> tuple[Singles, Singles]:
    """Where the changes beside the person that are not theirs may reach, and their colours.

    Where the backdrop is unknown, the colours of all that is around stand in for it.
    """
    states, beside, possibles = (
        survey.states.ravel(),
        dilated(possible, 3).ravel(),
        possible.ravel(),
    )
    unknown, found = np.empty_like(possible), np.uint8(0)
    seeds, unknowns = foreign.ravel(), unknown.ravel()
    for at in range(len(states)):
        seeds[at] &= beside[at]
        unknowns[at] = (states[at] == UNKNOWN) & possibles[at]
        found |= seeds[at] | unknowns[at]
    cluttered, clutter = np.zeros(possible.shape, np.float32), np.zeros(BINS * found, np.float32)
    if not found:
        return cluttered, clutter
    around = dilated(unknown, _CLUTTER_STEPS)
    changed = at_least(survey.states, UNKNOWN)
    reached = dilated(spread(foreign, changed, _CLUTTER_STEPS) | unknown, 1).ravel()
    sampled = around.ravel()
    for at in range(len(states)):
        sampled[at] = seeds[at] | (sampled[at] & (possibles[at] == 0))
    samples = set_places(around)
    for at in samples:
        add_colour(clutter, survey.samples[0, at], survey.samples[1, at], survey.samples[2, at])
    weights, weight = cluttered.ravel(), _f(1 / max(len(samples), _FEW_SAMPLES))
    for at in range(len(weights)):
        weights[at] = weight if reached[at] else _f(0)
    return cluttered, clutter
