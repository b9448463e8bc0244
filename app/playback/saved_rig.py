"""A booth that is ready to run: a folder with `rig.toml`, a calibration and backgrounds."""

import re
import shutil
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

import tomlkit

from app.folders import data_folder
from calibration.camera import Camera
from calibration.stage import StageArea
from calibration.stage_file import STAGE_FILE, write_stage
from calibration.toml_file import write_calibration
from capture.images import write_png
from capture.live.address import check_url
from capture.live.device import MAINS_HZ, CameraSettings, Kind
from capture.live.grouping import Timing
from capture.picture import Picture
from foundation.errors import InputError
from foundation.files import DAMAGE, check_version, move, read_toml, unwritable, write_text

FORMAT_VERSION = 2


class Layout(StrEnum):
    RING = "ring"
    LANE = "lane"


@dataclass(frozen=True)
class Booth:
    """The operator's choices. With `chroma`, the window starts on the chroma key."""

    cameras: tuple[CameraSettings, ...] = ()
    layout: Layout = Layout.RING
    timing: Timing = field(default_factory=Timing)
    chroma: bool = False

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> "Booth":
        """From what `asdict` gives. Raises `DAMAGE`."""
        cameras = tuple(camera_from_plain(entry) for entry in plain["cameras"])
        timing = Timing(float(plain["timing"]["tolerance_s"]), bool(plain["timing"]["by_number"]))
        return cls(cameras, Layout(plain["layout"]), timing, bool(plain["chroma"]))


def camera_from_plain(entry: Mapping[str, Any]) -> CameraSettings:
    """Version 1 had no `mains_hz`, and had OpenCV's `backend`, which is passed over."""
    entry = {key: value for key, value in entry.items() if key != "backend"}
    width, height = map(int, entry["size"])
    numbers = {
        "fps": float(entry["fps"]),
        "turns": int(entry["turns"]),
        "delay_s": float(entry["delay_s"]),
        "mains_hz": int(entry.get("mains_hz", 0)),
    }
    camera = CameraSettings(
        **{**entry, **numbers, "kind": Kind(entry["kind"]), "size": (width, height)}
    )
    if camera.mains_hz not in MAINS_HZ:
        raise ValueError("mains_hz must be 50, 60, or 0 for the camera's own setting")
    if not (min(width, height) > 0 and 0 < camera.fps < 1e4):
        raise ValueError("a camera's size and fps must be above 0")
    if camera.kind is Kind.STREAM:
        check_url(camera.address)
    if problem := name_problem(camera.name):
        raise ValueError(problem)
    return camera


def name_problem(name: str) -> str:
    """Why a camera cannot have this name, which becomes a file's on any system; or nothing."""
    if not re.fullmatch(r"\w[\w -]{0,39}", name) or name != name.strip():
        return f"“{name}” cannot be a camera's name. Use up to 40 letters, digits, spaces, - and _."
    if re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", name, re.IGNORECASE):
        return f"Windows does not allow “{name}” as a file's name. Choose another."
    return ""


@dataclass(frozen=True)
class SavedRig:
    """A rehearsal is kept apart from the real rig, so that practising never replaces it."""

    rehearsal: bool = False

    @property
    def folder(self) -> Path:
        return data_folder() / ("rehearsal-rig" if self.rehearsal else "rig")

    def exists(self) -> bool:
        return (self.folder / "rig.toml").exists()

    def booth(self) -> Booth:
        path = self.folder / "rig.toml"
        stored = read_toml(path)
        check_version(path, stored.get("format_version"), FORMAT_VERSION)
        try:
            return Booth.from_plain(stored)
        except DAMAGE as error:
            raise InputError(
                f"{path} is damaged ({error}). Run the set-up wizard again."
            ) from error

    def save(
        self,
        booth: Booth,
        cameras: Sequence[Camera],
        backgrounds: Mapping[str, Sequence[Picture]],
        stage: StageArea | None = None,
    ) -> None:
        """The rig before it is kept beside it, with `.previous` added to its name.

        `stage` is given only if the operator adjusted it.
        """
        folder = self.folder
        draft, previous = folder.with_suffix(".new"), folder.with_suffix(".previous")
        try:
            shutil.rmtree(draft, ignore_errors=True)
            write_calibration(draft / "calibration.toml", cameras)
            if stage is not None:
                write_stage(draft / STAGE_FILE, stage)
            for name, pictures in backgrounds.items():
                write_pictures(draft / "background" / name, pictures)
            write_text(
                draft / "rig.toml",
                tomlkit.dumps({"format_version": FORMAT_VERSION, **asdict(booth)}),
            )
            with ExitStack() as undo:
                if folder.exists():
                    shutil.rmtree(previous, ignore_errors=True)
                    move(folder, previous)
                    undo.callback(move, previous, folder)
                move(draft, folder)
                undo.pop_all()
        except OSError as error:
            raise unwritable(folder, error) from error


def write_pictures(folder: Path, pictures: Sequence[Picture]) -> None:
    for number, picture in enumerate(pictures):
        write_png(folder / f"{number}.png", picture.to_bgr())
