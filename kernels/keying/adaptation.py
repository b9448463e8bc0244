"""The backdrop follows the room wherever nobody is: its light, and what has moved or flickers."""

from typing import NamedTuple

import numpy as np

from foundation.arrays import Bytes, Singles
from kernels.jit import kernel
from kernels.keying.comparison import (
    AS_RELIT,
    BLACK,
    CHROMA_SLACK,
    GAIN,
    GREY,
    LUMA_SLACK,
    RATIO,
    U_SHIFT,
    UNKNOWN_SLACK,
    V_SHIFT,
    Planes,
    U,
    V,
    Y,
)
from kernels.keying.survey import CHANGED, DIFFERENT, RELIT, UNKNOWN, Survey, middle_cell
from kernels.keying.tiles import dilated, set_places

_f = np.float32
# The light is measured in blocks of this many tiles a side, which are wider than a person.
_BLOCK = 12
# A block counts this many times more than each of its neighbours.
_OWN_BLOCK = 6
# A change is learnt once it has lasted this long, so that whoever walks by leaves no trace.
_LASTING_S = 0.4
# On the floor it takes this much longer, as another view may yet confirm that it is light.
_FLOOR_PACE = _f(0.1)
# A tile flickers if it has had to be learnt this often, with the count fading over so long.
_FLICKERING, _FLICKER_FADES_S = 2.2, 4.0
_LEARNT_SLACK = 2
# A picture is back at its first plate where it is within this many levels of it.
_BACK_LUMA, _BACK_CHROMA = _f(5), _f(3)


class Memory(NamedTuple):
    """What a view has learnt. `plate` (5, rows, columns) began as a copy of `first`.

    For each tile: how long it has differed, how often it was learnt of late, and whether it has
    been learnt at all.
    """

    first: Bytes
    plate: Bytes
    differed_s: Singles
    learnings: Singles
    learnt: Bytes


@kernel
def follow_light(survey: Survey, kept: Bytes, width: float) -> None:
    """Scale the gain smoothly, by the tiles that are not `kept` and are within `width` of it.

    Behind a person the light is taken to change as it does beside them.
    """
    rows, columns = kept.shape
    ratios = survey.compared[RATIO].reshape(rows, columns)
    hues = survey.compared[AS_RELIT].reshape(rows, columns)
    states, per_width = survey.states, _f(1 / width)
    sums = np.zeros((2, rows // _BLOCK + 3, columns // _BLOCK + 3), np.float32)
    weights, moves = np.zeros(columns, np.float32), np.zeros(columns, np.float32)
    for row in range(rows):
        for x in range(columns):
            move = ratios[row, x] - _f(1)
            weight = max(_f(1) - (move * per_width) ** 2, _f(0))
            usable = (kept[row, x] == 0) & (hues[row, x] < DIFFERENT) & (states[row, x] != UNKNOWN)
            weights[x] += weight if usable else _f(0)
            moves[x] += weight * move if usable else _f(0)
        if row % _BLOCK == _BLOCK - 1 or row == rows - 1:
            for x in range(columns):
                sums[0, row // _BLOCK + 1, x // _BLOCK + 1] += weights[x]
                sums[1, row // _BLOCK + 1, x // _BLOCK + 1] += moves[x]
                weights[x] = moves[x] = 0
    steps = np.zeros(sums.shape[1:], np.float32)
    for row in range(len(steps)):
        for x in range(steps.shape[1]):
            weight, move = _OWN_BLOCK * sums[0, row, x] + _BLOCK, _OWN_BLOCK * sums[1, row, x]
            for r in range(max(row - 1, 0), min(row + 2, len(steps))):
                for c in range(max(x - 1, 0), min(x + 2, steps.shape[1])):
                    weight, move = weight + sums[0, r, c], move + sums[1, r, c]
            steps[row, x] = move / weight
    _scale_smoothly(survey.light[GAIN].reshape(rows, columns), steps)


@kernel
def _scale_smoothly(gains: Singles, steps: Singles) -> None:
    """By 1 + `steps`, which has a border of one block and is interpolated between blocks."""
    rows, columns = gains.shape
    lines = np.empty((len(steps), columns), np.float32)
    for x in range(columns):
        place = (x + 0.5) / _BLOCK + 0.5
        block, share = int(place), _f(place % 1)
        for row in range(len(steps)):
            lines[row, x] = steps[row, block] + share * (steps[row, block + 1] - steps[row, block])
    for row in range(rows):
        place = (row + 0.5) / _BLOCK + 0.5
        above, below, share = lines[int(place)], lines[int(place) + 1], _f(place % 1)
        for x in range(columns):
            step = above[x] + share * (below[x] - above[x])
            gains[row, x] = min(max(gains[row, x] * (_f(1) + step), _f(0.2)), _f(4))


@kernel
def _read_middle(survey: Survey, plate: Bytes, row: int, column: int) -> None:
    """Bring the survey's copy of a tile's middle cell up to date."""
    r = middle_cell(row, survey.tile, plate.shape[1])
    c = middle_cell(column, survey.tile, plate.shape[2])
    for plane, zero in enumerate((BLACK, GREY, GREY, _f(0), _f(0))):
        survey.plate[plane, row * survey.states.shape[1] + column] = plate[plane, r, c] - zero


@kernel
def _byte(value: float | np.float32) -> np.uint8:
    return np.uint8(min(max(float(value) + 0.5, 0.0), 255.0))


@kernel
def _learn_tile(
    planes: Planes, survey: Survey, plate: Bytes, row: int, column: int, flickers: bool
) -> None:
    """Copy a tile of the picture to the plate, without the light that is on it."""
    (luma, u, v), tile, at = planes, survey.tile, row * survey.states.shape[1] + column
    per_gain, (rows, columns) = 1 / survey.light[GAIN, at], u.shape
    for r in range(row * tile, min((row + 1) * tile, rows)):
        up, down = max(2 * r - 1, 0), min(2 * r + 2, 2 * rows - 1)
        for c in range(column * tile, min((column + 1) * tile, columns)):
            top = _f(luma[2 * r, 2 * c]) + _f(luma[2 * r, 2 * c + 1])
            y = (top + _f(luma[2 * r + 1, 2 * c]) + _f(luma[2 * r + 1, 2 * c + 1])) / 4 - BLACK
            blue = u[r, c] - GREY - survey.light[U_SHIFT, at] * y
            red = v[r, c] - GREY - survey.light[V_SHIFT, at] * y
            before, after = max(2 * c - 1, 0), min(2 * c + 2, 2 * columns - 1)
            edge = abs(_f(luma[up, 2 * c]) - _f(luma[down, 2 * c]))
            edge += abs(_f(luma[2 * r, before]) - _f(luma[2 * r, after]))
            plate[Y, r, c] = _byte(y * per_gain + BLACK)
            plate[U, r, c], plate[V, r, c] = (
                _byte(blue * per_gain + GREY),
                _byte(red * per_gain + GREY),
            )
            plate[LUMA_SLACK, r, c] = UNKNOWN_SLACK if flickers else _byte(_LEARNT_SLACK + edge / 4)
            plate[CHROMA_SLACK, r, c] = _byte(2 * _LEARNT_SLACK + edge / 4)
    _read_middle(survey, plate, row, column)


@kernel
def _is_back(survey: Survey, first: Bytes, row: int, column: int) -> bool:
    """Whether a tile shows the first plate again."""
    r = middle_cell(row, survey.tile, first.shape[1])
    c = middle_cell(column, survey.tile, first.shape[2])
    at, light = row * survey.states.shape[1] + column, survey.light
    y = (first[Y, r, c] - BLACK) * light[GAIN, at]
    blue = (first[U, r, c] - GREY) * light[GAIN, at] + light[U_SHIFT, at] * y
    red = (first[V, r, c] - GREY) * light[GAIN, at] + light[V_SHIFT, at] * y
    return bool(
        first[LUMA_SLACK, r, c] < UNKNOWN_SLACK
        and abs(survey.samples[Y, at] - y) < _BACK_LUMA + _f(0.3) * first[LUMA_SLACK, r, c]
        and abs(survey.samples[U, at] - blue) + abs(survey.samples[V, at] - red) < 2 * _BACK_CHROMA
    )


@kernel
def _restore_tile(survey: Survey, memory: Memory, row: int, column: int) -> None:
    tile, (_, rows, columns) = survey.tile, memory.plate.shape
    for plane in range(len(memory.plate)):
        for r in range(row * tile, min((row + 1) * tile, rows)):
            for c in range(column * tile, min((column + 1) * tile, columns)):
                memory.plate[plane, r, c] = memory.first[plane, r, c]
    _read_middle(survey, memory.plate, row, column)


@kernel
def learn_changes(
    planes: Planes, survey: Survey, memory: Memory, kept: Bytes, floor: Bytes, elapsed_s: float
) -> None:
    """Learn what has lasted, or was unknown, in the tiles that are not `kept`.

    Where something that was learnt has left, the first plate comes back at once. Light on the
    stage's `floor` is not learnt: views can only confirm it to each other while all still see it.
    """
    columns, due, back = kept.shape[1], np.zeros_like(kept), np.zeros_like(kept)
    states, keeps, dues, backs = survey.states.ravel(), kept.ravel(), due.ravel(), back.ravel()
    floors = floor.ravel()
    lasted_s, learnings = memory.differed_s.ravel(), memory.learnings.ravel()
    fading, learnt = _f(max(1 - elapsed_s / _FLICKER_FADES_S, 0)), memory.learnt.ravel()
    for at in range(len(states)):
        free, differs = keeps[at] == 0, (states[at] == RELIT) | (states[at] == CHANGED)
        lasts = differs & free & ((floors[at] == 0) | (states[at] == CHANGED))
        step_s = _f(elapsed_s) * (_FLOOR_PACE if floors[at] else _f(1))
        lasted_s[at] = lasted_s[at] + step_s if lasts else _f(0)
        learnings[at] *= fading if free else _f(1)
    for at in range(len(states)):
        calm = (states[at] == UNKNOWN) & (keeps[at] == 0) & (learnings[at] < _f(1))
        dues[at] = (lasted_s[at] > _f(_LASTING_S)) | calm
        backs[at] = ((states[at] == RELIT) | (states[at] == CHANGED)) & (learnt[at] > 0)
    for at in set_places(back):
        backs[at] = _is_back(survey, memory.first, at // columns, at % columns)
    # A change reaches into the tiles around those whose middle it covers.
    for at in set_places(dilated(back, 1)):
        row, x = divmod(at, columns)
        if memory.learnt[row, x] and (back[row, x] or _is_back(survey, memory.first, row, x)):
            _restore_tile(survey, memory, row, x)
            memory.learnt[row, x] = due[row, x] = memory.differed_s[row, x] = 0
    for at in set_places(dilated(due, 1)):
        row, x = divmod(at, columns)
        if not kept[row, x] and (due[row, x] or not floor[row, x]):
            memory.learnings[row, x] += due[row, x]
            _learn_tile(
                planes, survey, memory.plate, row, x, memory.learnings[row, x] > _FLICKERING
            )
            memory.learnt[row, x], memory.differed_s[row, x] = 1, 0
