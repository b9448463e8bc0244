"""The second half of the pipeline: silhouettes to hull, labelled skeleton and joints."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import StrEnum

from analysis.pose.branches import CurveSkeleton, skeletonise
from analysis.pose.graph import BranchGraph
from analysis.pose.hull import DEFAULT_VOXEL_M, NoHull, carve
from analysis.pose.joints import JointFinder, Joints
from analysis.pose.mgdb import Match, ModelGraphDatabase
from analysis.pose.mgdb_file import shipped_database
from app.booth.feed import FrameSet
from calibration.rig import Rig

# A silhouette that fills more of its picture than this is a failed key, such as a covered lens.
_FLOODED_SHARE = 0.6
# After this long with nobody, whoever comes is a new person.
_FORGET_S = 1.0


class Method(StrEnum):
    MGDB = "mgdb"


@dataclass(frozen=True)
class PoseSettings:
    method: Method = Method.MGDB
    voxel_m: float = DEFAULT_VOXEL_M
    database: ModelGraphDatabase = field(default_factory=shipped_database)


@dataclass(frozen=True, eq=False)
class Person:
    skeleton: CurveSkeleton
    graph: BranchGraph
    match: Match
    joints: Joints


@dataclass(frozen=True, eq=False)
class Finding:
    """What one frame set showed. `alerts` are for the operator; `seconds` is the time per stage."""

    person: Person | NoHull
    alerts: list[str]
    seconds: dict[str, float]


class Pipeline:
    """Takes frame sets in time order and uses only the past, as a live booth must."""

    def __init__(self, rig: Rig, settings: PoseSettings) -> None:
        self.rig, self.settings = rig, settings
        self._finder = JointFinder()
        self._last_seen_s = 0.0

    def step(self, frames: FrameSet) -> Finding:
        seconds: dict[str, float] = {}
        silhouettes, alerts = [view.silhouette for view in frames.views], []
        for number, (camera, silhouette) in enumerate(
            zip(self.rig.cameras, silhouettes, strict=True)
        ):
            if silhouette is not None and silhouette.share > _FLOODED_SHARE:
                silhouettes[number] = None
                alerts.append(
                    f"Camera {camera.name} keys nearly its whole picture and is left out. "
                    "Check its view, the light and its background."
                )
        with _timed(seconds, "carve"):
            hull = carve(self.rig, silhouettes, self.settings.voxel_m)
        if isinstance(hull, NoHull):
            return Finding(hull, alerts, seconds)
        if abs(frames.time_s - self._last_seen_s) > _FORGET_S:
            self._finder = JointFinder()
        self._last_seen_s = frames.time_s
        with _timed(seconds, "thin"):
            skeleton = skeletonise(hull)
        with _timed(seconds, "match"):
            graph = BranchGraph.of(skeleton)
            match = self.settings.database.match(graph)
        with _timed(seconds, "joints"):
            joints = self._finder.find(skeleton, match.labels)
        return Finding(Person(skeleton, graph, match, joints), alerts, seconds)


@contextmanager
def _timed(seconds: dict[str, float], stage: str) -> Iterator[None]:
    started = time.perf_counter()
    yield
    seconds[stage] = time.perf_counter() - started
