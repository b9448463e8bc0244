"""Spending the person network's time on a stage: which view, which crop, and how often."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Self

import numpy as np

from analysis.tracking.landmarks import (
    HIPS,
    LANDMARKS,
    SHOULDERS,
    gaps_m,
    landmark_rays,
    nearest_points,
    rays_through,
    triangulate,
)
from calibration.camera import Camera
from calibration.rig import Rig
from capture.keying.occupants import Spot
from capture.person_network.network import Crop, PersonEstimate, PersonNetwork
from capture.picture import Picture
from foundation.arrays import Floats

Pictures = Sequence[Picture | None]
Estimates = list[PersonEstimate | None]

# In doubt, the network looks at this many views of each frame set, in turn.
_VIEWS_LIVE, _VIEWS_OTHERWISE = 1, 4
# A search looks at several views at once. Live, it must first save up their turns.
_SEARCHED_VIEWS, _MOST_SAVED = 4, 12
# An estimate is of someone else if its trunk is further than this from the expected one.
_SAME_PERSON_M = 0.35
_DETECTIONS_AGREE_M = 0.3
# Two people's hips are further apart than this, unless they embrace.
_TAKEN_M = 0.35
# From a limb's last landmark to its end, and from the shoulders to the crown, in trunk lengths.
_BEYOND_LANDMARKS, _TO_THE_CROWN = 0.3, 0.65
_SMALLEST_CROP_PX, _LEAST_IN_VIEW = 16, 0.5


def rays_of(rig: Rig, estimates: Estimates) -> Floats:
    return landmark_rays(rig.cameras, [each.landmarks if each else None for each in estimates])


@dataclass(frozen=True, eq=False)
class Target:
    """Where a person is thought to be: `points` (N, 3) that bound them, and their trunk's ends."""

    points: Floats
    hips: Floats
    shoulders: Floats

    @classmethod
    def of_hull(cls, voxels: Floats) -> Self:
        """Taken to be upright, with the hips a little above the middle."""
        low_m, high_m = min(voxels[:, 2].min(), 0.1), voxels[:, 2].max()
        hips = np.array([*np.median(voxels[:, :2], axis=0), low_m + 0.52 * (high_m - low_m)])
        return cls(voxels, hips, hips + np.array([0, 0, 0.3 * (high_m - low_m)]))

    @classmethod
    def of_joints(cls, joints: Floats) -> Self:
        """From the twelve joints that have landmarks."""
        hips, shoulders = joints[HIPS].mean(axis=0), joints[SHOULDERS].mean(axis=0)
        trunk, ways = shoulders - hips, joints - hips
        longer = 1 + _BEYOND_LANDMARKS * np.linalg.norm(trunk) / np.linalg.norm(ways, axis=1).max()
        points = np.vstack([hips + longer * ways, shoulders + _TO_THE_CROWN * trunk])
        return cls(points, hips, shoulders)

    def crop(self, camera: Camera) -> Crop | None:
        """None if the camera sees too little of the person for the network."""
        trunk = np.array([self.hips, self.shoulders])
        ends, points = camera.project(trunk)[:, :2], camera.project(self.points)[:, :2]
        points = points[np.isfinite(points[:, 0])]
        if not camera.sees(trunk).all() or camera.sees(self.points).mean() < _LEAST_IN_VIEW:
            return None
        crop = Crop.around(points, *ends)
        return crop if crop.radius_px > _SMALLEST_CROP_PX else None

    def is_behind(self, other: "Target", camera: Camera) -> bool:
        """Whether the other's trunk covers this one's."""
        way, other_way = self.hips - camera.position, other.hips - camera.position
        distance_m, other_m = np.hypot(*way[:2]), np.hypot(*other_way[:2])
        aside_m = abs(way[0] * other_way[1] - way[1] * other_way[0]) / distance_m
        return bool(other_m < distance_m and aside_m < _TAKEN_M)

    def is_shown_by(self, camera: Camera, person: PersonEstimate) -> bool:
        return self.gap_m(camera, person) < _SAME_PERSON_M

    def gap_m(self, camera: Camera, person: PersonEstimate) -> float:
        """How far an estimate's trunk is from this one."""
        joints = person.landmarks[LANDMARKS, :2]
        rays = rays_through(camera, np.array([joints[HIPS].mean(0), joints[SHOULDERS].mean(0)]))
        return float(gaps_m(rays, np.array([self.hips, self.shoulders])).mean())


class Assistant:
    """Live, the network runs once a frame set on average, and never in bursts while following."""

    def __init__(self, network: PersonNetwork, live: bool) -> None:
        self._network, self.live = network, live
        self._saved, self._next_views = float(_MOST_SAVED), defaultdict[int, int](int)
        self._in_a_hurry = False
        # How many people the detector found on the stage when it last ran.
        self.people_detected = 0

    def begin_frame(self, in_a_hurry: bool) -> None:
        self._in_a_hurry = in_a_hurry
        self._saved = min(self._saved + _VIEWS_LIVE, _MOST_SAVED)

    @property
    def may_search(self) -> bool:
        return not self.live or self._saved >= 2 * _SEARCHED_VIEWS

    def follow(
        self,
        rig: Rig,
        pictures: Pictures,
        target: Target,
        others: Sequence[Target],
        number: int,
        once: bool,
    ) -> Estimates:
        """Look at person `number` in the next views in turn, or in just one."""
        left = 1 if once else _VIEWS_LIVE if self.live else _VIEWS_OTHERWISE
        estimates: Estimates = [None] * len(pictures)
        for view in np.roll(np.arange(len(pictures)), -self._next_views[number]).tolist():
            camera = rig.cameras[view]
            if not left or self._in_a_hurry or not (pictures[view] and target.crop(camera)):
                continue
            if not any(target.is_behind(other, camera) for other in others):
                estimates[view] = self.look_at(camera, pictures[view], target, others)
                left, self._next_views[number] = left - 1, view + 1
        return estimates

    def look_at(
        self, camera: Camera, picture: Picture | None, target: Target, others: Sequence[Target] = ()
    ) -> PersonEstimate | None:
        """None if the network finds nobody there, or someone else."""
        if picture is None or (crop := target.crop(camera)) is None:
            return None
        self._saved -= 1
        person = self._network.estimate(picture, crop)
        if person is None or not target.is_shown_by(camera, person):
            return None
        own_m = target.gap_m(camera, person)
        return None if any(other.gap_m(camera, person) < own_m for other in others) else person

    def search(
        self,
        rig: Rig,
        pictures: Pictures,
        hull: Target | None,
        spot: Spot | None,
        others: Sequence[Target] = (),
    ) -> tuple[Estimates, Target | None]:
        """Find one person who is none of the `others`, in the same place in every view.

        They are looked for in the `hull` first, and then by the detector, nearest to any `spot`.
        """
        views = [view for view, picture in enumerate(pictures) if picture]
        if self.live:
            views = views[:: -(-len(views) // _SEARCHED_VIEWS)]
        for target in (
            lambda: hull,
            lambda: self._detect(rig, pictures, views, spot, others) if spot else None,
        ):
            estimates, found = self._confirm(rig, pictures, views, target(), others)
            if found is None:
                continue
            for view in views:
                earlier, crop = estimates[view], found.crop(rig.cameras[view])
                if not (earlier and crop and crop.is_like(earlier.crop)):
                    estimates[view] = self.look_at(rig.cameras[view], pictures[view], found, others)
            return estimates, found
        return [None] * len(pictures), None

    def _confirm(
        self,
        rig: Rig,
        pictures: Pictures,
        views: list[int],
        target: Target | None,
        others: Sequence[Target],
    ) -> tuple[Estimates, Target | None]:
        """The person on whom the views agree, if there is one, with those views' estimates."""
        estimates: Estimates = [None] * len(pictures)
        if target is None:
            return estimates, None
        for view in views:
            estimates[view] = self.look_at(rig.cameras[view], pictures[view], target, others)
        joints = triangulate(rays_of(rig, estimates))
        if joints is None or rig.stage.outside_m(joints[HIPS]).min() > 0:
            return estimates, None
        found = Target.of_joints(joints)
        if _is_taken(found.hips, others):
            return [None] * len(pictures), None
        return [
            person if person and found.is_shown_by(camera, person) else None
            for camera, person in zip(rig.cameras, estimates, strict=True)
        ], found

    def _detect(
        self, rig: Rig, pictures: Pictures, views: list[int], spot: Spot, others: Sequence[Target]
    ) -> Target | None:
        """Of the people whom two views find in one place on the stage, the nearest to `spot`."""
        sights = []
        for view in views:
            picture = pictures[view]
            assert picture is not None
            self._saved -= 1
            crops = self._network.detect(picture)
            sights.append([rays_through(rig.cameras[view], crop.hips_and_top) for crop in crops])
        candidates = []
        for pair in (pair for two in combinations(sights, 2) for pair in product(*two)):
            hips, top = ends = nearest_points(np.array(pair), np.ones((2, 2)))
            witnesses = sum(
                any(gaps_m(rays, ends).max() < _DETECTIONS_AGREE_M for rays in own)
                for own in sights
            )
            plausible = 0.1 < hips[2] < 1.6 and 0.3 < np.linalg.norm(top - hips) < 1.5
            if witnesses >= 2 and plausible and rig.stage.outside_m(hips[None])[0] < 0:
                away_m = spot.away_m(hips)
                target = Target(np.array([top, 2 * hips - top]), hips, (hips + top) / 2)
                candidates.append((away_m - 0.2 * witnesses, target))
        people: list[Target] = []
        for _, target in sorted(candidates, key=lambda each: each[0]):
            people += [] if _is_taken(target.hips, people) else [target]
        self.people_detected = len(people)
        free = (p for p in people if spot.admits(p.hips) and not _is_taken(p.hips, others))
        return next(free, None)


def _is_taken(hips: Floats, people: Sequence[Target]) -> bool:
    return any(np.hypot(*(hips - each.hips)[:2]) < _TAKEN_M for each in people)
