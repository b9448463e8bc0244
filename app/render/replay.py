"""A capture played back: the visitor's avatar, and then their character's walk in a short scene."""

from collections.abc import Sequence

import numpy as np

from analysis.body.outfit import Outfit
from analysis.body.skeleton import JOINT, unit
from analysis.gait.walker import Walker
from analysis.motion.trajectory import Motion
from app.render.avatar.character import Avatar
from app.render.following import FollowingCamera
from app.render.looks import TRAIL_S, Performer
from app.render.showroom import Showroom
from app.render.style import Style
from app.render.walk_scene import HERO_SHOT_S, SCENE_S, CastMember, WalkScene
from calibration.camera import Size
from foundation.arrays import Bytes

_SPAN_PER_HEIGHT, _LONGEST_STEP_S = 1.5, 0.5


class Replay:
    """Loops over `seconds`. It needs a motion with a skeleton, a walker, or both.

    `outfit` is the walker's, and `cast` is who walks with it. At `liveliest_s` the hands are far
    apart and the face is towards the camera.
    """

    def __init__(
        self,
        motion: Motion | None,
        walker: Walker | None,
        size: Size,
        style: Style | None = None,
        outfit: Outfit | None = None,
        cast: Sequence[CastMember] = (),
    ) -> None:
        style = style or Style()
        self._scene = walker and WalkScene(size, CastMember.of(walker, outfit), cast, style)
        self._moving = _Moving(motion, size, style) if motion and motion.skeleton else None
        self._moving_s = self._moving.seconds if self._moving else 0.0
        self.liveliest_s = self._moving.liveliest_s if self._moving else HERO_SHOT_S
        self.seconds = self._moving_s + SCENE_S * (walker is not None)

    def draw(self, time_s: float) -> Bytes:
        time_s %= self.seconds
        if self._scene and time_s >= self._moving_s:
            return self._scene.draw(time_s - self._moving_s)
        assert self._moving is not None
        return self._moving.draw(time_s)


class _Moving:
    def __init__(self, motion: Motion, size: Size, style: Style) -> None:
        assert motion.skeleton is not None
        self._skeleton, self._size, self._style = motion.skeleton, size, style
        self._avatar = Avatar.of(motion.skeleton.body, motion.skeleton.outfit)
        self._frames = frames = np.flatnonzero(motion.seen)
        self._times_s = motion.times_s[frames] - motion.times_s[frames[0]]
        self.seconds = float(self._times_s[-1]) + 1 / motion.fps
        wrists = motion.joints_m[frames][:, [JOINT["left_wrist"], JOINT["right_wrist"]]]
        apart_m = np.linalg.norm(wrists[:, 0] - wrists[:, 1], axis=1)
        facings = -motion.skeleton.rotations[frames, 0, :, 1]
        x, y, _ = usual = unit(facings.mean(axis=0))
        self.liveliest_s = float(self._times_s[(apart_m + facings @ usual).argmax()])
        self._azimuth = float(np.arctan2(y, x)) + 0.3
        self._pool = np.median(motion.skeleton.roots[frames, :2], axis=0)
        self._room, self._performer = Showroom(style), Performer(style.look)
        self._camera: FollowingCamera | None = None
        self._drawn_s = 0.0

    def draw(self, time_s: float) -> Bytes:
        at = int(np.abs(self._times_s - time_s).argmin())
        pose, elapsed_s = self._skeleton.pose(self._frames[at]), time_s - self._drawn_s
        if self._camera is None or not 0 <= elapsed_s < _LONGEST_STEP_S:
            span_m = _SPAN_PER_HEIGHT * self._skeleton.body.height_m
            self._camera = FollowingCamera(
                pose.root[:2], self._azimuth, span_m, self._style.mirrored
            )
            for before in range(int(np.searchsorted(self._times_s, time_s - TRAIL_S)), at):
                earlier = self._skeleton.pose(self._frames[before])
                self._performer.step(self._avatar, earlier, self._times_s[before])
            elapsed_s = 0.0
        self._drawn_s = time_s
        self._camera.keep_in_view(pose.root[:2], self._size)
        surfaces = self._performer.surfaces(self._avatar, pose, self._times_s[at])
        return self._room.draw(self._camera.eye(self._size, elapsed_s), self._pool, surfaces)
