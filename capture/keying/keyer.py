"""Pictures to silhouettes, by background subtraction or chroma key."""

from dataclasses import dataclass

import numpy as np

from calibration.camera import Size
from capture.keying.backdrop import Plate, Screen
from capture.picture import Picture, Silhouette
from kernels.silhouette import Key, key_picture

_LUMA_TOLERANCE = 9.0
_CHROMA_TOLERANCE = 4.5
_SCREEN_TOLERANCE, _WIDEST_SCREEN = 0.27, 0.4


@dataclass(frozen=True)
class KeyTuning:
    """The operator's adjustments. `tolerance` and `clean_up` scale the defaults.

    `shadow` is the most light that a shadow takes away, as a share.
    """

    tolerance: float = 1.0
    shadow: float = 0.5
    clean_up: float = 1.0


class Keyer:
    """Keys pictures of one size, reusing its buffers. Each picture is judged alone."""

    def __init__(self, size: Size) -> None:
        self._shape = ((size[1] + 1) // 2, (size[0] + 1) // 2)
        self._cells = np.empty(self._shape[0] * self._shape[1], np.uint8)
        self._last: tuple[Plate | Screen, KeyTuning, Key] | None = None

    def key(self, picture: Picture, backdrop: Plate | Screen, tuning: KeyTuning) -> Silhouette:
        if self._last is None or self._last[:2] != (backdrop, tuning):
            self._last = (backdrop, tuning, _key(backdrop, tuning))
        key = self._last[2]
        if picture.u.shape != self._shape or key.plate.shape[1:] not in (self._shape, (0, 0)):
            raise ValueError("the picture, the plate and the keyer must have one size")
        return Silhouette(
            *key_picture(picture.planes, key, self._cells, picture.size), picture.size
        )


def _key(backdrop: Plate | Screen, tuning: KeyTuning) -> Key:
    if isinstance(backdrop, Plate):
        limits = [
            _LUMA_TOLERANCE * tuning.tolerance,
            _CHROMA_TOLERANCE * tuning.tolerance,
            1 - tuning.shadow,
        ]
        return Key(backdrop.planes, np.zeros(3), np.array(limits), float(tuning.clean_up))
    tolerance = min(_SCREEN_TOLERANCE + backdrop.spread, _WIDEST_SCREEN) * tuning.tolerance
    limits = [tolerance, 0.6 * (1 - tuning.shadow)]
    return Key(
        np.zeros((0, 0, 0), np.uint8), backdrop.colour, np.array(limits), float(tuning.clean_up)
    )
