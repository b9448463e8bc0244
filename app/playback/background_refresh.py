"""Taking the background again while the stage is empty, since daylight changes."""

import io
import math
import shutil
import tempfile
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from analysis.hull import NoHull
from app.pipeline.backdrops import ViewBackdrop
from app.pipeline.frames import FrameSet
from app.pipeline.pipeline import FrameResult
from capture.encoding import VideoWriter
from capture.picture import Picture

_PICTURES, _APART_S, _EVERY_S = 5, 1.0, 60.0
# One camera may see a bystander whom the others do not, so more than this is not learnt.
_MOST_SHARE = 0.03


class BackgroundRefresh:
    """The new backgrounds last until the cameras are closed, and go into each take meanwhile.

    They stay in memory, so in privacy mode no picture reaches the disk.
    """

    def __init__(self, backdrops: Sequence[ViewBackdrop]) -> None:
        self._backdrops, self._forced = backdrops, False
        self._pictures: list[list[Picture | None]] = []
        self._due_s = -math.inf
        self._pool = ThreadPoolExecutor(1, thread_name_prefix="hullbooth-background")
        self._job: Future[None] | None = None

    def force(self) -> None:
        """The operator says that the stage is empty, whatever it looks like.

        It still waits while someone is tracked, or their picture would go into others' visits.
        """
        self._pictures, self._due_s, self._forced = [], -math.inf, True

    def add(self, frames: FrameSet, frame_result: FrameResult | None) -> None:
        if self._job is not None and self._job.done():
            job, self._job = self._job, None
            job.result()
        empty = frame_result and all(p.joints is NoHull.NOBODY for p in frame_result.people)
        if not (empty or self._forced) or (frame_result and frame_result.fits):
            self._pictures = []
        elif frames.time_s >= self._due_s and self._job is None:
            self._due_s = frames.time_s + _APART_S
            self._pictures.append(
                [
                    (
                        view.frame
                        if isinstance(view.frame, Picture)
                        and (self._forced or view.changed_share < _MOST_SHARE)
                        else None
                    )
                    for view in frames.views
                ]
            )
            if len(self._pictures) == _PICTURES:
                self._job = self._pool.submit(self._learn, self._pictures)
                self._pictures, self._due_s, self._forced = [], frames.time_s + _EVERY_S, False

    def close(self) -> None:
        self._pool.shutdown()

    def _learn(self, instants: list[list[Picture | None]]) -> None:
        for backdrop, seen in zip(self._backdrops, zip(*instants, strict=True), strict=True):
            if len(pictures := [picture for picture in seen if picture]) == _PICTURES:
                file = io.BytesIO()
                with closing(VideoWriter(file, pictures[0].size, 1 / _APART_S)) as clip:
                    for second, picture in enumerate(pictures):
                        clip.write(picture, second * _APART_S)
                backdrop.use_background(file.getvalue(), pictures)


def remove_stray_backgrounds() -> None:
    """Version 0.1 kept them in the temporary folder, where a crash left them."""
    for folder in Path(tempfile.gettempdir()).glob("hullbooth-background-*"):
        shutil.rmtree(folder, ignore_errors=True)
