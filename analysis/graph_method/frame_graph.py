"""The graph method's first steps for one frame: carve a hull, thin it, and match its graph.

See Tanaka et al., sections 2.1 to 2.3 (docs/references.md).
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from analysis.graph_method.branches import CurveSkeleton, skeletonise
from analysis.graph_method.graph import BranchGraph
from analysis.graph_method.mgdb import Match, ModelGraphDatabase
from analysis.hull import Hull, NoHull, carve
from calibration.rig import Rig
from capture.picture import Silhouette


@dataclass(frozen=True, eq=False)
class GraphResult:
    """The thinned hull, its graph, and the model graph that gives its labels."""

    skeleton: CurveSkeleton
    graph: BranchGraph
    match: Match


class FrameGraph:
    """Worked out at the first `solve`, since the tracker needs it in few frames.

    `result` is None until then. `seconds` is the time that each step took.
    """

    def __init__(
        self,
        rig: Rig,
        silhouettes: Sequence[Silhouette | None],
        voxel_m: float,
        database: ModelGraphDatabase,
    ) -> None:
        self._rig, self._silhouettes = rig, silhouettes
        self._voxel_m, self._database = voxel_m, database
        self.result: GraphResult | NoHull | None = None
        self.seconds: dict[str, float] = {}

    def solve(self, clean: Callable[[Hull], Hull] = lambda hull: hull) -> GraphResult | NoHull:
        """`clean` is given the hull before it is thinned."""
        if self.result is None:
            self.result = self._solve(clean)
        return self.result

    def _solve(self, clean: Callable[[Hull], Hull]) -> GraphResult | NoHull:
        started = time.perf_counter()
        hull = carve(self._rig, self._silhouettes, self._voxel_m)
        showing = [each if each and each.pixels.size else None for each in self._silhouettes]
        if hull is NoHull.NOBODY and len(showing) == 3 and showing.count(None) == 1:
            # Three views cannot outvote one, but two are enough if it shows nothing at all.
            hull = carve(self._rig, showing, self._voxel_m)
        carved = time.perf_counter()
        self.seconds["carve"] = carved - started
        if isinstance(hull, NoHull):
            return hull
        skeleton = skeletonise(clean(hull))
        thinned = time.perf_counter()
        graph = BranchGraph.of(skeleton)
        match = self._database.match(graph)
        self.seconds |= {"thin": thinned - carved, "match": time.perf_counter() - thinned}
        return GraphResult(skeleton, graph, match)
