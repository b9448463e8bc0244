"""A virtual walking lane: its two cameras and its walkers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from analysis.body.posing import moved
from analysis.body.skeleton import JOINT_BONES, Pose
from analysis.gait.blending import Blend
from analysis.gait.standards import weights_by_name
from analysis.gait.walker import Walker
from app.studio.studio import OUTFIT, Stage, Studio
from calibration.camera import Camera, Size
from foundation.arrays import Floats

_LANE_M, _PAUSE_S = 5.0, 0.7
# Blue, green and red.
_SHIRTS = ((52, 96, 232), (200, 90, 170), (40, 190, 240), (220, 130, 50))


def lane_cameras(size: Size = (960, 540)) -> tuple[Camera, ...]:
    """The lane runs along X."""
    places = {"front": (5.3, 0.15, 1.1), "side": (0.0, -3.5, 1.1)}
    return tuple(
        replace(
            Camera.looking_at(name, size, 0.72 * size[0], np.array(place), np.array([0, 0, 0.9])),
            distortions=np.array([-0.1, 0.03, 0, 0]),
        )
        for name, place in places.items()
    )


def character(period_s: float, **parts: dict[str, float]) -> Walker:
    """From weights by the standard models' names."""
    return Blend(weights_by_name(**parts), period_s).walker()


def demo_walkers() -> list[Walker]:
    """A tall strider, a child who swings one arm, a stooped walker, and one who limps."""
    wide, still = {"large_swing": 3.0, "average": 1.0}, {"small_swing": 1.0}
    return [
        character(
            1.05,
            body={"tall_slim": 6, "short_slim": 2, "tall_heavy": 2},
            legs={"long_stride": 1, "average": 2},
            left_arm=wide,
            right_arm=wide,
        ),
        character(
            0.85,
            body={"child_slim": 6, "short_slim": 3, "child_heavy": 1},
            left_arm=wide,
            right_arm=still,
        ),
        character(
            1.2,
            body={"short_heavy": 6, "tall_heavy": 2, "short_slim": 2},
            legs={"short_stride": 1, "average": 2},
            back={"stooped": 2, "average": 1},
        ),
        character(1.1, legs={"slow_left_step": 2, "average": 1}),
    ]


def crossing(
    walker: Walker, time_s: float, backwards: bool = False, length_m: float = _LANE_M
) -> Pose:
    """The walker's pose on the lane, from its start."""
    sign = -1 if backwards else 1
    return moved(walker.pose(time_s), -sign * length_m / 2, 0, sign * np.pi / 2)


@dataclass(frozen=True, eq=False)
class Lane(Studio):
    """Walkers who cross in turn, each the other way from the last."""

    stage: Stage = Stage.LANE
    cameras: Sequence[Camera] = field(default_factory=lane_cameras)
    walkers: Sequence[Walker] = field(default_factory=demo_walkers)

    @cached_property
    def starts_s(self) -> Floats:
        """When each walker enters, and last when the loop ends."""
        return np.cumsum([0, *(_LANE_M / w.speed_m_s + _PAUSE_S for w in self.walkers)])

    def vertices(self, time_s: float) -> Floats:
        walker, pose = self._on_stage(time_s)
        return walker.body.posed_vertices(pose)

    def true_joints(self, time_s: float) -> Floats:
        walker, pose = self._on_stage(time_s)
        return walker.body.posed_joints(pose)[JOINT_BONES]

    def outfit(self, time_s: float) -> Floats:
        return np.array([*OUTFIT[:2], _SHIRTS[self._turn(time_s)[0] % len(_SHIRTS)], *OUTFIT[3:]])

    def _turn(self, time_s: float) -> tuple[int, float]:
        time_s %= self.starts_s[-1]
        number = int(np.searchsorted(self.starts_s, time_s, "right")) - 1
        return number, time_s - self.starts_s[number]

    def _on_stage(self, time_s: float) -> tuple[Walker, Pose]:
        number, into_s = self._turn(time_s)
        walker = self.walkers[number]
        pose = crossing(walker, into_s, backwards=number % 2 == 1)
        return walker, moved(pose, 0, -100) if into_s * walker.speed_m_s > _LANE_M else pose


def demo_lane() -> Lane:
    """Every walker once."""
    lane = Lane()
    return replace(lane, duration_s=float(lane.starts_s[-1]))
