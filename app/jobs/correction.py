"""Keeping a correction that was found while a rig or a take played."""

import io
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import replace

import av
import cv2
import numpy as np
from av.video.reformatter import VideoReformatter

from app.jobs.check import keep_in_take
from app.pipeline.backdrops import ViewBackdrop
from app.pipeline.feed import Feed, TakeFeed
from app.pipeline.rig_watch import Correction
from app.playback.live_feed import LiveFeed
from app.playback.saved_rig import Booth
from calibration.toml_file import read_calibration
from capture.display import picture_of
from capture.keying.alignment import Shift
from capture.picture import Picture
from capture.source import spread_pictures
from capture.take import open_source

_BACKGROUND_PICTURES = 15


def keep_correction(correction: Correction, feed: Feed) -> None:
    """Save it in the take or the saved rig that `feed` plays. Open that again next.

    What it replaces is kept beside it. Raises `InputError`.
    """
    if isinstance(feed, TakeFeed):
        keep_in_take(
            feed.take, correction.cameras if correction.moved else (), correction.offsets_s
        )
        return
    assert isinstance(feed, LiveFeed)
    rig = feed.saved
    cameras = {camera.name: camera for camera in read_calibration(rig.folder / "calibration.toml")}
    backgrounds = {}
    for camera, backdrop in zip(correction.cameras, feed.backdrops, strict=True):
        shift = correction.shifts.get(camera.name)
        if shift or camera.name in correction.moved:
            cameras[camera.name] = shift.turned_camera(camera)[0] if shift else camera
        backgrounds[camera.name] = [_moved(picture, shift) for picture in _pictures(backdrop)]
    booth = with_offsets(rig.booth(), correction.offsets_s)
    rig.save(booth, list(cameras.values()), backgrounds, feed.stage)


def with_offsets(booth: Booth, offsets_s: Mapping[str, float]) -> Booth:
    """With these seconds added to its cameras' times, by way of their delays."""
    delays_s = np.array([c.delay_s - offsets_s.get(c.name, 0) for c in booth.cameras])
    delays_s -= min(delays_s.min(), 0)
    pairs = zip(booth.cameras, delays_s.round(3).tolist(), strict=True)
    return replace(booth, cameras=tuple(replace(c, delay_s=s) for c, s in pairs))


def _pictures(backdrop: ViewBackdrop) -> Iterator[Picture]:
    """Of the newest background, which is the one that a shift is counted from."""
    if isinstance(backdrop.background, bytes):
        with av.open(io.BytesIO(backdrop.background), "r") as clip:
            yield from (picture_of(frame, VideoReformatter()) for frame in clip.decode(video=0))
    elif backdrop.background is not None:
        with closing(open_source(backdrop.background)) as source:
            pictures = spread_pictures(source, _BACKGROUND_PICTURES)
            yield from (picture.resized(backdrop.view.source.size) for picture in pictures)


def _moved(picture: Picture, shift: Shift | None) -> Picture:
    if shift is None:
        return picture
    image = cv2.warpPerspective(
        picture.to_bgr(), shift.homography, picture.size, borderMode=cv2.BORDER_REPLICATE
    )
    return Picture.from_bgr(image)
