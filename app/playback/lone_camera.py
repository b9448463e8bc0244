"""Keeping the preview alive from one silhouette when every other camera is lost."""

from concurrent.futures import Future, ThreadPoolExecutor

from analysis.articulated.fitting import Placed, SearchSettings, fit_model, follow
from analysis.articulated.model_file import shipped_model
from analysis.articulated.views import Shot
from app.pipeline.frames import FrameSet
from app.render.colours import LEFT, rgb
from app.render.surfaces import Surface
from calibration.rig import Rig
from capture.keying.keyer import FLOODED_SHARE

ROUGH = "Only one camera has a picture, so this is a rough estimate, and nothing is measured."
_AMBER = rgb(LEFT)
# Sets that miss a camera or two now and then are no loss.
_FRAMES_ALONE = 5
_LEAST_SHARE, _LOST_ERROR = 0.002, 0.45


class LoneCamera:
    """Fits on a thread of its own, and gives the newest answer at once."""

    def __init__(self, rig: Rig) -> None:
        self._rig, self._alone = rig, 0
        self._pool = ThreadPoolExecutor(1, thread_name_prefix="hullbooth-lone")
        self._job: Future[Placed] | None = None
        self._newest: Placed | None = None

    def estimate(self, frames: FrameSet) -> Surface | None:
        views = zip(self._rig.cameras, frames.views, strict=True)
        seen = [(camera, view.silhouette) for camera, view in views if view.silhouette]
        self._alone = (
            self._alone + 1
            if len(seen) == 1 and _LEAST_SHARE < seen[0][1].share < FLOODED_SHARE
            else 0
        )
        if self._job is not None and self._job.done():
            job, self._job = self._job, None
            self._newest = job.result()
        if self._alone < _FRAMES_ALONE:
            self._newest = None
            return None
        if self._job is None:
            self._job = self._pool.submit(
                _next, self._newest, Shot(seen[0][1].mask() > 0, seen[0][0])
            )
        if self._newest is None:
            return None
        return Surface.seamless(self._newest.vertices, self._newest.rooted.tree.faces, _AMBER)

    def close(self) -> None:
        self._pool.shutdown()


def _next(before: Placed | None, shot: Shot) -> Placed:
    if before is not None and (moved := follow(before, shot)).error < _LOST_ERROR:
        return moved
    return fit_model(shipped_model("human"), [shot], SearchSettings()).best
