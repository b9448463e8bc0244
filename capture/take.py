"""A take: the folder that holds one recording of all cameras."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np

from calibration.camera import Camera, Size, same_shape
from calibration.importing.readers import NO_SIZE
from calibration.rig import Rig
from calibration.stage import Floor, StageArea
from calibration.stage_file import STAGE_FILE, read_stage
from capture.chapters import ChapterSource, chapters_in, open_chapters
from capture.images import IMAGE_SUFFIXES, ImageSource, visible_entries
from capture.layout import choose_cameras, layout_of
from capture.picture import Frame
from capture.source import Source
from capture.sync import ABSENT, Schedule, nearest_frames, schedule
from capture.take_settings import INTERRUPTED, TakeSettings, read_take_settings
from capture.timestamps import Stamps, read_timestamps
from capture.video import VideoSource
from foundation.arrays import Floats
from foundation.commands import calibrating_command
from foundation.errors import InputError

DEFAULT_FPS = 30.0
FLOOR_FROM_THE_FEET = (
    "The calibration's origin is not on the floor, so the floor is taken from the person's feet."
)


@dataclass(frozen=True, eq=False)
class View:
    """One camera of a take. `background` is its recording of the empty stage."""

    name: str
    source: Source
    has_masks: bool
    background: Path | None
    camera: Camera | None

    @property
    def tags(self) -> dict[str, str]:
        """The metadata of its video, if it is one."""
        return self.source.tags if isinstance(self.source, VideoSource | ChapterSource) else {}


@dataclass(eq=False)
class Take:
    """An open take. Close it, or use it in a `with` block. `folder` may be a single video.

    `offsets_s` is what `take.toml` adds to each camera's times. `clocks_s` has the time of every
    frame of each camera, with that added, counted as the schedule counts.
    `stage` is that of `stage.toml`; without one, the rig proposes its own. If a camera moved
    during the take, `later_cameras` has that frame set and the cameras from then on. Unless
    the `floor` is known, the cameras' world is provisional until `stand_on` settles it.
    """

    folder: Path
    views: tuple[View, ...]
    schedule: Schedule
    notes: tuple[str, ...]
    offsets_s: dict[str, float] = field(default_factory=dict)
    clocks_s: tuple[Floats, ...] = ()
    stage: StageArea | None = None
    floor: Floor = Floor.KNOWN
    later_cameras: tuple[int, tuple[Camera, ...]] | None = None

    def __len__(self) -> int:
        return len(self.schedule.times_s)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def cameras(self) -> list[Camera]:
        return [view.camera for view in self.views if view.camera is not None]

    def stand_on(self, frame: Floats) -> None:
        """Move into the world from which `frame` (4, 4) leads to the present one."""
        if self.floor is Floor.UNKNOWN or not np.allclose(frame, np.eye(4)):
            self.notes += (FLOOR_FROM_THE_FEET,)
        self.views = tuple(
            replace(v, camera=v.camera and v.camera.in_frame(frame)) for v in self.views
        )
        self.floor = Floor.KNOWN

    def retimed(self, factor: float) -> Self:
        """The same open take with its times multiplied: by 1/4 for slow motion of four times."""
        slowed = replace(self.schedule, times_s=self.schedule.times_s * factor)
        return replace(self, schedule=slowed, clocks_s=tuple(factor * s for s in self.clocks_s))

    def realigned(self, offsets_s: Mapping[str, float]) -> Self:
        """The same open take and the same instants, with seconds added to some cameras' times."""
        frames, clocks_s = self.schedule.frames.copy(), list(self.clocks_s)
        for number, view in enumerate(self.views):
            if view.name in offsets_s:
                clocks_s[number] = clocks_s[number] + offsets_s[view.name]
                frames[:, number] = nearest_frames(
                    clocks_s[number], self.schedule.times_s, 0.6 / self.fps
                )
        return replace(
            self, schedule=replace(self.schedule, frames=frames), clocks_s=tuple(clocks_s)
        )

    @property
    def warnings(self) -> list[str]:
        """All that was odd so far; reading a damaged frame adds to it."""
        return [*(text for view in self.views for text in view.source.warnings), *self.notes]

    @property
    def fps(self) -> float:
        period_s = float(np.median(np.diff(self.schedule.times_s))) if len(self) > 1 else 0.0
        return 1 / period_s if period_s > 0 else DEFAULT_FPS

    def frame(self, index: int, view: int) -> Frame | None:
        """A view's frame in frame set `index`, or None if it has none."""
        own = int(self.schedule.frames[index, view])
        return None if own == ABSENT else self.views[view].source.read(own)

    def read(self, index: int) -> list[Frame | None]:
        """Every view's frame in frame set `index`."""
        return [self.frame(index, view) for view in range(len(self.views))]

    def rig(self) -> Rig:
        """The calibrated cameras, or `InputError` if the take cannot give 3D."""
        if len(self.views) == 1:
            raise InputError(
                f"{self.folder} has only one camera in use ({self.views[0].name}), and a 3D "
                "skeleton needs at least two. Add a camera, or use `hullbooth segment` for masks."
            )
        if not self.cameras:
            raise InputError(
                f"{self.folder} has no calibration.toml, which a 3D skeleton needs. "
                "Copy the rig's calibration into the take, or calibrate from the person in it: "
                f"{calibrating_command(self.folder)}"
            )
        return Rig.of(self.cameras, self.stage)

    def close(self) -> None:
        for view in self.views:
            view.source.close()


def open_take(
    folder: Path,
    cameras: Sequence[str] = (),
    *,
    calibrated: bool = True,
    offsets_s: Mapping[str, float] | None = None,
    needs_floor: bool = True,
) -> Take:
    """Open and check a take, with all its cameras or the named ones.

    With `calibrated` false, the calibration and the stage are not read. `offsets_s` stands in for
    the take's own. Without `needs_floor`, its own calibration may say that it has no floor. Raises
    `InputError`.
    """
    folder = Path(folder)
    layout = layout_of(folder)
    recordings, notes = layout.recordings, layout.notes
    known, floor = layout.cameras(needs_floor) if calibrated else ({}, Floor.KNOWN)
    settings = read_take_settings(layout.settings)
    if offsets_s is not None:
        settings = replace(settings, offsets_s={name.lower(): s for name, s in offsets_s.items()})
    fps = settings.fps
    notes += [INTERRUPTED, *settings.warnings] if settings.recording else settings.warnings
    views = []
    with ExitStack() as opened:
        for key in choose_cameras(folder, layout, known, cameras, notes):
            name, path, has_masks = recordings[key]
            source = open_source(path, fps or DEFAULT_FPS, has_masks)
            opened.callback(source.close)
            camera = _fitted(known[key], path, source, notes) if known else None
            views.append(View(name, source, has_masks, layout.backgrounds.get(key), camera))
        stage = stage_of(folder, views) if floor is Floor.KNOWN else None
        timestamps = layout.timestamps
        if not (fps or timestamps) and any(isinstance(v.source, ImageSource) for v in views):
            notes.append(
                f"{folder} does not say how fast its images were taken, so {DEFAULT_FPS:.0f} fps "
                "is assumed. Put the rate in take.toml, as in: fps = 25"
            )
        stamps = _stamps(views, timestamps, settings, notes)
        frame_sets, left_out = schedule(stamps)
        opened.pop_all()
    offsets = {name: float(settings.offsets_s.get(name.lower(), 0)) for name in stamps}
    firsts = zip(stamps.values(), frame_sets.frames[0], strict=True)
    zero_s = np.mean([own.times_s[first] for own, first in firsts if first != ABSENT])
    clocks_s = tuple(own.times_s - zero_s for own in stamps.values())
    return Take(
        folder, tuple(views), frame_sets, (*notes, *left_out), offsets, clocks_s, stage, floor
    )


def stage_file_in(folder: Path) -> Path | None:
    """The folder's `stage.toml`, in any case, if it has one."""
    entries = visible_entries(folder) if folder.is_dir() else []
    return next((p for p in entries if p.name.casefold() == STAGE_FILE), None)


def stage_of(folder: Path, views: Sequence[View]) -> StageArea | None:
    """The folder's own stage, checked against the views. It means nothing with no calibration."""
    path, cameras = stage_file_in(folder), [view.camera for view in views if view.camera]
    return read_stage(path, cameras) if path and cameras else None


def open_source(path: Path, fps: float = DEFAULT_FPS, masks: bool = False) -> Source:
    if path.suffix.lower() in IMAGE_SUFFIXES or (path.is_dir() and masks):
        return ImageSource(path, fps, masks)
    return open_chapters(chapters) if (chapters := chapters_in(path)) else ImageSource(path, fps)


def _fitted(camera: Camera, path: Path, source: Source, notes: list[str]) -> Camera:
    if camera.size == NO_SIZE:
        camera = replace(camera, size=getattr(source, "stored_size", source.size))
    if isinstance(source, VideoSource | ChapterSource) and camera.size == source.stored_size:
        # It was calibrated on the pixels as they are stored, which need not be square.
        return camera if camera.size == source.size else camera.resized(source.size)
    return fit_camera(camera, path, source.size, notes)


def fit_camera(camera: Camera, source: object, size: Size, notes: list[str]) -> Camera:
    """The calibration at the recording's size, where only the resolution differs."""
    if size == camera.size:
        return camera
    mismatch = (
        f"{source} is {size[0]}×{size[1]}, but camera {camera.name} was calibrated at a size of "
        f"{camera.size[0]}×{camera.size[1]}."
    )
    if not same_shape(size, camera.size):
        raise InputError(f"{mismatch} Record at the calibrated size, or calibrate again.")
    notes.append(f"{mismatch} The shape is the same, so the calibration is rescaled.")
    return camera.resized(size)


def _stamps(
    views: list[View], path: Path | None, settings: TakeSettings, notes: list[str]
) -> dict[str, Stamps]:
    if path is None:
        stamps = {view.name: Stamps(view.source.times_s, None) for view in views}
    else:
        stamps = read_timestamps(path, [view.name for view in views], settings.recording)
    for view in views:
        own, frames = stamps[view.name], len(view.source.times_s)
        if len(own.times_s) != frames:
            notes.append(
                f"{path} has {len(own.times_s)} rows for camera {view.name}, which has {frames} "
                f"frames. The first {min(frames, len(own.times_s))} are used."
            )
        # An offset says that the frames were grouped wrongly, so then only times count.
        regroup = any(settings.offsets_s.values())
        indices = None if regroup or own.sync_indices is None else own.sync_indices[:frames]
        offset_s = settings.offsets_s.get(view.name.lower(), 0.0)
        stamps[view.name] = Stamps(own.times_s[:frames] + offset_s, indices)
    return stamps
