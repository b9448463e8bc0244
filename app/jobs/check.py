"""Examining a take's rig, and keeping what mends it: what `check` does."""

import shutil
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from pathlib import Path

import numpy as np

from analysis.tracking.rig.diagnosis import diagnose
from analysis.tracking.rig.findings import OF_THE_WORLD, Diagnosis, Flaw
from analysis.tracking.rig.suspicion import SPELL_S
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.pipeline.rig_words import calibrating_command
from app.pipeline.take_check import calibrated_cameras, footage_before
from calibration.camera import Camera
from calibration.toml_file import write_calibration
from capture.layout import layout_of
from capture.take import Take, open_take
from capture.take_settings import update_take_settings
from foundation.commands import command
from foundation.errors import InputError
from foundation.files import unwritable

# Where in the take to look, until one place is conclusive.
_PLACES = (0.5, 1.0, 0.0, 0.75, 0.25)
IN_THE_CALIBRATION = (Flaw.MOVED, Flaw.MISNAMED, *OF_THE_WORLD)


def check_take(
    take: Take, key: KeySettings, advance: Callable[[], None] = lambda: None
) -> Diagnosis:
    """Raises `InputError` if the take shows neither that the rig is sound nor what is wrong."""
    if len(cameras := calibrated_cameras(take)) < 2:
        take.rig()  # It says what is lacking.
    feed, whole_s = TakeFeed(take), float(take.schedule.times_s[-1])
    feed.prepare(key)
    spare_s = max(whole_s - SPELL_S, 0)
    for place in _PLACES[: 1 + int(spare_s / SPELL_S * 2)]:
        footage = footage_before(feed, key, whole_s - (1 - place) * spare_s, advance)
        if (diagnosis := diagnose(cameras, footage, 1 / take.fps)).is_conclusive:
            return diagnosis
    raise InputError(f"{take.folder} cannot be checked. {unexplained_words(take.folder)}")


def unexplained_words(take: Path) -> str:
    return (
        "The cameras do not agree on one person, and no single fault explains that. If one person "
        f"is alone in view, line the clips up with `{command('sync', take)}`, or calibrate again "
        f"with `{calibrating_command(take)}`."
    )


def mended_cameras(diagnosis: Diagnosis) -> list[Camera]:
    return [camera.in_frame(diagnosis.frame) for camera in diagnosis.cameras]


def keep_in_take(
    folder: Path,
    cameras: Sequence[Camera],
    offsets_s: Mapping[str, float],
    frame: np.ndarray | None = None,
) -> list[Path]:
    """Save corrected cameras, and add to the offsets. Returns the files that were written.

    The take's other cameras stay, and follow into the world of `frame` if one is given.
    """
    written = []
    with open_take(folder, calibrated=False) as take:
        summed = {name: round(s + offsets_s.get(name, 0), 3) for name, s in take.offsets_s.items()}
    if cameras:
        by_name = {camera.name.casefold(): camera for camera in cameras}
        layout = layout_of(folder)
        everyone = [
            by_name.get(key) or camera.in_frame(np.eye(4) if frame is None else frame)
            for key, camera in layout.cameras([]).items()
        ]
        path = layout.own_calibration or folder / "calibration.toml"
        written += [*filter(None, [set_aside(path)]), path]
        write_calibration(path, everyone)
    if offsets_s:
        update_take_settings(folder, offsets_s=summed)
        written.append(folder / "take.toml")
    return written


def set_aside(path: Path) -> Path | None:
    """Copy a file that is about to be replaced, if there is one, to a name that is not taken."""
    if not path.exists():
        return None
    names = (f"{path.stem}.before-{number}{path.suffix}" for number in count(1))
    copy = next(path.with_name(name) for name in names if not path.with_name(name).exists())
    try:
        shutil.copyfile(path, copy)
    except OSError as error:
        raise unwritable(copy, error) from error
    return copy
