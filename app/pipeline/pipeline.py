"""The loop: keying, guided by the last fit, then the hull, its labels, and the fitted body."""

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
from app.pipeline.frames import FrameSet
from app.pipeline.keying import Keying
from calibration.rig import Rig
from capture.keying.keyer import FLOODED_SHARE
from capture.picture import Picture
from kernels.jit import Floats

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

    `frames` has the silhouettes, and `fit` is the tracker's. `alerts` are for the operator,
    and `seconds` is the time per stage.
    """

    frames: FrameSet
    joints: Joints | NoHull | NoFit
    sketch: Sketch | None
    fit: Fit | None
    alerts: list[str]
    seconds: dict[str, float]


class Pipeline:
    """Takes frame sets in time order and uses only the past, as a live booth must.

    Without `keying`, the frame sets must bring their own silhouettes. One that has been
    keyed is not keyed again.
    """

    def __init__(self, rig: Rig, settings: PoseSettings, keying: Keying | None = None) -> None:
        self.rig, self.settings, self._keying = rig, settings, keying
        self._tracker = Tracker(rig, settings.known_shape)
        self._finder, self._last_seen_s = JointFinder(), 0.0

    def step(self, frames: FrameSet, with_sketch: bool = False) -> Finding:
        """The tracker needs a sketch only now and then. `with_sketch` makes sure of one, to be
        shown; the joints are the same either way.
        """
        if self._keying is not None and not frames.is_keyed:
            frames = self._keying.step(frames, self._tracker.predict(frames.time_s))
            self.rig = self._tracker.rig = self._keying.rig or self.rig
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
                alerts += [alert for alert in self._tracker.alerts if alert not in alerts]
                if isinstance(result, Fit):
                    joints, fit = joints_of(result), result
                else:
                    joints = result or (
                        why if isinstance(why := sketched(), NoHull) else NoHull.NOBODY
                    )
        sketch = sketched() if with_sketch or sketched.cache_info().currsize else None
        return Finding(
            frames, joints, sketch if isinstance(sketch, Sketch) else None, fit, alerts, seconds
        )

    def _usable(self, frames: FrameSet) -> tuple[list[Sighting | None], list[str]]:
        sightings: list[Sighting | None] = [None] * len(frames.views)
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
                sightings[number] = Sighting(mask, picture, view.landmarks, view.shares)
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
