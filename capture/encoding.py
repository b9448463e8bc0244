"""Writing pictures as H.264."""

from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

import av

from calibration.camera import Size
from capture.picture import Picture


@dataclass(frozen=True)
class Encoding:
    container: str
    ticks_per_s: int
    codec_options: dict[str, str]
    container_options: dict[str, str] = field(default_factory=dict)


# In pieces of a fifth of a second: a file that is cut off plays up to the cut.
RECORDING = Encoding(
    "matroska",
    1000,
    {"preset": "ultrafast", "tune": "zerolatency", "crf": "18", "g": "30"},
    {"cluster_time_limit": "200", "flush_packets": "1"},
)
# With no frames held back, so that closing it half-way is quick.
KEEPING = Encoding(
    "matroska", 1000, {"preset": "veryfast", "tune": "zerolatency", "crf": "20", "g": "30"}
)
QUICK_MP4 = Encoding("mp4", 90_000, {"preset": "ultrafast", "crf": "22", "g": "15"})
SMALL_MP4 = Encoding("mp4", 90_000, {"preset": "veryfast", "crf": "21"}, {"movflags": "faststart"})


class VideoWriter:
    """Writes to a path, or to a binary file that can seek, which it leaves open."""

    def __init__(
        self, target: Path | BinaryIO, size: Size, fps: float, encoding: Encoding = RECORDING
    ) -> None:
        options = dict(encoding.container_options)
        if not isinstance(target, Path) and options.get("movflags") == "faststart":
            del options["movflags"]  # FFmpeg would open the file again, by a name that it lacks
        file = str(target.absolute()) if isinstance(target, Path) else target
        self._container = av.open(file, "w", format=encoding.container, options=options)
        self._stream = self._container.add_stream(
            "libx264",
            Fraction(fps).limit_denominator(1001),
            {**encoding.codec_options, "threads": "1"},
        )
        codec, self._tick = self._stream.codec_context, Fraction(1, encoding.ticks_per_s)
        codec.width, codec.height = (side + side % 2 for side in size)
        self._stream.time_base = codec.time_base = self._tick
        self._stamp = -1

    def write(self, picture: Picture, time_s: float) -> None:
        frame = av.VideoFrame.from_ndarray(picture.to_i420(), "yuv420p")
        self._stamp = frame.pts = max(round(time_s / self._tick), self._stamp + 1)
        frame.time_base = self._tick
        self._container.mux(self._stream.encode(frame))

    def close(self) -> None:
        try:
            self._container.mux(self._stream.encode())
        finally:
            self._container.close()
