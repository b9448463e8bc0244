"""Which files make up a take: in Hullbooth's own folders, in another tool's, or as bare videos."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from calibration.camera import Camera
from calibration.importing.matching import project_cameras
from calibration.rig import MAX_CAMERAS
from calibration.stage import Floor
from calibration.toml_file import read_calibration, read_cameras
from capture.chapters import chapters_in, gopro_numbers, is_later_chapter
from capture.images import IMAGE_SUFFIXES, visible_entries
from capture.projects import Project, project_in
from capture.video import VIDEO_SUFFIXES
from foundation.errors import InputError


class Recording(NamedTuple):
    """One camera's video, or its folder of images, masks or chapters."""

    name: str
    path: Path
    has_masks: bool = False


@dataclass(frozen=True, eq=False)
class Layout:
    """Cameras are keyed by their names without case. `calibration` is in Hullbooth's own form."""

    recordings: dict[str, Recording]
    backgrounds: dict[str, Path] = field(default_factory=dict)
    calibration: Path | None = None
    settings: Path | None = None
    timestamps: Path | None = None
    project: Project | None = None

    @property
    def notes(self) -> list[str]:
        if self.project is None or not (others := self.project.others):
            return []
        first = next(iter(self.recordings.values())).path.parent
        return [
            f"This {self.project.tool} project has {len(others) + 1} recordings, and the one in "
            f"{first} is used. For another, give its folder, such as {others[0]}."
        ]

    def cameras(self, needs_floor: bool = True) -> tuple[dict[str, Camera], Floor]:
        """Those of another tool's calibration may have no size."""
        cameras, floor = list[Camera](), Floor.KNOWN
        if self.calibration and needs_floor:
            cameras = read_calibration(self.calibration)
        elif self.calibration:
            cameras, has_floor = read_cameras(self.calibration)
            floor = Floor.KNOWN if has_floor else Floor.UNKNOWN
        elif self.project and self.project.calibration:
            names = [recording.name for recording in self.recordings.values()]
            cameras, floor = project_cameras(self.project.calibration, names, self.project.units)
        return {camera.name.casefold(): camera for camera in cameras}, floor


def layout_of(path: Path) -> Layout:
    """Of a take's folder, another tool's project, a folder of videos, or one video."""
    if path.is_file() and path.suffix.lower() in VIDEO_SUFFIXES:
        return Layout({path.stem.casefold(): Recording(path.stem, path)})
    if not path.is_dir():
        raise InputError(f"{path} is not a folder or a video. Give a take's folder, or a video.")
    entries = {entry.name.casefold(): entry for entry in visible_entries(path)}
    calibration = entries.get("calibration.toml")
    project = None if calibration and "masks" in entries else project_in(path)
    if project is None:
        recordings = _recordings(entries.get("masks"), set(), has_masks=True)
        recordings |= _recordings(entries.get("videos"), VIDEO_SUFFIXES)
        recordings = recordings or _bare_videos(path)
    elif isinstance(project.videos, Path):
        recordings = _recordings(project.videos, VIDEO_SUFFIXES, folders=False)
        recordings = recordings or _recordings(project.videos, VIDEO_SUFFIXES)
    else:
        recordings = {name.casefold(): Recording(name, p) for name, p in project.videos.items()}
    if not recordings:
        raise InputError(
            f"{path} is not a take: it has no videos/<camera>.mp4, videos/<camera>/ or "
            "masks/<camera>/. Give the folder that holds one of those."
        )
    backgrounds = _recordings(entries.get("background"), VIDEO_SUFFIXES | IMAGE_SUFFIXES)
    return Layout(
        recordings,
        {key: each.path for key, each in backgrounds.items()},
        calibration,
        entries.get("take.toml"),
        entries.get("timestamps.csv") or (project.timestamps if project else None),
        project,
    )


def _bare_videos(folder: Path) -> dict[str, Recording]:
    """Side by side, or each in a folder for its camera."""
    if loose := _recordings(folder, VIDEO_SUFFIXES, folders=False):
        return loose
    inner = {key: own for key, own in _recordings(folder, set()).items() if key != "background"}
    videos = {key: chapters_in(own.path) for key, own in inner.items()}
    # A folder with several other videos is more likely a take of its own.
    if any(len(own) > 1 and not all(map(gopro_numbers, own)) for own in videos.values()):
        return {}
    return {key: own for key, own in inner.items() if videos[key]}


def _recordings(
    folder: Path | None, suffixes: set[str], has_masks: bool = False, folders: bool = True
) -> dict[str, Recording]:
    found: dict[str, Recording] = {}
    for path in visible_entries(folder) if folder and folder.is_dir() else []:
        if (
            folders
            if path.is_dir()
            else path.suffix.lower() in suffixes and not is_later_chapter(path)
        ):
            name = path.name if path.is_dir() else path.stem
            if other := found.get(name.casefold()):
                raise InputError(f"{other.path} and {path.name} are the same camera. Remove one.")
            found[name.casefold()] = Recording(name, path, has_masks)
    return found


def choose_cameras(
    folder: Path, layout: Layout, known: dict[str, Camera], wanted: Sequence[str], notes: list[str]
) -> list[str]:
    """The cameras to use, each of which has a recording and, if any has, a calibration."""
    recordings = layout.recordings
    calibration = layout.calibration or (layout.project and layout.project.calibration)
    everyone = list(recordings | known)
    keys = []
    if known and not (wanted or layout.calibration) and (spare := recordings.keys() - known):
        # Those tools keep the video of a camera that they ignore, or could not place.
        names = ", ".join(each.name for key, each in recordings.items() if key in spare)
        notes.append(f"Camera {names} has no place in {calibration}, and is left out.")
        wanted = list(known)
    for name in wanted or everyone:
        key = name.strip().casefold()
        key = key if key in everyone else f"cam_{key}"
        if key not in everyone:
            names = ", ".join(recording.name for recording in recordings.values())
            raise InputError(f"{folder} has no camera named {name}. Choose from: {names}.")
        if key not in recordings:
            raise InputError(
                f"The video of camera {known[key].name} is missing from {folder}, though the "
                "calibration lists it. Restore it, or name the other cameras with --cameras."
            )
        if known and key not in known:
            raise InputError(
                f"Camera {recordings[key].name} is not in {calibration}, "
                f"which lists {', '.join(camera.name for camera in known.values())}. "
                "Rename its video to match, calibrate it, or leave it out with --cameras."
            )
        keys.append(key)
    if len(set(keys)) > MAX_CAMERAS:
        raise InputError(
            f"{folder} has {len(keys)} cameras and the limit is {MAX_CAMERAS}. "
            "Choose some with --cameras."
        )
    return list(dict.fromkeys(keys))
