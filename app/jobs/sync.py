"""Lining up a take whose clips were started at different moments.

The sound finds the place, or else the person's motion, or else any change in the pictures. The
fitted body then confirms it, to a fraction of a frame.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

import numpy as np

from analysis.tracking.rig.footage import Footage
from analysis.tracking.rig.timing import exact_offsets
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.observing import frames_near, observe, spaced_times
from calibration.from_person.clocks import offsets_by_geometry, offsets_by_motion
from calibration.from_person.numbers import usual_lens
from capture.offsets import Offset, estimate_offsets
from capture.sound import offsets_by_sound
from capture.take import Take, open_take
from capture.take_settings import update_take_settings
from foundation.arrays import Floats
from foundation.errors import InputError

# The motion is searched in this much of each clip, and the body is fitted in this much.
_SEARCHED_S, _SEARCHED_SAMPLES = 30.0, 150
_FITTED_S, _FITTED_SAMPLES = 4.0, 60
_FASTEST_HZ = 15
# A match of the motion must lead the next by this much, since a repeated movement fits at several
# offsets; and by the second, if the body cannot confirm it.
_LEAST_LEAD, _CLEAR_LEAD = 0.03, 0.15
# The body's word is taken if it is at least this exact.
_EXACT_S = 0.008


def frames_to_examine(take: Take) -> int:
    """About how often `estimate` advances."""
    return sum(min(len(own), _SEARCHED_SAMPLES + _FITTED_SAMPLES) for own in take.clocks_s)


def estimate(take: Take, advance: Callable[[], None]) -> dict[str, Offset]:
    """Offsets for `take.toml`, which count from the times that `timestamps.csv` gives, if any."""
    names, total, steps = [view.name for view in take.views], frames_to_examine(take), count()

    def step() -> None:
        if next(steps) < total:
            advance()

    try:
        own = open_take(take.folder, names, offsets_s={}, needs_floor=False)
    except InputError:
        own = open_take(take.folder, names, offsets_s={}, calibrated=False)
    with own:
        found = _Aligner(own, step).offsets_s() if len(names) > 1 else np.zeros(1)
    for _ in range(total):
        step()
    return {
        name: Offset(None if np.isnan(seconds) else round(float(seconds), 3) + 0.0)
        for name, seconds in zip(names, found, strict=True)
    }


class _Aligner:
    """Its offsets (V) count from the first view, and are NaN where they are not settled."""

    def __init__(self, take: Take, advance: Callable[[], None]) -> None:
        self._take, self._advance, self._feed = take, advance, TakeFeed(take)
        self._sources = [view.source for view in take.views]
        self._starts_s = np.array([own[0] for own in take.clocks_s])
        has_network = self._feed.network and not any(view.has_masks for view in take.views)
        self._sees_people = bool(has_network or take.cameras)

    def offsets_s(self) -> Floats:
        heard = self._from_starts(offsets_by_sound(self._sources))
        if np.isfinite(heard).all() and (exact := self._confirmed(heard)) is not None:
            return exact
        moved, leads = self._by_motion()
        moved[leads < _LEAST_LEAD] = np.nan
        # Two different noises can pass for one, so the motion alone gets its turn too.
        guesses = {
            each.tobytes(): each for each in (np.where(np.isnan(heard), moved, heard), moved)
        }
        for guess in guesses.values():
            is_new = not np.array_equal(guess, heard) and np.isfinite(guess).all()
            if is_new and (exact := self._confirmed(guess, leads > _CLEAR_LEAD, heard)) is not None:
                return exact
        rough = np.where(np.isnan(heard) & (leads > _CLEAR_LEAD), moved, heard)
        if np.isnan(rough).any():
            changes = estimate_offsets(self._sources, self._advance)
            rough = np.where(
                np.isnan(rough), self._from_starts([c.seconds for c in changes]), rough
            )
        return rough

    def _from_starts(self, seconds: list[float | None]) -> Floats:
        """From offsets between the clips' first frames to offsets between their clocks."""
        return np.array(seconds, float) - self._starts_s + self._starts_s[0]

    def _observe(self, frames: list[np.ndarray]) -> Footage | None:
        """None if the take cannot be keyed, which `process` will explain."""
        if self._sees_people:
            with suppress(InputError):
                return observe(self._feed, KeySettings(), frames, self._advance)
        return None

    def _by_motion(self) -> tuple[Floats, Floats]:
        """The best match of the person's motion, and its leads."""
        take, frames = self._take, []
        for own_s in take.clocks_s:
            length = int(np.searchsorted(own_s, own_s[0] + _SEARCHED_S))
            stride = max(-(-length // _SEARCHED_SAMPLES), round(take.fps / _FASTEST_HZ), 1)
            frames.append(np.arange(0, length, stride))
        if (footage := self._observe(frames)) and all(t.seen.sum() > 4 for t in footage.tracks):
            longest_s = 0.6 * max(np.ptp(track.times_s) for track in footage.tracks)
            longest_s += np.ptp(self._starts_s)
            matches = (
                [offsets_by_motion(footage.tracks, longest_s)] if footage.has_landmarks else []
            )
            if take.cameras:
                matches.append(offsets_by_geometry(take.cameras, footage.tracks, longest_s))
            if matches:
                offsets_s, leads = max(matches, key=lambda match: match[1].min())
                # Three points of an outline match by chance far more easily than landmarks do.
                is_told = footage.has_landmarks | (leads > _CLEAR_LEAD)
                return offsets_s, leads * is_told
        return np.zeros(len(frames)), np.eye(len(frames))[0]

    def _confirmed(
        self, guess: Floats, is_clear: np.ndarray | bool = True, heard: Floats | None = None
    ) -> Floats | None:
        """None if no body fits at these offsets. Someone who stands still fits at any."""
        take = self._take
        ends_s = np.array([(own[0], own[-1]) for own in take.clocks_s]) + guess[:, None]
        first_s, last_s = ends_s[:, 0].max(), ends_s[:, 1].min()
        spare_s = max(last_s - first_s - _FITTED_S, 0) / 2
        times_s = spaced_times(take, first_s + spare_s, last_s - spare_s, _FITTED_SAMPLES)
        footage = self._observe(frames_near(take, times_s, guess)) if len(times_s) else None
        lenses = [usual_lens(view.name, view.source.size) for view in take.views]
        if not footage or (found := exact_offsets(lenses, take.cameras, footage, guess)) is None:
            return None
        is_sure = is_clear | (guess == heard if heard is not None else False)
        return np.where(found[1] < _EXACT_S, found[0], np.where(is_sure, guess, np.nan))


def save_offsets(folder: Path, offsets_s: Mapping[str, float]) -> None:
    """Refuses offsets that would leave the clips with no time in common."""
    with open_take(folder, calibrated=False, offsets_s=offsets_s) as take:
        if unknown := set(offsets_s) - {view.name for view in take.views}:
            names = ", ".join(view.name for view in take.views)
            raise InputError(
                f"{folder} has no camera named {', '.join(sorted(unknown))}. Choose from: {names}."
            )
    if folder.is_file():
        raise InputError(f"{folder} is one video. Give the folder that holds all the clips.")
    update_take_settings(folder, offsets_s=dict(offsets_s))
