"""A QR code as a sharp picture."""

from functools import lru_cache

from PySide6.QtGui import QImage

from app.booth.take_home.links import qr_code


@lru_cache(maxsize=4)
def qr_image(url: str, most_px: int) -> QImage:
    """Each module is a whole number of pixels, so it may be a little smaller than `most_px`."""
    modules = qr_code(url)
    scale = max(most_px // len(modules), 1)
    pixels = modules.repeat(scale, axis=0).repeat(scale, axis=1)
    side = len(pixels)
    return QImage(pixels.data, side, side, side, QImage.Format.Format_Grayscale8).copy()
