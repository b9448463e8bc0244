"""The outfit of whoever is being tracked, learnt a little with each frame."""

import math
from collections.abc import Sequence

from analysis.body.outfit import Outfit
from analysis.tracking.outfit_learning import OutfitLearner
from analysis.tracking.subject import Subject
from analysis.tracking.tracker import LONGEST_GAP_S
from app.pipeline.pipeline import FrameResult
from calibration.camera import Camera
from capture.picture import Picture

# The cameras take turns. Once the colours are known, most frames are passed over.
_EAGER_FRAMES, _LATER_EVERY, _SAMPLES_PER_UPDATE = 60, 7, 10


class OutfitWatcher:
    """`outfit` is None until it is known, and is forgotten when another person comes."""

    def __init__(self, cameras: Sequence[Camera]) -> None:
        self.outfit: Outfit | None = None
        self._cameras, self._learner = cameras, OutfitLearner()
        self._subject: Subject | None = None
        self._seen_s = -math.inf
        self._frames = self._samples = 0

    def add(self, result: FrameResult | None) -> None:
        if result is None or result.fit is None:
            return
        if result.fit.subject is not self._subject:
            self._subject, self._learner = result.fit.subject, OutfitLearner()
            self._frames = self._samples = 0
            # A fresh start on the same person must not flash the default colours.
            if not 0 <= result.frames.time_s - self._seen_s < LONGEST_GAP_S:
                self.outfit = None
        self._seen_s = result.frames.time_s
        self._frames += 1
        if self._frames > _EAGER_FRAMES and self._frames % _LATER_EVERY:
            return
        self._samples += 1
        turn = self._samples % len(self._cameras)
        view = result.frames.views[turn]
        if isinstance(view.frame, Picture) and view.silhouette:
            self._learner.add(result.fit.outcome, self._cameras[turn], view.frame, view.silhouette)
        if self._samples % _SAMPLES_PER_UPDATE == 0:
            self.outfit = self._learner.outfit()
