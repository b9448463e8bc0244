"""The fewest changes to a rig that make its views of the landmarks agree.

Each kind of fault is tried on each camera, and the one that explains most is taken. A view's own
misfit would mislead: the camera opposite a moved one misfits just as much.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, permutations

import numpy as np

from calibration.camera import Camera, same_shape
from calibration.from_person.bundle import LandmarkBundle
from calibration.from_person.clocks import offsets_by_geometry
from calibration.from_person.numbers import CLOCK, POSE, TURN, Setup, freeing
from calibration.from_person.tracks import ROBUST_M, Rays, Track
from foundation.arrays import Floats

LONGEST_LAG_S = 1.0
# Sound views agree better than this, and mended ones better than the second.
_SOUND_M, _MENDED_M = 0.03, 0.055
# A change must lower the summed loss of the views by this much. Freer changes must do more.
_LEAST_GAIN, _MOVE_COST, _SHIFT_COST = 0.2, 0.1, 0.15
# Another camera that explains the landmarks within this is left for the silhouettes to rule out.
_CLOSE = 0.25
_ALL_ORDERS_UP_TO = 5


@dataclass(frozen=True, eq=False)
class Explanation:
    """A rig with some faults mended. View n has the calibration of camera `owners[n]`.

    `rival` is as good an explanation in which another camera has moved.
    """

    setup: Setup
    tracks: tuple[Track, ...]
    times_s: Floats
    owners: tuple[int, ...]
    mirrored: frozenset[int] = frozenset()
    moved: frozenset[int] = frozenset()
    rival: "Explanation | None" = None

    @cached_property
    def rays(self) -> Rays:
        return Rays.of(self.setup.cameras, self.tracks, self.setup.offsets_s, self.times_s).sided()

    @cached_property
    def points(self) -> Floats:
        return self.rays.triangulate()

    @cached_property
    def misfits_m(self) -> Floats:
        return self.rays.misfits_m(self.points)

    @property
    def loss(self) -> float:
        return float(np.log1p((self.misfits_m / ROBUST_M) ** 2).sum())

    @property
    def is_sound(self) -> bool:
        """Where the fitted body can confirm the rest, the network may do badly in one view."""
        is_confirmed = not self.mirrored and list(self.owners) == sorted(self.owners)
        worst_m = np.sort(self.misfits_m)[-1 - (is_confirmed and len(self.owners) > 3)]
        return bool(worst_m < _MENDED_M and self.misfits_m.max() < 2 * _MENDED_M)


def explain(cameras: tuple[Camera, ...], tracks: list[Track], times_s: Floats) -> Explanation:
    count = len(cameras)
    best = Explanation(Setup(cameras, np.zeros(count)), tuple(tracks), times_s, tuple(range(count)))
    for _ in range(count):
        if best.misfits_m.max() < _SOUND_M:
            break
        plain = [*_renamed(best), *_mirrored(best), _retimed(best)]
        options = [(each.loss, each) for each in plain]
        if min(loss for loss, _ in options) > best.loss / 3:
            options += _moves(best)
        loss, better = min(options, key=lambda option: option[0])
        if loss > best.loss - _LEAST_GAIN:
            break
        best = better
    return best


def _renamed(now: Explanation) -> Iterator[Explanation]:
    cameras, views = now.setup.cameras, list(range(len(now.owners)))
    if len(views) <= _ALL_ORDERS_UP_TO:
        orders = [list(order) for order in permutations(views)][1:]
    else:
        orders = [[{a: b, b: a}.get(n, n) for n in views] for a, b in combinations(views, 2)]
        orders += [views[1:] + views[:1], views[-1:] + views[:-1], views[::-1]]
    for order in orders if not now.moved else []:
        pairs = [(cameras[n], camera.size) for n, camera in zip(order, cameras, strict=True)]
        if all(same_shape(other.size, size) for other, size in pairs):
            renamed = tuple(
                other if other.size == size else other.resized(size) for other, size in pairs
            )
            setup = replace(now.setup, cameras=renamed)
            yield replace(now, setup=setup, owners=tuple(now.owners[n] for n in order))


def _mirrored(now: Explanation) -> Iterator[Explanation]:
    views = range(len(now.tracks))
    # One setting often mirrors every webcam.
    for chosen in [*({view} for view in views), set(views)]:
        tracks = tuple(
            track.mirrored(camera.size[0]) if view in chosen else track
            for view, track, camera in zip(views, now.tracks, now.setup.cameras, strict=True)
        )
        yield replace(now, tracks=tracks, mirrored=now.mirrored ^ chosen)


def _retimed(now: Explanation) -> Explanation:
    offsets_s, _ = offsets_by_geometry(now.setup.cameras, now.tracks, LONGEST_LAG_S)
    setup = replace(now.setup, offsets_s=offsets_s)
    if len((bundle := LandmarkBundle(setup, now.tracks, now.times_s)).times_s) < 5:
        return now
    free = freeing(len(offsets_s), CLOCK, views=range(1, len(offsets_s)))
    return replace(now, setup=bundle.adjust(free, 4))


def _moves(now: Explanation) -> list[tuple[float, Explanation]]:
    """For each camera, its best turn or move with its cost. It takes two to outvote one."""
    count, options = len(now.tracks), []
    for view in range(count) if len(now.moved) < count - 2 else ():
        bundle, own = LandmarkBundle(now.setup, now.tracks, now.times_s), []
        bundle.points = bundle.rays().triangulate(without=view)
        for kind, scale_m, cost in (
            (TURN, 0.1, _MOVE_COST),
            (POSE, 0.06, _MOVE_COST + _SHIFT_COST),
        ):
            setup = bundle.adjust(freeing(count, kind, views=[view]), 6, scale_m)
            moved = replace(now, setup=setup, moved=now.moved | {view}, rival=None)
            own.append((moved.loss + cost, moved))
        options.append(min(own, key=lambda option: option[0]))
    options.sort(key=lambda option: option[0])
    if len(options) > 1 and options[1][0] < options[0][0] + _CLOSE:
        return [(options[0][0], replace(options[0][1], rival=options[1][1]))]
    return options[:1]
