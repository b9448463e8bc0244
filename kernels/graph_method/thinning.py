"""Saito and Toriwaki's sequential thinning of a solid to a curve one voxel thick.

A voxel's 3×3×3 neighbourhood is held as 27 bits in C order, so that a step along an axis is a
shift and a flood fill is a few word operations. The solid is 26-connected, empty space 6-connected.

See Tanaka et al., section 2.2 (docs/references.md).
"""

import numpy as np

from foundation.arrays import Bytes, Ints, Longs
from kernels.bits import count_bits
from kernels.hull.voxels import filled_places, squared_distances, steps_6, steps_27
from kernels.jit import kernel

_OFFSETS = np.indices((3, 3, 3)).reshape(3, -1).T - 1


def _bits(chosen: np.ndarray) -> int:
    return sum(1 << int(bit) for bit in np.flatnonzero(chosen))


_ALL = (1 << 27) - 1
_AROUND = _bits(np.abs(_OFFSETS).sum(axis=1) > 0)
_FACES = _bits(np.abs(_OFFSETS).sum(axis=1) == 1)
_FACES_AND_EDGES = _AROUND & _bits(np.abs(_OFFSETS).sum(axis=1) <= 2)
_NOT_FIRST_J, _NOT_LAST_J = _bits(_OFFSETS[:, 1] > -1), _bits(_OFFSETS[:, 1] < 1)
_NOT_FIRST_K, _NOT_LAST_K = _bits(_OFFSETS[:, 2] > -1), _bits(_OFFSETS[:, 2] < 1)

_INNER, _QUEUED, _HELD = 1, 2, 3
_GROUPS = 9


@kernel
def _spread_i(bits: int) -> int:
    return (bits | bits << 9 | bits >> 9) & _ALL


@kernel
def _spread_j(bits: int) -> int:
    return bits | (bits & _NOT_LAST_J) << 3 | (bits & _NOT_FIRST_J) >> 3


@kernel
def _spread_k(bits: int) -> int:
    return bits | (bits & _NOT_LAST_K) << 1 | (bits & _NOT_FIRST_K) >> 1


@kernel
def _is_simple(around: int) -> bool:
    """Whether removing the centre leaves components, tunnels and cavities as they are."""
    empty = ~around & _FACES_AND_EDGES
    open_faces = empty & _FACES
    if around == 0 or open_faces == 0:
        return False
    reached, before = around & -around, 0
    while reached != before:
        reached, before = _spread_i(_spread_j(_spread_k(reached))) & around, reached
    if reached != around:
        return False
    reached, before = open_faces & -open_faces, 0
    while reached != before and reached & open_faces != open_faces:
        before = reached
        reached = (_spread_i(before) | _spread_j(before) | _spread_k(before)) & empty
    return reached & open_faces == open_faces


@kernel
def _neighbourhood(triples: Bytes, place: int, plane: int, line: int) -> int:
    bits = 0
    for row in range(9):
        at = np.uint64(place + (row // 3 - 1) * plane + (row % 3 - 1) * line)
        bits |= int(triples[at]) << 3 * row
    return bits & _AROUND


@kernel
def _toggle(triples: Bytes, place: int) -> None:
    """`triples` holds each voxel with its two neighbours along the last axis, as three bits."""
    triples[place - 1] ^= 4
    triples[place] ^= 2
    triples[place + 1] ^= 1


@kernel
def _peel(grid: Bytes, places: Longs, distances: Ints) -> Bytes:
    steps, face_steps = steps_27(grid), steps_6(grid)
    plane, line = face_steps[5], face_steps[3]
    state, triples = np.zeros(grid.size, np.uint8), np.zeros(grid.size, np.uint8)
    deepest = 0
    for place in places:
        state[place] = _INNER
        _toggle(triples, place)
        deepest = max(deepest, distances[place])
    # The border voxels that wait at each distance, as linked lists.
    waiting, following = np.full(deepest + 2, -1, np.int32), np.empty(grid.size, np.int32)
    for place in places:
        if distances[place] == 1:
            state[place], following[place], waiting[1] = _QUEUED, waiting[1], place
    groups, sizes = np.empty((_GROUPS, len(places)), np.int32), np.zeros(_GROUPS, np.int64)
    depth = 1
    while depth <= deepest:
        place, waiting[depth] = waiting[depth], -1
        if place < 0:
            depth += 1
            continue
        # Voxels with few neighbours go first, so that bumps vanish before they become end points.
        sizes[:] = 0
        while place >= 0:
            group = count_bits(_neighbourhood(triples, place, plane, line)) // 3
            groups[group, sizes[group]] = place
            sizes[group] += 1
            place = following[place]
        for group in range(_GROUPS):
            for place in groups[group, : sizes[group]]:
                around = _neighbourhood(triples, place, plane, line)
                is_end = around & (around - 1) == 0
                if is_end or not _is_simple(around):
                    state[place] = _HELD
                    continue
                state[place] = 0
                _toggle(triples, place)
                while around:
                    bit = around & -around
                    around ^= bit
                    there = place + steps[count_bits(bit - 1)]
                    if state[there] == _HELD or (state[there] == _INNER and bit & _FACES):
                        level = distances[there]
                        state[there], following[there] = _QUEUED, waiting[level]
                        waiting[level] = there
                        depth = min(depth, level)
    for place in places:
        state[place] = state[place] > 0
    return state.reshape(grid.shape)


def thin(solid: Bytes) -> tuple[Bytes, Ints]:
    """The centre line (0 or 1) of a solid (0 or 1, with an empty border), and squared depths."""
    if any(np.moveaxis(solid, axis, 0)[end].any() for axis in range(3) for end in (0, -1)):
        raise ValueError("the solid must have an empty border")
    solid = np.require(solid, np.uint8, ["C", "W"])
    places = filled_places(solid)
    distances = squared_distances(solid, places)
    return _peel(solid, places, distances.reshape(-1)), distances
