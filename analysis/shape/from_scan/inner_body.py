"""From scans to the body inside them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.body.model import Body, body_model
from analysis.body.skeleton import Pose
from analysis.shape.from_scan.correction import corrected
from analysis.shape.from_scan.pose_library import PoseLibrary
from analysis.shape.from_scan.posed_mesh import Build, PosedMesh, coarse_model
from analysis.shape.from_scan.registration import Dressed, Round, mismatch, register, usual_ease
from analysis.shape.from_scan.scan import Scan
from analysis.shape.from_scan.starts import retrieved_starts, rough_mismatch, standing_starts
from foundation.arrays import Floats

_TRIED, _SETTLED = 10, 3
_NAMED, _CORRECTIONS = 6, 20
_MIDDLING_VERTICES = 1000
_TRY = (Round(3, 0.25, 70, 0.1, 2), Round(4, 0.12, 60, 0.04, 4))
_SETTLE = (Round(4, 0.15, 60, 0.05, 8), Round(5, 0.08, 50, 0.02, 16))
_FINISH = (Round(10, 0.06, 45, 0.012, 64), Round(12, 0.05, 40, 0.006, 64))
# A person's surface is within this of the fitted body's, for at least this share of each.
_NEAR_M, _LEAST_EXPLAINED = 0.06, 0.72
_HEIGHTS_M, _ODDEST_SHAPE = (0.8, 2.4), 9.0


@dataclass(frozen=True, eq=False)
class InnerBody:
    """`poses` lay the body into each scan. `explained` is the share of the surfaces that agree."""

    body: Body
    shape: Floats
    poses: list[Pose]
    explained: float

    @property
    def is_a_person(self) -> bool:
        sized = _HEIGHTS_M[0] < self.body.height_m < _HEIGHTS_M[1]
        return (
            sized and self.explained > _LEAST_EXPLAINED and np.abs(self.shape).max() < _ODDEST_SHAPE
        )


def body_from_scan(scan: Scan, library: PoseLibrary, clothed: bool = True) -> InnerBody:
    """For a scan in any pose and at any angle."""
    starts = _best_first([*retrieved_starts(scan, library), *standing_starts(scan)], scan)
    ease = usual_ease() if clothed else None
    tried = [register(Dressed([start], ease), [scan], _TRY) for start in starts[:_TRIED]]
    tried.sort(key=lambda state: rough_mismatch(state.figures[0], scan))
    settled = [
        register(_with(state, _MIDDLING_VERTICES), [scan], _SETTLE) for state in tried[:_SETTLED]
    ]
    best = min(settled, key=lambda state: mismatch(state.figures[0], scan, _NEAR_M).mean())
    return _finished(best, [scan])


def body_by_the_paper(scan: Scan, library: PoseLibrary, rounds: int = _CORRECTIONS) -> InnerBody:
    """By retrieval and correction alone. The paper is told which extremity is which, so here the
    likeliest namings are each corrected a little, and the one that fits best goes on.
    """
    starts = _best_first(retrieved_starts(scan, library), scan)[:_NAMED]
    tried = [corrected(start, scan, min(rounds, 3)) for start in starts]
    best = min(tried, key=lambda figure: mismatch(figure, scan, _NEAR_M).mean())
    return _inner_body([corrected(best, scan, max(rounds - 3, 0))], [scan])


def body_from_tracked_scans(
    scans: Sequence[Scan], poses: Sequence[Pose], shape: Floats
) -> InnerBody:
    """For several scans of one person whose poses are roughly known."""
    figures = [PosedMesh.posed(Build.of(shape), pose, _MIDDLING_VERTICES) for pose in poses]
    return _finished(register(Dressed(figures, usual_ease()), scans, _SETTLE[1:]), scans)


def _with(state: Dressed, vertices: int) -> Dressed:
    return replace(state, figures=[replace(figure, count=vertices) for figure in state.figures])


def _finished(state: Dressed, scans: Sequence[Scan]) -> InnerBody:
    state = register(_with(state, len(coarse_model().vertices)), scans, _FINISH)
    return _inner_body(state.figures, scans)


def _best_first(figures: list[PosedMesh], scan: Scan) -> list[PosedMesh]:
    return sorted(figures, key=lambda figure: rough_mismatch(figure, scan))


def _inner_body(figures: Sequence[PosedMesh], scans: Sequence[Scan]) -> InnerBody:
    shape = figures[0].build.shape
    near = [mismatch(f, scan, _NEAR_M) < _NEAR_M for f, scan in zip(figures, scans, strict=True)]
    body = body_model().body(shape)
    poses = [figure.pose(body.rest_rotations) for figure in figures]
    return InnerBody(body, shape, poses, float(np.mean(near, axis=(0, 2)).min()))
