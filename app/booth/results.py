"""A visit's results: the same files that `process` and `gait` write, and a thumbnail."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import cv2

from analysis.body.outfit import Outfit
from analysis.gait.blending import Blend
from analysis.gait.cameras import Scale
from analysis.gait.features import Features
from analysis.motion.trajectory import Motion
from app.booth.records import Activity, Figures, Visit
from app.booth.store import Store
from app.export.clip import CLIP_SIZE, write_clip
from app.export.gait_files import read_blend, read_gait
from app.export.people import companion_folders
from app.jobs.exporting import Format, export, write_hull
from app.jobs.gait import NoUsableWalkError, gait_take
from app.jobs.process import process_take
from app.pipeline.examples import user_pose_settings
from app.pipeline.feed import TakeFeed
from app.pipeline.key_settings import KeySettings
from app.render.replay import Replay
from app.render.style import Style
from app.render.walk_scene import CAST_SIZE, CastMember
from calibration.camera import Size
from capture.images import write_png
from capture.take import open_take
from foundation.arrays import Bytes
from foundation.errors import InputError
from foundation.files import DAMAGE

THUMBNAIL, THUMBNAIL_SIZE = "thumbnail.png", (96, 96)


@dataclass(frozen=True, eq=False)
class Results:
    """Of one person, in `folder`. The first of a group has the others as `companions`."""

    visit: Visit
    folder: Path
    motion: Motion | None
    gait: Features | None
    blend: Blend | None
    companions: tuple["Results", ...] = ()

    @classmethod
    def read(cls, visit: Visit) -> Self:
        others = (cls._read(visit, folder) for folder in companion_folders(visit.results))
        return replace(
            cls._read(visit, visit.results), companions=tuple(r for r in others if r.motion)
        )

    @classmethod
    def _read(cls, visit: Visit, folder: Path) -> Self:
        walked = (folder / "gait.json").exists()
        gait, blend = (
            (read_gait(folder / "gait.json"), read_blend(folder / "blend.json"))
            if walked
            else (None, None)
        )
        return cls(visit, folder, Motion.read(folder), gait, blend)

    @property
    def people(self) -> tuple["Results", ...]:
        return self, *self.companions

    @property
    def is_seated(self) -> bool:
        return bool(self.motion and self.motion.skeleton and self.motion.skeleton.is_seated)

    @property
    def figures(self) -> Figures:
        walk = self.gait.values if self.gait else {}
        figures = Figures(**{name: walk[name] for name in Figures._fields if name in walk})
        if self.motion is None or self.motion.skeleton is None:
            return figures
        return figures._replace(
            height_m=None if self.is_seated else figures.height_m or self.motion.skeleton.height_m,
            movement_m_s=self.motion.movement_m_s(),
        )

    @property
    def outfit(self) -> Outfit | None:
        return self.motion.skeleton.outfit if self.motion and self.motion.skeleton else None

    def replay(
        self, size: Size, style: Style | None = None, cast: Sequence[CastMember] = ()
    ) -> Replay | None:
        """Only the screen gets a `cast`. A file would outlive the deletion of its members."""
        walker = self.blend.walker() if self.blend else None
        motion = None if walker and self.visit.activity is Activity.WALK else self.motion
        if not (motion or walker):
            return None
        walkers = [CastMember.of(r.blend.walker(), r.outfit) for r in self.companions if r.blend]
        motions = [each.motion for each in self.companions if each.motion]
        return Replay(motion, walker, size, style, self.outfit, [*walkers, *cast], motions)

    def portrait(self, size: Size, style: Style | None = None) -> Bytes | None:
        """RGB."""
        if (replay := self.replay(size, style)) is None:
            return None
        return replay.draw(replay.liveliest_s)

    def write_thumbnail(self) -> None:
        if (image := self.portrait(THUMBNAIL_SIZE)) is not None:
            write_png(self.visit.results / THUMBNAIL, cv2.cvtColor(image, cv2.COLOR_RGB2BGR))

    def export(self, path: Path, kind: Format, style: Style | None = None) -> list[str]:
        """A clip shows the companions too. Returns warnings."""
        if self.motion is None:
            raise InputError("Nobody was seen in this visit, so there is nothing to export.")
        if kind is Format.MP4 and (replay := self.replay(CLIP_SIZE, style)):
            write_clip(path, replay.draw, replay.seconds)
            return []
        if kind is Format.PLY:
            with open_take(self.visit.folder) as take:
                return write_hull(
                    path, self.motion, TakeFeed(take), KeySettings(), self.visit.terms.people
                )
        return export(path, kind, self.folder, self.motion)


def read_cast(store: Store, event_id: int) -> dict[int, CastMember]:
    """By their visits' ids, latest first. There is one spare, as nobody walks beside themselves."""
    cast = {}
    for visit in store.cast(event_id, CAST_SIZE + 1):
        with suppress(InputError, *DAMAGE):  # A damaged visit says so when it is opened itself.
            walker = read_blend(visit.results / "blend.json").walker()
            cast[visit.id] = CastMember.of(walker, Outfit.read(visit.results))
    return cast


def recover(visit: Visit, advance: Callable[[], None]) -> Results:
    """For a visit that was interrupted: its results, made from its take if they are not there."""
    if not (visit.results / THUMBNAIL).exists():
        with open_take(visit.folder) as take:
            pose = user_pose_settings(visit.terms.people)
            process_take(take, visit.results, KeySettings(), pose, False, advance, keep_outfit=True)
            if visit.activity is not Activity.MOVE:
                with suppress(NoUsableWalkError):
                    gait_take(
                        take,
                        visit.results,
                        KeySettings(),
                        Scale(),
                        False,
                        advance,
                        people=pose.people,
                    )
    results = Results.read(visit)
    results.write_thumbnail()
    return results
