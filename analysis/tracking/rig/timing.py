"""Clocks that are nearly right, made exact by the fitted body."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from analysis.tracking.rig.body_bundle import BodyBundle, tracked_instants
from analysis.tracking.rig.footage import Footage
from analysis.tracking.rig.plumb import check_world
from analysis.tracking.rig.search import Explanation
from calibration.camera import Camera, Lens
from calibration.from_person.bundle import LandmarkBundle
from calibration.from_person.levelling import stance_of
from calibration.from_person.numbers import CLOCK, LENS, POSE, Setup, freeing
from calibration.from_person.solving import solve_landmarks
from calibration.rig import Rig
from foundation.arrays import Floats
from foundation.errors import InputError

_INSTANTS, _FEWEST_INSTANTS = 24, 5
# The scale does not matter to a clock.
_ANY_HEIGHT_M = 1.7
_WORST_MISFIT = 0.15


def exact_offsets(
    lenses: Sequence[Lens], cameras: Sequence[Camera], footage: Footage, offsets_s: Floats
) -> tuple[Floats, Floats] | None:
    """The offsets (V) and their standard deviations. None if the views agree on no body there.

    Without `cameras`, or with ones that do not fit, the person calibrates them first.
    """
    count, found = len(lenses), None
    if len(times_s := footage.instants_s(offsets_s)) < _FEWEST_INSTANTS:
        return None
    clocks = freeing(count, CLOCK, views=range(1, count))
    if cameras:
        setup = LandmarkBundle(Setup(tuple(cameras), offsets_s), footage.tracks, times_s).adjust(
            clocks
        )
        if (seen := Explanation(setup, tuple(footage.tracks), times_s, ())).is_sound:
            frame = check_world(cameras, *stance_of(seen.points))[1]
            found = _by_the_body(setup.in_frame(frame), footage, clocks)
    if found is None and footage.has_landmarks:
        with suppress(InputError):
            setup = solve_landmarks(lenses, footage.tracks, _ANY_HEIGHT_M, False, offsets_s)
            found = _by_the_body(setup, footage, clocks | freeing(count, POSE, LENS))
    return found


def _by_the_body(setup: Setup, footage: Footage, free: np.ndarray) -> tuple[Floats, Floats] | None:
    try:
        rig = Rig.of(list(setup.cameras))
    except InputError:
        return None
    if (
        len(instants := tracked_instants(rig, footage, setup.offsets_s, _INSTANTS))
        < _FEWEST_INSTANTS
    ):
        return None
    bundle = BodyBundle(
        rig, setup.offsets_s, footage, instants, _ANY_HEIGHT_M if free[:, POSE].any() else None
    )
    offsets_s = bundle.adjust(free).offsets_s
    if bundle.misfits.max() > _WORST_MISFIT:
        return None
    return offsets_s, np.sqrt(bundle.covariance(free).diagonal().reshape(free.shape)[:, CLOCK])
