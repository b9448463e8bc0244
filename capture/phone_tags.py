"""What a phone writes into a video about how it was filmed."""

import re

import numpy as np

from capture.take import View

_CAPTURE_RATE = "com.android.capture.fps"
_FOCAL_35_MM = "com.apple.quicktime.camera.focal_length.35mm_equivalent"
_FILM_WIDTH_MM = 36
# A file may hold a few frames more or fewer than were asked for, and still play in real time.
_REAL_TIME = 1.3


def slow_motion_factor(view: View) -> float | None:
    """How many times too slowly it plays, if its tags give the rate at which it was filmed.

    An iPhone keeps slow motion in real time, and its exported copies carry no such tag.
    """
    filmed_fps = _number(view, _CAPTURE_RATE, 1, 10_000)
    if filmed_fps is None or len(view.source.times_s) < 2:
        return None
    factor = filmed_fps * float(np.median(np.diff(view.source.times_s)))
    return 1.0 if 1 / _REAL_TIME < factor < _REAL_TIME else round(factor, 3)


def focal_length_px(view: View) -> float | None:
    """Roughly, since a phone crops its video by a few per cent to steady it."""
    focal_mm = _number(view, _FOCAL_35_MM, 8, 600)
    return None if focal_mm is None else focal_mm / _FILM_WIDTH_MM * max(view.source.size)


def _number(view: View, name: str, low: float, high: float) -> float | None:
    for key, text in view.tags.items():
        if key.lower().startswith(name) and (found := re.match(r"\s*\d{1,6}(\.\d*)?", text)):
            return value if low <= (value := float(found[0])) <= high else None
    return None
