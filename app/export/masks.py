"""Silhouettes as PNG files."""

from pathlib import Path

import cv2

from capture.picture import Silhouette
from kernels.jit import Bytes


def write_mask(path: Path, silhouette: Silhouette) -> None:
    """White on black, 8 bits, at the size of the picture."""
    write_png(path, silhouette.mask())


def write_png(path: Path, image: Bytes) -> None:
    """Grey, or blue, green and red."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(cv2.imencode(".png", image)[1].tobytes())
