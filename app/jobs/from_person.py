"""Calibrating from a take of a person: what `calibrate --from-person` does."""

from collections.abc import Callable, Sequence

import numpy as np

from analysis.tracking.rig.findings import in_step_s
from analysis.tracking.rig.footage import Footage
from analysis.tracking.rig.from_person import (
    GOOD_MM,
    MOVE_MORE,
    SCALES_M,
    PersonCalibration,
    check_height,
    refine,
)
from app.jobs.calibrate import given_lenses
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.observing import frames_near, observe, spaced_times
from calibration.camera import Lens
from calibration.from_person.numbers import usual_lens
from calibration.from_person.solving import solve_landmarks
from capture.take import Take
from foundation.arrays import Floats
from foundation.commands import command
from foundation.errors import InputError

_LONGEST_S = 40.0
# The network looks at about this many pictures, but at each camera between these rates.
_PICTURES, _SLOWEST_HZ, _FASTEST_HZ = 800, 5.0, 15.0


def person_times_s(take: Take) -> Floats:
    """The middle of a long take, where the person is most likely on the stage."""
    whole_s = float(take.schedule.times_s[-1])
    span_s = min(whole_s, _LONGEST_S)
    most = np.clip(_PICTURES / len(take.views), _SLOWEST_HZ * span_s, _FASTEST_HZ * span_s)
    return spaced_times(take, (whole_s - span_s) / 2, (whole_s + span_s) / 2, int(most) + 1)


def steps_from_person(take: Take) -> int:
    """How often `calibrate_from_person` advances."""
    return sum(map(len, frames_near(take, person_times_s(take)))) + len(SCALES_M)


def calibrate_from_person(
    take: Take, height_m: float, given: Sequence[Lens], advance: Callable[[], None]
) -> tuple[PersonCalibration, list[str]]:
    """The calibration, with warnings. Lenses that are `given` are kept."""
    check_height(height_m)
    if len(take.views) < 2:
        raise InputError(
            f"{take.folder} has one camera, and a calibration needs two. Add a camera."
        )
    if any(view.has_masks for view in take.views):
        raise InputError(
            f"{take.folder} has ready masks, and the person network needs pictures. Give the "
            "videos, or calibrate with a board."
        )
    feed, key, notes = TakeFeed(take), KeySettings(), list[str]()
    if feed.no_network:
        raise InputError(f"Calibrating from a person needs the person network. {feed.no_network}")
    lenses = (
        given_lenses(take, given, notes)
        if given
        else [usual_lens(view.name, view.source.size) for view in take.views]
    )
    feed.prepare(key)
    times_s = person_times_s(take)
    footage = observe(feed, key, frames_near(take, times_s), advance)
    rough = solve_landmarks(lenses, footage.tracks, height_m, bool(given))
    if (late := np.abs(rough.offsets_s) > in_step_s(1 / take.fps)).any():
        frames = frames_near(take, times_s, rough.offsets_s)
        again = observe(
            feed,
            key,
            [own[: len(own) * is_late] for own, is_late in zip(frames, late, strict=True)],
        )
        footage = Footage(
            [(again if is_late else footage).samples[n] for n, is_late in enumerate(late)]
        )
    found = refine(rough, footage, height_m, bool(given), advance)
    return found, [*feed.warnings, *notes, *_advice(take, found)]


def late_cameras(take: Take, found: PersonCalibration) -> dict[str, float]:
    """The offsets for `take.toml` of the cameras that are out of step."""
    return {
        view.name: round(take.offsets_s[view.name] + float(offset_s), 3)
        for view, offset_s in zip(take.views, found.offsets_s, strict=True)
        if abs(offset_s) > in_step_s(1 / take.fps)
    }


def _advice(take: Take, found: PersonCalibration) -> list[str]:
    advice = []
    if found.uncertainty_mm > GOOD_MM:
        advice.append(f"For a better calibration, record again. {MOVE_MORE}")
    if late := late_cameras(take, found):
        settings = [word for name, s in late.items() for word in ("--set", f"{name}={s:.3f}")]
        advice.append(
            f"Camera {', '.join(late)} is out of step in this take, which was allowed for. To line "
            f"the take itself up, run: {command('sync', take.folder, *settings)}"
        )
    return advice
