"""How far apart in time unsynchronised clips are, from when things move in them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import scipy

from capture.picture import Frame, Picture
from capture.source import Source
from foundation.arrays import Floats, Singles

LONGEST_S = 120.0
_RATE_HZ = 200
# In less time than the second, two different movements match by chance.
_LEAST_OVERLAP, _LEAST_SHARED_S = 0.4, 4.0
_LEAST_LIKENESS, _LEAST_LEAD = 0.42, 0.08


@dataclass(frozen=True)
class Offset:
    """`seconds` to add to a clip's times; None if the footage does not settle it."""

    seconds: float | None


def estimate_offsets(sources: Sequence[Source], advance: Callable[[], None]) -> list[Offset]:
    """Each clip against the first, from up to `LONGEST_S` of it."""
    first, *others = (_activity(source, advance) for source in sources)
    return [Offset(0.0), *(_align(first, other) for other in others)]


def _small(frame: Frame) -> Singles:
    image = frame.luma if isinstance(frame, Picture) else frame.mask()
    scale = 240 / max(image.shape)
    return cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA).astype(
        np.float32
    )


def _changes(before: Singles, now: Singles) -> Singles:
    """Above the noise, which jumps at each key frame and would line the key frames up."""
    difference = np.abs(cv2.blur(now - before, (3, 3)))
    return np.maximum(difference - 5 - 6 * np.median(difference), 0)


def _activity(source: Source, advance: Callable[[], None]) -> Floats:
    """(2, samples) at `_RATE_HZ`: how much moves, and how fast upwards.

    Cameras on all sides of an upright person agree on both, but not on sideways motion.
    """
    flow, rows, before = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_FAST), [], None
    for index in range(np.searchsorted(source.times_s, LONGEST_S)):
        advance()
        if (frame := source.read(index)) is None:
            continue
        now = (source.times_s[index], _small(frame))
        if before is not None:
            elapsed_s, changed = now[0] - before[0], _changes(before[1], now[1])
            moves = flow.calc(before[1].astype(np.uint8), now[1].astype(np.uint8), None)
            rising = (moves[..., 1] * (changed > 0)).sum() / ((changed > 0).sum() + 20)
            rows.append(
                (
                    now[0] - elapsed_s / 2,
                    np.log1p(changed.sum() / (100 * elapsed_s)),
                    rising / elapsed_s,
                )
            )
        before = now
    if len(rows) < 3:
        return np.zeros((2, 1))
    times_s, *channels = np.array(rows).T
    even_s = np.arange(0, times_s[-1], 1 / _RATE_HZ)
    return np.array([np.interp(even_s, times_s, channel) for channel in channels])


def _band(activity: Floats, longest_s: float) -> Floats:
    """Without slow trends: walking towards one camera is walking away from another."""
    fine, slow = (
        scipy.ndimage.gaussian_filter1d(activity, s * _RATE_HZ) for s in (0.025, longest_s)
    )
    return (fine - slow) / ((fine - slow).std(axis=1, keepdims=True) + 1e-9)


def _likeness(first: Floats, other: Floats) -> tuple[Floats, Floats]:
    """At each lag, the correlation where the two overlap, and the share of the shorter that is."""

    def overlapping(a: Floats, b: Floats) -> Floats:
        return np.sum([scipy.signal.correlate(x, y) for x, y in zip(a, b, strict=True)], axis=0)

    ones = np.ones_like(first), np.ones_like(other)
    power = overlapping(first**2, ones[1]) * overlapping(ones[0], other**2)
    overlap = np.abs(overlapping(*ones)) / min(first.size, other.size)
    return overlapping(first, other) / np.sqrt(np.abs(power) + 1e-9), overlap


def _align(first: Floats, other: Floats) -> Offset:
    """Whole movements find the place, and their starts and stops then find the moment."""
    likeness, overlap = _likeness(_band(first, 0.6), _band(other, 0.6))
    # A short overlap matches by chance more easily.
    scores = np.where(overlap > _LEAST_OVERLAP, likeness * np.sqrt(overlap), 0)
    lags_s = scipy.signal.correlation_lags(first.shape[1], other.shape[1]) / _RATE_HZ
    best = int(scores.argmax())
    apart_s = np.abs(lags_s - lags_s[best])
    if (
        likeness[best] < _LEAST_LIKENESS
        or overlap[best] * min(first.shape[1], other.shape[1]) < _LEAST_SHARED_S * _RATE_HZ
        or scores[best] - scores[apart_s > 0.3].max(initial=0) < _LEAST_LEAD
    ):
        return Offset(None)
    sharp = _likeness(_band(first, 0.08), _band(other, 0.08))[0]
    return Offset(float(lags_s[np.where(apart_s < 0.1, sharp, -1).argmax()]))
