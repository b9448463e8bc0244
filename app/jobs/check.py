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
from app.pipeline.take_check import footage_before
from calibration.camera import Camera, inverse
from calibration.importing.readers import NO_SIZE
from calibration.toml_file import write_calibration
from capture.layout import layout_of
from capture.take import Take
from capture.take_settings import read_take_settings, update_take_settings
from foundation.commands import calibrating_command, command
from foundation.errors import InputError
from foundation.files import unwritable

# Where in the take to look, until one place is conclusive.
_PLACES = (0.5, 1.0, 0.0, 0.75, 0.25)
IN_THE_CALIBRATION = (Flaw.MOVED, Flaw.MISNAMED, *OF_THE_WORLD)


def check_take(
    take: Take, key: KeySettings, advance: Callable[[], None] = lambda: None
) -> Diagnosis:
    """Raises `InputError` if the take shows neither that the rig is sound nor what is wrong."""
    if len(take.cameras) < 2:
        take.rig()  # It says what is lacking.
    feed, whole_s = TakeFeed(take), float(take.schedule.times_s[-1])
    feed.prepare(key)
    spare_s = max(whole_s - SPELL_S, 0)
    for place in _PLACES[: 1 + int(spare_s / SPELL_S * 2)]:
        footage = footage_before(feed, key, whole_s - (1 - place) * spare_s, advance)
        if (diagnosis := diagnose(take.cameras, footage, 1 / take.fps)).is_conclusive:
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
    take: Take, cameras: Sequence[Camera], offsets_s: Mapping[str, float]
) -> list[Path]:
    """Save corrected cameras, and add to the offsets. Returns the files that were written."""
    layout, written = layout_of(take.folder), list[Path]()
    if cameras:
        stored, by_name = (
            layout.cameras(needs_floor=False)[0],
            {c.name.casefold(): c for c in cameras},
        )
        # Cameras that are not in use follow the others, if all of those are in a new world.
        frames = [inverse(stored[key].pose) @ camera.pose for key, camera in by_name.items()]
        frame = max(frames, key=lambda one: sum(np.allclose(one, f, atol=1e-6) for f in frames))
        others = {key: c.in_frame(frame) for key, c in stored.items() if c.size != NO_SIZE}
        path = layout.calibration or take.folder / "calibration.toml"
        written += [*filter(None, [set_aside(path)]), path]
        write_calibration(path, list((others | by_name).values()))
    if offsets_s:
        summed = {name: round(take.offsets_s[name] + s, 3) for name, s in offsets_s.items()}
        earlier = read_take_settings(layout.settings).offsets_s
        unchanged = {n: s for n, s in earlier.items() if n not in map(str.lower, summed)}
        update_take_settings(take.folder, offsets_s=unchanged | summed)
        written.append(take.folder / "take.toml")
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
