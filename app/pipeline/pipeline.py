"""The way of a frame, from top to bottom, in `Pipeline.step`.

There is one loop: each frame's fit predicts the next frame's body, and that guides its keying.
"""

import time
from dataclasses import dataclass, field
from enum import StrEnum

from analysis.graph_method.frame_graph import FrameGraph, GraphResult
from analysis.graph_method.mgdb import ModelGraphDatabase
from analysis.graph_method.mgdb_file import shipped_database
from analysis.hull import DEFAULT_VOXEL_M, NoHull
from analysis.motion.joints import Joints
from analysis.tracking.confidence import joints_of
from analysis.tracking.evidence import ViewObservation
from analysis.tracking.tracker import Fit, NoFit, Tracker
from app.pipeline.frames import FrameSet
from app.pipeline.graph_joints import GraphJoints
from app.pipeline.keying import Keying
from calibration.rig import Rig
from capture.keying.keyer import FLOODED_SHARE
from capture.picture import Picture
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


@dataclass(frozen=True, eq=False)
class FrameResult:
    """What one frame set showed: joints, or why there are none.

    `frames` has the silhouettes, and `fit` is the tracker's. `alerts` are for the operator,
    and `seconds` is the time per stage. `rig` is as it stood then, with any correction.
    """

    frames: FrameSet
    joints: Joints | NoHull | NoFit
    graph_result: GraphResult | None
    fit: Fit | None
    alerts: list[str]
    seconds: dict[str, float]
    rig: Rig | None = None


class Pipeline:
    """Takes frame sets in time order and uses only the past, as a live booth must.

    Without `keying`, the frame sets must bring their own silhouettes. One that has been
    keyed is not keyed again.
    """

    def __init__(self, rig: Rig, settings: PoseSettings, keying: Keying | None = None) -> None:
        self.rig, self.settings, self._keying = rig, settings, keying
        self._tracker = Tracker(rig, settings.known_shape)
        self._graph_joints = GraphJoints()

    def step(self, frames: FrameSet, with_graph: bool = False) -> FrameResult:
        """`with_graph` makes sure of a hull and its labels, to be shown. It changes no joint."""
        # 1. Pictures to silhouettes, guided by where the last fit leads.
        if self._keying is not None and not frames.is_keyed:
            frames = self._keying.step(frames, self._tracker.predict(frames.time_s))
            self.rig = self._tracker.rig = self._keying.rig or self.rig
        started = time.perf_counter()
        observations, alerts = self._usable(frames)

        # 2. Silhouettes to a hull, a thinned curve and labels, once something asks for them.
        silhouettes = [each.silhouette if each else None for each in observations]
        graph = FrameGraph(self.rig, silhouettes, self.settings.voxel_m, self.settings.database)

        # 3. Joints, from the labels alone or from the fitted body.
        joints: Joints | NoHull | NoFit
        fit = None
        if self.settings.method is Method.MGDB:
            joints = self._graph_joints.step(self.rig, observations, frames.time_s, graph)
            alerts += self._graph_joints.alerts
        else:
            tracked = self._tracker.step(observations, frames.time_s, graph)
            alerts += [alert for alert in self._tracker.alerts if alert not in alerts]
            if isinstance(tracked, Fit):
                joints, fit = joints_of(tracked), tracked
            else:
                joints = tracked
        joints_s = time.perf_counter() - started - sum(graph.seconds.values())

        if with_graph:
            graph.solve()
        labelled = graph.result if isinstance(graph.result, GraphResult) else None
        return FrameResult(
            frames, joints, labelled, fit, alerts, graph.seconds | {"joints": joints_s}, self.rig
        )

    def _usable(self, frames: FrameSet) -> tuple[list[ViewObservation | None], list[str]]:
        """Each view for the tracker, or None if it is missing or flooded; and the alerts."""
        observations: list[ViewObservation | None] = [None] * len(frames.views)
        alerts = list(frames.alerts)
        for number, (camera, view) in enumerate(zip(self.rig.cameras, frames.views, strict=True)):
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
