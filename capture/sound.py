"""How far apart in time clips are, from the claps and other sounds that they share."""

from collections.abc import Sequence
from contextlib import suppress

import av
import numpy as np
import scipy

from capture.chapters import ChapterSource
from capture.offsets import LONGEST_S
from capture.source import Source
from capture.video import ANY_TAGS, VideoSource
from foundation.arrays import Floats

_SAMPLE_HZ, _ONSET_HZ = 16_000, 1000
# The camera's own button is heard here, and the encoder starts from silence.
_EDGE_S = 0.08
# A rise of the loudness by less than this factor, within a few milliseconds, is only noise.
_LEAST_RISE = np.log(2.0)
_LEAST_LIKENESS, _MOST_RIVAL, _ECHO_S = 0.3, 0.65, 0.08


def offsets_by_sound(sources: Sequence[Source]) -> list[float | None]:
    """Seconds to add to each source's times; None where its sound does not settle that."""
    onsets = [_onsets(source) for source in sources]
    offsets_s: list[float | None] = [0.0, *[None] * (len(sources) - 1)]
    placed = [0]
    for known in placed:  # It grows, since a clip may share a sound with any other.
        for view in (view for view in range(len(sources)) if view not in placed):
            if (lag_s := _lag_s(onsets[known], onsets[view])) is not None:
                offsets_s[view] = (offsets_s[known] or 0.0) + lag_s
                placed.append(view)
    return offsets_s


def _samples(video: VideoSource) -> Floats:
    """In mono, from the instant of the first frame. Empty if there is no sound."""
    parts, start_s = [], None
    with (
        suppress(av.FFmpegError, OSError, ValueError),
        av.open(str(video.path.absolute()), "r", **ANY_TAGS) as file,
    ):
        resampler = av.AudioResampler("flt", "mono", _SAMPLE_HZ)
        for frame in file.decode(audio=0) if file.streams.audio else ():
            start_s = (frame.time or 0.0) if start_s is None else start_s
            parts += [each.to_ndarray().ravel() for each in resampler.resample(frame)]
            if (frame.time or 0.0) > start_s + LONGEST_S:
                break
    if start_s is None or not parts or abs(start_s - video.start_s) > LONGEST_S:
        return np.zeros(0)
    late = round((start_s - video.start_s) * _SAMPLE_HZ)
    return np.pad(np.nan_to_num(np.concatenate(parts)), (max(late, 0), 0))[max(-late, 0) :].astype(
        float
    )


def _onsets(source: Source) -> Floats:
    """How sharply the sound gets louder, at `_ONSET_HZ`. It ignores each microphone's gain."""
    video = source.chapters[0] if isinstance(source, ChapterSource) else source
    samples = _samples(video) if isinstance(video, VideoSource) else np.zeros(0)
    hop, edge = _SAMPLE_HZ // _ONSET_HZ, round(_EDGE_S * _ONSET_HZ)
    if len(samples) < 4 * edge * hop:
        return np.zeros(1)
    # The difference takes out wind and hum.
    power = (np.diff(samples)[: (len(samples) - 1) // hop * hop].reshape(-1, hop) ** 2).mean(axis=1)
    power = scipy.ndimage.uniform_filter1d(power, 8).clip(0)
    level = np.log(power + np.median(power) + 1e-3 * power.mean() + 1e-12)
    rises = np.pad((level[8:] - level[:-8] - _LEAST_RISE).clip(0), (8, 0))
    rises[:edge] = rises[-edge:] = 0
    return rises


def _lag_s(known: Floats, other: Floats) -> float | None:
    if not (known.any() and other.any()):
        return None
    matches = scipy.signal.correlate(known, other, method="fft")
    lags = scipy.signal.correlation_lags(len(known), len(other))
    lag = int(lags[matches.argmax()])
    ours, theirs = known[max(lag, 0) :][: len(other) + min(lag, 0)], other[max(-lag, 0) :]
    likeness = matches.max() / np.sqrt((ours**2).sum() * (theirs[: len(ours)] ** 2).sum() + 1e-12)
    rival = matches[np.abs(lags - lag) > _ECHO_S * _ONSET_HZ].max(initial=0)
    is_clear = likeness > _LEAST_LIKENESS and rival < _MOST_RIVAL * matches.max()
    return lag / _ONSET_HZ if is_clear else None
