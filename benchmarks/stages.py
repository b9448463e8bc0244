"""Each stage against a library that does the same job, on one core in the same run.

pip install --target FOLDER open3d
PYTHONPATH=FOLDER python -m benchmarks.stages [TAKE]

Open3D is given a box round the person for free, while our carving searches the whole stage.
networkx is given the best distance so far as its upper bound.
"""

import time
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path
from statistics import median
from typing import Annotated, TypeVar

import cv2
import numpy as np
import open3d
import typer
from skimage.morphology import skeletonize

from analysis.graph_method.branches import skeletonise
from analysis.graph_method.graph import BranchGraph
from analysis.graph_method.mgdb import PAPER_COSTS, ModelGraphDatabase
from analysis.graph_method.mgdb_file import shipped_database
from analysis.hull import Hull, carve
from app.pipeline.feed import TakeFeed
from app.pipeline.frames import FrameSet
from app.pipeline.key_settings import KeySettings
from app.pipeline.pipeline import PoseSettings
from app.pipeline.running import track_take
from app.studio.filming import demo_take
from app.studio.studio import Stage
from app.threads import stop_library_pools
from benchmarks.reference import networkx_least_distance
from calibration.rig import Rig
from capture.picture import Picture
from capture.source import spread_pictures
from capture.take import open_source, open_take
from kernels.graph_method.thinning import thin

_FRAMES = 120
# About what a box taken from the frame before would need for the motion since.
_BOX_MARGIN_M = 0.1
Item = TypeVar("Item")


def median_ms(work: Callable[[Item], object], items: Sequence[Item], warm: bool = True) -> float:
    """CPU time, so that a baseline's extra threads count against it no more than they cost."""
    if warm:
        work(items[0])
    times = []
    for item in items:
        started = time.process_time()
        work(item)
        times.append(1000 * (time.process_time() - started))
    return median(times)


def report(stage: str, ours_ms: float, baseline: str, theirs_ms: float, target: int) -> None:
    ratio = theirs_ms / ours_ms
    print(
        f"{stage:12} {ours_ms:7.3f} ms   {baseline:16} {theirs_ms:9.1f} ms   {ratio:8.1f} times "
        f"faster, target {target}: {'met' if ratio >= target else 'MISSED'}"
    )


def subtraction(feed: TakeFeed, sets: list[FrameSet]) -> None:
    jobs = [(n, view.frame) for frames in sets[1:] for n, view in enumerate(frames.views)]
    ours = 1000 * sum(frames.seconds["key"] for frames in sets[1:]) / len(jobs)
    subtractors = []
    for view in feed.take.views:
        assert view.background is not None
        subtractors.append(cv2.createBackgroundSubtractorMOG2())
        for picture in spread_pictures(open_source(view.background), 15):
            subtractors[-1].apply(picture.to_bgr())
    images = [(n, frame.to_bgr()) for n, frame in jobs if isinstance(frame, Picture)]
    theirs = median_ms(lambda job: subtractors[job[0]].apply(job[1], learningRate=0), images)
    report("subtraction", ours, "MOG2", theirs, 10)


def box_round(hull: Hull) -> "open3d.geometry.VoxelGrid":
    centres = hull.centres(hull.places)
    corner = centres.min(axis=0) - _BOX_MARGIN_M
    sides = np.ptp(centres, axis=0) + 2 * _BOX_MARGIN_M
    return open3d.geometry.VoxelGrid.create_dense(corner, np.zeros(3), hull.voxel_m, *sides)


def carving(rig: Rig, sets: list[FrameSet]) -> None:
    views = [[view.silhouette for view in frames.views] for frames in sets]
    ours = median_ms(lambda silhouettes: carve(rig, silhouettes), views)
    cameras = [open3d.camera.PinholeCameraParameters() for _ in rig.cameras]
    for theirs, camera in zip(cameras, rig.cameras, strict=True):
        theirs.intrinsic = open3d.camera.PinholeCameraIntrinsic(*camera.size, camera.matrix)
        theirs.extrinsic = np.block([[camera.rotation, camera.translation[:, None]], [0, 0, 0, 1]])
    jobs = [
        (
            box_round(hull),
            [open3d.geometry.Image(s.mask().astype(np.float32)) for s in silhouettes if s],
        )
        for silhouettes in views[:: len(views) // 10]
        if isinstance(hull := carve(rig, silhouettes), Hull)
    ]
    theirs = median_ms(lambda job: list(map(job[0].carve_silhouette, job[1], cameras)), jobs, False)
    report("carving", ours, "Open3D", theirs, 200)


def thinning(hulls: list[Hull]) -> None:
    crops = [h.grid[tuple(slice(a.min(), a.max() + 1) for a in h.grid.nonzero())] for h in hulls]
    ours = median_ms(thin, [np.pad(crop, 1) for crop in crops])
    report("thinning", ours, "scikit-image", median_ms(skeletonize, crops), 3)


def matching(hulls: list[Hull]) -> None:
    shipped = shipped_database()
    models = [example for example in shipped.examples if len(example.labels) == 7][:23]
    graphs = [BranchGraph.of(skeletonise(hull)) for hull in hulls]
    sevens = [graph for graph in graphs if len(graph.links) == 7][:3]
    ours = median_ms(ModelGraphDatabase(models, PAPER_COSTS).match, sevens * 20)
    known = [model.graph for model in models]
    theirs = median_ms(lambda g: networkx_least_distance(g, known, PAPER_COSTS), sevens, False)
    report("matching", ours, "networkx", theirs, 1000)
    print(f"matching all {len(shipped.examples)} models: {median_ms(shipped.match, graphs):.2f} ms")


def main(take: Annotated[Path | None, typer.Argument(help="Default: the demo.")] = None) -> None:
    stop_library_pools()
    with open_take(take or demo_take(Stage.BLUE)) as opened:
        feed, rig = TakeFeed(opened), opened.rig()
        frame_results = track_take(feed, KeySettings(), PoseSettings(), live=True)
        sets = [frame_result.frames for frame_result in islice(frame_results, _FRAMES)]
        subtraction(feed, sets)
    carving(rig, sets)
    carved = [carve(rig, [view.silhouette for view in frames.views]) for frames in sets]
    hulls = [hull for hull in carved if isinstance(hull, Hull)]
    thinning(hulls)
    matching(hulls)


if __name__ == "__main__":
    typer.run(main)
