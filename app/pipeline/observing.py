"""Watching the person in each camera by itself, for work that cannot trust the calibration."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

import numpy as np

from analysis.tracking.rig.floor_finding import find_floor
from analysis.tracking.rig.footage import Footage
from app.folders import models_folder
from app.pipeline.backdrops import ViewBackdrop
from app.pipeline.key_settings import Assist, KeySettings
from calibration.stage import Floor
from capture.keying.follower import Follower, Sample
from capture.person_network.network import PersonNetwork
from capture.sync import ABSENT, nearest_frames
from capture.take import Take
from foundation.arrays import Floats, Longs
from foundation.errors import InputError

# The floor is looked for in this many instants of this long a part of the take.
_FLOOR_INSTANTS, _FLOOR_SPAN_S = 40, 8.0


class Watched(Protocol):
    """A take with its backdrops, as `TakeFeed` has them."""

    take: Take
    backdrops: list[ViewBackdrop]
    network: PersonNetwork | None


def frames_near(take: Take, times_s: Floats, offsets_s: Floats | None = None) -> list[Longs]:
    """Each view's own frames that are nearest to these times, once `offsets_s` are added."""
    chosen = []
    for view, own_s in enumerate(take.clocks_s):
        offset_s = 0 if offsets_s is None else offsets_s[view]
        nearest = nearest_frames(own_s + offset_s, times_s, 0.6 / take.fps)
        chosen.append(np.unique(nearest[nearest != ABSENT]))
    return chosen


def spaced_times(take: Take, start_s: float, end_s: float, most: int) -> Floats:
    """About `most` times at most, a whole number of frames apart, and up to 30 a second."""
    first_s = take.schedule.times_s[np.abs(take.schedule.times_s - start_s).argmin()]
    start_s = first_s if abs(first_s - start_s) < 1 / take.fps else start_s
    stride = max(np.ceil((end_s - start_s) * take.fps / most - 0.05), round(take.fps / 30), 1)
    return np.arange(start_s, end_s + 1e-6, stride / take.fps, dtype=np.float64)


def observe(
    feed: Watched,
    key: KeySettings,
    frames: Sequence[Longs],
    advance: Callable[[], None] = lambda: None,
) -> Footage:
    """Of each view's own `frames`, on all cores. Nothing else may read the take meanwhile."""
    take = feed.take
    assisted = feed.network and key.assist is Assist.AUTO
    assisted = assisted and not any(view.has_masks for view in take.views)

    def follow(view: int) -> list[Sample]:
        # A network runs for one thread at a time.
        network = PersonNetwork(models_folder()) if assisted else None
        follower, samples = Follower(feed.backdrops[view].choose(key), network), []
        for index in frames[view].tolist():
            frame = take.views[view].source.read(index)
            samples.append(follower.see(frame, float(take.clocks_s[view][index])))
            advance()
        return samples or [Sample(0.0)]

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return Footage(list(pool.map(follow, range(len(take.views)))))


def settle_floor(feed: Watched, key: KeySettings) -> None:
    """Stand a take whose floor is not known on the floor that the person shows."""
    take, cameras = feed.take, feed.take.cameras
    if take.floor is Floor.KNOWN or len(cameras) < 2:
        return
    spare_s = max(float(take.schedule.times_s[-1]) - _FLOOR_SPAN_S, 0)
    for start_s in dict.fromkeys(spare_s * np.array([0.5, 0, 1])):
        times_s = spaced_times(
            take, start_s, start_s + take.schedule.times_s[-1] - spare_s, _FLOOR_INSTANTS
        )
        footage = observe(feed, key, frames_near(take, times_s))
        if (frame := find_floor(cameras, footage, take.floor)) is not None:
            take.stand_on(frame)
            return
    if take.floor is Floor.UNKNOWN:
        raise InputError(
            f"The calibration of {take.folder} has no floor, and its cameras agree on no person "
            "who could show one. Check that it is the calibration of these videos, and that they "
            "are in step."
        )
    take.stand_on(np.eye(4))
