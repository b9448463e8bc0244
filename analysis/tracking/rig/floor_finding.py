"""The floor of a calibration that has none, or a doubtful one, from the person who stands on it."""

from collections.abc import Sequence

import numpy as np

from analysis.tracking.rig.body_bundle import BodyBundle, tracked_instants
from analysis.tracking.rig.findings import Flaw
from analysis.tracking.rig.footage import Footage
from analysis.tracking.rig.from_person import stance_of_spheres
from analysis.tracking.rig.plumb import check_world, in_world
from analysis.tracking.rig.search import Explanation
from calibration.camera import Camera, inverse
from calibration.from_person.levelling import floor_frame, stance_of
from calibration.from_person.numbers import Setup
from calibration.rig import Rig
from calibration.stage import Floor
from foundation.arrays import Floats
from foundation.errors import InputError

_INSTANTS, _FEWEST_INSTANTS = 20, 3
# The views need not agree well: the rig's check comes later, and needs a floor to start from.
_WORST_MISFIT_M = 0.15


def find_floor(cameras: Sequence[Camera], footage: Footage, floor: Floor) -> Floats | None:
    """The transform (4, 4) to the cameras' world from one that stands on the floor.

    A world that the person bears out is kept. None if the views show no one person.
    """
    setup = Setup(tuple(cameras), np.zeros(len(cameras)))
    if len(times_s := footage.instants_s(setup.offsets_s)) < _FEWEST_INSTANTS:
        return None
    seen = Explanation(setup, tuple(footage.tracks), times_s, ())
    shared = (seen.rays.weights > 0).sum(axis=0).min(axis=1) > 1
    if shared.sum() < _FEWEST_INSTANTS or np.median(seen.misfits_m) > _WORST_MISFIT_M:
        return None

    def frame_for(supports: Floats, plumbs: Floats) -> Floats:
        if floor is Floor.UNKNOWN:
            return floor_frame(cameras, supports, plumbs)
        findings, frame = check_world(cameras, supports, plumbs)
        on_a_platform = floor is Floor.LIKELY and any(f.flaw is Flaw.FLOATING for f in findings)
        return np.eye(4) if on_a_platform else frame

    rough = frame_for(*stance_of(seen.points[shared]))
    if np.allclose(rough, np.eye(4)):
        return rough
    try:
        rig = Rig.of(list(setup.in_frame(rough).cameras))
    except InputError:
        return None
    if (
        len(instants := tracked_instants(rig, footage, setup.offsets_s, _INSTANTS))
        < _FEWEST_INSTANTS
    ):
        return rough
    bundle = BodyBundle(rig, setup.offsets_s, footage, instants)
    bundle.linearise()
    spheres, plumbs = stance_of_spheres(bundle.spheres)
    return frame_for(in_world(inverse(rough), spheres), plumbs @ rough[:3, :3].T)
