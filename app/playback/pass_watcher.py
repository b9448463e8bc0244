"""Noticing, live, that a walker has passed, and measuring the pass at once."""

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from analysis.gait.blending import Blend
from analysis.gait.cameras import Scale
from analysis.gait.features import Gait
from analysis.gait.frames import GaitFrame
from analysis.gait.measure import measure_passes
from analysis.gait.passes import LONGEST_GAP_S, SLOWEST_M_S, NoWalk
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.gait_frames import gait_cameras_of, gait_frame_of
from app.pipeline.pipeline import FrameResult
from app.render.tiles import TileOptions, camera_tile
from app.render.walk_show import Film
from app.text.gait_words import cautions
from calibration.camera import Camera
from capture.take import View
from foundation.arrays import Bytes, Floats

_MOST_FRAMES = 900
_GONE_S, _RECENT_S, _STANDING_S = 0.06, 0.25, 3.0
_LEAST_WALK_M = 1.0
# Passes of one height that follow within this time are one walker's.
_SAME_VISIT_S, _MOST_PASSES = 20.0, 12
_FILM = TileOptions(640, mask=False)


@dataclass(frozen=True, eq=False)
class WalkResult:
    """`ended_at` is when the walker was last seen walking, on `time.perf_counter`'s clock.

    `notes` are for the operator.
    """

    gait: Gait
    blend: Blend
    film: Film | None
    ended_at: float
    notes: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class _Kept:
    gait_frame: GaitFrame
    place: Floats
    pictures: list[Bytes | None]


class PassWatcher:
    """Takes frame sets in order, on one thread. `filming` keeps pictures for the overlay."""

    def __init__(self, views: Sequence[View], scale: Scale, filming: bool = True) -> None:
        self._gait_cameras = gait_cameras_of(views, scale)
        count = len(self._gait_cameras.cameras)
        # Two cameras a quarter of a ring apart are enough to show any walk.
        self._filmed = sorted({0, min(max(count // 4, 1), count - 1)}) if filming else []
        self._kept: deque[_Kept] = deque(maxlen=_MOST_FRAMES)
        self._passes: list[Gait] = []
        self._seen_at = self._measured_at = 0.0
        self._tried = False

    @property
    def walking(self) -> bool:
        return bool(self._kept)

    def add(self, frames: FrameSet, frame_result: FrameResult | None) -> WalkResult | NoWalk | None:
        """A result if a pass has just ended, or why what has just ended was no pass."""
        gait_frame, result = gait_frame_of(frames, frame_result), None
        del gait_frame.outlines[len(self._gait_cameras.cameras) :]
        if self._kept and gait_frame.time_s == self._kept[-1].gait_frame.time_s:
            return None
        if (
            self._kept
            and not 0 < gait_frame.time_s - self._kept[-1].gait_frame.time_s <= LONGEST_GAP_S
        ):
            result = self.finish()
        if (place := self._gait_cameras.place(gait_frame)) is None:
            return result or self._look_after_leaving(gait_frame.time_s)
        pictures = [film_picture(frames.views[view]) for view in self._filmed]
        self._kept.append(_Kept(gait_frame, place, pictures))
        self._seen_at, self._tried = time.perf_counter(), False
        return self.finish() if self._has_stopped() else result

    def finish(self) -> WalkResult | NoWalk | None:
        """Measure whatever has been seen since the last result, and forget it."""
        result = self._measure() if len(self._kept) > 8 else None
        self._kept.clear()
        return result

    def _look_after_leaving(self, time_s: float) -> WalkResult | None:
        """A failure is not final yet, since the silhouette may only have flickered."""
        if not self._kept or self._tried or time_s - self._kept[-1].gait_frame.time_s < _GONE_S:
            return None
        self._tried = True
        if isinstance(result := self._measure(), NoWalk):
            return None
        self._kept.clear()
        return result

    def _has_stopped(self) -> bool:
        """Slowed right down or turned after walking some way, or stood for a while."""
        times_s = np.array([kept.gait_frame.time_s for kept in self._kept])
        places = np.array([kept.place for kept in self._kept])
        if self._gait_cameras.scale is not None:
            places[:, 0] *= np.median(places[:, 1]) / places[:, 1]
            places[:, 1] = 0  # a range from apparent height is too rough for this
        before = min(int(np.searchsorted(times_s, times_s[-1] - _RECENT_S)), len(times_s) - 2)
        if before < 1:
            return False
        velocity = (places[-1] - places[before]) / (times_s[-1] - times_s[before])
        way = places[before] - places[0]
        if (walked_m := float(np.hypot(*way))) > _LEAST_WALK_M:
            return bool(velocity @ way / walked_m < SLOWEST_M_S)
        return bool(np.ptp(times_s) > _STANDING_S and np.hypot(*velocity) < SLOWEST_M_S)

    def _measure(self) -> WalkResult | NoWalk:
        passes = measure_passes([kept.gait_frame for kept in self._kept], self._gait_cameras)
        if isinstance(passes, NoWalk):
            return passes
        recent = time.perf_counter() - self._measured_at < _SAME_VISIT_S
        known = [*self._passes * recent, *passes][-_MOST_PASSES:]
        self._passes = [each for each in known if each.same_walker(passes[-1])]
        self._measured_at = time.perf_counter()
        gait = Gait.combined(self._passes)
        return WalkResult(gait, Blend.of(gait), self._film(gait), self._seen_at, cautions(gait))

    def _film(self, gait: Gait) -> Film | None:
        cameras = (
            self._gait_cameras.cameras
            if self._gait_cameras.scale is None
            else [gait.diagnostics.camera]
        )
        films = []
        for slot, view in enumerate(self._filmed):
            shots = {
                k.gait_frame.time_s: p for k in self._kept if (p := k.pictures[slot]) is not None
            }
            if shots:
                films.append(film_of(cameras[view], shots))
        way = gait.diagnostics.heading
        return max(films, key=lambda film: abs(film.camera.rotation[0, :2] @ way), default=None)


def film_picture(view: KeyedFrame) -> Bytes | None:
    """A small JPEG for a `Film`."""
    image = camera_tile(view, _FILM)
    return None if image is None else cv2.imencode(".jpg", image)[1]


def film_of(camera: Camera, pictures_by_time: dict[float, Bytes]) -> Film:
    pictures = list(pictures_by_time.values())
    height, width, _ = cv2.imdecode(pictures[0], cv2.IMREAD_COLOR).shape
    return Film(camera.resized((width, height)), np.array(list(pictures_by_time)), pictures)
