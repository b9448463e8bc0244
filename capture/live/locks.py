"""Holding a camera's automatic controls. Nothing that it reports is believed unmeasured."""

from collections.abc import Callable

import numpy as np

from capture.live.device import CameraSettings, Grab
from capture.live.drivers.driver import Control, Controls

_STEADY_FRAMES, _SETTLING_FRAMES, _TIMED_FRAMES = 6, 45, 8
# A picture that is darker than this is of less use than a slow one.
_DARKEST = 45
SLOW_SHARE = 0.8


def measured_fps(read: Callable[[], Grab]) -> float:
    times_s = [read().time_s for _ in range(_TIMED_FRAMES)]
    return 1 / max(float(np.median(np.diff(times_s))), 1e-3)


def lock(
    controls: Controls, settings: CameraSettings, fps: float, read: Callable[[], Grab]
) -> list[str]:
    """Let the controls settle, hold them there, and check from the pictures. Returns notes."""
    notes = []
    if settings.mains_hz and not controls.set_mains(settings.mains_hz):
        notes.append("cannot be set to the mains' frequency. Lamps may flicker in its picture.")
    controls.keep_rate()
    wanted = {
        Control.EXPOSURE: settings.lock_exposure,
        Control.WHITE_BALANCE: settings.lock_white_balance,
    }
    for control in wanted:
        controls.hold(control, False)
    # Focus is never set free to settle: that would change the calibrated lens.
    if controls.hold(Control.FOCUS, settings.lock_focus) is False and settings.lock_focus:
        notes.append("cannot lock its focus. Turn autofocus off in its maker's program.")
    settled = _brightness(read)
    for control in filter(wanted.get, wanted):
        locked, least, most = controls.hold(control, True), 0.75 * settled - 5, 1.25 * settled + 5
        if locked and control is Control.EXPOSURE and measured_fps(read) < SLOW_SHARE * fps:
            # In dim light a darker picture at the full rate is the better one.
            least = min(least, _DARKEST) if controls.limit_exposure(1 / fps) else least
        if locked and not least <= (settled := _brightness(read)) <= most:
            locked = False
            controls.hold(control, False)
            settled = _brightness(read)
        if not locked:
            notes.append(f"cannot lock its {control}. Keying makes up for slow drift.")
    return notes


def _brightness(read: Callable[[], Grab]) -> float:
    """The picture's mean once it has stopped changing, or after a second or two."""
    levels: list[float] = []
    for _ in range(_SETTLING_FRAMES):
        if (grab := read()).decodes():
            levels.append(float(grab.picture.luma[::16, ::16].mean()))
        if len(levels) >= _STEADY_FRAMES and np.ptp(levels[-_STEADY_FRAMES:]) <= 1.5:
            break
    return levels[-1] if levels else 0.0
