"""What each camera saw of the person by itself, as tracks and as instants for the tracker."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from analysis.tracking.evidence import ViewObservation
from calibration.from_person.tracks import POINTS, Track
from capture.keying.follower import Sample
from capture.picture import Silhouette
from foundation.arrays import Floats

# The network's numbers for a track's points.
_LEFT = np.array([11, 13, 15, 23, 25, 27, 7, 31])
_NETWORK_POINTS = np.concatenate([_LEFT, _LEFT + 1])
# The root of the area of a standing adult's silhouette.
_ROOT_AREA_M = 0.72
# The share of the silhouette that marks its top, and its bottom.
_END_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class Footage:
    """Each view's samples in time order, by its own clock."""

    samples: Sequence[Sequence[Sample]]

    @cached_property
    def has_landmarks(self) -> bool:
        return any(sample.landmarks is not None for own in self.samples for sample in own)

    @cached_property
    def tracks(self) -> list[Track]:
        return [
            (_of_landmarks if self.has_landmarks else _of_outlines)(own) for own in self.samples
        ]

    @cached_property
    def period_s(self) -> float:
        steps_s = np.concatenate([np.diff(track.times_s) for track in self.tracks])
        return float(np.median(steps_s)) if len(steps_s) else 1.0

    def instants_s(self, offsets_s: Floats, most: int | None = None) -> Floats:
        """Up to `most` times at which two views see the person, by the fullest view's samples."""
        fullest = max(range(len(self.tracks)), key=lambda view: self.tracks[view].seen.sum())
        times_s = self.tracks[fullest].times_s + offsets_s[fullest]
        times_s = times_s[self.seen_at(times_s, offsets_s).sum(axis=0) > 1]
        return times_s[:: -(-len(times_s) // most)] if most and len(times_s) else times_s

    def seen_at(self, times_s: Floats, offsets_s: Floats) -> np.ndarray:
        """(V, T): whether each view sees the person at each time."""
        pairs = zip(self.tracks, offsets_s, strict=True)
        return np.array([track.at(times_s - offset_s)[1].any(axis=1) for track, offset_s in pairs])

    def nearest(
        self, time_s: float, offsets_s: Floats
    ) -> tuple[list[ViewObservation | None], Floats]:
        """Each view's sample nearest to an instant, and those samples' own times (V)."""
        observations: list[ViewObservation | None] = []
        own_s = []
        for own, track, offset_s in zip(self.samples, self.tracks, offsets_s, strict=True):
            sample = own[int(np.abs(track.times_s + offset_s - time_s).argmin())]
            near = abs(sample.time_s + offset_s - time_s) < 0.6 * self.period_s
            silhouette = sample.silhouette if near else None
            observations.append(
                ViewObservation(silhouette, None, sample.landmarks) if silhouette else None
            )
            own_s.append(sample.time_s)
        return observations, np.array(own_s)


def _of_landmarks(samples: Sequence[Sample]) -> Track:
    pixels, shapes = np.zeros((len(samples), POINTS, 2)), np.zeros((len(samples), POINTS, 3))
    weights, metre_px = np.zeros((len(samples), POINTS)), np.ones(len(samples))
    for n, sample in enumerate(samples):
        if sample.landmarks is None or sample.shape is None or sample.silhouette is None:
            continue
        pixels[n], shapes[n] = sample.landmarks[_NETWORK_POINTS, :2], sample.shape[_NETWORK_POINTS]
        within = ((pixels[n] > 0) & (pixels[n] < sample.silhouette.size)).all(axis=1)
        weights[n] = within * (0.1 + 0.9 * sample.landmarks[_NETWORK_POINTS, 2] ** 2)
        metre_px[n] = np.sqrt(pixels[n].var(axis=0).sum() / shapes[n, :, :2].var(axis=0).sum())
    return Track(np.array([sample.time_s for sample in samples]), pixels, weights, metre_px, shapes)


def _of_outlines(samples: Sequence[Sample]) -> Track:
    pixels, weights = np.zeros((len(samples), 3, 2)), np.zeros((len(samples), 3))
    metre_px = np.ones(len(samples))
    for n, sample in enumerate(samples):
        if sample.silhouette is not None and not _is_cut_off(sample.silhouette):
            # Row by row, so the first are the highest.
            inside = cv2.findNonZero(sample.silhouette.pixels).reshape(-1, 2)
            end = int(_END_SHARE * len(inside)) + 1
            pixels[n] = [part.mean(axis=0) for part in (inside[:end], inside, inside[-4 * end :])]
            pixels[n] += sample.silhouette.left, sample.silhouette.top
            # Which foot is lowest in the picture depends on the view.
            weights[n], metre_px[n] = (1, 1, 0.2), len(inside) ** 0.5 / _ROOT_AREA_M
    return Track(np.array([sample.time_s for sample in samples]), pixels, weights, metre_px)


def _is_cut_off(silhouette: Silhouette) -> bool:
    (rows, columns), (width, height) = silhouette.pixels.shape, silhouette.size
    margins = silhouette.left, width - silhouette.left - columns, height - silhouette.top - rows
    return min(silhouette.top, *margins) <= 0
