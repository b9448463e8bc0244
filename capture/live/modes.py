"""A camera's sizes, rates and formats, and the choice among them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from calibration.camera import Size, same_shape
from capture.packets import H264, JPEG

# For a camera that gives a range of rates, or says nothing about its modes.
_USUAL_RATES = (15.0, 25.0, 30.0, 50.0, 60.0)
_USUAL_SIZES = ((1920, 1080), (1280, 720), (1024, 768), (800, 600), (640, 480))
_LEAST_FPS, _LEAST_HEIGHT = 14.5, 240


@dataclass(frozen=True)
class Mode:
    """`format` is FFmpeg's name of a codec or of a pixel format, or is empty for any."""

    size: Size
    fps: float
    format: str = ""

    @property
    def is_compressed(self) -> bool:
        return self.format in (JPEG, H264)

    @property
    def bandwidth(self) -> float:
        """Roughly, in bytes a second."""
        return self.size[0] * self.size[1] * self.fps * (0.3 if self.is_compressed else 2)


def rates_between(lowest: float, highest: float) -> list[float]:
    return sorted({highest, *(fps for fps in _USUAL_RATES if lowest <= fps < highest - 0.5)})


def usual_sizes_between(least: Size, most: Size) -> list[Size]:
    fitting = (
        s for s in _USUAL_SIZES if least[0] <= s[0] <= most[0] and least[1] <= s[1] <= most[1]
    )
    return sorted({most, *fitting})


def nearest_mode(modes: Sequence[Mode], size: Size, fps: float) -> Mode:
    """The size matters most, as the lens was calibrated at it. JPEG is decoded only if needed."""

    def distance(mode: Mode) -> tuple[float, ...]:
        return (
            not same_shape(mode.size, size),
            abs(math.log(mode.size[0] * mode.size[1] / (size[0] * size[1]))),
            round(abs(math.log(mode.fps / fps)), 2),
            mode.format != JPEG,
            mode.format != H264,
        )

    return min(modes, key=distance)


def offered_modes(modes: Sequence[Mode]) -> list[Mode]:
    """Each size and rate that is worth choosing, in its best format, from the largest down."""
    modes = modes or [Mode(size, fps, JPEG) for size in _USUAL_SIZES for fps in (15, 30, 60)]
    useful = [m for m in modes if m.fps > _LEAST_FPS and min(m.size) >= _LEAST_HEIGHT] or modes
    best = {nearest_mode(useful, mode.size, mode.fps) for mode in useful}
    return sorted(best, key=lambda mode: (-mode.size[0] * mode.size[1], mode.size, -mode.fps))


def lower_mode(modes: Sequence[Mode], size: Size, fps: float) -> Mode:
    """A mode that needs clearly less of the bus, at the same rate if there is one."""
    offered = offered_modes(modes)
    now = nearest_mode(offered, size, fps)
    lower = [m for m in offered if m.bandwidth < 0.7 * now.bandwidth and m.fps < now.fps + 1]
    return max(lower, key=lambda m: (m.fps > min(now.fps, 30) - 1, m.bandwidth), default=now)
