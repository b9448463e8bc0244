"""Neighbourhoods, regions and morphology on voxel grids.

Grids are C-ordered uint8 with an empty border, so a neighbour is a fixed step in the flat array.
"""

import numpy as np

from foundation.arrays import Bytes, Ints, Longs
from kernels.jit import kernel


@kernel
def steps_6(grid: Bytes) -> Longs:
    plane, line = grid.shape[1] * grid.shape[2], grid.shape[2]
    return np.array([-1, 1, -line, line, -plane, plane])


@kernel
def steps_27(grid: Bytes) -> Longs:
    """Steps to the 3×3×3 neighbourhood in C order; number 13 is the voxel itself."""
    plane, line = grid.shape[1] * grid.shape[2], grid.shape[2]
    return np.array([(n // 9 - 1) * plane + (n // 3 % 3 - 1) * line + n % 3 - 1 for n in range(27)])


@kernel
def filled_places(grid: Bytes) -> Longs:
    """Flat indices of the voxels that are not 0. Skips empty space eight voxels at a time."""
    flat = grid.reshape(-1)
    whole = len(flat) // 8
    words = flat[: 8 * whole].view(np.uint64)
    places = np.empty(len(flat) + 1, np.int64)
    count = 0
    for word in range(whole + 1):
        if word == whole or words[word]:
            for at in range(8 * word, min(8 * word + 8, len(flat))):
                places[count] = at
                count += flat[at] != 0
    return places[:count].copy()


@kernel
def flood(flat: Bytes, steps: Longs, queue: Longs, start: int, old: int, new: int) -> int:
    """Turn `old` to `new` outwards from `queue[start]`, listing each. Returns the list's end."""
    flat[queue[start]] = new
    end = start + 1
    while start < end:
        here = queue[start]
        for step in steps:
            if flat[np.uint64(here + step)] == old:
                flat[here + step] = new
                queue[end] = here + step
                end += 1
        start += 1
    return end


@kernel
def mark_largest(grid: Bytes, places: Longs, steps: Longs, old: int, new: int) -> int:
    """Turn the largest connected region of `old` among `places` to `new`. Returns its size."""
    flat = grid.reshape(-1)
    queue = np.empty(len(places), np.int64)
    best_start = best_end = end = 0
    for place in places:
        if flat[place] == old:
            queue[end] = place
            start, end = end, flood(flat, steps, queue, end, old, new)
            if end - start > best_end - best_start:
                best_start, best_end = start, end
    for at in range(end):
        if not best_start <= at < best_end:
            flat[queue[at]] = old
    return best_end - best_start


@kernel
def close(grid: Bytes) -> Bytes:
    """Closing of 0 and 1 by a 2×2×2 cube: mends cracks of one voxel and keeps wider gaps.

    The grid needs an empty border of two voxels.
    """
    source, target = grid.reshape(-1).copy(), np.zeros(grid.size, np.uint8)
    strides = steps_6(grid)[1::2]
    for step in strides:
        behind, ahead, out = source[:-step], source[step:], target[step:]
        for at in range(len(out)):
            out[at] = behind[at] | ahead[at]
        source, target = target, source
    for step in strides:
        behind, ahead, out = source[:-step], source[step:], target[:-step]
        for at in range(len(out)):
            out[at] = behind[at] & ahead[at]
        target[-step:] = 0
        source, target = target, source
    return source.reshape(grid.shape)


@kernel
def squared_distances(grid: Bytes, places: Longs) -> Ints:
    """The exact squared distance, in voxels, from each filled voxel to the nearest empty one.

    One pass an axis, as Saito and Toriwaki do. A body is thin, so each search is short.
    """
    distances = np.zeros(grid.size, np.int32)
    for place in places:
        distances[place] = distances[place - 1] + 1
    for place in places[::-1]:
        distances[place] = min(distances[place], distances[place + 1] + 1)
    for place in places:
        distances[place] *= distances[place]
    nearer = np.empty(len(places), np.int32)
    for step in steps_6(grid)[3::2]:
        for at, place in enumerate(places):
            best, reach = np.int64(distances[place]), 1
            while reach * reach < best:
                before = distances[np.uint64(place - reach * step)]
                after = distances[np.uint64(place + reach * step)]
                best = min(best, min(before, after) + reach * reach)
                reach += 1
            nearer[at] = best
        for at, place in enumerate(places):
            distances[place] = nearer[at]
    return distances.reshape(grid.shape)


@kernel
def nearest_owners(grid: Bytes, seeds: Longs, labels: Ints) -> Ints:
    """For each filled voxel, the label (from 1) of the seed nearest to it inside the solid."""
    flat, steps = grid.reshape(-1), steps_6(grid)
    owners = np.zeros(grid.size, np.int32)
    queue = np.empty(grid.size + len(seeds), np.int64)
    for at in range(len(seeds)):
        queue[at], owners[seeds[at]] = seeds[at], labels[at]
    start, end = 0, len(seeds)
    while start < end:
        for step in steps:
            there = np.uint64(queue[start] + step)
            if flat[there] and not owners[there]:
                owners[there] = owners[queue[start]]
                queue[end] = there
                end += 1
        start += 1
    return owners.reshape(grid.shape)


@kernel
def neighbour_table(grid: Bytes, places: Longs) -> Ints:
    """(N, 26): the positions in sorted `places` of each one's neighbours, then -1."""
    flat, steps = grid.reshape(-1), steps_27(grid)
    table = np.full((len(places), 26), -1, np.int32)
    for at, place in enumerate(places):
        count = 0
        for step in steps:
            if step and flat[place + step]:
                table[at, count] = np.searchsorted(places, place + step)
                count += 1
    return table
