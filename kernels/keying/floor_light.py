"""Telling light and shadow that lie flat on the floor from what stands on it.

A shadow dims one spot of the floor in every view. Grey trousers dim a different spot in each.
"""

from typing import NamedTuple

import numpy as np

from foundation.arrays import Bytes, Floats, Ints, Longs, Records, Singles
from kernels.jit import kernel
from kernels.keying.comparison import (
    AS_RELIT,
    BRIGHTEST,
    DARKEST,
    GAIN,
    LEAST_LIGHT,
    MOST_LIGHT,
    RATIO,
    U_SEEN,
    U_TINT,
    V_SEEN,
    V_TINT,
)
from kernels.keying.survey import CHANGED, OTHER_HUE, RELIT, SAME, UNKNOWN, Survey, densest
from kernels.keying.tiles import at_least, count_neighbours, dilated, set_places, spread
from kernels.projection import pixel_ray, project_rows

_f = np.float32
_MOST_ASKED = 3
_EXPOSURE_SPOTS, _FEWEST_SPOTS = 240, 6
# Cameras differ in how deep they show one shadow, by this share of its depth and this much more.
_DEPTH_SLACK, _SLACK = _f(0.35), _f(0.02)
# A tile counts as changed if it is this far outside what the other views allow.
_REFUTED = _f(0.06)
# Two views show one coloured light if brightness and tint agree within these shares of the change,
# and tint within this much more.
_SAME_LIGHT, _TINT_SLACK = _f(0.35), _f(0.015)
# A patch of light has a tile with this many of 81 neighbours, counted twice over 3×3; and it
# reaches so many tiles beyond those.
_BROAD, _PATCH_EDGE_TILES = 66, 4
# Two shoes cover at most this many tiles. A shadow may always be as deep as a soft one.
_SHOE_TILES, _SOFT_SHADOW, _SHADE_STEPS = 40, 0.62, 32
# More light than this is believed only in a broad patch, since all views agree on a pale shoe too.
SOFT_LIGHT = 1.15
_SUNLIT = _f(1.25)
# What the other views say of a spot: the darkest and brightest light that all allow, how many see
# its light, how many see this view's coloured light on it, and how many see it unchanged.
_LEAST, _MOST, _CLEAR_VIEWS, _AGREEING, _UNCHANGED = range(5)


class TileMaps(NamedTuple):
    """All views' tiles. `grids` (V, 3) is each view's rows, columns, and pixels a tile.

    A view's `states`, and its `changes` (3) of brightness, U and V since its plate, fill the start
    of the last axis. A view with 0 rows has no say.
    """

    cameras: Records
    grids: Longs
    states: Bytes
    changes: Singles


@kernel
def _relative_exposure(maps: TileMaps, own: int, other: int, spots: Singles) -> float:
    """How much brighter one view shows the floor than another; NaN if they share too little."""
    stride = len(spots) // _EXPOSURE_SPOTS | 1
    points = np.zeros((len(range(0, len(spots), stride)), 3))
    for n in range(len(points)):
        points[n, 0], points[n, 1] = spots[n * stride, 0], spots[n * stride, 1]
    us, vs = project_rows(maps.cameras[other], points)
    (rows, columns, tile_px), found, count = maps.grids[other], np.empty(len(us), np.float32), 0
    for n in range(len(points)):
        if 0 <= vs[n] < rows * tile_px and 0 <= us[n] < columns * tile_px:
            at = int(vs[n] / tile_px) * columns + int(us[n] / tile_px)
            if maps.states[own, n * stride] <= RELIT and maps.states[other, at] <= RELIT:
                found[count] = maps.changes[own, 0, n * stride] / maps.changes[other, 0, at]
                count += 1
    return densest(found[:count]) if count >= _FEWEST_SPOTS else np.nan


@kernel
def _ask(
    maps: TileMaps, view: int, exposure: float, spots: Floats, shown: Singles, answers: Singles
) -> None:
    """Add what one view says of spots (N, 3), on which another has `shown` a change.

    `shown` (N, 4) is that change of brightness, U and V, and the gain that it is counted from.
    """
    (rows, columns, tile_px), states = maps.grids[view], maps.states[view]
    changes = maps.changes[view]
    us, vs = project_rows(maps.cameras[view], spots)
    for n in range(len(spots)):
        x, y = us[n] / tile_px, vs[n] / tile_px
        if not (1 <= y < rows - 1 and 1 <= x < columns - 1):
            continue
        ratio, u, v, scale = shown[n, 0], shown[n, 1], shown[n, 2], _f(exposure) / shown[n, 3]
        tint_slack = _TINT_SLACK + _SAME_LIGHT * (abs(u) + abs(v))
        least, most, worst, agrees = _f(np.inf), _f(0), np.uint8(SAME), False
        corner = np.uint64((int(y) - 1) * columns + int(x) - 1)
        middle = corner + np.uint64(columns + 1)
        for step in range(9):
            at = corner + np.uint64(step // 3 * columns + step % 3)
            theirs = scale * changes[0, at]
            least, most, worst = min(least, theirs), max(most, theirs), max(worst, states[at])
            same_tint = abs(changes[1, at] - u) + abs(changes[2, at] - v) < tint_slack
            agrees |= same_tint & (abs(theirs - ratio) < _SAME_LIGHT * abs(ratio - 1))
        # Sunlight burns each camera's colours out in its own way.
        agrees |= (ratio > _SUNLIT) & (most > _SUNLIT)
        answers[n, _AGREEING] += agrees
        answers[n, _UNCHANGED] += (not agrees) & (abs(scale * changes[0, middle] - 1) < _REFUTED)
        if worst <= RELIT:  # Otherwise something may hide the spot from this view.
            answers[n, _LEAST] = max(answers[n, _LEAST], least)
            answers[n, _MOST] = min(answers[n, _MOST], most)
            answers[n, _CLEAR_VIEWS] += 1


@kernel
def _widened(ratio: float) -> float:
    return 1 + (1 + float(_DEPTH_SLACK)) * (ratio - 1)


@kernel
def weigh_floor_light(survey: Survey, maps: TileMaps, view: int, spots: Singles) -> Ints:
    """Expect on the floor only the light that other views see there, and grade the tiles again.

    `spots` (tiles, 2) is where each tile's ray meets the stage's floor; NaN where it does not.
    Returns the flat places of the tiles that surely show only the floor.
    """
    states, compared, light = survey.states.ravel(), survey.compared, survey.light
    differing = np.empty_like(survey.states)
    flags = differing.ravel()
    for at in range(len(states)):
        flags[at] = (states[at] != SAME) & (states[at] != UNKNOWN) & (spots[at, 0] == spots[at, 0])
    tiles = set_places(dilated(differing, 1))
    points, shown = np.zeros((len(tiles), 3)), np.empty((len(tiles), 4), np.float32)
    answers = np.zeros((len(tiles), 5), np.float32)
    for n, at in enumerate(tiles):
        points[n, 0], points[n, 1], answers[n, _MOST] = spots[at, 0], spots[at, 1], np.inf
        for plane in range(3):
            shown[n, plane] = compared[RATIO + plane, at]
        shown[n, 3] = light[GAIN, at]
    asked, count = 0, len(maps.grids)
    for turn in range(1, count):
        other = (view + turn) % count
        if maps.grids[other, 0] and asked < _MOST_ASKED:
            exposure = _relative_exposure(maps, view, other, spots)
            if not np.isnan(exposure):
                _ask(maps, other, exposure, points, shown, answers)
                asked += 1
    votes = max(min(asked, 2), 1)
    deepest = max(_deepest_shadow(shown, answers, votes), survey.noise.least_light)
    for n, at in enumerate(tiles):
        if answers[n, _CLEAR_VIEWS]:
            darkest = max(_widened(min(answers[n, _LEAST], 1)) - float(_SLACK), deepest)
            brightest = min(_widened(max(answers[n, _MOST], 1)) + float(_SLACK), SOFT_LIGHT)
            light[DARKEST, at], light[BRIGHTEST, at] = darkest, brightest
            if flags[at] and compared[AS_RELIT, at] <= OTHER_HUE:
                flat = darkest - _REFUTED < shown[n, 0] < brightest + _REFUTED
                states[at] = RELIT if flat else CHANGED
    confirmed = set_places(_confirmed(survey, tiles, shown, answers, votes, deepest))
    for at in confirmed:
        states[at] = RELIT
        _expect_around(survey, at, deepest)
    return confirmed


@kernel
def _deepest_shadow(shown: Singles, answers: Singles, votes: int) -> float:
    """The least light that a shadow on this floor leaves.

    All views agree on a dark shoe as they do on a shadow, but shadows cover far more tiles.
    """
    counts = np.zeros(_SHADE_STEPS, np.int32)
    for n in range(len(shown)):
        if answers[n, _AGREEING] >= votes and 0 < shown[n, 0] < 1 - _REFUTED:
            counts[int(shown[n, 0] * _SHADE_STEPS)] += 1
    darker = 0
    for step in range(_SHADE_STEPS):
        darker += counts[step]
        if darker > max(_SHOE_TILES, counts.sum() // 8):
            return min(max(step / _SHADE_STEPS - float(_REFUTED), float(LEAST_LIGHT)), _SOFT_SHADOW)
    return _SOFT_SHADOW


@kernel
def _confirmed(
    survey: Survey, tiles: Ints, shown: Singles, answers: Singles, votes: int, deepest: float
) -> Bytes:
    """1 in the tiles whose very change enough other views see too, where it can be light.

    All views agree on a shoe as well. But a shadow keeps the floor's hue and is no deeper than
    others, and a patch of light
    is broader than a shoe.
    """
    lit, shaded = np.zeros_like(survey.states), np.zeros_like(survey.states)
    states, lits, shades = survey.states.ravel(), lit.ravel(), shaded.ravel()
    for n, at in enumerate(tiles):
        if states[at] != SAME and answers[n, _AGREEING] >= votes and not answers[n, _UNCHANGED]:
            lits[at] = 1 < shown[n, 0] < MOST_LIGHT
            untinted = survey.compared[AS_RELIT, at] <= OTHER_HUE
            shades[at] = deepest < shown[n, 0] < 1 and untinted
    broad = at_least(count_neighbours(count_neighbours(lit)), _BROAD)
    confirmed = spread(broad, lit, _PATCH_EDGE_TILES)
    flat = confirmed.ravel()
    for at in range(len(flat)):
        flat[at] = (flat[at] & lits[at]) | shades[at]
    return confirmed


@kernel
def _expect_around(survey: Survey, at: int, deepest: float) -> None:
    """Expect a tile's light in the tiles around it too, since its edge may lie in those."""
    (rows, columns), light, compared = survey.states.shape, survey.light, survey.compared
    ratio, u, v = _widened(compared[RATIO, at]), compared[U_SEEN, at], compared[V_SEEN, at]
    for row in range(max(at // columns - 1, 0), min(at // columns + 2, rows)):
        for x in range(max(at % columns - 1, 0), min(at % columns + 2, columns)):
            near = np.uint64(row * columns + x)
            light[DARKEST, near] = max(min(light[DARKEST, near], ratio), deepest)
            light[BRIGHTEST, near] = min(max(light[BRIGHTEST, near], ratio), MOST_LIGHT)
            if abs(u) + abs(v) > abs(light[U_TINT, near]) + abs(light[V_TINT, near]):
                light[U_TINT, near], light[V_TINT, near] = u, v


@kernel
def floor_spots(camera: Records, rows: int, columns: int, tile_px: int) -> Singles:
    """Where the ray through each tile's middle meets the floor (tiles, 2); NaN if it does not."""
    lens, spots = camera[0], np.full((rows * columns, 2), np.nan, np.float32)
    eye = [-np.sum(lens.rotation[:, axis] * lens.translation) for axis in range(3)]
    for at in range(len(spots)):
        x, y, z = pixel_ray(lens, (at % columns + 0.5) * tile_px, (at // columns + 0.5) * tile_px)
        if z * eye[2] < 0:
            spots[at, 0], spots[at, 1] = eye[0] - x * eye[2] / z, eye[1] - y * eye[2] / z
    return spots
