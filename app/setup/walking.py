"""The step in which a person walks round the stage, and the rig is calibrated from them."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from analysis.tracking.rig.findings import in_step_s
from analysis.tracking.rig.floor_finding import find_floor
from analysis.tracking.rig.footage import Footage
from analysis.tracking.rig.from_person import MOVE_MORE, refine
from app.folders import models_folder
from app.jobs.correction import with_offsets
from app.playback.warm_up import warm_up
from app.setup.draft import Draft
from app.setup.steps import Look, Pictures, Say, Step, backdrop_of
from calibration.from_person.clocks import from_the_majority
from calibration.from_person.numbers import usual_lens
from calibration.from_person.solving import solve_landmarks
from calibration.from_person.tracks import EAR, HIP, SIDE, WRIST, Track, both
from calibration.rig import Rig
from calibration.stage import Floor
from capture.keying.follower import Follower, Sample
from capture.person_network.network import PersonNetwork
from foundation.errors import InputError

WALK_S, _LONGEST_S = 20.0, 60.0
# Each camera must see the whole person for this long, and see them cross this far.
_WHOLE_S, _ACROSS_M = 10.0, 0.8
_WAVING_S = 1.0
_FASTEST_HZ = 12
TIME, WAVING = "Time", "Waving"


class WalkStep(Step):
    """Only the person's outline and landmarks are held, and only until the rig is solved."""

    def __init__(self) -> None:
        self._height_m: float | None = None
        self._followers: dict[str, Follower] = {}
        self._samples: dict[str, list[Sample]] = {}
        self._hurried, self._last_s = False, -np.inf

    @property
    def is_recording(self) -> bool:
        return self._height_m is not None

    def begin(self, height_m: float, draft: Draft) -> Draft:
        self._height_m, self._followers, self._hurried = height_m, {}, False
        # An imported rig that lacks only its floor keeps its cameras.
        return draft if _lacks_only_the_floor(draft) else draft.without_walk()

    def hurry(self, draft: Draft) -> Draft:
        """Solve with what there is."""
        self._hurried = True
        return draft

    def stop(self, draft: Draft) -> Draft:
        self._height_m, self._followers, self._samples = None, {}, {}
        return draft

    def look(self, draft: Draft, pictures: Pictures, busy: Say) -> Look:
        if self._height_m is None or draft.lacking(draft.backgrounds):
            return Look(draft)
        if not self._followers:
            warm_up(lambda share: busy(f"Preparing the kernels: {share:.0%}"))
            for name in draft.names:
                backdrop = backdrop_of(draft.backgrounds[name], draft.booth.chroma)
                self._followers[name] = Follower(backdrop, PersonNetwork(models_folder()))
            self._samples = {name: [] for name in draft.names}
            return Look(draft, MOVE_MORE)
        self._follow(pictures)
        footage = Footage([own or [Sample(0.0)] for own in self._samples.values()])
        meters, advice = needs_of(footage, draft.names)
        if advice and not self._hurried and _followed_s(footage) < _LONGEST_S:
            newest = {name: own[-1].silhouette for name, own in self._samples.items() if own}
            shown = {name: silhouette for name, silhouette in newest.items() if silhouette}
            return Look(draft, advice, silhouettes=shown, meters=meters)
        height_m, sizes = self._height_m, [draft.backgrounds[name][0].size for name in draft.names]
        self.stop(draft)
        busy("Working out the cameras. You can stop moving.")
        if _lacks_only_the_floor(draft):
            return Look(_with_floor(draft, footage), meters=meters)
        keeps = not draft.lacking(draft.lenses)
        lenses = [
            draft.lenses[n] if keeps else usual_lens(n, s)
            for n, s in zip(draft.names, sizes, strict=True)
        ]
        rough = solve_landmarks(lenses, footage.tracks, height_m, keeps, np.zeros(len(lenses)))
        found = refine(rough, footage, height_m, keeps, lambda: busy("Fitting the body…"))
        within_s = in_step_s(1 / min(camera.fps for camera in draft.booth.cameras))
        offsets_s = from_the_majority(found.offsets_s, within_s)
        late = {n: s for n, s in zip(draft.names, offsets_s, strict=True) if abs(s) > within_s}
        walked = replace(
            draft,
            booth=with_offsets(draft.booth, late),
            placed={camera.name: camera for camera in found.cameras},
            shots=(),
            has_floor=True,
            stage=None,
            walk_mm=found.uncertainty_mm,
        )
        return Look(walked, meters=meters)

    def _follow(self, pictures: Pictures) -> None:
        now_s = max(self.taken_s.values(), default=self._last_s)
        if now_s - self._last_s < 1 / _FASTEST_HZ:
            return
        self._last_s = now_s
        names = [
            name
            for name, own in self._samples.items()
            if name in pictures and (not own or self.taken_s[name] > own[-1].time_s)
        ]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            seen = list(
                pool.map(lambda n: self._followers[n].see(pictures[n], self.taken_s[n]), names)
            )
        # The time starts when somebody comes.
        if any(self._samples.values()) or any(sample.silhouette for sample in seen):
            for name, sample in zip(names, seen, strict=True):
                self._samples[name].append(sample)


def _lacks_only_the_floor(draft: Draft) -> bool:
    return not draft.lacking(draft.placed) and not draft.has_floor


def _with_floor(draft: Draft, footage: Footage) -> Draft:
    if (frame := find_floor(draft.cameras, footage, Floor.UNKNOWN)) is None:
        raise InputError(
            "By the imported calibration the cameras do not agree on one person. Check that each "
            "camera has its name in that calibration."
        )
    cameras = [camera.in_frame(frame) for camera in draft.cameras]
    Rig.of(cameras)
    return replace(draft, placed={c.name: c for c in cameras}, has_floor=True, stage=None)


def _followed_s(footage: Footage) -> float:
    return max(float(np.ptp(track.times_s)) for track in footage.tracks)


def _seconds(track: Track, chosen: np.ndarray) -> float:
    return float(np.diff(track.times_s)[chosen[1:]].clip(0, 1).sum())


def needs_of(footage: Footage, names: list[str]) -> tuple[dict[str, tuple[float, str]], str]:
    """Meters for the time, the waving and each camera; and what to do now, or nothing if done."""
    if not footage.has_landmarks:
        return dict.fromkeys([TIME, WAVING, *names], (0.0, "")), "Step onto the stage."
    followed_s, meters, tasks = _followed_s(footage), {}, []
    waving_s = 0.0
    for name, track in zip(names, footage.tracks, strict=True):
        assert track.shapes is not None
        whole = track.weights.min(axis=1) > 0
        hips_px = both(track.pixels, HIP)[whole]
        across_m = (
            np.ptp(hips_px, axis=0).max() / np.median(track.metre_px[whole]) if whole.any() else 0
        )
        # Measured along the body, since a camera may lie on its side.
        up = both(track.shapes, EAR)
        heights = np.einsum("tja,ta->tj", track.shapes[:, [WRIST, WRIST + SIDE]] - up[:, None], up)
        waving_s = max(waving_s, _seconds(track, track.seen & (heights.max(axis=1) > -0.05)))
        shares = _seconds(track, whole) / _WHOLE_S, across_m / _ACROSS_M
        meters[name] = (min(*shares, 1.0), "Done" if min(shares) >= 1 else "")
        if shares[0] < min(followed_s / WALK_S, 1):
            meters[name] = (min(shares), "needs all of you")
            tasks.append((shares[0], f"Go where {name} sees you from head to foot."))
        elif shares[1] < 1:
            meters[name] = (min(shares), "needs you to cross")
            tasks.append((1 + shares[1], f"Walk across the picture of {name}."))
    if waving_s < _WAVING_S:
        tasks.append((2.0, "Wave both arms above your head as you walk."))
    if followed_s < WALK_S:
        tasks.append((3.0, "Keep walking round the stage, and turn as you go."))
    overall = {
        TIME: (min(followed_s / WALK_S, 1.0), f"{followed_s:.0f} seconds"),
        WAVING: (min(waving_s / _WAVING_S, 1.0), "Done" if waving_s >= _WAVING_S else ""),
    }
    return overall | meters, min(tasks)[1] if tasks else ""
