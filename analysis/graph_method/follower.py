"""The graph method over time: what `--method mgdb` does with each frame.

Each frame's labels and polylines are the paper's. They are then held to bones of fixed lengths and
to the frame before, which Tanaka et al. name as future work (section 3.3, docs/references.md).
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.body.skeleton import cross, unit
from analysis.graph_method.figure_starts import standing_starts
from analysis.graph_method.figure_track import FigureTrack
from analysis.graph_method.frame_graph import FrameGraph, GraphResult
from analysis.graph_method.ghosts import without_ghosts
from analysis.graph_method.joints import JointFinder
from analysis.graph_method.labelling import labels_from_joints
from analysis.graph_method.stick_figure import (
    ARMS,
    LEGS,
    MOST_GHOSTLY_CAMERAS,
    POINTS,
    Figure,
    cloud_of,
    fit_figure,
    gaps_from,
    joints_of,
    points_of,
    sticks,
)
from analysis.hull import Hull, NoHull
from analysis.motion.joints import Joints
from calibration.camera import Camera
from capture.picture import Picture
from foundation.arrays import Floats
from kernels.graph_method.stick_fit import Cloud

# A second figure is started afresh now and then, and takes over if it fits this much better.
_CHALLENGE_FRAMES, _YOUNG_FRAMES, _TAKEOVER_SHARE = 5, 30, 0.9
_START_STEPS, _TALLEST_START_M = 12, 1.9
_FRONT_MEMORY, _SURE_FRONT = 0.97, 6.0
_GIRTH_RATE, _GIRTH_RANGE = 0.1, (0.8, 1.5)
_UNEXPLAINED_M = 0.08
# A joint's expected error with many cameras, and what few cameras add to it.
_USUAL_ERROR_M, _GHOSTLY_ERROR_M, _HALF_CONFIDENCE_M = 0.035, 0.2, 0.05


class Followed(NamedTuple):
    """`unexplained` is the share of the hull that lies well away from the figure."""

    joints: Joints
    unexplained: float


class Follower:
    """For one person. Give it their frames in order."""

    def __init__(self) -> None:
        self._finder, self._model = JointFinder(), sticks()
        self._leader: FigureTrack | None = None
        self._challenger: FigureTrack | None = None
        self._frames, self._front = 0, 0.0
        self._unsettled_m = np.zeros(len(POINTS))

    @property
    def expected(self) -> tuple[Floats, float] | None:
        """The next frame's `JOINTS` and the stature, once there is a figure."""
        if self._leader is None:
            return None
        return joints_of(self._leader.expected), self._leader.figure.stature_m

    def step(
        self, graph: FrameGraph, cameras: Sequence[Camera], pictures: Sequence[Picture | None]
    ) -> Followed | NoHull:
        """`cameras` are those that have a silhouette. `graph.result` gets the final labels."""
        carved: list[Hull] = []

        def clean(hull: Hull) -> Hull:
            carved.append(hull)
            if self._leader is None or len(cameras) > MOST_GHOSTLY_CAMERAS:
                return hull
            expected = self._leader.expected, self._leader.figure.stature_m
            gaps_m = gaps_from(self._model, *expected, hull.centres(hull.places))
            return without_ghosts(hull, gaps_m, cameras, pictures)

        if isinstance(found := graph.solve(clean), NoHull):
            return found
        followed = self.follow(found, cameras, *carved)
        labels = labels_from_joints(found.skeleton, followed.joints.positions)[0]
        graph.result = replace(found, match=replace(found.match, labels=labels))
        return followed

    def follow(
        self, found: GraphResult, cameras: Sequence[Camera], carved: Hull | None = None
    ) -> Followed:
        """`carved` is the hull with its ghosts, if any were removed."""
        skeleton, named = found.skeleton, [label.parts for label in found.match.labels]
        labelled = points_of(self._finder.find(skeleton, found.match.labels).positions)
        stature_m, before = self._finder.stature_m, labelled
        if self._leader is not None:
            stature_m, before = self._leader.figure.stature_m, self._leader.expected
            # A branch may be what the database says, or what lay there a moment ago.
            carried = labels_from_joints(skeleton, joints_of(before))[0]
            named = [parts | label.parts for parts, label in zip(named, carried, strict=True)]
        cloud = cloud_of(carved or skeleton.hull, skeleton, named, stature_m, cameras)
        leader = self._advance(cloud, labelled, skeleton.hull.points)
        self._frames += 1
        self._learn_girths(leader.figure, cloud)
        jumps_m = np.linalg.norm(leader.figure.points - before, axis=1)
        self._unsettled_m = np.maximum(0.8 * self._unsettled_m, np.minimum(jumps_m, 0.3) - 0.04)
        self._front = _FRONT_MEMORY * self._front + np.clip(_frontness(leader.figure), -1.5, 1.5)
        if self._front < 0:
            self._front = -self._front
            leader.mirror()
        figure = leader.figure
        unexplained = float(np.mean(figure.gaps_m[cloud.points[4] > 0] > _UNEXPLAINED_M))
        return Followed(
            Joints(joints_of(figure.points), self._confidence(len(cameras), unexplained)),
            unexplained,
        )

    def _advance(self, cloud: Cloud, labelled: Floats, voxels: Floats) -> FigureTrack:
        every = _CHALLENGE_FRAMES if self._frames < _YOUNG_FRAMES else 2 * _CHALLENGE_FRAMES
        if self._challenger and self._challenger.age >= _CHALLENGE_FRAMES:
            self._challenger = None
        if self._leader is None:
            self._leader = self._start(cloud, labelled, voxels)
        elif self._frames % every == 1:
            self._challenger = self._start(cloud, labelled, voxels)
        leader, other = self._leader, self._challenger
        for track in filter(None, (leader, other)):
            track.advance(self._model, cloud, labelled)
        if other and other.figure.energy < _TAKEOVER_SHARE * leader.figure.energy:
            other.face_as(leader.figure.points)
            self._leader, self._challenger, self._front = other, None, self._front / 2
        return self._leader

    def _start(self, cloud: Cloud, labelled: Floats, voxels: Floats) -> FigureTrack:
        starts = [(labelled, min(self._finder.stature_m, _TALLEST_START_M))]
        starts += standing_starts(voxels, self._frames // _CHALLENGE_FRAMES)
        fits = (
            fit_figure(self._model, cloud, *start, (0.0, 0.3), _START_STEPS) for start in starts
        )
        return FigureTrack(min(fits, key=lambda figure: figure.energy))

    def _learn_girths(self, figure: Figure, cloud: Cloud) -> None:
        """A full disc's points lie at two thirds of its radius on average."""
        usual, radii = sticks().radii, self._model.radii
        own = (cloud.points[4] > 0) & (figure.gaps_m < 0.05)
        gaps, counts = (
            np.bincount(figure.owners[own], each, len(usual)) for each in (figure.gaps_m[own], None)
        )
        twins = np.r_[0, 1, np.roll(np.arange(2, len(usual)), len(usual) // 2 - 1)]
        wanted = 1.4 * (
            radii + (gaps + gaps[twins]) / (counts + counts[twins] + 1) / figure.stature_m
        )
        radii = (radii + _GIRTH_RATE * (wanted - radii)).clip(*np.outer(_GIRTH_RANGE, usual))
        self._model = self._model._replace(radii=radii)

    def _confidence(self, cameras: int, unexplained: float) -> Floats:
        """It stands for an expected error, on the tracker's scale. The terms were set by hand."""
        shared_m = _USUAL_ERROR_M + _GHOSTLY_ERROR_M / max(cameras - 1, 1) ** 2 + 0.5 * unexplained
        shared_m += 0.08 * max(1 - self._front / _SURE_FRONT, 0)
        errors_m = shared_m + 0.6 * self._unsettled_m
        errors_m = np.concatenate([errors_m[[1, 1, 0, 0]], errors_m[2:]])
        return 1 / (1 + errors_m / _HALF_CONFIDENCE_M)


def _frontness(figure: Figure) -> float:
    """How strongly the head, the hands, the knees and the feet point the way that it faces."""
    points = figure.points / figure.stature_m
    shoulders, hips = points[ARMS[:, 0] - 1], points[LEGS[:, 0] - 1]
    across, chest, pelvis = hips[0] - hips[1], shoulders.mean(axis=0), hips.mean(axis=0)
    ahead = unit(cross(across + shoulders[0] - shoulders[1], chest - pelvis))
    evidence = (
        4 * (points[0] - chest) @ ahead + 1.5 * (points[ARMS[:, 1]] - chest).sum(axis=0) @ ahead
    )
    for knee, ankle, toe in points[LEGS]:
        bent = unit(knee - pelvis) + 0.5 * unit(toe - ankle)
        evidence += cross(bent, unit(ankle - knee)) @ unit(across)
    return float(evidence)
