"""What the pipeline asks of a camera, whether it is a video, a folder or a virtual one."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from calibration.camera import MAX_SIDE_PX, Size
from capture.picture import Frame, Picture
from foundation.arrays import Floats
from foundation.errors import InputError


class Source(Protocol):
    """Numbered frames of one size. One thread at a time may read."""

    size: Size
    times_s: Floats
    warnings: list[str]

    def read(self, index: int) -> Frame | None:
        """The frame, or None, with a new entry in `warnings`, if it is damaged."""

    def close(self) -> None: ...


def spread_pictures(source: Source, count: int) -> Iterator[Picture]:
    """Up to `count` pictures, evenly spread from the first to the last."""
    for index in np.unique(np.linspace(0, len(source.times_s) - 1, count).astype(int)):
        if isinstance(frame := source.read(int(index)), Picture):
            yield frame


def check_size(name: object, size: Size) -> None:
    if max(size) > MAX_SIDE_PX or min(size) < 16:
        raise InputError(
            f"{name} is {size[0]}×{size[1]}, and each side must be 16 to {MAX_SIDE_PX} px. "
            "Scale it to fit."
        )
