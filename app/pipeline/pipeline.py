"""The second half of the pipeline: silhouettes to hull, labelled skeleton and joints."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache

from analysis.pose.branches import CurveSkeleton, skeletonise
from analysis.pose.graph import BranchGraph
from analysis.pose.hull import DEFAULT_VOXEL_M, NoHull, carve
from analysis.pose.joints import JointFinder, Joints
from analysis.pose.mgdb import Match, ModelGraphDatabase
from analysis.pose.mgdb_file import shipped_database
from analysis.tracking.beam import Hint
from analysis.tracking.confidence import joints_of
from analysis.tracking.evidence import Sighting
from analysis.tracking.tracker import Fit, NoFit, Tracker
from app.pipeline.feed import FrameSet
from calibration.rig import Rig
from capture.picture import Picture
from kernels.jit import Floats

# A silhouette that fills more of its picture than this is a failed key, such as a covered lens.
FLOODED_SHARE = 0.6
# After this long with nobody, the graph method takes whoever comes for a new person.
_FORGET_S = 1.0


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
class Sketch:
    """The graph method's view of a frame: the thinned hull and its labels."""

    skeleton: CurveSkeleton
    graph: BranchGraph
    match: Match


@dataclass(frozen=True, eq=False)
class Finding:
    """What one frame set showed: joints, or why there are none.

    `fit` is the tracker's. `alerts` are for the operator, and `seconds` is the time per stage.
    """

    joints: Joints | NoHull | NoFit
    sketch: Sketch | None
    fit: Fit | None
    alerts: list[str]
    seconds: dict[str, float]


class Pipeline:
    """Takes frame sets in time order and uses only the past, as a live booth must."""

    def __init__(self, rig: Rig, settings: PoseSettings) -> None:
        self.rig, self.settings = rig, settings
        self._tracker = Tracker(rig, settings.known_shape)
        self._finder, self._last_seen_s = JointFinder(), 0.0

    def step(self, frames: FrameSet, with_sketch: bool = False) -> Finding:
        """The tracker needs a sketch only now and then. `with_sketch` makes sure of one, to be
        shown; the joints are the same either way.
        """
        seconds: dict[str, float] = {}
        sightings, alerts = self._usable(frames)
        sketched = cache(lambda: self._sketch(sightings, seconds))

        def hint() -> Hint | None:
            if isinstance(sketch := sketched(), NoHull):
                return None
            found = JointFinder().find(sketch.skeleton, sketch.match.labels)
            return Hint(found.positions, sketch.skeleton.hull.points)

        joints: Joints | NoHull | NoFit
        fit = None
        with _timed(seconds, "joints"):
            if self.settings.method is Method.MGDB:
                joints = self._graph_method(sketched(), frames.time_s)
            else:
                result = self._tracker.step(sightings, frames.time_s, hint)
                alerts += self._tracker.alerts
                if isinstance(result, Fit):
                    joints, fit = joints_of(result), result
                else:
                    joints = result or (
                        why if isinstance(why := sketched(), NoHull) else NoHull.NOBODY
                    )
        sketch = sketched() if with_sketch or sketched.cache_info().currsize else None
        return Finding(joints, sketch if isinstance(sketch, Sketch) else None, fit, alerts, seconds)

    def _usable(self, frames: FrameSet) -> tuple[list[Sighting | None], list[str]]:
        sightings: list[Sighting | None] = [None] * len(frames.views)
        alerts = list(frames.alerts)
        for number, (camera, view) in enumerate(zip(self.rig.cameras, frames.views, strict=True)):
            if view.silhouette is None:
                continue
            if view.silhouette.fills(FLOODED_SHARE):
                alerts.append(
                    f"Camera {camera.name} keys nearly its whole picture and is left out. "
                    "Check its view and its background; in a ready mask the person must be white."
                )
            else:
                picture = view.frame if isinstance(view.frame, Picture) else None
                sightings[number] = Sighting(view.silhouette, picture)
        return sightings, alerts

    def _sketch(
        self, sightings: list[Sighting | None], seconds: dict[str, float]
    ) -> Sketch | NoHull:
        with _timed(seconds, "carve"):
            silhouettes = [each.silhouette if each else None for each in sightings]
            hull = carve(self.rig, silhouettes, self.settings.voxel_m)
            showing = [each if each and each.pixels.size else None for each in silhouettes]
            if hull is NoHull.NOBODY and len(showing) == 3 and showing.count(None) == 1:
                # Three views cannot outvote one, but two are enough if it shows nothing at all.
                hull = carve(self.rig, showing, self.settings.voxel_m)
        if isinstance(hull, NoHull):
            return hull
        with _timed(seconds, "thin"):
            skeleton = skeletonise(hull)
        with _timed(seconds, "match"):
            graph = BranchGraph.of(skeleton)
            return Sketch(skeleton, graph, self.settings.database.match(graph))

    def _graph_method(self, sketch: Sketch | NoHull, time_s: float) -> Joints | NoHull:
        if isinstance(sketch, NoHull):
            return sketch
        if abs(time_s - self._last_seen_s) > _FORGET_S:
            self._finder = JointFinder()
        self._last_seen_s = time_s
        return self._finder.find(sketch.skeleton, sketch.match.labels)


@contextmanager
def _timed(seconds: dict[str, float], stage: str) -> Iterator[None]:
    """Note a stage's time, less that of the stages timed inside it."""
    started = time.perf_counter() - sum(seconds.values())
    yield
    seconds[stage] = time.perf_counter() - sum(seconds.values()) - started
