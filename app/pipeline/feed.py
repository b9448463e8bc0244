"""The first half of the pipeline: a take's frames, decoded and keyed."""

import os
import shutil
import time
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from pathlib import Path

from calibration.camera import same_shape
from calibration.errors import InputError
from calibration.files import unwritable
from calibration.stage_file import STAGE_FILE, write_stage
from calibration.toml_file import write_calibration
from capture.keying.backdrop import Plate, Screen
from capture.keying.keyer import Keyer, KeyTuning
from capture.picture import Frame, Picture, Silhouette
from capture.source import Source, spread_pictures
from capture.take import Take, View, open_source

_PLATE_PICTURES = 15
# When the operator says that there is a screen, a smaller one is believed.
_LEAST_OBVIOUS_SCREEN, LEAST_DECLARED_SCREEN = 0.6, 0.15


class KeyMethod(StrEnum):
    AUTO = "auto"
    BACKGROUND = "background"
    CHROMA = "chroma"


@dataclass(frozen=True)
class KeySettings:
    """`picked` has the screen colours that the operator clicked, by camera."""

    method: KeyMethod = KeyMethod.AUTO
    tuning: KeyTuning = field(default_factory=KeyTuning)
    picked: Mapping[str, Screen] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class KeyedFrame:
    frame: Frame | None
    silhouette: Silhouette | None
    decode_s: float = 0.0
    key_s: float = 0.0


@dataclass(frozen=True, eq=False)
class FrameSet:
    """One instant in every view. `alerts` are about live cameras."""

    index: int
    time_s: float
    views: list[KeyedFrame]
    alerts: list[str] = field(default_factory=list)

    @property
    def seconds(self) -> dict[str, float]:
        """The time that all views took, per stage."""
        return {
            "decode": sum(view.decode_s for view in self.views),
            "key": sum(view.key_s for view in self.views),
        }


class ViewKeyer:
    """Chooses how one view is keyed, and works out its backdrop when that is first needed."""

    def __init__(self, view: View) -> None:
        self.view = view
        self.warnings: list[str] = []
        self.background = view.background
        self._keyer = Keyer(view.source.size)
        self._recorded: Plate | None = None

    def use_background(self, path: Path, pictures: Sequence[Picture]) -> None:
        """A newer recording of the empty stage, and its pictures."""
        self._recorded, self.background = Plate.of(pictures), path

    def backdrop(self, settings: KeySettings) -> Plate | Screen | None:
        """None for ready masks. Raises `InputError` if the method cannot work for this view."""
        view = self.view
        if view.has_masks:
            return None
        if settings.method is KeyMethod.CHROMA:
            screen = settings.picked.get(view.name) or self._declared_screen
            if screen is None:
                raise InputError(
                    f"Camera {view.name} shows no coloured screen to key on. Use background "
                    "subtraction, or pick the screen's colour in the window."
                )
            return screen
        if view.background is not None:
            self._recorded = self._recorded or self._read_background()
            return self._recorded
        detected = self._obvious_screen if settings.method is KeyMethod.AUTO else None
        return detected or self._estimated_plate

    def describe(self, settings: KeySettings) -> str:
        backdrop = self.backdrop(settings)
        if isinstance(backdrop, Plate):
            return "background" if self.view.background else "estimated background"
        return "ready masks" if backdrop is None else "chroma"

    def key(self, frame: Frame | None, settings: KeySettings) -> Silhouette | None:
        if not isinstance(frame, Picture):
            return frame
        backdrop = self.backdrop(settings)
        return self._keyer.key(frame, backdrop, settings.tuning) if backdrop else None

    def _read_background(self) -> Plate:
        path, size = self.view.background, self.view.source.size
        assert path is not None
        with closing(open_source(path)) as source:
            if not same_shape(source.size, size):
                raise InputError(
                    f"{path} is {source.size[0]}×{source.size[1]}, but camera {self.view.name} "
                    f"films at a size of {size[0]}×{size[1]}. Record the background again."
                )
            plate = self._plate_of(source, _PLATE_PICTURES)
            self.warnings += source.warnings
        return plate

    @cached_property
    def _estimated_plate(self) -> Plate:
        self.warnings.append(
            f"Camera {self.view.name} has no background, so one is estimated from the take, and a "
            "person who stays in one place will be lost. Record the empty stage in background/."
        )
        return self._plate_of(self.view.source, 2 * _PLATE_PICTURES + 1)

    @cached_property
    def _obvious_screen(self) -> Screen | None:
        return self._first_screen(_LEAST_OBVIOUS_SCREEN)

    @cached_property
    def _declared_screen(self) -> Screen | None:
        return self._first_screen(LEAST_DECLARED_SCREEN)

    def _first_screen(self, least_share: float) -> Screen | None:
        """Later pictures count too, since the first may be black."""
        found = (
            Screen.find(picture, least_share) for picture in spread_pictures(self.view.source, 5)
        )
        return next(filter(None, found), None)

    def _plate_of(self, source: Source, count: int) -> Plate:
        if pictures := list(spread_pictures(source, count)):
            return Plate.of([picture.resized(self.view.source.size) for picture in pictures])
        raise InputError(
            f"Camera {self.view.name} has no readable picture for its background. Record it again."
        )


class Feed:
    """Frame sets of a take with their silhouettes. One thread at a time may fetch."""

    def __init__(self, take: Take) -> None:
        self.take = take
        self.keyers = [ViewKeyer(view) for view in take.views]

    @property
    def warnings(self) -> list[str]:
        return [*self.take.warnings, *(text for keyer in self.keyers for text in keyer.warnings)]

    def prepare(self, settings: KeySettings, progress: Callable[[float], None]) -> None:
        """Work the backdrops out on all cores."""
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for done, _ in enumerate(pool.map(lambda k: k.backdrop(settings), self.keyers), 1):
                progress(done / len(self.keyers))

    def methods(self, settings: KeySettings) -> dict[str, str]:
        """How each camera is keyed. Also prepares the backdrops, so bad ones show at once."""
        return {keyer.view.name: keyer.describe(settings) for keyer in self.keyers}

    def begin_take(
        self, folder: Path, keyers: Sequence[ViewKeyer], backgrounds: bool = True
    ) -> None:
        """Begin a new take with these cameras' calibration and backgrounds, and the stage."""
        write_calibration(
            folder / "calibration.toml", [k.view.camera for k in keyers if k.view.camera]
        )
        if self.take.stage is not None:
            write_stage(folder / STAGE_FILE, self.take.stage)
        try:
            for name, path in {k.view.name: k.background for k in keyers if backgrounds}.items():
                if path is not None:
                    (folder / "background").mkdir(exist_ok=True)
                    if path.is_dir():
                        shutil.copytree(
                            path, folder / "background" / name, copy_function=shutil.copyfile
                        )
                    else:
                        shutil.copyfile(path, folder / "background" / f"{name}{path.suffix}")
        except OSError as error:
            raise unwritable(folder, error) from error

    def close(self) -> None:
        self.take.close()

    def fetch(self, index: int, settings: KeySettings) -> FrameSet:
        return self._gather(
            index, [self._fetch(n, index, settings) for n in range(len(self.keyers))]
        )

    def run(self, settings: KeySettings) -> Generator[FrameSet, None, None]:
        """Every frame set in order. The next is fetched on all cores while the caller works."""
        with ThreadPoolExecutor(os.cpu_count()) as pool:

            def start(index: int) -> list[Future[KeyedFrame]]:
                return [
                    pool.submit(self._fetch, n, index, settings) for n in range(len(self.keyers))
                ]

            jobs = start(0)
            for index in range(len(self.take)):
                views = [job.result() for job in jobs]
                jobs = start(index + 1) if index + 1 < len(self.take) else []
                yield self._gather(index, views)

    def _gather(self, index: int, views: list[KeyedFrame]) -> FrameSet:
        return FrameSet(index, float(self.take.schedule.times_s[index]), views)

    def _fetch(self, view: int, index: int, settings: KeySettings) -> KeyedFrame:
        started = time.perf_counter()
        frame = self.take.frame(index, view)
        decoded = time.perf_counter()
        silhouette = self.keyers[view].key(frame, settings)
        return KeyedFrame(frame, silhouette, decoded - started, time.perf_counter() - decoded)
