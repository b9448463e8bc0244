"""Which files make up a take: in Hullbooth's own folders, or as bare videos."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from calibration.camera import Camera
from calibration.toml_file import read_calibration
from capture.images import IMAGE_SUFFIXES, visible_entries
from capture.video import VIDEO_SUFFIXES
from foundation.errors import InputError


class Recording(NamedTuple):
    """One camera's video, or its folder of images, masks or chapters."""

    name: str
    path: Path
    has_masks: bool = False


@dataclass(frozen=True, eq=False)
class Layout:
    """Cameras are keyed by their names without case."""

    recordings: dict[str, Recording]
    backgrounds: dict[str, Path] = field(default_factory=dict)
    calibration: Path | None = None
    settings: Path | None = None
    timestamps: Path | None = None
    notes: tuple[str, ...] = ()

    @property
    def own_calibration(self) -> Path | None:
        return self.calibration

    def cameras(self, notes: list[str]) -> dict[str, Camera]:
        cameras = read_calibration(self.calibration) if self.calibration else []
        return {camera.name.casefold(): camera for camera in cameras}


def layout_of(path: Path) -> Layout:
    """Of a take's folder, a folder of videos, or one video."""
    if path.is_file() and path.suffix.lower() in VIDEO_SUFFIXES:
        return Layout({path.stem.casefold(): Recording(path.stem, path)})
    if not path.is_dir():
        raise InputError(f"{path} is not a folder or a video. Give a take's folder, or a video.")
    entries = {entry.name.casefold(): entry for entry in visible_entries(path)}
    recordings = _recordings(entries.get("masks"), set(), has_masks=True)
    recordings |= _recordings(entries.get("videos"), VIDEO_SUFFIXES)
    recordings = recordings or _recordings(path, VIDEO_SUFFIXES, folders=False)
    if not recordings:
        raise InputError(
            f"{path} is not a take: it has no videos/<camera>.mp4, videos/<camera>/ or "
            "masks/<camera>/. Give the folder that holds one of those."
        )
    backgrounds = _recordings(entries.get("background"), VIDEO_SUFFIXES | IMAGE_SUFFIXES)
    return Layout(
        recordings,
        {key: each.path for key, each in backgrounds.items()},
        entries.get("calibration.toml"),
        entries.get("take.toml"),
        entries.get("timestamps.csv"),
    )


def _recordings(
    folder: Path | None, suffixes: set[str], has_masks: bool = False, folders: bool = True
) -> dict[str, Recording]:
    found: dict[str, Recording] = {}
    for path in visible_entries(folder) if folder and folder.is_dir() else []:
        if folders if path.is_dir() else path.suffix.lower() in suffixes:
            name = path.name if path.is_dir() else path.stem
            if other := found.get(name.casefold()):
                raise InputError(f"{other.path} and {path.name} are the same camera. Remove one.")
            found[name.casefold()] = Recording(name, path, has_masks)
    return found
