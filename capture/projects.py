"""Where other tools keep their videos and their calibrations."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from calibration.importing.readers import OPENCAP_FILE
from capture.images import visible_entries
from capture.video import VIDEO_SUFFIXES
from foundation.errors import InputError

_CALISCOPE_TIMES = ("timestamps.csv", "frame_timestamps.csv", "frame_time_history.csv")
# OpenCap films these to set itself up.
_OPENCAP_SET_UP = ("neutral", "calibration")


@dataclass(frozen=True)
class Project:
    """One recording of another tool's project.

    `videos` is a folder with an entry for each camera, or each camera's file by its name. `units`
    are the tool's usual ones. `others` are the project's other recordings.
    """

    tool: str
    videos: Path | dict[str, Path]
    calibration: Path | None
    units: str
    timestamps: Path | None = None
    others: tuple[Path, ...] = ()


def project_in(folder: Path) -> Project | None:
    """The folder may be a whole project, or one of its recordings."""
    finders = (_freemocap, _opencap, _caliscope, _easymocap, _pose2sim, _vicon)
    return next(filter(None, (find(folder) for find in finders)), None)


def _entries(folder: Path | None) -> list[Path]:
    """None at all for a folder that cannot be read, which may only be a neighbour."""
    with suppress(InputError, OSError):
        return visible_entries(folder) if folder and folder.is_dir() else []
    return []


def _child(folder: Path | None, *names: str) -> Path | None:
    """A way down by names, in any case."""
    for name in names:
        try:
            entries = list(folder.iterdir()) if folder else []
        except OSError:
            return None
        folder = next((p for p in entries if p.name.casefold() == name.casefold()), None)
    return folder


def _ending(folder: Path | None, *endings: str) -> list[Path]:
    return [p for p in _entries(folder) if p.name.casefold().endswith(endings) and p.is_file()]


def _videos(folder: Path | None) -> list[Path]:
    return _ending(folder, *VIDEO_SUFFIXES)


def _newest(paths: Iterable[Path]) -> Path | None:
    return max(paths, key=lambda path: (path.stat().st_mtime, path.name), default=None)


def _up(folder: Path, steps: int = 1) -> Path:
    return folder.resolve().joinpath(*[".."] * steps).resolve()


def _recordings(folder: Path, is_one: Callable[[Path], object]) -> list[Path]:
    """The folder itself if it is a recording, or else those in it."""
    return [folder] if is_one(folder) else [p for p in _entries(folder) if p.is_dir() and is_one(p)]


def _freemocap(folder: Path) -> Project | None:
    if folder.name.casefold() == "synchronized_videos":
        folder = _up(folder)
    found = _recordings(folder, lambda each: _videos(_child(each, "synchronized_videos")))
    # A session's recording of the board has that in its name.
    found.sort(key=lambda each: "calibration" in each.name.casefold())
    if not found or not (videos := _child(found[0], "synchronized_videos")):
        return None
    session, ending = _up(found[0]), "camera_calibration.toml"
    calibration = _newest(_ending(found[0], ending) or _ending(found[0], "calibration.toml"))
    if calibration is None and session.name.casefold().startswith("session"):
        calibration = _newest(p for each in _entries(session) for p in _ending(each, ending))
    return Project("FreeMoCap", videos, calibration, "mm", others=tuple(found[1:]))


def _opencap(folder: Path) -> Project | None:
    """One trial is given by its folder under any camera's InputMedia."""
    is_trial = _up(folder).name.casefold() == "inputmedia"
    root = _up(folder, 3) if is_trial else _child(folder, "videos") or folder
    cameras = [p for p in _entries(root) if p.is_dir() and _child(p, "InputMedia")]
    if not cameras:
        return None
    trials = [p for p in _entries(_child(cameras[0], "InputMedia")) if _videos(p)]
    trials = [p for p in trials if p.name.casefold() not in _OPENCAP_SET_UP] or trials
    if not (trials := [folder.resolve()] if is_trial else trials):
        return None
    clips = {c.name: _videos(_child(c, "InputMedia", trials[0].name)) for c in cameras}
    synced = {name: [p for p in own if "_sync" in p.stem] for name, own in clips.items() if own}
    # The phones start apart, and OpenCap's own copies have been cut to one clock.
    chosen = synced if all(synced.values()) else clips
    videos = {name: min(own, key=lambda p: len(p.stem)) for name, own in chosen.items() if own}
    calibration = root if any(_child(camera, OPENCAP_FILE) for camera in cameras) else None
    return Project("OpenCap", videos, calibration, "mm", others=tuple(trials[1:]))


def _caliscope(folder: Path) -> Project | None:
    is_recording = _up(folder).name.casefold() == "recordings"
    workspace = _up(folder, 2) if is_recording else folder
    found = [p for p in _entries(_child(workspace, "recordings")) if _videos(p)]
    places = (
        ("calibration", "extrinsic", "capture_volume", "camera_array.toml"),
        ("camera_array.toml",),
        ("camera_array_aniposelib.toml",),
        ("config.toml",),
    )
    calibration = next(filter(None, (_child(workspace, *way) for way in places)), None)
    if not (found := [folder] if is_recording and _videos(folder) else found):
        return None
    if not (calibration or _child(workspace, "calibration", "extrinsic")):
        return None
    times = next(filter(None, (_child(found[0], name) for name in _CALISCOPE_TIMES)), None)
    return Project("Caliscope", found[0], calibration, "m", times, tuple(found[1:]))


def _easymocap(folder: Path) -> Project | None:
    videos, lenses = (
        _child(folder, "videos") or _child(folder, "images"),
        _child(folder, "intri.yml"),
    )
    if videos and lenses:
        return Project("EasyMocap", videos, lenses if _child(folder, "extri.yml") else None, "m")
    return None


def _pose2sim(folder: Path) -> Project | None:
    """A batch has its calibration beside its trials."""
    found = _recordings(folder, lambda each: _child(each, "videos"))
    if not found or not (videos := _child(found[0], "videos")):
        return None
    for place in (found[0], *filter(lambda p: _child(p, "Config.toml"), [_up(found[0])])):
        for own in (p for p in _entries(place) if p.is_dir() and "calib" in p.name.casefold()):
            pickles = [own] if _ending(own, ".pickle") else []
            theirs = _ending(own, ".qca.txt", ".xcp", "intri.yml") or pickles
            if calibration := _newest(_ending(own, ".toml") or theirs):
                return Project("Pose2Sim", videos, calibration, "m", others=tuple(found[1:]))
    return None


def _vicon(folder: Path) -> Project | None:
    """Nexus names a video after its trial, its camera's number and its time."""
    trials = {
        trial: {p.name[len(trial.stem) + 1 :].split(".")[0]: p for p in own}
        for trial in _ending(folder, ".xcp")
        if (own := [p for p in _videos(folder) if p.name.startswith(f"{trial.stem}.")])
    }
    if len(trials) != 1:
        return None
    ((calibration, videos),) = trials.items()
    return Project("Vicon", videos, calibration, "mm")
