"""A capture played back: the visitor's avatar, and then their character's walk in a short scene."""

from collections.abc import Sequence

import numpy as np

from analysis.body.outfit import Outfit
from analysis.body.skeleton import JOINT, Pose, unit
from analysis.gait.walker import Walker
from analysis.motion.trajectory import Motion
from app.render.avatar.character import Avatar
from app.render.following import FollowingCamera, span_for
from app.render.looks import TRAIL_S, Performer
from app.render.showroom import Showroom
from app.render.style import Look, Style
from app.render.walk_scene import HERO_SHOT_S, SCENE_S, CastMember, WalkScene
from calibration.camera import Size
from foundation.arrays import Bytes

_SPAN_PER_HEIGHT, _LONGEST_STEP_S = 1.5, 0.5
# Someone who is lost for no longer than this is held in their last pose.
_HELD_S = 0.2


class Replay:
    """Loops over `seconds`. It needs a motion with a skeleton, a walker, or both.

    `outfit` is the walker's, and `cast` is who walks with it. At `liveliest_s` the hands are far
    apart and the face is towards the camera. `companions` move with the first motion.
    """

    def __init__(
        self,
        motion: Motion | None,
        walker: Walker | None,
        size: Size,
        style: Style | None = None,
        outfit: Outfit | None = None,
        cast: Sequence[CastMember] = (),
        companions: Sequence[Motion] = (),
    ) -> None:
        style = style or Style()
        self._scene = walker and WalkScene(size, CastMember.of(walker, outfit), cast, style)
        self._moving = (
            _Moving([motion, *companions], size, style) if motion and motion.skeleton else None
        )
        self._moving_s = self._moving.seconds if self._moving else 0.0
        self.liveliest_s = self._moving.liveliest_s if self._moving else HERO_SHOT_S
        self.seconds = self._moving_s + SCENE_S * (walker is not None)

    def draw(self, time_s: float) -> Bytes:
        time_s %= self.seconds
        if self._scene and time_s >= self._moving_s:
            return self._scene.draw(time_s - self._moving_s)
        assert self._moving is not None
        return self._moving.draw(time_s)


class _Person:
    def __init__(self, motion: Motion, look: Look) -> None:
        assert motion.skeleton is not None
        self.skeleton, self.performer = motion.skeleton, Performer(look)
        self.avatar = Avatar.of(motion.skeleton.body, motion.skeleton.outfit)
        self._times_s, self._seen_s = motion.times_s, motion.times_s[motion.seen]

    def pose(self, frame: int) -> Pose | None:
        away_s = np.abs(self._seen_s - self._times_s[frame]).min()
        return self.skeleton.pose(frame) if away_s <= _HELD_S else None


class _Moving:
    """Of motions that share their frames. Those in which nobody is seen are passed over."""

    def __init__(self, motions: Sequence[Motion], size: Size, style: Style) -> None:
        self._size, self._style, motion = size, style, motions[0]
        self._people = [_Person(each, style.look) for each in motions]
        self._frames = frames = np.flatnonzero(np.any([each.seen for each in motions], axis=0))
        self._times_s = motion.times_s[frames] - motion.times_s[frames[0]]
        self.seconds = float(self._times_s[-1]) + 1 / motion.fps
        wrists = motion.joints_m[frames][:, [JOINT["left_wrist"], JOINT["right_wrist"]]]
        apart_m = np.nan_to_num(np.linalg.norm(wrists[:, 0] - wrists[:, 1], axis=1))
        facings = -self._people[0].skeleton.rotations[frames, 0, :, 1]
        x, y, _ = usual = unit(facings.mean(axis=0))
        present = np.sum([each.seen[frames] for each in motions], axis=0)
        self.liveliest_s = float(self._times_s[(apart_m + facings @ usual + 9 * present).argmax()])
        self._azimuth = float(np.arctan2(y, x)) + 0.3
        places = np.array([each.skeleton.roots[frames, :2] for each in self._people])
        self._pool = np.median(places.mean(axis=0), axis=0)
        if len(motions) > 1:
            # From across the line that they stand in, nobody hides another.
            usual_places = np.median(places, axis=1)
            x, y = np.linalg.eigh(np.cov(usual_places.T))[1][:, 0]
            self._azimuth = float(np.arctan2(y, x) + np.pi * (usual[:2] @ (x, y) < 0))
        tallest_m = max(each.skeleton.body.height_m for each in self._people)
        spans_m = [span_for(at, _SPAN_PER_HEIGHT * tallest_m, size) for at in places.swapaxes(0, 1)]
        self._span_m, self._room = float(np.percentile(spans_m, 80)), Showroom(style)
        self._camera: FollowingCamera | None = None
        self._drawn_s = 0.0

    def draw(self, time_s: float) -> Bytes:
        at, elapsed_s = int(np.abs(self._times_s - time_s).argmin()), time_s - self._drawn_s
        posed = self._posed(at)
        places = np.array([pose.root[:2] for _, pose in posed])
        if self._camera is None or not 0 <= elapsed_s < _LONGEST_STEP_S:
            self._camera = FollowingCamera(
                places.mean(axis=0), self._azimuth, self._span_m, self._style.mirrored
            )
            for before in range(int(np.searchsorted(self._times_s, time_s - TRAIL_S)), at):
                for person, pose in self._posed(before):
                    person.performer.step(person.avatar, pose, self._times_s[before])
            elapsed_s = 0.0
        self._drawn_s = time_s
        self._camera.keep_in_view(places, self._size)
        surfaces = [
            surface
            for person, pose in posed
            for surface in person.performer.surfaces(person.avatar, pose, self._times_s[at])
        ]
        return self._room.draw(self._camera.eye(self._size, elapsed_s), self._pool, surfaces)

    def _posed(self, at: int) -> list[tuple[_Person, Pose]]:
        return [(each, pose) for each in self._people if (pose := each.pose(self._frames[at]))]
