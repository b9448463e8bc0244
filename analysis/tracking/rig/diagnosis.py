"""Testing a rig against the person: first by the landmarks, then by the fitted body."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.tracking.rig.body_bundle import BodyBundle, Instant, tracked_instants
from analysis.tracking.rig.findings import Diagnosis, Finding, Flaw, in_step_s
from analysis.tracking.rig.footage import Footage
from analysis.tracking.rig.from_person import stance_of_spheres
from analysis.tracking.rig.plumb import check_world, in_world
from analysis.tracking.rig.search import Explanation, explain
from calibration.camera import Camera, inverse
from calibration.from_person.clocks import from_the_majority
from calibration.from_person.levelling import stance_of
from calibration.from_person.numbers import CLOCK, POSE, TURN, Setup, freeing
from calibration.rig import Rig
from foundation.arrays import Bools, Floats
from foundation.errors import InputError

# A camera that is off by less than this at the person changes the joints by a few millimetres.
MOVED_M = 0.025
_LANDMARK_INSTANTS, _BODY_INSTANTS, _FEWEST_INSTANTS = 30, 16, 5
_SCALES_M = (0.06, 0.04, 0.03, 0.02, 0.02)
# A move must lower the silhouettes' energy by this share of one view's.
_LEAST_GAIN = 0.8
# The culprit must leave less energy than the next suspect, by this share of one view's.
_CLEAR_LEAD = 0.15
_WORST_MISFIT = 0.15


def diagnose(calibrated: Sequence[Camera], footage: Footage, frame_s: float) -> Diagnosis:
    """`frame_s` is the time between the cameras' frames."""
    # Keying has already found these turns from the background, and allows for them.
    shifts = [own[-1].shift for own in footage.samples]
    cameras = tuple(
        s.turned_camera(c)[0] if s else c for c, s in zip(calibrated, shifts, strict=True)
    )
    unknown = Diagnosis(
        (), tuple(calibrated), is_conclusive=False, saw_a_person=footage.has_landmarks
    )
    times_s = footage.instants_s(np.zeros(len(cameras)), _LANDMARK_INSTANTS)
    if len(times_s) < _FEWEST_INSTANTS:
        return replace(unknown, saw_a_person=False)
    rough = explain(cameras, footage.tracks, times_s)
    if not rough.is_sound:
        return unknown
    names = [camera.name for camera in cameras]
    shared = (rough.rays.weights > 0).sum(axis=0).min(axis=1) > 1
    of_the_world, frame = (
        check_world(rough.setup.cameras, *stance_of(rough.points[shared]))
        if shared.sum() >= _FEWEST_INSTANTS
        else ([], np.eye(4))
    )
    findings, setup, moved = _of_the_views(rough, names), rough.setup, set[int]()
    if not rough.mirrored:
        if (fine := _refined(rough, footage, frame)) is None:
            if not findings:
                return unknown
        else:
            bundle, moved, suspects = fine
            setup = bundle.setup.in_frame(inverse(frame))
            spheres, plumbs = stance_of_spheres(bundle.spheres)
            spheres = in_world(inverse(frame), spheres)
            of_the_world, frame = check_world(setup.cameras, spheres, plumbs @ frame[:3, :3].T)
            points = spheres[..., :3].reshape(-1, 3)
            off_m = {n: apart_m(cameras[rough.owners[n]], setup.cameras[n], points) for n in moved}
            moved = {view for view in moved if off_m[view] > MOVED_M}
            if moved and suspects:
                both = tuple(names[view] for view in sorted(suspects))
                findings.append(Finding(Flaw.ONE_OF_TWO_MOVED, both, max(off_m.values())))
                moved = set()
            findings += [Finding(Flaw.MOVED, (names[n],), off_m[n]) for n in sorted(moved)]
    mended = []
    for view, owner in enumerate(rough.owners):
        camera = calibrated[owner]
        if view in moved:
            unturned = calibrated[owner].pose @ inverse(cameras[owner].pose)
            camera = camera.lens.posed(unturned @ setup.cameras[view].pose)
        mended.append(replace(camera.resized(calibrated[view].size), name=names[view]))
    within_s = in_step_s(frame_s)
    offsets_s = from_the_majority(setup.offsets_s, within_s)
    late = {
        name: round(float(offset_s), 3)
        for name, offset_s in zip(names, offsets_s, strict=True)
        if abs(offset_s) > within_s
    }
    findings += [Finding(Flaw.OUT_OF_STEP, (name,), offset_s) for name, offset_s in late.items()]
    return Diagnosis((*of_the_world, *findings), tuple(mended), late, frame)


def apart_m(one: Camera, other: Camera, points: Floats) -> float:
    """How far apart two calibrations of a camera see points (N, 3), across the line of sight."""
    ours, theirs = one.project(points), other.project(points)
    gaps_m = np.linalg.norm((ours - theirs)[:, :2], axis=1) * theirs[:, 2] / other.matrix[0, 0]
    return float(np.sqrt(np.nan_to_num(gaps_m**2, nan=1.0).mean()))


def _of_the_views(rough: Explanation, names: Sequence[str]) -> list[Finding]:
    findings = []
    if misnamed := tuple(names[view] for view, owner in enumerate(rough.owners) if view != owner):
        findings.append(Finding(Flaw.MISNAMED, misnamed))
    if rough.mirrored:
        findings.append(Finding(Flaw.MIRRORED, tuple(names[n] for n in sorted(rough.mirrored))))
    return findings


def _freedom(count: int, kind: slice, views: Sequence[int]) -> Bools:
    """These cameras may move, and every clock but the first may change."""
    return freeing(count, kind, views=views) | freeing(count, CLOCK, views=range(1, count))


def suspects_of(bundle: BodyBundle, moved: Sequence[int] = ()) -> list[tuple[int, float]]:
    """Each camera with how far it would move, the one whose move would explain most first."""
    count, points = len(bundle.setup.cameras), bundle.spheres[:, ::8, :3].reshape(-1, 3)
    ranked = []
    for view in (view for view in range(count) if view not in moved):
        free = _freedom(count, POSE, [*moved, view])
        step, gain = bundle.solve(free)
        camera = bundle.setup.stepped(step[: free.size].reshape(free.shape)).cameras[view]
        ranked.append((-gain, view, apart_m(bundle.setup.cameras[view], camera, points)))
    return [(view, off_m) for _, view, off_m in sorted(ranked)]


def _refined(
    rough: Explanation, footage: Footage, frame: Floats
) -> tuple[BodyBundle, set[int], set[int]] | None:
    """The bundle in the world of `frame`, the cameras that moved, and two between which the
    silhouettes cannot decide. None if no body fits.
    """
    start, count = rough.setup.in_frame(frame), len(rough.owners)
    try:
        rig = Rig.of(list(start.cameras))
    except InputError:
        return None
    instants = tracked_instants(rig, footage, start.offsets_s, _BODY_INSTANTS)
    if len(instants) < _FEWEST_INSTANTS:
        return None

    def adjusted(setup: Setup, poses: Sequence[Instant], moved: frozenset[int]) -> BodyBundle:
        """A knock nearly always only turns a camera, so a shift must earn its place."""
        own, tried = replace(rig, cameras=setup.cameras), []
        for kind in (TURN, POSE) if moved else (TURN,):
            tried.append(BodyBundle(own, setup.offsets_s, footage, poses))
            tried[-1].adjust(_freedom(count, kind, sorted(moved)), _SCALES_M)
        return tried[-1] if _gain(tried[0], tried[-1]) > _CLEAR_LEAD else tried[0]

    first = adjusted(start, instants, rough.moved)
    options = [(first, rough.moved)]
    if rough.rival:
        rival = replace(rough.rival.setup.in_frame(frame), offsets_s=start.offsets_s)
        options.append((adjusted(rival, instants, rough.rival.moved), rough.rival.moved))
    elif not rough.moved and count > 2 and (suspects := suspects_of(first))[0][1] > MOVED_M / 3:
        points = first.spheres[:, ::8, :3].reshape(-1, 3)
        moves = [
            (adjusted(first.setup, first.instants, frozenset([view])), frozenset([view]))
            for view, _ in suspects[:2]
        ]
        best, (view,) = min(moves, key=lambda option: option[0].energy)
        off_m = apart_m(first.setup.cameras[view], best.setup.cameras[view], points)
        options = moves if off_m > MOVED_M and _gain(first, best) > _LEAST_GAIN else options
    (best, moved), *others = sorted(options, key=lambda option: option[0].energy)
    if best.misfits.max() > _WORST_MISFIT:
        return None
    undecided = [moved ^ theirs for other, theirs in others if _gain(other, best) < _CLEAR_LEAD]
    return best, set(moved), set(undecided[0]) if undecided else set()


def _gain(before: BodyBundle, after: BodyBundle) -> float:
    """In shares of what one view is left with."""
    return (before.energy / after.energy - 1) * len(after.setup.cameras)
