"""Watching the person in each camera by itself, for work that cannot trust the calibration."""

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from analysis.tracking.rig.footage import Footage
from app.folders import models_folder
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import Assist, KeySettings
from capture.keying.follower import Follower, Sample
from capture.person_network.network import PersonNetwork
from capture.sync import ABSENT, nearest_frames
from capture.take import Take
from foundation.arrays import Floats, Longs


def frames_near(take: Take, times_s: Floats, offsets_s: Iterable[float] = ()) -> list[Longs]:
    """Each view's own frames that are nearest to these times, once `offsets_s` are added."""
    chosen = []
    for own_s, offset_s in zip(
        take.clocks_s, list(offsets_s) or [0] * len(take.views), strict=True
    ):
        nearest = nearest_frames(own_s + offset_s, times_s, 0.6 / take.fps)
        chosen.append(np.unique(nearest[nearest != ABSENT]))
    return chosen


def spaced_times(take: Take, start_s: float, end_s: float, most: int) -> Floats:
    """Up to `most` times, a whole number of frames apart, and no more than 30 a second."""
    stride = max(np.ceil((end_s - start_s) * take.fps / most), round(take.fps / 30), 1)
    return np.arange(start_s, end_s + 1e-6, stride / take.fps)


def observe(
    feed: TakeFeed,
    key: KeySettings,
    frames: Sequence[Longs],
    advance: Callable[[], None] = lambda: None,
) -> Footage:
    """Of each view's own `frames`, on all cores. Nothing else may read the take meanwhile."""
    take = feed.take
    assisted = (
        feed.network and key.assist is Assist.AUTO and not any(v.has_masks for v in take.views)
    )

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
