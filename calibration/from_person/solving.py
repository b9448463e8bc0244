"""A whole rig from the landmarks alone, or the reason why they cannot give one."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from calibration.camera import Lens
from calibration.from_person.bundle import LandmarkBundle
from calibration.from_person.clocks import likeness_by_lag, offsets_by_motion
from calibration.from_person.levelling import floor_frame, stance_of
from calibration.from_person.numbers import CLOCK, LENS, POSE, Setup, freeing
from calibration.from_person.start import first_cameras
from calibration.from_person.tracks import Track, with_sides_agreed
from calibration.solving.mirroring import mirrored_words
from foundation.arrays import Floats
from foundation.errors import InputError

LONGEST_OFFSET_S = 10.0
_FEWEST_SHARED = 8
_MOST_INSTANTS = 160
# Views of one person agree better than this, even through the network's errors.
_WORST_MISFIT_M = 0.08
_MIRROR_LEAD = 0.08


def solve_landmarks(
    lenses: Sequence[Lens],
    tracks: Sequence[Track],
    height_m: float,
    keep_lenses: bool,
    near_s: Floats | None = None,
) -> Setup:
    """With Z up and the floor at z = 0. The clocks count from the first camera's.

    `near_s` are offsets that are known to be nearly right.
    """
    names = [lens.name for lens in lenses]
    if blind := [n for n, t in zip(names, tracks, strict=True) if t.seen.sum() < _FEWEST_SHARED]:
        raise InputError(
            f"Camera {', '.join(blind)} hardly sees a person. Walk round the middle of the stage, "
            "where every camera sees all of you."
        )
    offsets_s = offsets_by_motion(tracks, LONGEST_OFFSET_S)[0] if near_s is None else near_s
    _refuse_mirrored(lenses, tracks, offsets_s)
    bundle = _adjusted(lenses, tracks, offsets_s, height_m, keep_lenses)
    if near_s is None and offsets_s.any():
        # Motion that repeats itself, or that hardly moves, can suggest a lag that is not there.
        in_step = _adjusted(lenses, tracks, 0 * offsets_s, height_m, keep_lenses)
        if in_step.rays().misfits_m().mean() < 1.1 * bundle.rays().misfits_m().mean():
            bundle = in_step
    misfits_m = bundle.rays().misfits_m()
    if not misfits_m.max() < _WORST_MISFIT_M:
        raise InputError(
            f"Camera {names[int(misfits_m.argmax())]} does not show the same motion as the others. "
            "Check that the videos are of one recording, that no camera moved, and that one person "
            "is alone on the stage."
        )
    return bundle.setup.in_frame(floor_frame(bundle.setup.cameras, *stance_of(bundle.points)))


def _adjusted(
    lenses: Sequence[Lens],
    tracks: Sequence[Track],
    offsets_s: Floats,
    height_m: float,
    keep_lenses: bool,
) -> LandmarkBundle:
    times_s = _shared_times(lenses, tracks, offsets_s)
    setup = Setup(tuple(first_cameras(lenses, tracks, offsets_s, times_s)), offsets_s)
    everything = (POSE, CLOCK) if keep_lenses else (POSE, CLOCK, LENS)
    sided = list(tracks)
    for kinds, scale_m in (((POSE,), 0.15), (everything, 0.06), (everything, 0.04)):
        free = freeing(len(lenses), *kinds)
        free[0, POSE] = free[0, CLOCK] = False
        bundle = LandmarkBundle(setup, sided, times_s, height_m)
        setup = bundle.adjust(free, 15, scale_m)
        sided = with_sides_agreed(setup.cameras, tracks, setup.offsets_s)
    return bundle


def _shared_times(lenses: Sequence[Lens], tracks: Sequence[Track], offsets_s: Floats) -> Floats:
    """The instants to solve at. Raises `InputError` unless they chain all the cameras together."""
    times_s = tracks[0].times_s[:: len(tracks[0].times_s) // _MOST_INSTANTS + 1]
    seen = np.array(
        [t.at(times_s - s)[1].any(axis=1) for t, s in zip(tracks, offsets_s, strict=True)]
    )
    linked = nx.from_numpy_array(seen.astype(int) @ seen.T >= _FEWEST_SHARED)
    main = max(nx.connected_components(linked), key=len)
    if apart := [lens.name for view, lens in enumerate(lenses) if view not in main]:
        raise InputError(
            f"Camera {', '.join(apart)} never sees the person at the same time as the others. "
            "Aim all the cameras at one stage, and walk round its middle."
        )
    return times_s


def _refuse_mirrored(lenses: Sequence[Lens], tracks: Sequence[Track], offsets_s: Floats) -> None:
    """A mirrored view would otherwise be taken for a camera on the far side."""
    leads = []
    for view, (lens, track) in enumerate(zip(lenses, tracks, strict=True)):
        flipped, gains = track.mirrored(lens.size[0]), []
        for other in (n for n in range(len(tracks)) if n != view):
            lags_s = np.array([0, offsets_s[view] - offsets_s[other]])
            plain, mirrored = (likeness_by_lag(tracks[other], t, lags_s) for t in (track, flipped))
            gains.append(mirrored.max() - plain.max())
        leads.append(np.mean(gains))
    if max(leads) > _MIRROR_LEAD:
        name = lenses[int(np.argmax(leads))].name
        raise InputError(
            mirrored_words(" / ".join(n.name for n in lenses) if len(leads) == 2 else name)
        )
