"""The cameras' own pictures, to look at while the kernels compile. This needs no kernel."""

import time
from collections.abc import Callable, Sequence

import cv2
import numpy as np

from capture.picture import Frame, Picture
from capture.take import Take
from foundation.arrays import Bytes

# Is given an RGB picture, from any thread.
OnGlimpse = Callable[[Bytes], None]
_SHOWN, _HEIGHT, _GAP, _EVERY_S = 4, 180, 6, 0.09
# An opening that is over sooner than this shows nothing, and so loses no time.
_AFTER_S = 1.5


class Glimpses:
    def __init__(self, on_glimpse: OnGlimpse | None) -> None:
        self._on_glimpse, self._due_s = on_glimpse, time.perf_counter() + _AFTER_S
        self._index = 0

    @property
    def is_due(self) -> bool:
        return self._on_glimpse is not None and time.perf_counter() > self._due_s

    def show(self, frames: Sequence[Frame | None]) -> None:
        """The first few, side by side."""
        tiles = [_tile(frame) for frame in frames[:_SHOWN] if frame] if self.is_due else []
        if tiles and self._on_glimpse:
            self._due_s = time.perf_counter() + _EVERY_S
            self._on_glimpse(np.hstack(tiles)[:, _GAP:, ::-1].copy())

    def play(self, take: Take) -> None:
        """The take's next frame set, at about its own pace."""
        if self.is_due:
            self._index = (self._index + max(round(take.fps / 10), 1)) % len(take)
            self.show([take.frame(self._index, n) for n in range(len(take.views))[:_SHOWN]])


def _tile(frame: Frame) -> Bytes:
    image = frame.to_bgr() if isinstance(frame, Picture) else cv2.merge([frame.mask()] * 3)
    width = max(min(round(_HEIGHT * frame.size[0] / frame.size[1]), 2 * _HEIGHT), 1)
    return np.pad(cv2.resize(image, (width, _HEIGHT)), ((0, 0), (_GAP, 0), (0, 0)))
