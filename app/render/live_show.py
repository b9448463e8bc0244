"""What the audience sees live: the visitors' avatars, or an invitation while nobody is there."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from analysis.body.builds import shape_for
from analysis.body.model import body_model
from analysis.body.outfit import Outfit
from analysis.body.posing import placed, pose_from_degrees
from analysis.body.skeleton import Pose
from analysis.hull import Hull
from app.render.avatar.character import Avatar
from app.render.floor_marks import arrows, standing_place
from app.render.following import FollowingCamera, span_for
from app.render.looks import Performer
from app.render.showroom import Showroom
from app.render.style import Style
from app.render.surfaces import Surface
from calibration.camera import Size
from foundation.arrays import Bytes, Floats

USUAL_AZIMUTH = -1.25
_EMPTY_SPAN_M, _SPAN_PER_HEIGHT, _LEAST_SPAN_M = 2.7, 1.58, 1.9
# The host waits this long, so that it does not pop up whenever the tracker blinks.
_HOST_AFTER_S = 1.0
# Visitors mostly face the screen. The view turns to their usual facing once it is this far off.
_FACING_MEMORY_S, _STEADY_FACING, _FREE_TURN = 120.0, 0.55, 0.4


class Visitor(NamedTuple):
    """`hull` is wanted only by the voxels' look."""

    avatar: Avatar
    pose: Pose
    hull: Hull | None = None
    drifting: bool = False


class LiveShow:
    """`middle` (x, y) is where visitors should stand. The view of a lane does not turn."""

    def __init__(self, style: Style, middle: Floats, turns: bool = True) -> None:
        self.style, self._middle, self._turns = style, middle, turns
        self._room = Showroom(style)
        self._performers = defaultdict[int, Performer](lambda: Performer(style.look))
        self._camera = FollowingCamera(middle, USUAL_AZIMUTH, _EMPTY_SPAN_M, style.mirrored)
        self._azimuth, self._span_m = USUAL_AZIMUTH, _EMPTY_SPAN_M
        self._facing, self._watched_s = 0j, 0.0
        self._time_s, self._empty_s = math.nan, _HOST_AFTER_S

    def draw(
        self,
        size: Size,
        time_s: float,
        shown: Mapping[int, Visitor] | Surface | None,
        turn: float = 0.0,
    ) -> Bytes:
        """RGB. Visitors are by their numbers, and a surface is shown as it is.

        `turn` is the operator's own turn of the view.
        """
        elapsed_s = time_s - self._time_s if 0 <= time_s - self._time_s < 0.5 else 1 / 30
        self._time_s, camera = time_s, self._camera
        self._empty_s = self._empty_s + elapsed_s if not shown else 0.0
        ahead = np.array([math.cos(camera.azimuth), math.sin(camera.azimuth)])
        surfaces, marks = list[Surface](), list[Surface]()
        if shown and isinstance(shown, Mapping):
            for number, (avatar, pose, hull, drifting) in shown.items():
                surfaces += self._performers[number].surfaces(avatar, pose, time_s, hull)
                marks += arrows(pose.root[:2], self._middle, time_s) if drifting else []
            self._follow(list(shown.values()), size, elapsed_s)
            marks += standing_place(self._middle, ahead, time_s) if marks else []
        elif isinstance(shown, Surface):
            surfaces = [shown]
            camera.keep_in_view(shown.vertices[:, :2].mean(axis=0)[None], size)
        elif self._empty_s >= _HOST_AFTER_S:
            self._span_m = _EMPTY_SPAN_M
            camera.centre_on(self._middle)
            beside_m = min(0.36 * _EMPTY_SPAN_M * size[0] / size[1], 1.1)
            x, y = self._middle + beside_m * np.array([-ahead[1], ahead[0]]) - 0.2 * ahead
            surfaces = [_waving_host(x, y, camera.azimuth + math.pi / 2 - 0.35, time_s)]
            marks = standing_place(self._middle, ahead, time_s)
        camera.aim(self._azimuth + turn, self._span_m)
        return self._room.draw(camera.eye(size, elapsed_s), self._middle, surfaces, marks)

    def _follow(self, visitors: list[Visitor], size: Size, elapsed_s: float) -> None:
        places = np.array([visitor.pose.root[:2] for visitor in visitors])
        self._camera.keep_in_view(places, size)
        tallest_m = max(visitor.avatar.body.height_m for visitor in visitors)
        span_m = span_for(places, max(_SPAN_PER_HEIGHT * tallest_m, _LEAST_SPAN_M), size)
        self._span_m = span_m if abs(span_m - self._span_m) > 0.12 else self._span_m
        kept = math.exp(-elapsed_s / _FACING_MEMORY_S)
        self._facing = kept * self._facing - elapsed_s * complex(
            *visitors[0].pose.rotations[0, :2, 1]
        )
        self._watched_s = kept * self._watched_s + elapsed_s
        usual = math.atan2(self._facing.imag, self._facing.real)
        steady = abs(self._facing) > _STEADY_FACING * max(self._watched_s, 1.0)
        if (
            self._turns
            and steady
            and abs(math.remainder(usual - self._azimuth, math.tau)) > _FREE_TURN
        ):
            self._azimuth = usual


@cache
def _host() -> Avatar:
    outfit = Outfit((64, 190, 170), (64, 190, 170), long_sleeves=False, long_hair=True)
    return Avatar.of(body_model().body(shape_for(1.58, 54)), outfit)


def _waving_host(x: float, y: float, heading: float, time_s: float) -> Surface:
    """It waves with one hand, and holds the other out to the place where visitors stand."""
    wave, sway = math.sin(6 * time_s), math.sin(1.5 * time_s)
    pose = pose_from_degrees(
        thigh=(0, -2, 0),
        spine=(0, 2 * sway, 0),
        head=(0, -3 - 3 * sway, 12),
        left_collar=(0, -8, 0),
        left_upper_arm=(-20, -75, 0),
        left_forearm=(0, -78 + 18 * wave, 0),
        left_hand=(0, 10 * wave, -85),
        right_upper_arm=(-12, 32, 0),
        right_forearm=(-20, 32 + 4 * sway, 0),
        right_hand=(0, 8, -110),
    )
    return _host().posed(placed(_host().body, pose, x, y, heading))
