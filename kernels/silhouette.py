"""A picture to a silhouette in one call. Each return to Python would wait for the GIL."""

from typing import NamedTuple

import numpy as np

from kernels.jit import Bytes, Floats, kernel
from kernels.keying import (
    CLEAR,
    FAINT,
    Planes,
    Window,
    clear_bounds,
    compare_with_plate,
    compare_with_screen,
    measure_exposure,
)
from kernels.mask_cleaning import PERSON, bridge_camouflage, fill_holes, keep_regions
from kernels.mask_edges import refine_edges

_SCOUTED_ROWS = 32
_LONGEST_NOISE = 2


class Key(NamedTuple):
    """A `plate`, or if that is empty a `screen`, with the `limits` for comparing against it.

    `clean_up` scales the size of the specks, holes and gaps that are mended.
    """

    plate: Bytes
    screen: Floats
    limits: Floats
    clean_up: float


@kernel
def _grade(
    planes: Planes,
    key: Key,
    exposure: Floats,
    window: Window,
    shape: tuple[int, int],
    buffer: Bytes,
) -> Bytes:
    cells = buffer[: shape[0] * shape[1]].reshape(shape)
    if key.plate.size:
        compare_with_plate(planes, key.plate, exposure, key.limits, window, cells)
    else:
        compare_with_screen(planes, key.screen, key.limits, window, cells)
    return cells


@kernel
def _is_cut(border: Bytes) -> bool:
    """Whether a box's border runs through something, be it only dark trousers, and not noise."""
    faint = 0
    for grade in border:
        faint = faint + 1 if grade == FAINT else 0
        if grade == CLEAR or faint > _LONGEST_NOISE:
            return True
    return False


@kernel
def _grade_around_person(planes: Planes, key: Key, buffer: Bytes) -> tuple[Bytes, int, int]:
    """Scout a few rows, then grade a box round what they show, and widen it where it cuts that."""
    rows, columns = planes[1].shape
    exposure = measure_exposure(*planes, key.plate) if key.plate.size else np.zeros(3)
    step = max(rows // _SCOUTED_ROWS, 1)
    scouted = _grade(
        planes, key, exposure, Window(0, 0, step), ((rows - 1) // step + 1, columns), buffer
    )
    top, bottom, left, right = clear_bounds(scouted)
    if top >= bottom:
        return scouted[:0], 0, 0
    margin = 2 * step
    top, bottom = top * step - margin, (bottom - 1) * step + margin
    left, right = left - margin, right + margin
    while True:
        top, bottom, left, right = max(top, 0), min(bottom, rows), max(left, 0), min(right, columns)
        cells = _grade(
            planes, key, exposure, Window(top, left, 1), (bottom - top, right - left), buffer
        )
        above, below = top > 0 and _is_cut(cells[0]), bottom < rows and _is_cut(cells[-1])
        before, after = left > 0 and _is_cut(cells[:, 0]), right < columns and _is_cut(cells[:, -1])
        if not (above or below or before or after):
            return cells, top, left
        margin *= 2
        top, bottom = top - margin * above, bottom + margin * below
        left, right = left - margin * before, right + margin * after


@kernel
def _trimmed(mask: Bytes, x: int, y: int, size: tuple[int, int]) -> tuple[Bytes, int, int]:
    """Without its empty border, or the padding beyond a picture of an odd `size`."""
    top, bottom = 0, min(mask.shape[0], size[1] - y)
    left, right = 0, min(mask.shape[1], size[0] - x)
    while top < bottom and not mask[top, :right].any():
        top += 1
    if top == bottom:
        return np.zeros((0, 0), np.uint8), 0, 0
    while not mask[bottom - 1, :right].any():
        bottom -= 1
    while not mask[top:bottom, left].any():
        left += 1
    while not mask[top:bottom, right - 1].any():
        right -= 1
    return _cut_out(mask, top, bottom, left, right), x + left, y + top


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
def key_picture(
    planes: Planes, key: Key, buffer: Bytes, size: tuple[int, int]
) -> tuple[Bytes, int, int]:
    """A mask (0 or 255) that just holds the person, and its left and top in pixels.

    `buffer` is scratch, for as many cells as the picture has.
    """
    cells, window_top, window_left = _grade_around_person(planes, key, buffer)
    count, (top, bottom, left, right) = keep_regions(
        cells, round(key.clean_up * len(buffer) / 5000)
    )
    if not count:
        return np.zeros((0, 0), np.uint8), 0, 0
    box = _cut_out(cells, top, bottom, left, right)
    top, left = window_top + top, window_left + left
    if key.plate.size:
        bridge_camouflage(box, planes, key.plate, top, left, round(key.clean_up * 0.3 * count**0.5))
    fill_holes(box, round(key.clean_up * 0.001 * count), round(key.clean_up * 0.03 * count))
    inside = box.ravel()
    for at in range(len(inside)):
        inside[at] = inside[at] == PERSON
    return _trimmed(refine_edges(*planes, box, top, left), 2 * left, 2 * top, size)
