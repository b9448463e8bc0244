"""Running the loop over a whole take."""

import math
from collections.abc import Generator
from contextlib import closing
from dataclasses import replace

from app.pipeline.feed import TakeFeed
from app.pipeline.frames import FrameSet
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import FrameResult, Pipeline, PoseSettings
from calibration.rig import Rig
from calibration.stage import Floor
from capture.picture import Silhouette
from foundation.arrays import Floats

# Keying is at its best once the person has been followed for this many frames.
_LEAD_IN = 6


def track_take(
    feed: TakeFeed, key: KeySettings, pose: PoseSettings, live: bool = False, everyone: bool = False
) -> Generator[FrameResult, None, None]:
    """Every frame set's finding, in order. `live` and `everyone` are as in `Keying`."""
    if feed.take.floor is not Floor.KNOWN:
        feed.prepare(key)
    rig = feed.take.rig()
    keying, later = feed.keying(rig, key, live, everyone), feed.take.later_cameras
    pipeline = Pipeline(rig, pose, keying)
    with closing(feed.run()) as frame_sets:
        for frames in frame_sets:
            if later and frames.index == later[0]:
                keying.recalibrate(later[1])
            yield pipeline.step(frames)


def key_each_camera(feed: TakeFeed, key: KeySettings) -> Generator[FrameSet, None, None]:
    """Every frame set with its silhouettes, found without a calibration."""
    with closing(feed.run()) as frame_sets:
        yield from map(feed.keying(None, key, live=False).step, frame_sets)


def silhouettes_at(
    feed: TakeFeed, key: KeySettings, index: int, pelvis: Floats | None = None, people: int = 1
) -> tuple[Rig, list[Silhouette | None]]:
    """Of one frame set, with the rig as it stood then. Of several, the person at `pelvis`."""
    rig, later = feed.take.rig(), feed.take.later_cameras
    rig = replace(rig, cameras=later[1]) if later and index >= later[0] else rig
    pipeline = Pipeline(rig, PoseSettings(people=people), feed.keying(rig, key, live=False))
    for number in range(max(index - _LEAD_IN, 0), index + 1):
        result = pipeline.step(feed.fetch(number))
    if pelvis is not None:
        away_m = {math.dist(p.fit.outcome.joints[0], pelvis): p for p in result.people if p.fit}
        result = away_m[min(away_m)] if away_m else result
    return pipeline.rig, [view.silhouette for view in result.frames.views]
