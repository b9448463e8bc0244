"""Where frame sets come from: a take's frames, decoded, and the backdrops to key them against."""

import os
import shutil
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from app.folders import models_folder
from app.pipeline.backdrops import ViewBackdrop
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.key_settings import Assist, KeySettings
from app.pipeline.keying import Keying
from app.pipeline.observing import settle_floor
from app.pipeline.pipeline import FrameResult
from calibration.rig import Rig
from calibration.stage import StageArea
from calibration.stage_file import STAGE_FILE, write_stage
from calibration.toml_file import write_calibration
from capture.person_network.models import why_unavailable
from capture.person_network.network import PersonNetwork
from capture.picture import Frame
from capture.take import Take, View
from foundation.files import unwritable

# Further behind than this, a take plays slower instead of rushing to catch up.
_CATCH_UP_S = 0.25
_LONGEST_WAIT_S = 1.0


class Feed(ABC):
    """Cameras that give frame sets, live or from a take. One thread at a time may ask for one.

    The next is due at `due_s`, on `time.perf_counter`'s clock. If `network` is None,
    `no_network` says why.
    """

    def __init__(self, views: Sequence[View], stage: StageArea | None, fps: float) -> None:
        self.views, self.stage, self.fps, self.due_s = tuple(views), stage, fps, 0.0
        self.no_network = why_unavailable(models_folder())
        self.network = None if self.no_network else PersonNetwork(models_folder())
        self.backdrops = [ViewBackdrop(view, self.network) for view in views]

    @abstractmethod
    def rig(self) -> Rig:
        """The calibrated cameras, or `InputError` if they cannot give 3D."""

    @abstractmethod
    def next(self, playing: bool, seek: int | None) -> tuple[FrameSet, float]:
        """The frame set to show, and when it was taken. Unless `playing`, it is the last again."""

    @abstractmethod
    def close(self) -> None: ...

    def observe(self, frames: FrameSet, result: FrameResult | None) -> None:  # noqa: B027
        """Told what was found in each frame set that was played."""

    @property
    def warnings(self) -> list[str]:
        return [text for each in self.backdrops for text in each.warnings]

    def notices(self, settings: KeySettings) -> list[str]:
        """That the person network is absent, if it is wanted and there are pictures for it."""
        wanted = settings.assist is Assist.AUTO and not all(v.has_masks for v in self.views)
        return [self.no_network] if wanted and self.no_network else []

    def prepare(
        self, settings: KeySettings, progress: Callable[[float], None] = lambda share: None
    ) -> None:
        """Work the backdrops out on all cores, so that bad ones show at once."""
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for done, _ in enumerate(pool.map(lambda b: b.choose(settings), self.backdrops), 1):
                progress(done / len(self.backdrops))

    def methods(self, settings: KeySettings) -> dict[str, str]:
        """How each camera is keyed."""
        return {each.view.name: each.describe(settings) for each in self.backdrops}

    def keying(
        self, rig: Rig | None, settings: KeySettings, live: bool, everyone: bool = False
    ) -> Keying:
        """A new `Keying` for these cameras."""
        return Keying(
            lambda view, key: self.backdrops[view].choose(key),
            rig,
            settings,
            self.network,
            live,
            everyone,
        )

    def begin_take(
        self, folder: Path, chosen: Sequence[ViewBackdrop], backgrounds: bool = True
    ) -> None:
        """Begin a new take with these cameras' calibration and backgrounds, and the stage."""
        write_calibration(
            folder / "calibration.toml", [k.view.camera for k in chosen if k.view.camera]
        )
        if self.stage is not None:
            write_stage(folder / STAGE_FILE, self.stage)
        try:
            for name, path in {k.view.name: k.background for k in chosen if backgrounds}.items():
                if path is not None:
                    (folder / "background").mkdir(exist_ok=True)
                    if isinstance(path, bytes):
                        (folder / "background" / f"{name}.mkv").write_bytes(path)
                    elif path.is_dir():
                        shutil.copytree(
                            path, folder / "background" / name, copy_function=shutil.copyfile
                        )
                    else:
                        shutil.copyfile(path, folder / "background" / f"{name}{path.suffix}")
        except OSError as error:
            raise unwritable(folder, error) from error


class TakeFeed(Feed):
    """A take, frame by frame for a job, or in a loop at its own pace for the window."""

    def __init__(self, take: Take) -> None:
        super().__init__(take.views, take.stage, take.fps)
        self.take, self._index = take, -1

    @property
    def warnings(self) -> list[str]:
        return [*self.take.warnings, *super().warnings]

    def prepare(
        self, settings: KeySettings, progress: Callable[[float], None] = lambda share: None
    ) -> None:
        """Also finds the floor, if the take's calibration leaves that open."""
        super().prepare(settings, progress)
        settle_floor(self, settings)
        self.views = self.take.views
        for backdrop, view in zip(self.backdrops, self.views, strict=True):
            backdrop.view = view

    def rig(self) -> Rig:
        return self.take.rig()

    def close(self) -> None:
        self.take.close()

    def next(self, playing: bool, seek: int | None) -> tuple[FrameSet, float]:
        now, count = time.perf_counter(), len(self.take)
        if seek is not None:
            self._index = min(max(seek, 0), count - 1)
        elif playing or self._index < 0:
            self._index = (self._index + 1) % count
        times_s = self.take.schedule.times_s[self._index : self._index + 2]
        period_s = times_s[1] - times_s[0] if len(times_s) == 2 else 1 / self.fps
        on_time = now - self.due_s < _CATCH_UP_S
        self.due_s = (self.due_s if on_time else now) + min(period_s, _LONGEST_WAIT_S)
        return self.fetch(self._index), now

    def fetch(self, index: int) -> FrameSet:
        return self._gather(index, [self._decode(index, n) for n in range(len(self.backdrops))])

    def run(self) -> Generator[FrameSet, None, None]:
        """Every frame set in order. The next is decoded on all cores while the caller works."""
        with ThreadPoolExecutor(os.cpu_count()) as pool:

            def start(index: int) -> list[Future[tuple[Frame | None, float]]]:
                return [pool.submit(self._decode, index, n) for n in range(len(self.backdrops))]

            jobs = start(0)
            for index in range(len(self.take)):
                decoded = [job.result() for job in jobs]
                jobs = start(index + 1) if index + 1 < len(self.take) else []
                yield self._gather(index, decoded)

    def _gather(self, index: int, decoded: list[tuple[Frame | None, float]]) -> FrameSet:
        views = [KeyedFrame.of(frame) for frame, _ in decoded]
        seconds = {"decode": sum(spent_s for _, spent_s in decoded), "key": 0.0}
        return FrameSet(index, float(self.take.schedule.times_s[index]), views, [], seconds)

    def _decode(self, index: int, view: int) -> tuple[Frame | None, float]:
        """The frame, and the seconds that it took."""
        started = time.perf_counter()
        return self.take.frame(index, view), time.perf_counter() - started
