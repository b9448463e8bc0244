"""A drawn animation as an MP4 file that phones and browsers play."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import BinaryIO

import cv2

from capture.encoding import SMALL_MP4, VideoWriter
from capture.picture import Picture
from foundation.arrays import Bytes
from foundation.files import replacing

CLIP_SIZE, CLIP_FPS = (960, 720), 30


def write_clip(path: Path, draw: Callable[[float], Bytes], seconds: float) -> None:
    """`draw` gives the RGB picture for a time."""
    with replacing(path) as draft:
        encode_clip(draft, draw, seconds)


def encode_clip(target: Path | BinaryIO, draw: Callable[[float], Bytes], seconds: float) -> None:
    height, width, _ = draw(0.0).shape
    with closing(VideoWriter(target, (width, height), CLIP_FPS, SMALL_MP4)) as video:
        for frame in range(max(round(seconds * CLIP_FPS), 1)):
            image = cv2.cvtColor(draw(frame / CLIP_FPS), cv2.COLOR_RGB2BGR)
            video.write(Picture.from_bgr(image), frame / CLIP_FPS)
