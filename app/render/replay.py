"""A capture played back in the showroom: the visitor's avatar, and then their walking character."""

import numpy as np
import scipy

from analysis.body.skeleton import JOINT
from analysis.gait.walker import Walker
from analysis.motion.trajectory import Motion
from app.render.showroom import Showroom
from app.render.surfaces import avatar_surface
from app.render.walk_show import PREVIEW_S, VISITOR, WalkPreview
from calibration.camera import Size
from foundation.arrays import Bytes


class Replay:
    """Loops over `seconds`. It needs a performance with a skeleton, a walker, or both.

    At `liveliest_s` the hands are furthest apart.
    """

    def __init__(self, motion: Motion | None, walker: Walker | None, size: Size) -> None:
        self._walk_preview = WalkPreview(size, walker) if walker else None
        self._skeleton, self._moving_s = motion.skeleton if motion else None, 0.0
        self.liveliest_s = 0.0
        if motion and (skeleton := self._skeleton):
            self._frames = np.flatnonzero(motion.seen)
            self._times_s = motion.times_s[self._frames] - motion.times_s[self._frames[0]]
            self._moving_s = float(self._times_s[-1]) + 1 / motion.fps
            wrists = motion.joints_m[self._frames][:, [JOINT["left_wrist"], JOINT["right_wrist"]]]
            self.liveliest_s = float(
                self._times_s[np.linalg.norm(wrists[:, 0] - wrists[:, 1], axis=1).argmax()]
            )
            self._focus = scipy.ndimage.gaussian_filter1d(
                skeleton.roots[:, :2], 0.4 * motion.fps, axis=0
            )
            x, y, _ = -skeleton.rotations[self._frames, 0, :, 1].mean(axis=0)
            self._room = Showroom(
                size, float(np.arctan2(y, x)) + 0.35, 1.45 * skeleton.body.height_m
            )
        self.seconds = self._moving_s + PREVIEW_S * (walker is not None)

    def draw(self, time_s: float) -> Bytes:
        if self._walk_preview and not self._skeleton:
            return self._walk_preview.draw(time_s)
        time_s %= self.seconds
        if self._walk_preview and time_s >= self._moving_s:
            return self._walk_preview.draw(time_s - self._moving_s)
        assert self._skeleton is not None
        frame = self._frames[np.abs(self._times_s - time_s).argmin()]
        avatar = avatar_surface(self._skeleton.body, self._skeleton.pose(frame), VISITOR)
        return self._room.draw([avatar], self._focus[frame])
