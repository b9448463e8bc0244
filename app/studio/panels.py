"""What shines on the walls: screens with moving pictures, and lamps that blink."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from app.studio.performance import LOOP_S
from app.studio.room import Hits, Room
from app.studio.textures import mottle
from calibration.camera import Camera
from foundation.arrays import Bytes, Floats

_SCREEN_SHAPE = (72, 128)
_LAMP_COLOURS = ((40, 40, 255), (60, 255, 60), (255, 120, 40), (40, 190, 255), (255, 255, 255))


@dataclass(frozen=True, eq=False)
class Panel:
    """A rectangle on a wall. `middle_m` and `size_m` (2) are along the wall and upwards.

    `picture` gives its BGR image at a time. One that `glows` adds to the wall's own light.
    """

    wall: int
    middle_m: Floats
    size_m: Floats
    picture: Callable[[float], Bytes]
    glows: bool = False


class PanelView:
    """The pixels in which one camera sees a panel."""

    def __init__(self, panel: Panel, hits: Hits) -> None:
        across, up = (
            (hits.points[..., axis] - float(middle_m)) / float(size_m)
            for axis, middle_m, size_m in zip(
                (1 - panel.wall % 2, 2), panel.middle_m, panel.size_m, strict=True
            )
        )
        seen = (hits.surfaces == panel.wall) & (np.abs(across) < 0.5) & (np.abs(up) < 0.5)
        left, top, width, height = cv2.boundingRect(seen.view(np.uint8))
        self._panel, self._part = panel, np.s_[top : top + height, left : left + width]
        self._mask = seen[self._part].astype(np.uint8)
        rows, columns = panel.picture(0.0).shape[:2]
        self._maps = (0.5 + across[self._part]) * (columns - 1), (0.5 - up[self._part]) * (rows - 1)

    def draw(self, image: Bytes, time_s: float) -> None:
        if self._mask.size:
            shown = cv2.remap(self._panel.picture(time_s), *self._maps, cv2.INTER_LINEAR)
            region = image[self._part]
            cv2.copyTo(cv2.add(shown, region) if self._panel.glows else shown, self._mask, region)


def screens(rng: np.random.Generator, room: Room, cameras: Sequence[Camera]) -> list[Panel]:
    """Two or three, each behind the stage as some camera sees it."""
    panels = []
    for number in rng.permutation(len(cameras))[: rng.integers(2, 4)]:
        wall, along_m = room.wall_towards(-cameras[number].position[:2])
        size_m = rng.uniform(2.0, 3.2) * np.array([1, 9 / 16])
        reach_m = room.half_m[1 - wall % 2] - size_m[0] / 2
        along_m = np.clip(along_m + rng.uniform(-0.8, 0.8), -reach_m, reach_m)
        middle_m = np.array([along_m, rng.uniform(0.5, 0.9) + size_m[1] / 2])
        panels.append(Panel(wall, middle_m, size_m, _programme(rng)))
    return panels


def lamps(rng: np.random.Generator, room: Room, cameras: Sequence[Camera]) -> list[Panel]:
    """Three across the stage from each camera."""
    panels = []
    for camera in [*cameras] * 3:
        wall, along_m = room.wall_towards(rng.normal(0, 0.6, 2) - camera.position[:2])
        middle_m, size_m = np.array([along_m, rng.uniform(0.7, 2.2)]), rng.uniform(0.6, 1.2)
        panels.append(Panel(wall, middle_m, np.full(2, size_m), _blinking(rng), glows=True))
    return panels


def _programme(rng: np.random.Generator) -> Callable[[float], Bytes]:
    """Shots of discs that cross a panning picture, with a hard cut from each to the next."""
    rows, columns = _SCREEN_SHAPE
    count, start_s = rng.integers(7, 13), rng.uniform(0, LOOP_S)
    shots = []
    for _ in range(count):
        scale = rng.uniform(10, 45)
        blobs = np.dstack([mottle(rng, (rows, 2 * columns), scale) for _ in range(3)])
        scenery = np.clip(rng.uniform(30, 220, 3) + blobs @ rng.normal(0, 28, (3, 3)), 0, 255)
        discs = rng.uniform((0, 0, -70, -30, 5), (columns, rows, 70, 30, 18), (4, 5))
        shots.append((scenery.astype(np.uint8), discs, rng.uniform(0, 255, (4, 3))))

    @lru_cache(maxsize=2)
    def picture(time_s: float) -> Bytes:
        number, share = divmod((time_s + start_s) * count / LOOP_S, 1)
        scenery, discs, colours = shots[int(number) % count]
        image = scenery[:, int(share * columns) :][:, :columns].copy()
        for (x, y, dx, dy, radius), colour in zip(discs, colours.tolist(), strict=True):
            centre = int(x + dx * share), int(y + dy * share)
            cv2.circle(image, centre, int(radius), colour, cv2.FILLED, cv2.LINE_AA)
        return cv2.rectangle(image, (0, 0), (columns - 1, rows - 1), (18, 18, 18), 3)

    return picture


def _blinking(rng: np.random.Generator) -> Callable[[float], Bytes]:
    """A bright bulb in a halo."""
    radii = np.hypot(*np.mgrid[-1:1:33j, -1:1:33j])[..., None]
    glow = (radii < 0.25) + 0.6 * np.maximum(1 - radii, 0) ** 2
    lit = np.clip(glow * rng.choice(_LAMP_COLOURS), 0, 255).astype(np.uint8)
    rate_hz, phase, duty = rng.integers(8, 60) / LOOP_S, rng.random(), rng.uniform(0.25, 0.7)
    return lambda time_s: lit if (time_s * rate_hz + phase) % 1 < duty else 0 * lit
