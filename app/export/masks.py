"""Silhouettes as PNG files."""

from pathlib import Path

import cv2

from capture.picture import Silhouette


def write_mask(path: Path, silhouette: Silhouette) -> None:
    """White on black, 8 bits, at the size of the picture."""
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(cv2.imencode(".png", silhouette.mask())[1].tobytes())
