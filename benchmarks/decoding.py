"""What one 1280×720 JPEG costs a core, by each way that was tried.

python -m benchmarks.decoding
"""

import io
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from itertools import count
from pathlib import Path
from statistics import median

import av
import cv2
import numpy as np

from app.studio.studio import Studio, VirtualCamera, camera_ring
from app.threads import stop_library_pools
from benchmarks.webcams import jpeg_of
from capture.encoding import VideoWriter
from capture.live.jpeg import JpegDecoder
from capture.live.track_writer import TrackWriter
from capture.packets import JPEG, Packet
from capture.picture import Picture

_SIZE = (1280, 720)


def main() -> None:
    stop_library_pools()
    studio = Studio(cameras=camera_ring(4, _SIZE), noise=3)
    frames = [jpeg_of(VirtualCamera(studio, studio.cameras[0]).read(n).to_bgr()) for n in range(30)]
    decoder, small, ticks = JpegDecoder(), av.CodecContext.create("mjpeg", "r"), count()
    small.thread_count, small.options = 1, {"lowres": "1"}

    def through_bgr(data: bytes, flag: int = cv2.IMREAD_COLOR) -> Picture:
        return Picture.from_bgr(cv2.imdecode(np.frombuffer(data, np.uint8), flag))

    with (
        tempfile.TemporaryDirectory() as scratch,
        closing(TrackWriter(Path(scratch, "a.mkv"), Packet(JPEG, b"", _SIZE), 30)) as track,
        closing(VideoWriter(io.BytesIO(), _SIZE, 30)) as video,
    ):
        ways: dict[str, Callable[[bytes], object]] = {
            "storing the packet": lambda d: track.write(Packet(JPEG, d, _SIZE), next(ticks) / 30),
            "FFmpeg, to keying's planes": lambda d: decoder.decode(Packet(JPEG, d, _SIZE)),
            "only what has changed": lambda d: decoder.replenish(Packet(JPEG, d, _SIZE)),
            "FFmpeg at half size": lambda d: small.decode(av.Packet(d)),
            "libjpeg-turbo through BGR": through_bgr,
            "the same at half size": lambda d: through_bgr(d, cv2.IMREAD_REDUCED_COLOR_2),
            "through BGR, and encoded": lambda d: video.write(through_bgr(d), next(ticks) / 30),
        }
        spent_s: dict[str, list[float]] = {name: [] for name in ways}
        for data in 3 * frames:
            for name, way in ways.items():
                started = time.thread_time()
                way(data)
                spent_s[name].append(time.thread_time() - started)
    print(f"{np.mean([len(frame) for frame in frames]) / 1000:.0f} kB a frame")
    for name, times_s in spent_s.items():
        print(f"{name}: {1000 * median(times_s):.2f} ms")


if __name__ == "__main__":
    main()
