"""The way of a frame, from top to bottom, in `Pipeline.step`.

There is one loop: each frame's fit predicts the next frame's body, and that guides its keying.
"""

import time
from collections import defaultdict
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from analysis.graph_method.frame_graph import FrameGraph, GraphResult
from analysis.graph_method.mgdb import ModelGraphDatabase
from analysis.graph_method.mgdb_file import shipped_database
from analysis.hull import DEFAULT_VOXEL_M, NoHull
from analysis.motion.joints import Joints
from analysis.tracking.confidence import joints_of
from analysis.tracking.evidence import ViewObservation
from analysis.tracking.group import Followed, Group
from analysis.tracking.tracker import Fit, NoFit
from app.pipeline.frames import FrameSet
from app.pipeline.graph_joints import GraphJoints
from app.pipeline.keying import Keying
from app.pipeline.ready_masks import MaskDivider
from calibration.rig import Rig
from capture.keying.keyer import FLOODED_SHARE
from capture.picture import Picture, Silhouette
from foundation.arrays import Floats


class Method(StrEnum):
    TRACKED = "tracked"
    MGDB = "mgdb"


@dataclass(frozen=True, eq=False)
class PoseSettings:
    method: Method = Method.TRACKED
    voxel_m: float = DEFAULT_VOXEL_M
    database: ModelGraphDatabase = field(default_factory=shipped_database)
    known_shape: Floats | None = None
    people: int = 1


@dataclass(frozen=True, eq=False)
class FrameResult:
    """What one frame set showed: joints, or why there are none.

    `frames` has the silhouettes, and `fit` is the tracker's. `alerts` are for the operator,
    and `seconds` is the time per stage. `rig` is as it stood then, with any correction.
    With several people followed, this is the first one's result and `companions` are the rest.
    """

    frames: FrameSet
    joints: Joints | NoHull | NoFit
    graph_result: GraphResult | None
    fit: Fit | None
    alerts: list[str]
    seconds: dict[str, float]
    rig: Rig | None = None
    companions: tuple["FrameResult", ...] = ()

    @property
    def people(self) -> tuple["FrameResult", ...]:
        """By their numbers, whether or not they are there."""
        return self, *self.companions

    @property
    def fits(self) -> list[Fit]:
        """Of those who are there."""
        return [person.fit for person in self.people if person.fit]

    @property
    def all_alerts(self) -> list[str]:
        return list(dict.fromkeys(alert for person in self.people for alert in person.alerts))


class Pipeline:
    """Takes frame sets in time order and uses only the past, as a live booth must.

    Without `keying`, the frame sets must bring their own silhouettes. One that has been
    keyed is not keyed again.
    """

    def __init__(self, rig: Rig, settings: PoseSettings, keying: Keying | None = None) -> None:
        self.rig, self.settings, self._keying = rig, settings, keying
        self._group = Group(rig, settings.people, settings.known_shape)
        self._graph_joints = GraphJoints()

    def step(self, frames: FrameSet, with_graph: bool = False) -> FrameResult:
        """`with_graph` makes sure of a hull and its labels, to be shown. It changes no joint."""
        # 1. Pictures to each person's silhouettes, guided by where their last fit leads.
        time_s, settings = frames.time_s, self.settings
        by_graph = settings.method is Method.MGDB
        expected = [self._graph_joints.predict(time_s)] if by_graph else self._group.predict(time_s)
        if self._keying is not None and not frames.is_keyed:
            frames = self._keying.step(frames, expected)
            self.rig = self._keying.rig or self.rig
        if not by_graph and _has_only_masks(frames):
            frames = self._masks.step(frames, expected)
        started = time.perf_counter()
        seen = [self._usable(frames, place) for place in range(settings.people)]
        observations, alerts = [own for own, _ in seen], seen[0][1]

        # 2. Silhouettes to a hull, a thinned curve and labels, once something asks for them.
        silhouettes = [[each.silhouette if each else None for each in own] for own in observations]
        graphs = [FrameGraph(self.rig, s, settings.voxel_m, settings.database) for s in silhouettes]

        # 3. Joints, from the labels alone or from the fitted bodies.
        if by_graph:
            joints = self._graph_joints.step(self.rig, observations[0], time_s, graphs[0])
            alerts += self._graph_joints.alerts
            people, places = [FrameResult(frames, joints, None, None, alerts, {}, self.rig)], [0]
        else:
            followed = self._group.step(self.rig, observations, time_s, graphs)
            places = [each.place for each in followed]
            people = [self._result(frames, each, places, alerts) for each in followed]
        graph_s = sum(sum(graph.seconds.values()) for graph in graphs)
        joints_s, seconds = time.perf_counter() - started - graph_s, defaultdict[str, float](float)

        for number, graph in enumerate(graphs[place] for place in places):
            if with_graph:
                graph.solve()
            if isinstance(graph.result, GraphResult):
                people[number] = replace(people[number], graph_result=graph.result)
            for stage, spent_s in graph.seconds.items():
                seconds[stage] += spent_s
        return replace(
            people[0], seconds={**seconds, "joints": joints_s}, companions=tuple(people[1:])
        )

    @cached_property
    def _masks(self) -> MaskDivider:
        return MaskDivider(self.rig)

    def _result(
        self, frames: FrameSet, person: Followed, places: list[int], alerts: list[str]
    ) -> FrameResult:
        if len(places) > 1:
            frames = frames.in_order([person.place, *(n for n in places if n != person.place)])
        alerts = alerts + [alert for alert in person.alerts if alert not in alerts]
        if isinstance(fit := person.fit, Fit):
            return FrameResult(frames, joints_of(fit), None, fit, alerts, {}, self.rig)
        return FrameResult(frames, fit, None, None, alerts, {}, self.rig)

    def _usable(
        self, frames: FrameSet, place: int
    ) -> tuple[list[ViewObservation | None], list[str]]:
        """Each view for the tracker, or None if it is missing or flooded; and the alerts."""
        observations: list[ViewObservation | None] = [None] * len(frames.views)
        alerts = list(frames.alerts)
        views = [view.person(place) for view in frames.views]
        for number, (camera, view) in enumerate(zip(self.rig.cameras, views, strict=True)):
            mask = view.silhouette
            if view.changed_share > FLOODED_SHARE or (mask and mask.fills(FLOODED_SHARE)):
                alerts.append(
                    f"Camera {camera.name} keys nearly its whole picture and is left out. "
                    "Check its view and its background; in a ready mask the person must be white."
                )
            elif mask:
                picture = view.frame if isinstance(view.frame, Picture) else None
                observations[number] = ViewObservation(mask, picture, view.landmarks, view.shares)
        return observations, alerts


def _has_only_masks(frames: FrameSet) -> bool:
    given = [view.frame for view in frames.views if view.frame is not None]
    return len(given) > 1 and all(isinstance(frame, Silhouette) for frame in given)
