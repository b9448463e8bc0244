"""Writing pictures as H.264."""

from fractions import Fraction
from pathlib import Path

import av

from calibration.camera import Size
from capture.picture import Picture

_MILLISECOND = Fraction(1, 1000)


class VideoWriter:
    """Matroska, in pieces of a fifth of a second: a file that is cut off plays up to the cut."""

    def __init__(self, path: Path, size: Size, fps: float) -> None:
        pieces = {"cluster_time_limit": "200", "flush_packets": "1"}
        self._container = av.open(str(path.absolute()), "w", format="matroska", options=pieces)
        options = {
            "preset": "ultrafast",
            "tune": "zerolatency",
            "crf": "18",
            "g": "30",
            "threads": "1",
        }
        self._stream = self._container.add_stream(
            "libx264", Fraction(fps).limit_denominator(1001), options
        )
        codec = self._stream.codec_context
        codec.width, codec.height = (side + side % 2 for side in size)
        self._stream.time_base = codec.time_base = _MILLISECOND
        self._stamp = -1

    def write(self, picture: Picture, time_s: float) -> None:
        frame = av.VideoFrame.from_ndarray(picture.to_i420(), "yuv420p")
        self._stamp = frame.pts = max(round(1000 * time_s), self._stamp + 1)
        frame.time_base = _MILLISECOND
        self._container.mux(self._stream.encode(frame))

    def close(self) -> None:
        try:
            self._container.mux(self._stream.encode())
        finally:
            self._container.close()
