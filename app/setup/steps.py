"""What each step of the set-up does with the cameras' pictures."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from types import MappingProxyType

import numpy as np

from analysis.hull import Hull, carve
from app.pipeline.backdrops import LEAST_DECLARED_SCREEN
from app.pipeline.frames import FrameSet, KeyedFrame
from app.pipeline.pipeline import Method, Pipeline, PoseSettings
from app.playback.player import ProcessedFrame
from app.playback.warm_up import warm_up
from app.setup import collecting
from app.setup.draft import Draft
from app.studio.rehearsal import Showing
from calibration.detection import Detector, Shot
from calibration.rig import Rig
from calibration.solving.floor import Mark, on_floor
from calibration.solving.lenses import solve_lens
from calibration.solving.mirroring import refuse_mirrored
from calibration.solving.positions import solve_positions
from calibration.solving.quality import Quality, judge
from capture.keying.backdrop import Plate, Screen
from capture.keying.keyer import Keyer, KeyTuning
from capture.picture import Picture, Silhouette
from foundation.errors import InputError

Pictures = Mapping[str, Picture]
Say = Callable[[str], None]
BACKGROUND_PICTURES = 7
GOOD_BACKGROUND = "Good"
_LYING_PX = 2.0


@dataclass(frozen=True, eq=False)
class Look:
    """What a step made of one instant. `meters` are 0 to 1, each with a few words."""

    draft: Draft
    advice: str = ""
    corners: Shot = field(default_factory=dict)
    silhouettes: Mapping[str, Silhouette] = field(default_factory=dict)
    meters: Mapping[str, tuple[float, str]] = field(default_factory=dict)
    inspection: "Inspection | None" = None


@dataclass(frozen=True, eq=False)
class Inspection:
    rig: Rig
    quality: Quality
    processed: ProcessedFrame


class Step:
    """Only shows the pictures. `showing` is what a rehearsal puts on the stage for it.

    Before each look, `taken_s` is set to when each picture was taken.
    """

    showing = Showing.PERSON
    taken_s: Mapping[str, float] = MappingProxyType({})

    def look(self, draft: Draft, pictures: Pictures, busy: Say) -> Look:
        """`busy` announces work that takes a while."""
        return Look(draft)


class BoardStep(Step):
    showing = Showing.BOARD_CLOSE

    def __init__(self) -> None:
        self._detector: Detector | None = None
        self._before: Shot = {}

    def look(self, draft: Draft, pictures: Pictures, busy: Say) -> Look:
        return Look(draft, corners=self._find(draft, pictures))

    def _find(self, draft: Draft, pictures: Pictures, thorough: bool = False) -> Shot:
        if self._detector is None or self._detector.board != draft.board:
            self._detector = Detector(draft.board)
        return {
            n: c
            for n, picture in pictures.items()
            if (c := self._detector.find(picture.luma, thorough))
        }


class LensStep(BoardStep):
    def look(self, draft: Draft, pictures: Pictures, busy: Say) -> Look:
        seen, advice = (
            self._find(draft, {n: p for n, p in pictures.items() if n not in draft.lenses}),
            "",
        )
        for name, corners in seen.items():
            picture, views = pictures[name], draft.lens_views.get(name, [])
            if not collecting.is_sharp(picture.luma, corners):
                advice = f"The board is blurred in {name}. Hold it still, or further away."
            elif collecting.is_new_lens_view(corners, self._before.get(name), views, picture.size):
                views = [*views, corners]
                draft = replace(draft, lens_views={**draft.lens_views, name: views})
                if collecting.lens_progress(views, picture.size) == 1:
                    draft = _with_lens(draft, name, picture)
        self._before, meters = self._before | seen, {}
        for name, picture in pictures.items():
            views = draft.lens_views.get(name, [])
            share = collecting.lens_progress(views, picture.size)
            words = "tilt the board more" if share == 1 else f"{len(views)} views"
            meters[name] = (1.0, "Done") if name in draft.lenses else (min(share, 0.95), words)
        return Look(draft, advice, seen, meters=meters)


def _with_lens(draft: Draft, name: str, picture: Picture) -> Draft:
    try:
        lens = solve_lens(name, picture.size, draft.board, draft.lens_views[name])
    except InputError:
        return draft  # more views will settle it, and the meter asks for them
    tilted = collecting.is_tilted_enough(lens, draft.board, draft.lens_views[name])
    return replace(draft, lenses={**draft.lenses, name: lens}) if tilted else draft


class PositionStep(BoardStep):
    showing = Showing.BOARD_BETWEEN
    _tried: Sequence[Shot] | None = None

    def look(self, draft: Draft, pictures: Pictures, busy: Say) -> Look:
        seen, advice = {}, ""
        if draft.lacking(draft.placed) and not draft.lacking(draft.lenses):
            seen = self._find(draft, pictures)
            if shot := collecting.new_shot(draft, seen, self._before):
                draft = replace(draft, shots=[*draft.shots, shot])
            self._before, advice = self._before | seen, collecting.next_position_task(draft)
            # A solve that has failed would only fail again, until there is another shot.
            if not advice and draft.shots is not self._tried:
                busy("Working out the positions…")
                self._tried = draft.shots
                draft = with_positions(draft)
        meters = {
            name: (
                (1.0, "Done")
                if name in draft.placed
                else (min(shared / collecting.SHARED_SHOTS, 0.95), f"{shared} shared")
            )
            for name, shared in collecting.shot_counts(draft).items()
        }
        return Look(draft, advice, seen, meters=meters)


def with_positions(draft: Draft) -> Draft:
    lenses = [draft.lenses[name] for name in draft.names]
    views = {name: draft.lens_views[name] for name in draft.names if name in draft.lens_views}
    cameras = solve_positions(draft.board, lenses, draft.shots_in_use, views, draft.cameras)
    refuse_mirrored(draft.board, cameras, draft.shots_in_use)
    placed = {camera.name: camera for camera in cameras}
    lenses_now = {**draft.lenses, **{name: camera.lens for name, camera in placed.items()}}
    return replace(
        draft, placed=placed, lenses=lenses_now, has_floor=draft.has_floor and bool(draft.cameras)
    )


class FloorStep(BoardStep):
    showing = Showing.BOARD_ON_FLOOR

    def __init__(self) -> None:
        super().__init__()
        self._turns = count()
        self._lying: Shot = {}

    def look(self, draft: Draft, pictures: Pictures, busy: Say) -> Look:
        # The thorough search is slow, so it takes one camera at a time. A board that is still
        # being carried would be in another place for each, so it must be found twice in one.
        if pictures:
            name = list(pictures)[next(self._turns) % len(pictures)]
            seen = self._find(draft, {name: pictures[name]}, thorough=True)
            others = {n: corners for n, corners in self._lying.items() if n != name}
            is_lying = name in seen and seen[name].shift_px(self._before.get(name)) < _LYING_PX
            self._lying, self._before = others | seen if is_lying else others, self._before | seen
        return Look(draft, corners=self._lying)


def with_floor(draft: Draft, marks: Mapping[str, Mark], height_m: float = 0.0) -> Draft:
    cameras = on_floor(draft.cameras, marks, height_m)
    Rig.of(cameras)
    return replace(draft, placed={camera.name: camera for camera in cameras}, has_floor=True)


class BackgroundStep(Step):
    showing = Showing.NOTHING

    def __init__(self) -> None:
        self._gathering: dict[str, list[Picture]] = {}
        self._backdrops: dict[str, tuple[object, bool, Keyer | None]] = {}

    def capture(self, draft: Draft) -> Draft:
        self._gathering = {name: [] for name in draft.names}
        return draft

    def look(self, draft: Draft, pictures: Pictures, busy: Say) -> Look:
        for name in set(self._gathering) & set(pictures):
            self._gathering[name].append(pictures[name])
            if len(self._gathering[name]) == BACKGROUND_PICTURES:
                draft = replace(
                    draft, backgrounds={**draft.backgrounds, name: self._gathering.pop(name)}
                )
        silhouettes, meters = self._key(draft, pictures), {}
        for name, picture in pictures.items():
            if name in draft.backgrounds:
                meters[name] = _background_meter(picture, silhouettes.get(name))
        return Look(
            draft,
            "Capturing. Keep the stage empty." if self._gathering else "",
            {},
            silhouettes,
            meters,
        )

    def _key(self, draft: Draft, pictures: Pictures) -> dict[str, Silhouette]:
        silhouettes = {}
        for name in set(pictures) & set(draft.backgrounds):
            stored = draft.backgrounds[name]
            known, chroma = self._backdrops.get(name), draft.booth.chroma
            if known is None or known[0] is not stored or known[1] != chroma:
                backdrop = backdrop_of(stored, chroma)
                keyer = Keyer(stored[0].size, backdrop) if backdrop else None
                known = self._backdrops[name] = (stored, chroma, keyer)
            if keyer := known[2]:
                keyer.look(pictures[name], time.perf_counter(), KeyTuning())
                silhouettes[name] = keyer.key().silhouette
        return silhouettes


def backdrop_of(pictures: Sequence[Picture], chroma: bool) -> Plate | Screen | None:
    """None if a screen is wanted and the empty stage shows none."""
    return Screen.find(pictures[0], LEAST_DECLARED_SCREEN) if chroma else Plate.of(pictures)


def _background_meter(picture: Picture, silhouette: Silhouette | None) -> tuple[float, str]:
    """How little of an empty stage is taken for a person, and whether there is light to key by."""
    if silhouette is None:
        return 0.0, "No coloured screen"
    clean, lit = (
        max(1 - silhouette.share / 0.03, 0.0),
        min(float(np.median(picture.luma[::8, ::8])) / 70, 1.0),
    )
    if min(clean, lit) > 0.85:
        return min(clean, lit), GOOD_BACKGROUND
    return (lit, "Too dark") if lit < clean else (clean, f"{silhouette.share:.1%} is not empty")


class CheckStep(BackgroundStep):
    showing = Showing.PERSON
    _FLOOR_M = 0.12

    def __init__(self) -> None:
        super().__init__()
        self._judged: tuple[Draft, Pipeline, Quality] | None = None

    def look(self, draft: Draft, pictures: Pictures, busy: Say) -> Look:
        if draft.lacking(draft.placed) or not draft.has_floor:
            return Look(draft)
        if self._judged is None or self._judged[0] is not draft:
            busy("Checking…")
            warm_up(lambda share: busy(f"Preparing the kernels: {share:.0%}"))
            pipeline = Pipeline(Rig.of(draft.cameras, draft.stage), PoseSettings(Method.MGDB))
            self._judged = (
                draft,
                pipeline,
                judge(draft.board, draft.cameras, draft.shots_in_use, draft.lens_views),
            )
        _, pipeline, quality = self._judged
        silhouettes, rig = self._key(draft, pictures), pipeline.rig
        frames = FrameSet(
            0, 0.0, [KeyedFrame(pictures.get(n), silhouettes.get(n)) for n in draft.names]
        )
        processed = ProcessedFrame(frames, pipeline.step(frames), {}, 0.0)
        return Look(draft, self._feet(rig, frames), inspection=Inspection(rig, quality, processed))

    def _feet(self, rig: Rig, frames: FrameSet) -> str:
        """A good fit to the board says nothing of the floor, so carve below it too."""
        hull = carve(
            replace(rig, low=rig.low - (0, 0, 0.8)), [view.silhouette for view in frames.views]
        )
        if not isinstance(hull, Hull):
            return "Stand on the stage to see your hull."
        if abs(lowest_m := float(hull.points[:, 2].min())) < self._FLOOR_M:
            return "The feet are on the floor."
        if lowest_m > 0:
            found = f"The feet are {lowest_m:.2f} m above the floor."
        else:
            found = f"The feet are {-lowest_m:.2f} m below the floor."
        return f"{found} If they are standing, set the floor again."
